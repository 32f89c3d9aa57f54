# Where the files and names of release 0.1.0 are, for packs that extend it.

renamed:
  files:
    conversation.yaml: model/conversation.yaml
    link.yaml: [model/link.yaml, model/frame.yaml]
    oslp.yaml: [rules/oslp.yaml, schemas/oslp.yaml, model/frame.yaml]
    polls.yaml: [rules/polls.yaml, model/conversation.yaml]
    request.yaml: [rules/request.yaml, model/request.yaml]
    response.yaml: [rules/response.yaml, model/response.yaml]
    result.yaml: [rules/result.yaml, model/refusals.yaml]
    schema.yaml: schemas/requests.yaml
    sent.yaml: [rules/device.yaml, model/device.yaml]
    examples/link.yaml: examples/device.yaml
    examples/soap.yaml: [examples/request.yaml, examples/response.yaml, examples/result.yaml, examples/polls.yaml]
  tables:
    content: null
    preempting: null
    types: null
  let:
    answer: answerKind
    asked: null
    askedEntries: requestEntries
    blamed: faultCode
    candidates: possibleRequests
    code: faultNumber
    correlation: correlationId
    dayFlaws: null
    headerFlaws: null
    isContested: mayBeMixedUp
    isFromDevice: resultQuotesDevice
    isUnsuited: lacksTariffRelays
    known: knownFault
    oddTimes: nonIsoTimes
    order: deviceSchedule
    outcome: pollOutcome
    pageFlaws: null
    polled: polledId
    polls: null
    priorityFlaws: null
    refusalsDue: null
    repeated: repeatedRequests
    result: null
    rivals: requestsAwaitingFrame
    said: answerText
    saidAt: answerPlace
    schemaFlaws: null
    sent: soapMessage
    shownRefusals: null
    strayAttribute: null
    strays: unmatchedFrames
    watched: isLinkRecorded
  functions:
    attributeFlaws: null
    cause: deviceRefusalIn
    clock: compactTime
    day: compactDay
    fits: null
    flag: booleanOf
    flaw: null
    orderFlaws: null
    partFlaws: null
    rank: null
    textFlaws: null
    toRefuse: null
    whole: integerOf
  memory:
    results: null
  conversations:
    schedule: null
