# The files and names of release 0.1.0 that have changed, for the packs that extend it.
renamed:
  files:
    errors.yaml: [model/errors.yaml, rules/errors.yaml]
    legs.yaml: [model/legs.yaml, rules/legs.yaml]
    paging.yaml: [model/paging.yaml, rules/paging.yaml]
    plan.yaml: cases.yaml
    refusals.yaml: [model/refusals.yaml, rules/refusals.yaml]
    request.yaml: [model/request.yaml, model/filters.yaml, rules/request.yaml]
    response.yaml: [model/response.yaml, rules/response.yaml]
    schemas.yaml: [schemas/common.yaml, schemas/service-points.yaml, schemas/usage.yaml, schemas/der.yaml]
    served.yaml: [model/served.yaml, rules/served.yaml]
    service-points.yaml: [model/ids.yaml, rules/ids.yaml]
    stimuli.yaml: model/faults.yaml
    timing.yaml: [model/timing.yaml, rules/timing.yaml]
    transport.yaml: [model/transport.yaml, rules/transport.yaml]
    usage.yaml: [model/usage.yaml, rules/usage.yaml]
    versions.yaml: [model/versions.yaml, rules/versions.yaml]
    examples/service-points.yaml: examples/ids.yaml
  let:
    aboutServicePoint: errorIsAboutId
    answer: answerForms
    arrangementStimulus: arrangementFormatFault
    counts: null
    doubtful: mayBeRefused
    due: testedFaults
    faults: requestFaults
    firstId: null
    hasReads: hasPage
    hugeVersionStimulus: hugeVersionFault
    intervalFault: null
    invalidStimulus: invalidIdFault
    mayBeNoSdh: null
    newestFault: null
    newestFirst: null
    notModified: null
    oldestFault: null
    onlyPage: null
    pageQuery: null
    pageStimulus: pageRangeFault
    partnerCall: null
    preempted: null
    quickTier: null
    reads: listed
    refused: isError
    sent: sentBody
    slashed: hasClosingSlash
    stimuli: allFaults
    timedCalls: null
    unattendedStimulus: unattendedFault
    unavailableStimulus: unavailableIdFault
    usageQuery: null
    versionInQuestion: null
    versionStimulus: unsupportedVersionFault
  functions:
    anyVersion: null
    casesOf: null
    columnOf: null
    demandOf: null
    demands: null
    foundAt: null
    gave: answeredWith
    goodHeaders: null
    idFact: null
    idsFor: null
    idsOf: null
    mayMean: errorsMayMean
    middleDay: null
    mistakes: mistakenAnswers
    numbered: null
    obstacle: null
    pathOf: null
    refusal: null
    refusalMessage: null
    refusalPlace: null
    requestFor: null
    tallyWith: null
    usesIds: null
    wantedText: null
  tables:
    further_requests: null
    impossible_version: null
    kinds: null
    query_names: null
    refusals: null
    requests: null
    suites: null
    usage_column: null
  memory:
    hours: null
    points: null
    tiers: null
  conversations:
    hour: null
  schemas:
    Date: null
    Natural: null
    Number: null
    Object: null
    OptionalDate: null
    OptionalFlag: null
    OptionalNumber: null
    OptionalObject: null
    OptionalPositive: null
    OptionalText: null
    OptionalUri: null
    Positive: null
    Text: null
    Uri: null
