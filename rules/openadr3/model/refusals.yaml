# Why a write was refused.
let:
  isAcceptanceDue: writesValues && size(writtenFaults) == 0 && !response.preempted && (succeeded || isWellFormed)
  hasSeveralValues: writtenPairs.exists(pair, rowOf(pair).count == 'series' && size(pair.values) > 1)

  refusalText:
    first:
      - when: response.format == 'html'
        then: "''"
      - when: type(response.body) == 'map'
        then: "response.body.without(['type', 'instance', 'status']).values().map(part, string(part)).join(': ')"
      - else: response.text
  # The written types that the refusal names.
  blamedTypes: writtenTypes.filter(name, refusalText.contains(name))
  wording: writtenTypes.fold(name, text, refusalText, text.replace(name, ''))
  speaksOfValues: wording.matches('(?i-u)\\bvalues?\\b|enum|range|payload ?type')
  blamesValues: >-
    size(blamedTypes) > 0 && speaksOfValues || wording.matches('(?i-u)\\bvalues\\b|enumerat|(payload|attribute|enum) value')
  # Stock phrases such as "Bad Request: validation failed" give no reason of their own.
  givesNoReason: >-
    wording.matches('(?i-u)^(?:[\\s!-@\\[-`{-~]|\\b(?:an?|and|the|is|are|was|not|of|or|in|out|be|must|between|bad|client|request|body|content|entity|unprocessable|errors?|(?:in)?valid|validation|failed|refused|rejected|allowed|(?:un)?supported|payloads?|attributes?|data|input|type|value|enum|range)\\b)*$')
  blamesSomethingElse: >-
    wording.matches('(?i-u)(program|event|ven|client|resource)_?(id|name)|target|priority|start|duration|period|descriptor|overlap|exist|found|duplicate|quota|token')
    || !blamesValues && !givesNoReason && wording.matches('(?i-u)program|client|name|unknown')
  # What else could explain a refusal of good values, or null.
  otherCause:
    first:
      - when: "!isRefusedAsBad"
        then: "'status ' + string(response.status) + ' is not a refusal of its content'"
      - when: writtenPairs.exists(pair, rowOf(pair) == null) || size(suspectStrings(writtenByType, writtenNames)) > 0
        then: "'it also holds private strings, which need an agreement'"
      - when: blamesSomethingElse
        then: "'the answer points at something else'"
      - when: version == null && writtenTypes.exists(name, has(enumerationTypes[name].since))
        then: "'the type is new in 3.1; declare `openadr_version`'"
      - when: size(blamedTypes) > 0 || blamesValues || (givesNoReason && speaksOfValues)
        then: "null"
      - when: "!references.all(reference, reference.entry.state == 'live')"
        then: "'the capture does not show that the object it refers to exists'"
      - when: "!givesNoReason"
        then: "'the answer gives a reason that does not mention the values'"
