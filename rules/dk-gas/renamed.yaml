# The files and names of release 0.1.0, for the packs that extend it.

renamed:
  files:
    answers.yaml: [rules/answers.yaml, model/refusals.yaml, model/content.yaml]
    base-data.yaml: [rules/base-data.yaml, model/content.yaml, model/refusals.yaml]
    calendar.yaml: model/calendar.yaml
    conversation.yaml: [model/conversation.yaml, model/steps.yaml]
    end-of-supply.yaml: rules/end-of-supply.yaml
    envelope.yaml: [rules/envelope.yaml, model/envelope.yaml]
    headers.yaml: [rules/headers.yaml, model/envelope.yaml, model/refusals.yaml]
    history.yaml: model/history.yaml
    links.yaml: model/links.yaml
    mapping.yaml: model/mapping.yaml
    plan.yaml: model/plan.yaml
    quantities.yaml: model/quantities.yaml
    recognition.yaml: model/recognition.yaml
    runs.yaml: [model/runs.yaml, rules/flow.yaml, cases.yaml]
    segments.yaml: model/segments.yaml
    series.yaml: [rules/series.yaml, model/content.yaml, model/refusals.yaml]
    start-of-supply.yaml: [rules/start-of-supply.yaml, model/content.yaml, model/refusals.yaml]
    statements.yaml: [rules/statements.yaml, model/content.yaml, model/refusals.yaml]
    stimuli.yaml: model/stimuli.yaml
    traffic.yaml: model/messages.yaml
    transactions.yaml: [rules/transactions.yaml, model/content.yaml]
  let:
    answerLetters: aperaks
    gasLetters: gasMessages
    judged: classified
    parcels: null
    readable: null
    runs: null
    sound: validMessages
    strayAnswers: unmatchedAnswers
  functions:
    fieldsDue: requiredFields
    flawOf: headerDefect
    hedge: inferredNote
    kept: storedFields
    leaderOf: openingMessageOf
    letterOf: edifactMessageOf
    missOf: outcomeOfMiss
    narrowed: casesForSite
    noteOn: caseNote
    parcelOf: null
    productsDue: requiredProducts
    skewedRequest: requestDatedLater
    spelled: segmentName
    statusesDue: requiredStatuses
    validityDue: stagedValidity
