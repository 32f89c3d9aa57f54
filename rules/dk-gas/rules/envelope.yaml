# Rules for an interchange of any market.

rules:
  - id: interchange.readable
    title: The interchange can be read
    source: RFC 4130 and ISO 9735
    each: {received: receivedInterchanges}
    party: ${received.party}
    role: ${senderRole(received)}
    then:
      - check: received.interchange.unreadable == null
        else: inconclusive
        message: "the payload is not judged: ${received.interchange.unreadable}"
        at: received.interchange
        expected: a readable interchange
        actual: ${received.interchange.unreadable}

  - id: interchange.recorded
    title: The whole body was recorded
    source: ISO 9735
    each: {side: sides}
    given: side.mediaType == 'application/edifact' || !side.complete && side.start.contains('UNB+')
    party: ${side.party}
    then:
      - check: side.complete
        else: inconclusive
        message: the body was not recorded in full, so its interchange is not judged
        at: "side.party == 'client' ? 'request.body' : 'response.body'"
        expected: the whole body
        actual: a part of it, or none

  - id: envelope.structure
    title: UNB and UNZ enclose whole messages
    source: ISO 9735, interchange structure
    each: {received: readableInterchanges}
    party: ${received.party}
    role: ${senderRole(received)}
    then:
      - each: {remark: "remarksOf(received.interchange, 'structure')"}
        check: remark == null
        message: ${remark.message}
        at: remark
        expected: UNB, messages from UNH to UNT, and UNZ
        actual: ${remark.message}

  - id: envelope.notation
    title: The interchange is written as the syntax prescribes
    source: ISO 9735, service characters and character sets
    each: {received: readableInterchanges}
    party: ${received.party}
    role: ${senderRole(received)}
    then:
      - each: {remark: "received.interchange.remarks.filter(remark, remark.kind != 'structure')"}
        check: remark == null
        else: warn
        message: ${remark.message}
        at: remark
        expected: "${remark.kind == 'characters' ? 'the character set that UNB declares' : 'strict notation'}"
        actual: ${remark.message}

  - id: envelope.header
    title: UNB names its syntax, parties, date and reference
    source: ISO 9735, UNB
    each: {received: readableInterchanges}
    let:
      headers: "[received.interchange.header].flatten() + received.interchange.strays.filter(stray, stray.tag == 'UNB')"
    given: size(headers) > 0
    party: ${received.party}
    role: ${senderRole(received)}
    then:
      - each: {header: headers}
        let:
          missing: tables.header_fields.filter(position, header[position] == null)
        check: size(missing) == 0
        message: UNB has no ${missing.map(position, tables.header_fields[position]).join(', no ')}
        at: header
        expected: elements 1 to 5
        actual: nothing at ${missing.join(', ')}
        continue: true
      - each: {header: headers}
        if: header['4.1'] != null
        check: hasValidDate(header)
        message: UNB has no valid date and time
        at: header['4.1']
        expected: "${int(header['1.2']) >= 4 ? 'CCYYMMDD:HHMM, under syntax 4' : 'YYMMDD:HHMM'}"
        actual: "${[header['4.1'], header['4.2']].join(':')}"
        continue: true
      - each: {header: headers}
        check: size(header['5.1']) <= 14
        else: warn
        message: the control reference is longer than 14 characters
        expected: at most 14 characters
        actual: ${header['5.1']}

  - id: envelope.counts
    title: UNT, UNE and UNZ count what they enclose
    source: ISO 9735, UNT, UNE and UNZ
    each: {received: readableInterchanges}
    let:
      interchange: received.interchange
    party: ${received.party}
    role: ${senderRole(received)}
    then:
      - each: {message: interchange.messages}
        if: has(message.trailer)
        check: int(message.trailer['1.1']) == size(message.segments)
        message: UNT does not count the segments of its message, UNH and UNT included
        actual: ${message.trailer['1.1']}
        continue: true
      - each: {group: interchange.groups}
        if: has(group.trailer)
        check: int(group.trailer['1.1']) == group.messageCount
        message: UNE does not count the messages of its group
        actual: ${group.trailer['1.1']}
        continue: true
      - if: has(interchange.trailer)
        check: int(interchange.trailer['1.1']) == countOf(interchange)
        message: "UNZ does not count the ${size(interchange.groups) > 0 ? 'groups' : 'messages'} of the interchange"
        actual: ${interchange.trailer['1.1']}

  - id: envelope.references
    title: Each trailer repeats its header's reference, and no two messages share one
    source: ISO 9735, UNH, UNT, UNE and UNZ
    each: {received: readableInterchanges}
    let:
      interchange: received.interchange
      byReference: interchange.messages.groupBy(message, message.header['1.1'])
    party: ${received.party}
    role: ${senderRole(received)}
    then:
      - each: {message: interchange.messages}
        check: message.header['1.1'] != null
        message: UNH has no reference
        continue: true
      - each: {message: interchange.messages}
        if: has(message.trailer)
        check: message.trailer['2.1'] == message.header['1.1']
        message: UNT does not repeat the reference of UNH
        continue: true
      - each: {reference: byReference}
        check: size(byReference[reference]) == 1
        message: two messages have the same UNH reference
        at: byReference[reference][1].header['1.1']
        expected: a reference of its own for each message
        actual: ${reference}
        continue: true
      - each: {group: interchange.groups}
        if: has(group.trailer)
        check: group.trailer['2.1'] == group.header['5.1']
        message: UNE does not repeat the reference of UNG
        continue: true
      - if: has(interchange.trailer) && interchange.header['5.1'] != null
        check: interchange.trailer['2.1'] == interchange.header['5.1']
        message: UNZ does not repeat the control reference of UNB

  - id: envelope.sender
    title: The sender of a faulty APERAK is known
    source: ISO 9735, which makes the sender answer for its envelope
    each: {received: readableInterchanges, message: received.messages}
    given: mayBeGas(message) && !isIntact(received.interchange, message.message)
    party: ${received.party}
    role: ${senderRole(received)}
    then:
      - check: senderRole(received) != null
        else: inconclusive
        message: nothing shows which company sent the faulty interchange; declare gas_suppliers
        at: received.interchange.header
        expected: the GLN of a known party
        actual: ${message.sender}
