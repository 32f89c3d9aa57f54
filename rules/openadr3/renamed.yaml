# Where the files and names of release 0.1.0 are, for the packs that extend it. Null means gone or changed.
renamed:
  files:
    drive.yaml: [drive.yaml, model/drive.yaml]
    enumerations.yaml: model/enumerations.yaml
    matrix.yaml: cases.yaml
    objects.yaml: [model/objects.yaml, model/comparison.yaml]
    recognition.yaml: [model/recognition.yaml, model/version.yaml, model/kinds.yaml, model/exchange.yaml]
    rules-access.yaml: [rules/access.yaml, model/access.yaml]
    rules-enumerations.yaml: [rules/enumerations.yaml, model/refusals.yaml]
    rules-lists.yaml: [rules/lists.yaml, model/lists.yaml]
    rules-messages.yaml: [rules/messages.yaml, model/messages.yaml]
    rules-objects.yaml: [rules/objects.yaml, model/comparison.yaml]
    rules-webhooks.yaml: [rules/webhooks.yaml, model/webhooks.yaml]
    schemas-3.0.yaml: schemas/3.0.yaml
    schemas-3.1.yaml: schemas/3.1.yaml
    schemas-common.yaml: schemas/common.yaml
    values.yaml: [model/values.yaml, model/private-strings.yaml]
  let:
    acts: knownCaller
    carriesObjects: hasObjects
    challenged: challengedAddress
    content: null
    dangling: danglingReferences
    echoes: echoSteps
    explanation: refusalText
    granted: callerGrants
    isClaimed: isPresumed
    isForeign: hasForeignObjects
    isHinted: null
    isLabelledJson: null
    isLater: is31
    isOffered: isDefinedOperation
    isPacked: hasSeveralValues
    isPreempted: null
    isStray: isUndefinedOperation
    label: runName
    matching: matchingSubscriptions
    mayPack: allowsSeveralValues
    model: kindInfo
    offeredTokens: subscribedTokens
    ownVersion: operationVersion
    pathSaysSo: pathNamesOpenAdr
    period: futurePeriod
    pathVersion: null
    requests: subscriptionSteps
    restarted: showsReset
    samples: firstObjects
    shownVersion: vtnVersion
    showsItself: hasOpenAdrContent
    subscribed: subscriptionsAfter
    token: knownToken
    types: enumerationTypes
    webhookLevel: webhookOutcome
    wording: null
  functions:
    action: operationName
    binds: isBinding
    complaint: faultMessage
    contentOf: lastWriteOf
    culprit: faultyValue
    current: sinceReset
    demand: expectedValues
    describedBy: descriptorNames
    doubtsAbout: suspectStrings
    filtered: filteredValue
    isAnother: hasOtherCreationTime
    isAsked: isAskedFor
    isComplete: areAllKnown
    isOf: hasType
    isUnmistakable: isOpenAdrObject
    isWithin: isInRange
    lengthOf: durationParts
    made: createdObject
    matters: isSignificant
    momentOf: timeOf
    mostOf: maxCount
    namesScopes: null
    obeys: matchesFilter
    obstacle: skipReason
    oddCurrency: badCurrency
    shown: actualValues
    squeezed: lettersOf
    unlisted: unlistedValue
