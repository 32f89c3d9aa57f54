# The test document's four demands. In a notification the VTN is the client and the VEN the server.
let:
  # 401, 403, 429 and 503 say nothing about the request's content.
  isPreempted: response.status in [401, 403, 429, 503]
  isRefusedAsBad: response.status in [400, 422]
  writesValues: size(writtenPairs) > 0 || size(writtenNames) > 0

  # What a refusal says, and whether it points at the values or elsewhere.
  explanation: >-
    response.format == 'html' ? ''
    : type(response.body) == 'map' ? response.body.without(['type', 'instance', 'status']).values().map(part, string(part)).join(': ')
    : response.text
  blamedTypes: writtenTypes.filter(name, explanation.contains(name))
  wording: writtenTypes.fold(name, text, explanation, text.replace(name, ''))
  speaksOfValues: wording.matches('(?i-u)\\bvalues?\\b|enum|range|payload ?type')
  blamesValues: >-
    size(blamedTypes) > 0 && speaksOfValues || wording.matches('(?i-u)\\bvalues\\b|enumerat|(payload|attribute|enum) value')
  # Stock phrases such as "Bad Request: validation failed" give no reason of their own.
  givesNoReason: >-
    wording.matches('(?i-u)^(?:[\\s!-@\\[-`{-~]|\\b(?:an?|and|the|is|are|was|not|of|or|in|out|be|must|between|bad|client|request|body|content|entity|unprocessable|errors?|(?:in)?valid|validation|failed|refused|rejected|allowed|(?:un)?supported|payloads?|attributes?|data|input|type|value|enum|range)\\b)*$')
  otherCause: >-
    !isRefusedAsBad ? 'status ' + string(response.status) + ' is not a refusal of its content'
    : writtenPairs.exists(pair, rowOf(pair) == null) || size(doubtsAbout(writtenByType, writtenNames)) > 0
      ? 'it also holds private strings, which need an agreement'
    : wording.matches('(?i-u)(program|event|ven|client|resource)_?(id|name)|target|priority|start|duration|period|descriptor|overlap|exist|found|duplicate|quota|token')
      || !blamesValues && !givesNoReason && wording.matches('(?i-u)program|client|name|unknown')
      ? 'the answer points at something else'
    : version == null && writtenTypes.exists(name, has(types[name].since))
      ? 'the type is new in 3.1; declare `openadr_version`'
    : size(blamedTypes) > 0 || blamesValues || (givesNoReason && speaksOfValues) ? null
    : !references.all(reference, reference.entry.state == 'live')
      ? 'the capture does not show that the object it refers to exists'
    : !givesNoReason ? 'the answer gives a reason that does not mention the values'
    : null
  isPacked: writtenPairs.exists(pair, rowOf(pair).count == 'series' && size(pair.values) > 1)
  isAcceptanceDue: writesValues && size(writtenFaults) == 0 && !isPreempted && (succeeded || isWellFormed)

rules:
  - id: enum.request-valid
    title: The client sent only valid enumerated values
    source: Enumeration testing, Introduction; 3.1.0 enumerations
    erratum: &packing >-
      The 3.1.0 schemas allow one value for types such as PRICE, which the User Guide (7.3) and later schemas
      let carry several. In 3.1 several pass, unless --literal is given.
    party: client
    role: ${clientRole}
    on: [write, webhook.notification]
    given: writesValues
    then:
      - each: {pair: writtenFaults}
        check: faultOf(pair) == null
        message: ${complaint(pair)}
        at: culprit(pair)
        expected: ${demand(pair)}
        actual: ${shown(pair)}
        continue: true
      - each: {doubt: "doubtsAbout(writtenByType, writtenNames)"}
        check: doubt == null
        else: warn
        message: ${doubt.message}
        at: doubt.at
        expected: ${doubt.expected}
        actual: ${doubt.at}

  - id: enum.response-valid
    title: The server sent only valid enumerated values
    source: Enumeration testing, Introduction; 3.1.0 enumerations
    erratum: *packing
    party: server
    on: [objects]
    given: has(model.enumerations) && (size(servedByType) > 0 || size(servedNames) > 0)
    then:
      - each: {pair: servedFaults}
        check: faultOf(pair) == null
        message: ${complaint(pair)}
        at: culprit(pair)
        expected: ${demand(pair)}
        actual: ${shown(pair)}
        continue: true
      # Handing back a private string that it was just given is no doing of the server's.
      - each: {doubt: "'write' in endpoint.tags ? [] : doubtsAbout(servedByType, servedNames)"}
        check: doubt == null
        else: warn
        message: ${doubt.message}
        at: doubt.at
        expected: ${doubt.expected}
        actual: ${doubt.at}

  - id: enum.invalid-rejected
    title: The receiver refused a bad enumerated value
    source: Enumeration testing, Testing a VEN or VTN for compliant behavior
    erratum: >-
      OpenADR 3.1.0 (Definitions, Message validation) leaves the checking of values optional. A party can
      satisfy both documents by refusing, so the test document's demand stands.
    party: server
    on: [write, webhook.notification]
    given: size(writtenFaults) > 0 && !isPreempted
    then:
      - each: {pair: "writtenFaults.slice(0, 10)"}
        check: "!succeeded"
        message: >-
          accepted a bad value (${pair.type}: ${tables.classes[faultOf(pair)]}). The demand to refuse it comes from
          the test document; OpenADR 3.1.0 leaves it optional
        at: culprit(pair)
        expected: refused with 400
        actual: ${shown(pair)} accepted with ${response.status}
      - check: response.status >= 400 && response.status < 500
        else: inconclusive
        message: status ${response.status} neither accepts nor refuses the bad value; send it again
        at: response.status
        expected: "400"
        actual: ${response.status}
    pass: refused ${complaint(writtenFaults[0])}

  - id: enum.valid-accepted
    title: The receiver did not refuse good enumerated values
    source: Enumeration testing, Testing a VEN or VTN for compliant behavior
    erratum: >-
      Refusing several values for a type such as PRICE follows the 3.1.0 schemas against the User Guide (7.3),
      and is a warning.
    party: server
    on: [write, webhook.notification]
    # A request that is malformed in another way was rightly refused.
    given: isAcceptanceDue
    then:
      - if: "!succeeded"
        check: otherCause == null
        else: inconclusive
        message: "good values were not accepted, but that may have another cause: ${otherCause}"
        at: response.status
        expected: accepted
        actual: ${response.status} ${explanation}
      - check: succeeded
        else: "${isPacked ? 'warn' : 'fail'}"
        message: >-
          refused good values of ${(size(blamedTypes) > 0 ? blamedTypes : writtenTypes + writtenNames.map(n, n.name)).distinct().join(', ')}${
          isPacked ? '; 3.1 lets one payload carry several, though the 3.1.0 schemas say one' : ''}
        at: response.status
        expected: accepted
        actual: ${response.status} ${explanation}
