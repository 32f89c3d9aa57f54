# One conversation for each metering site between two parties. A step is one transaction, series or answer.

tables:
  # Messages are dated to the minute. Within a minute they follow the order of the business process.
  rank: {start: 0, stop: 0, reply: 1, end: 2, base: 3, statement: 4, series: 4, cancellation: 5}
  # A reply may be dated this many seconds before its request, since each party has its own clock.
  clock_skew: 600
  # This many transactions of a message share a conversation; a bulk message would join every site.
  joined_transactions: 10

let:
  messageSteps: gasLetters.filter(letter, letter.title in tables.kinds).flatMap(letter, itemsOf(letter))
  # An APERAK does not show its market. It counts once the message that it answers does.
  answerLetters: >-
    readable.flatMap(parcel, parcel.letters).filter(letter,
      letter.type == 'APERAK' && (letter.gas || named || isDanish(letter)))

conversations:
  site:
    title: Metering site ${messages.map(message, message.site).distinct().sort().slice(0, 4).join(', ')}
    steps:
      - name: message
        each: {step: messageSteps}
        keys:
          - "[step.pair, step.site]"
          - "[step.pair, step.id]"
          - "[step.pair, step.reference]"
          - "[step.pair, 'message', step.index < tables.joined_transactions ? step.messageId : null]"
        data: kept(step)
        once: step.part
        order: step.order
        label: ${messageLabel(step)}
      - name: answer
        each: {letter: answerLetters, step: answersOf(letter)}
        keys:
          - "[step.pair, step.series]"
          - "[step.pair, step.reference]"
          - "[step.pair, 'message', step.series == null ? step.messageReference : null]"
        data: kept(step)
        once: step.part
        order: step.order
        label: ${answerLabel(step)}
    needs: [message]
    waiting: runs.find(run, has(run.awaits)).awaits

functions:
  messageLabel(step): >-
    [step.role + ': ' + [step.title, step.lines == null ? step.id : step.messageId].join(' '),
     'cause ' + step.cause, 'status ' + step.status, 'reason ' + step.reason,
     step.count > 1 ? 'site ' + step.site : null,
     dayOf(step.period.from) + ' to ' + dayOf(step.period.to), 'sent ' + clockOf(step.sent)].join(', ')
  answerLabel(step): >-
    [step.role.orValue(step.sender).orValue('?') + ': APERAK ' + (step.approves ? 'approves ' : 'refuses ')
       + (step.series == null ? step.reference : null).orValue(step.messageReference).orValue('an unnamed message'),
     'sent ' + clockOf(step.sent)].join(', ')
  kept(step): step.without(step.filter(name, step[name] == null) + ['pair'])
  # What every step of a message has.
  commonOf(letter): >-
    cel.bind(sent, instantOf(letter.header.sent, letter.offset), {
      'title': letter.title, 'party': letter.party, 'role': letter.role,
      'otherParty': exchange.kind == 'document' || letter.party == 'client' ? 'server' : 'client',
      'sender': letter.sender, 'recipient': letter.recipient, 'pair': [letter.sender, letter.recipient].sort(),
      'function': letter.header.function, 'sent': sent, 'today': dayOf(sent)})
  # Equal for a message that is polled or sent again.
  partOf(letter, segments): digest([letter.sender, letter.header.without(['sent']), segments])

  itemsOf(letter): >-
    cel.bind(common, commonOf(letter).merge({
        'messageId': letter.header.messageId, 'interchangeId': letter.interchange.header['5.1'],
        'count': size(letter.items), 'flaw': flawOf(letter)}),
    cel.bind(ids, letter.items.groupBy(segments, valueOf(segments, letter.layout.item.id)),
      range(size(letter.items)).map(index,
        cel.bind(segments, letter.items[index],
        cel.bind(fields, fieldsOf(segments, letter.layout.item),
        cel.bind(item, common.merge(letter.type == 'UTILMD'
            ? transactionOf(letter, fields).merge({'sharesId': size(ids[fields.id]) > 1})
            : seriesOf(letter, fields, segments)),
          item.merge({
            'index': index, 'part': partOf(letter, segments),
            'at': place(segments.first()), 'places': placesOf(fields.merge({'sent': letter.header.sent})),
            'order': [item.sent, tables.rank[item.kind], item.period.from, item.function == '5',
                      padStart(item.messageId, 35, ' '), index]})))))))

  # Names and addresses are personal data, so a step keeps no more of them than its rules need.
  transactionOf(letter, fields): >-
    fields.merge({
      'kind': isCancellation(letter, fields) ? 'cancellation' : tables.kinds[letter.title].kind,
      'start': dayOf(instantOf(fields.start, letter.offset)),
      'end': dayOf(instantOf(fields.end, letter.offset)),
      'validity': dayOf(instantOf(fields.validity, letter.offset)),
      'consumer': has(fields.consumer) ? true : null,
      'contact': has(fields.contact) ? true : null,
      'street': has(fields.street) || has(fields.address) ? true : null})
  isCancellation(letter, fields): >-
    letter.title == 'UTILMD 392'
    && (fields.cause == tables.codes.cancellation.cause
        || letter.header.function == tables.codes.cancellation.function
        || has(fields.reference) && fields.reference != fields.id)

  # An APERAK with no ERC still answers its message as a whole.
  answersOf(letter): >-
    cel.bind(common, commonOf(letter).merge({
        'messageReference': letter.header.messageReference,
        'intact': isIntact(letter.interchange, letter.message)}),
      (size(letter.items) > 0 ? letter.items : [[letter.message.header]]).map(segments,
        cel.bind(fields, fieldsOf(segments, letter.layout.item),
        cel.bind(mentions, valuesOf(segments, letter.layout.mention).flatten(),
        cel.bind(text, segmentOf(segments, letter.layout.description),
          common.merge(fields).merge({
            'approves': fields.code == '100' && common.function != '27',
            'description': letter.layout.description.values.map(position, text[position]).join('').trim(),
            'mentions': mentions, 'series': mentions.find(mention, isGsrn(mention)),
            'part': partOf(letter, segments), 'at': place(segments.first()),
            'places': placesOf(fields.merge(letter.header).merge({'description': text})),
            'order': [common.sent, size(tables.rank), common.messageReference, fields.reference]}))))))
