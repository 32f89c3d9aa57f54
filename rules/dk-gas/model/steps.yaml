# What a conversation keeps of each transaction, series and answer.

functions:
  # The fields that every step of a message has.
  commonOf(edifactMessage):
    let:
      sent: instantOf(edifactMessage.header.sent, edifactMessage.offset)
    result:
      title: edifactMessage.title
      party: edifactMessage.party
      otherParty: "exchange.kind == 'document' || edifactMessage.party == 'client' ? 'server' : 'client'"
      role: edifactMessage.role.orValue(seenRole(edifactMessage.sender))
      sender: edifactMessage.sender
      recipient: edifactMessage.recipient
      pair: "[edifactMessage.sender, edifactMessage.recipient].sort()"
      function: edifactMessage.header.function
      sent: sent
      today: dayOf(sent)
  # Identifies a step. It is equal for a message that is polled or sent again.
  partOf(edifactMessage, segments): digest([edifactMessage.sender, edifactMessage.header.without(['sent']), segments])

  # A step for each transaction of a UTILMD, or each series of an MSCONS.
  itemsOf(edifactMessage):
    let:
      message:
        messageId: edifactMessage.header.messageId
        interchangeId: edifactMessage.interchange.header['5.1']
        count: size(edifactMessage.items)
        flaw: headerDefect(edifactMessage)
      common: commonOf(edifactMessage).merge(message)
      byId: edifactMessage.items.groupBy(segments, valueOf(segments, edifactMessage.layout.item.id))
    result: range(message.count).map(index, itemOf(edifactMessage, index, common, byId))
  itemOf(edifactMessage, index, common, byId):
    let:
      segments: edifactMessage.items[index]
      fields: fieldsOf(segments, edifactMessage.layout.item)
      content:
        first:
          - when: edifactMessage.type == 'UTILMD'
            then: "transactionOf(edifactMessage, fields).merge({'sharesId': size(byId[fields.id]) > 1})"
          - else: seriesOf(edifactMessage, fields, segments)
      position:
        index: index
        part: partOf(edifactMessage, segments)
        at: place(segments.first())
        places: "placesOf(fields.merge({'sent': edifactMessage.header.sent}))"
        order:
          - common.sent
          - tables.rank[content.kind]
          - content.period.from
          - common.function == '5'
          - padStart(common.messageId, 35, ' ')
          - index
    result: common.merge(content).merge(position)

  # Names and addresses are personal data, so a step keeps no more of them than its rules need.
  transactionOf(edifactMessage, fields):
    let:
      read:
        kind: "isCancellation(edifactMessage, fields) ? 'cancellation' : tables.kinds[edifactMessage.title].kind"
        start: dayOf(instantOf(fields.start, edifactMessage.offset))
        end: dayOf(instantOf(fields.end, edifactMessage.offset))
        validity: dayOf(instantOf(fields.validity, edifactMessage.offset))
        consumer: presence(fields.consumer)
        contact: presence(fields.contact)
        street: presence(fields.street).orValue(presence(fields.address))
    result: fields.merge(read)
  presence(text): "text.matches(r'[^ ;]') ? true : null"
  isCancellation(edifactMessage, fields): >-
    edifactMessage.title == 'UTILMD 392'
    && (fields.cause == tables.codes.cancellation.cause
        || edifactMessage.header.function == tables.codes.cancellation.function
        || has(fields.reference) && fields.reference != fields.id)

  # A step for each ERC of an APERAK. One with no ERC still answers its message as a whole.
  answersOf(aperak):
    let:
      message:
        messageReference: aperak.header.messageReference
        intact: isIntact(aperak.interchange, aperak.message)
        # message.gln judges an APERAK only where it is known by itself to be gas traffic.
        invalidGln: glnsOf(aperak).find(gln, !aperak.gas && !isGln(gln) && !(gln in [aperak.sender, aperak.recipient]))
      common: commonOf(aperak).merge(message)
      items: "size(aperak.items) > 0 ? aperak.items : [[aperak.message.header]]"
    result: items.map(segments, answerOf(aperak, segments, common))
  answerOf(aperak, segments, common):
    let:
      fields: fieldsOf(segments, aperak.layout.item)
      mentions: valuesOf(segments, aperak.layout.mention).flatten()
      text: segmentOf(segments, aperak.layout.description)
      read:
        approves: fields.code == '100' && common.function != '27'
        description: aperak.layout.description.values.map(position, text[position]).join('').trim()
        mentions: mentions
        series: mentions.find(mention, isGsrn(mention))
        part: partOf(aperak, segments)
        at: place(segments.first())
        places: "placesOf(fields.merge(aperak.header).merge({'description': text}))"
        order: [common.sent, size(tables.rank), common.messageReference, fields.reference]
    result: common.merge(fields).merge(read)
