# What holds for every payload: structure, direction, the answer that goes with it, ids and error codes.

let:
  # The bodies that should each be a payload.
  bodies:
    let:
      inRequest: {party: "'client'", role: clientRole, message: request}
      inAnswer: {party: "'server'", role: serverRole, message: response}
      answerHasBody: isStatusOk && isPost && (returned != null || !needsNoPayload && (!response.readable || response.size > 0))
    result: "(isPost ? [inRequest] : []) + (isFile || answerHasBody ? [inAnswer] : [])"

  # The kinds of message that may answer the request.
  properAnswers:
    first:
      - {when: sent.kind == 'oadrPoll', then: tables.polledMessages}
      - {when: sent.traits.reply != null, then: "[sent.traits.reply]"}
      - {else: "['oadrResponse']"}

  # An error told in a plain oadrResponse, where the request has an answer of its own.
  isPlainError: returned.kind == 'oadrResponse' && returned.refuses && !('oadrResponse' in properAnswers)

  isMisdirected: requestShowsRoles && sent.traits.from != clientRole
  lacksVenId: >-
    sent.role == 'VEN' && sent.venID == null && !(sent.kind in ['oadrQueryRegistration', 'oadrCreatePartyRegistration'])

  # Whether the server has a reason to refuse the request, whatever else it holds.
  mayBeRefused: isBadlyAddressed || hasWrongId || asksForWrongReport
  isBadlyAddressed: refusalStatus != null || isMisdirected || lacksVenId || sent.isProfileB && !isPathRight
  hasWrongId: actsUnregistered || usesOtherVenId || namesOtherRegistration || size(outdatedAnswers) + size(unrequestedReports) > 0
  asksForWrongReport: reportsAfter(sent, serverRole).exists(record, mustBeRefused(record) && record.askedIn == exchange.id)

functions:
  mustBeRefused(record): record.state == 'unknown' || record.state == 'asked' && (record.isUnoffered || record.asksTooMuch)

  # The elements of these names that have a value, outside Green Button data.
  valuesNamed(payload, names): >-
    names.flatMap(name, payload.element.descendants('*:' + name)).filter(element, element.text() != '' && !element.is('espi:*'))

checks:
  sentByItsRole:
    - forbid: isMisdirected
      message: ${sent.kind} was sent to a ${serverRole}
      at: sent.element
      expected: sent to a ${clientRole}
      actual: sent to a ${serverRole}

  returnsRequestId(reply, wanted, outcome):
    - check: reply.returnedID == wanted
      else: ${outcome}
      message: the answer does not return the requestID
      at: reply.fields.child('ei:eiResponse/pyld:requestID')
      expected: ${wanted}
      actual: ${reply.returnedID.orValue('empty')}

rules:
  - id: payload.structure
    title: A payload is one OpenADR message that fits the schema of its profile
    source: The 2.0b and 2.0a schemas, and section 9.1.5
    each: {body: bodies}
    from: body
    let:
      root: body.message.body
    then:
      - schema: ${modelOf(root)}
        of: root
      # A file may hold just a part of a message.
      - if: "!isFile"
        check: messageIn(root) != null
        message: the payload holds no message
        at: root
        expected: oadrPayload, or a message such as oadrPoll
        actual: ${root.name()}
      - each: {feed: "root.descendants('atom:feed')"}
        forbid: size(feed.descendants('espi:*')) > 0
        else: inconclusive
        message: the Green Button data in the report is not checked; save the feed as a file to judge it
        at: feed
        expected: OpenADR elements
        actual: ESPI elements

  - id: R1
    title: Times are in UTC with a Z, and durations follow ISO 8601 without decimals
    source: Rule 1
    each: {payload: payloads}
    let:
      times: valuesNamed(payload, ['date-time', 'createdDateTime', 'modificationDateTime'])
      durations: valuesNamed(payload, ['duration', 'startafter', 'oadrMinPeriod', 'oadrMaxPeriod'])
    given: size(times) + size(durations) > 0
    from: payload
    then:
      - each: {time: times}
        check: time.text().endsWith('Z')
        message: ${time.name()} does not end in Z
        at: time
        expected: YYYY-MM-DDThh:mm:ssZ
        actual: ${time.text()}
        continue: true
      - each: {length: durations}
        forbid: length.text().containsAny(['.', ','])
        message: ${length.name()} has decimals
        at: length
        expected: whole numbers, such as PT90M
        actual: ${length.text()}
      - each: {length: durations}
        check: length.text().matches('^[+-]?P[0-9]+[YMWD]|^[+-]?PT[0-9]|^[0-9]+W$') && duration(isoDuration(length.text())) != null
        else: warn
        message: ${length.name()} is not an ISO 8601 duration
        at: length
        expected: a duration such as PT15M
        actual: ${length.text()}

  - id: R45
    title: A payload has no schemaLocation attribute
    source: Rule 45
    each: {payload: payloads}
    from: payload
    then:
      - each: {element: "[payload.message.body] + payload.message.body.descendants('*')"}
        check: element.attr('*:schemaLocation') == null
        message: the payload has a schemaLocation attribute

  - id: R509
    title: A 2.0b message states its schemaVersion
    source: Rule 509
    each: {payload: payloads}
    given: payload.isProfileB
    from: payload
    then:
      - check: payload.element.attr('ei:schemaVersion') != null
        message: the message has no schemaVersion attribute
        at: payload.element
        expected: ei:schemaVersion="2.0b"
        actual: absent
      - check: payload.element.attr('ei:schemaVersion').trim() in ['2.0a', '2.0b']
        message: schemaVersion is neither 2.0a nor 2.0b
        at: payload.element.attr('ei:schemaVersion')

  - id: R508
    title: Every payload of a VEN has its venID
    source: Rule 508
    erratum: The rule says all payloads, but oadrQueryRegistration has no venID, and rule 402 lets a first registration go without.
    on: [http]
    each: {payload: payloads}
    given: >-
      areRolesKnown && payload.role == 'VEN' && payload.isProfileB
      && !(payload.kind in ['oadrQueryRegistration', 'oadrCreatePartyRegistration', 'oadrDistributeEvent'])
    from: payload
    then:
      - check: payload.venID != null
        message: ${payload.fields.name()} has no venID
        at: payload.fields.child('ei:venID')
        expected: ei:venID
        actual: absent

  - id: R506
    title: A VTN answers a 2.0a VEN in 2.0a
    source: Rule 506
    on: [http]
    given: sent.role == 'VEN' && !sent.isProfileB && returned != null
    from: returned
    then:
      - forbid: returned.isProfileB
        message: a 2.0a request was answered in 2.0b
        at: returned.element
        expected: ${sent.element.namespace()}
        actual: ${returned.element.namespace()}

  - id: R23
    title: oadrRequestEvent goes only from VEN to VTN
    source: Rule 23
    on: [http]
    given: sent.kind == 'oadrRequestEvent' && knownServerRole != null
    from: sent
    then: [{use: sentByItsRole}]

  - id: R401
    title: Only a VEN queries or registers, and only a VTN asks for a new registration
    source: Rule 401
    on: [http]
    given: sent.traits.service == 'EiRegisterParty' && requestShowsRoles && knownServerRole != null
    from: sent
    then: [{use: sentByItsRole}]

  - id: R51
    title: Each message goes in its own direction, and nothing is pushed to a VEN that pulls
    source: Rule 51
    on: [http]
    given: sent != null && areRolesKnown
    from: sent
    then:
      - if: "!(sent.kind in ['oadrRequestEvent', 'oadrPoll']) && sent.traits.service != 'EiRegisterParty'"
        use: sentByItsRole
      - check: sent.traits.service != null || sent.kind == 'oadrResponse'
        message: ${sent.kind} was sent as a request
        at: sent.element
        expected: sent only as an answer
        actual: posted
      - forbid: isPushed && registration.isPull
        message: a message was pushed to a VEN that registered for pull
        at: sent.element
        expected: sent in answer to oadrPoll
        actual: pushed

  - id: message.pair
    title: A request is answered by the message that goes with it
    source: Sections 8.1 and 8.3 to 8.6
    on: [http]
    # A VTN may ignore a poll while it waits for a reply (rule 500).
    given: >-
      serverAnswered && response.status < 300 && sent != null && !needsNoPayload && !isPlainError
      && (returned != null || response.size == 0 && !(sent.kind == 'oadrPoll' && size(owed) > 0))
    party: server
    role: ${serverRole}
    then:
      - check: returned.kind in properAnswers
        # Rule 500 says only that a reply should be acknowledged.
        else: "${sent.traits.isReply && returned == null ? 'warn' : 'fail'}"
        message: ${sent.kind} is answered by ${returned.kind.orValue('no payload')}
        at: returned.element.orValue(response.body)
        expected: ${properAnswers.join(', ')}
        actual: ${returned.kind.orValue('an empty body')}

  - id: message.acknowledgement
    title: A pushed event is acknowledged by HTTP 200 alone
    source: Section 8.1
    on: [http]
    given: sent.kind == 'oadrDistributeEvent' && isPushed && isStatusOk
    party: server
    role: ${serverRole}
    then:
      - check: response.size == 0
        else: warn
        message: the acknowledgement has a body
        expected: an empty body
        actual: ${response.text}

  - id: R517.payload
    title: An error is told in the message that answers the request
    source: Rule 517
    on: [http]
    given: sent != null && returned.refuses && !needsNoPayload
    from: returned
    then:
      - forbid: isPlainError
        else: warn
        message: ${sent.kind} is refused in a plain oadrResponse
        at: returned.element
        expected: ${properAnswers.join(', ')}
        actual: oadrResponse

  - id: message.request-id
    title: An answer returns the requestID of a registration or of a request for events
    source: Ours, after rules 207 and 303
    on: [http]
    given: sent.traits.service in ['EiRegisterParty', 'EiEvent'] && sent.requestID != null && returned.code != null && !needsNoPayload
    from: returned
    then:
      - {use: returnsRequestId, with: {reply: "${returned}", wanted: "${sent.requestID}", outcome: warn}}

  - id: message.ven-id
    title: An answer names the same VEN as its request
    source: Ours, after rules 21 and 512
    on: [http]
    given: sent.venID != null && returned.venID != null && !returned.refuses && sent.kind != 'oadrCreatePartyRegistration'
    from: returned
    then:
      - check: returned.venID == sent.venID
        else: warn
        message: the answer names another VEN than the request
        at: returned.fields.child('ei:venID')

  - id: message.code
    title: A response code is 200, or an error code from 450 to 469
    source: Section 8.7
    each: {payload: payloads, code: "payload.element.descendants('ei:responseCode')"}
    from: payload
    then:
      - check: code.text().matches('^(200|4[56][0-9])$')
        else: warn
        message: responseCode is not one of OpenADR's codes
        at: code
        expected: 200, or 450 to 469
        actual: ${code.text()}

  - id: message.accepted
    title: A request is accepted, unless there is a reason to refuse it
    source: Ours, after section 8.7
    on: [http]
    given: sent != null && !sent.traits.isReply && returned.code != null && !mayBeRefused
    from: returned
    excused_by: client
    then:
      - forbid: returned.refuses
        else: inconclusive
        message:
          first:
            - when: returned.code == '463' && isCertificateReplaced
              then: the request was refused, and gridtap did not present the client's own certificate; give it that certificate and key
            - else: a request with no visible fault was refused; the server's set-up or log would tell whether rightly
        at: returned.fields.child('ei:eiResponse/ei:responseCode')
        expected: "200"
        actual: ${[returned.code, textAt(returned.fields, 'ei:eiResponse/ei:responseDescription')].join(' ')}
