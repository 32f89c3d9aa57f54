# Why a request was refused. The traffic decides wherever it can, since a problem's text is free
# and may be in any language. The text is searched for the protocol's own names, and a text that
# cannot be placed decides nothing.
tables:
  # Words that say only that something is invalid, as in "Bad Request: validation failed".
  stockWords:
    - [a, an, and, the, is, are, was, not, of, or, in, for, out, be, must, between]
    - [bad, client, request, body, content, entity, unprocessable, error, errors, data, input, type]
    - [valid, invalid, validation, failed, refused, rejected, allowed, supported, unsupported, unknown]
    - [payload, payloads, attribute, attributes, value, values, enum, range]
  # The stock words that point at enumerated values.
  valueWords: [value, values, enum, range]
  # Names of other things in a request, in lower case and without separators.
  otherNames: [programid, eventid, venid, clientid, intervalid, name, target, priority, start, duration, period, descriptor, token]
  separators: [".", ",", ":", ";", "!", "?", "'", '"', "`", "(", ")", "[", "]", "{", "}", "/", "-", "_", "=", "<", ">", "\n", "\t"]

let:
  # A refusal, as opposed to an answer given before the request was looked at.
  isRefused: response.status >= 400 && response.status < 500 && !response.preempted
  # The statuses with which a server says that it lacks a path or a method.
  isNotOffered: response.status in [404, 405, 501]

  # The traffic shows a reason to refuse this write, apart from its enumerated values.
  hasOtherFault: "!isWellFormed || (!isWebhook && hasOtherConflict)"
  # The same, apart from its shape.
  hasOtherConflict:
    first:
      - {when: "references.exists(reference, reference.entry.state in ['deleted', 'missing'])", then: "true"}
      - {when: isNameTaken || size(plainCallbacks) > 0, then: "true"}
      - {when: callerRole == 'VEN' && sent.objectType.startsWith('BL_'), then: "true"}
      - {when: grantsItselfTargets || isVenOutOfRole || (lacksScope && !hasPrivateScope), then: "true"}
      # Nothing shows that the object to update exists.
      - {else: params.id != null && response.status == 404 && !isLost}
  areReferencesLive: references.all(reference, reference.entry.state == 'live')
  isAcceptanceDue: writesValues && size(writtenFaults) == 0 && status != null && !response.preempted && (succeeded || !hasOtherFault)
  hasPrivateType: writtenPairs.exists(pair, rowOf(pair) == null)
  hasSeveralValues: writtenPairs.exists(pair, rowOf(pair).count == 'series' && size(pair.values) > 1)

  refusalText:
    first:
      - when: response.format == 'html'
        then: "''"
      - when: type(response.body) == 'map'
        then: "response.body.without(['type', 'instance', 'status']).values().map(part, string(part)).join(': ')"
      - else: response.text
  # The written types that the refusal names, and its other words.
  blamedTypes: writtenTypes.filter(name, refusalText.contains(name))
  refusalWords:
    let:
      withoutTypes: blamedTypes.fold(name, text, refusalText, text.replace(name, ' '))
      spaced: tables.separators.fold(separator, text, withoutTypes.lowerAscii(), text.replace(separator, ' '))
    result: spaced.split(' ').filter(word, word != '' && double(word) == null)
  givesNoReason: refusalWords.all(word, tables.stockWords.exists(words, word in words))
  speaksOfValues: refusalWords.exists(word, word in tables.valueWords)
  # As in "the program is closed". Beside a type, such a word only says where the value stands.
  blamesReference: size(blamedTypes) == 0 && references.exists(reference, reference.kind in refusalWords)
  namesSomethingElse: refusalWords.join('').containsAny(tables.otherNames) || blamesReference
  # It names `values`, or a written type along with its value, or says only that one of them is
  # invalid. The type alone will do for several values, which the 3.1.0 schemas refuse.
  blamesValues: >-
    'values' in refusalWords || (size(blamedTypes) > 0 && (speaksOfValues || hasSeveralValues))
    || (givesNoReason && (size(blamedTypes) > 0 || speaksOfValues))

  # What else could explain a refusal of good values, or null.
  otherCause:
    first:
      - when: "!isRefusedAsBad"
        then: "'the status is not a refusal of its content'"
      - when: hasPrivateType || size(suspectStrings(writtenByType, writtenNames)) > 0
        then: "'it also holds private strings, which need an agreement'"
      - when: namesSomethingElse
        then: "'the answer points at something else'"
      - when: version == null && writtenTypes.exists(name, has(enumerationTypes[name].since))
        then: "'the type is new in 3.1; declare `openadr_version`'"
      - when: blamesValues
        then: "null"
      - when: "!areReferencesLive"
        then: "'the capture does not show that the object it refers to exists'"
      - when: "!givesNoReason"
        then: "'the answer gives a reason that does not mention the values'"

  # Whether a refusal of bad values shows that the VTN checks them.
  isRefusedForValues:
    first:
      - when: "!isRefusedAsBad || !isLabelledJson(request) || hasOtherConflict"
        then: "false"
      - when: "!complaints(request.body, requestSchema).all(fault, fault.place.contains('/values'))"
        then: "false"
      # The answer blames only good types, or may mean a private one.
      - when: (size(blamedTypes) > 0 || hasPrivateType) && !writtenFaults.exists(pair, pair.type in blamedTypes)
        then: "false"
      # Nothing else is wrong with the request, so any wording will do that blames nothing else.
      - when: areReferencesLive
        then: size(blamedTypes) > 0 || 'values' in refusalWords || !namesSomethingElse
      - else: "!namesSomethingElse && (blamesValues || speaksOfValues || givesNoReason)"

  # Whether a request for a list, or for an object that is known to exist, has no fault.
  isGoodRequest:
    first:
      - {when: "!isDefinedOperation", then: "false"}
      - {when: isWrite, then: size(writtenFaults) == 0 && !hasOtherFault}
      - {when: "params.ven != null && !isLive(entryOf('ven', params.ven))", then: "false"}
      - {when: endpoint.action == 'list', then: "queryNames.all(name, isQueryName(name) && isGoodQuery(name) && !namesAbsentObject(name))"}
      - {else: isLive(stored)}
  # A 404 here cannot mean that some object is unknown.
  namesNoUnknownObject: >-
    params.id == null && size(filters) == 0 && references.all(reference, isLive(reference.entry) && isVisible(reference.entry))

functions:
  # Whether a filter such as programID names an object that was deleted, or that the VTN has said it lacks.
  namesAbsentObject(name): name.endsWith('ID') && entryOf(name.replace('ID', ''), request.query[name]).state in ['deleted', 'missing']
