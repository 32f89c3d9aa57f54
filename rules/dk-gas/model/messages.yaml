# The interchanges and messages of one exchange, which of them are gas traffic, and who sent them.

tables:
  kinds:
    UTILMD 392: {kind: start, role: GS}
    UTILMD 432: {kind: stop, role: GS}
    UTILMD 414: {kind: reply, role: DC}
    UTILMD 406: {kind: end, role: DC}
    UTILMD E07: {kind: base, role: DC}
    MSCONS Z01: {kind: statement, role: DC}
    MSCONS 7: {kind: series, role: DC}

memory:
  # The role of each GLN that has sent or received a gas message.
  roles: {per: ["'market'"]}
  # The GLNs that a party has given as its own.
  senders: {per: ["'market'"]}

remember:
  - in: roles
    each: {message: gasMessages, gln: "[message.sender, message.recipient]"}
    given: has(message.role)
    key: gln
    value: "gln == message.sender ? message.role : otherRole(message.role)"
  - in: senders
    each: {message: gasMessages}
    key: message.sender
    value: "true"

let:
  sides: "exchange.answered ? [request, response] : [request]"
  receivedInterchanges: >-
    sides.filter(side, side.complete).flatMap(side,
      interchangesOf(side).map(interchange, receivedInterchange(interchange, side.party)))
  readableInterchanges: receivedInterchanges.filter(received, received.interchange.unreadable == null)
  gasMessages: readableInterchanges.flatMap(received, received.messages).filter(message, message.gas)
  gasParties: facts.gas_suppliers.orValue([]) + facts.gas_distributors.orValue([])

functions:
  # The Danish DataHub carries EDIFACT in XML, where it may be encrypted.
  interchangesOf(side):
    first:
      - when: size(side.interchanges) == 0 && size(side.body.descendants('*:EncryptedData')) > 0
        then: [{unreadable: "'it is encrypted'"}]
      - else: side.interchanges

  # An interchange with its Ediel messages, the side that carried it, and its sender's role.
  receivedInterchange(interchange, party):
    let:
      known: interchange.messages.filter(message, message.header['2.1'] in tables.messages)
      read: known.map(message, edifactMessageOf(interchange, message, party))
    result:
      interchange: interchange
      party: party
      messages: read
      role: declaredRole(interchange.header['2.1']).orValue(read.find(message, mayBeGas(message) && has(message.role)).role)

  # A message of a type in mapping.yaml: its header fields, and the segments of each transaction, series or answer.
  edifactMessageOf(interchange, message, party):
    let:
      layout: tables.messages[message.header['2.1']]
      sections: >-
        message.segments.filter(segment, segment.tag != 'UNT')
          .splitAt(segment, segment.tag == 'UNH' || segment.tag == layout.opens)
      header: fieldsOf(sections.first(), layout.header)
      read:
        interchange: interchange
        message: message
        party: party
        type: message.header['2.1']
        title: "[message.header['2.1'], header.name].join(' ')"
        layout: layout
        header: header
        items: sections.slice(1)
        sender: header.sender.orValue(interchange.header['2.1'])
        recipient: header.recipient.orValue(interchange.header['3.1'])
        offset: offsetOf(header.offset).orValue(0)
    result: "read.merge({'gas': isGas(read), 'role': roleOf(read)})"

  # Electricity uses the same messages, and only UTILMD says which market it is for.
  isGas(edifactMessage):
    first:
      - when: has(edifactMessage.header.market) && edifactMessage.header.market != tables.codes.gas_market
        then: "false"
      - when: size(gasParties) > 0
        then: edifactMessage.sender in gasParties || edifactMessage.recipient in gasParties
      - when: isDanish(edifactMessage)
        then: named || has(edifactMessage.header.market) || edifactMessage.type == 'MSCONS' && hasGasProduct(edifactMessage)
      - else: named && edifactMessage.message.header['2.5'] == null && edifactMessage.type != 'APERAK'
  # An APERAK does not show its market.
  mayBeGas(edifactMessage): >-
    edifactMessage.gas || size(gasParties) == 0 && edifactMessage.type == 'APERAK' && isDanish(edifactMessage)
  isDanish(edifactMessage): edifactMessage.message.header['2.5'].matches('^E.DK')
  hasGasProduct(edifactMessage): >-
    edifactMessage.message.segments.exists(segment,
      fits(segment, edifactMessage.layout.product) && segment[edifactMessage.layout.product.value] in gasProducts)

  declaredRole(gln):
    first:
      - {when: gln in facts.gas_suppliers, then: "'GS'"}
      - {when: gln in facts.gas_distributors, then: "'DC'"}
  otherRole(role): "{'GS': 'DC', 'DC': 'GS'}[role]"
  roleOf(edifactMessage): >-
    declaredRole(edifactMessage.sender)
      .orValue(otherRole(declaredRole(edifactMessage.recipient)))
      .orValue(usualRole(edifactMessage))
  # The role that sends this kind of message. An APERAK shows it only by its business transaction.
  usualRole(edifactMessage):
    first:
      - when: edifactMessage.type != 'APERAK'
        then: tables.kinds[edifactMessage.title].role
      - when: tables.codes.answered_by_supplier.exists(id, edifactMessage.message.header['3.1'].startsWith(id))
        then: "'GS'"
  # The role that a party had in another message of this exchange, or of an earlier one.
  seenRole(gln): >-
    otherRole(gasMessages.find(message, message.recipient == gln && has(message.role)).role).orValue(memory.roles[gln])
  senderRole(received):
    let:
      sender: received.messages.find(message, mayBeGas(message)).sender
      # Such as a CONTRL, or an interchange so broken that no message can be read.
      showsNoMarket: received.messages.all(message, message.type == 'APERAK')
    result:
      first:
        - {when: has(received.role), then: received.role}
        - {when: sender != null, then: seenRole(sender)}
        - {when: showsNoMarket, then: "memory.roles[received.interchange.header['2.1']]"}
  # Whether a party has itself given this GLN, so that nobody else answers for its form.
  isOwnGln(gln): gln in gasParties || gasMessages.exists(message, message.sender == gln) || memory.senders[gln] != null
