# An interchange's envelope, and a message's header.

tables:
  header_fields:
    "1.1": syntax identifier
    "2.1": sender
    "3.1": recipient
    "4.1": date
    "5.1": control reference
  header_labels:
    name: message name
    messageId: message id
    sent: message date
    sender: sender
    recipient: recipient
  header_dates:
    sent: message date
    from: start of the metered interval
    to: end of the metered interval

functions:
  remarksOf(interchange, kind): interchange.remarks.filter(remark, remark.kind == kind)
  # UNZ counts groups where there are any.
  countOf(interchange): "size(interchange.groups) > 0 ? size(interchange.groups) : size(interchange.messages)"
  # From syntax 4 on, the date in UNB has its century.
  hasValidDate(header):
    let:
      date: "int(header['1.2']) >= 4 ? header['4.1'] : '20' + header['4.1']"
    result: >-
      date.matches(r'^\d{8}$') && instantOf(date, 0) != null && header['4.2'].matches(r'^([01]\d|2[0-3])[0-5]\d$|^2400$')
  # Whether a recipient can trust that it has the whole message.
  isIntact(interchange, message): >-
    isEnclosed(interchange) && hasValidHeader(interchange.header)
    && int(message.trailer['1.1']) == size(message.segments)
    && message.header['1.1'] != null && message.trailer['2.1'] == message.header['1.1']
  isEnclosed(interchange): >-
    size(remarksOf(interchange, 'structure')) == 0 && isClosed(interchange, countOf(interchange))
    && interchange.groups.all(group, isClosed(group, group.messageCount))
  # Whether the trailer of an interchange or a group has this count, and the reference of its header.
  isClosed(part, count): int(part.trailer['1.1']) == count && part.trailer['2.1'] == part.header['5.1']
  hasValidHeader(header): tables.header_fields.all(position, header[position] != null) && hasValidDate(header)

  isGln(text): text.matches(r'^\d{13}$') && hasGs1CheckDigit(text)
  isGsrn(text): text.matches(r'^\d{18}$') && hasGs1CheckDigit(text)
  # In UNB, qualifier 14 marks a party's id as a GLN.
  glnsOf(edifactMessage):
    let:
      unb: edifactMessage.interchange.header
      inUnb: "['2', '3'].filter(element, unb[element + '.2'] == '14').map(element, unb[element + '.1'])"
      suppliers: "edifactMessage.type == 'UTILMD' ? valuesOf(edifactMessage.message.segments, edifactMessage.layout.item.supplier) : []"
    result: "[edifactMessage.header.sender, edifactMessage.header.recipient, inUnb, suppliers].flatten().distinct()"
  # A reply goes to the GLN that its recipient gave, however that is written.
  mayRepeatGln(edifactMessage, gln): >-
    gln != edifactMessage.sender && gln == edifactMessage.recipient && gln == edifactMessage.interchange.header['3.1']
    && isReply(edifactMessage)
  isReply(edifactMessage):
    let:
      segments: edifactMessage.message.segments
      rows: edifactMessage.layout.item
    result:
      first:
        - {when: edifactMessage.title == 'UTILMD 406', then: "valueOf(segments, rows.reference) != null"}
        - {when: edifactMessage.title == 'UTILMD E07', then: "valueOf(segments, rows.cause) in ['E01', 'E03']"}
        - else: edifactMessage.title in ['UTILMD 414', 'APERAK']
  missingFromHeader(edifactMessage): >-
    tables.header_labels.filter(name, name in edifactMessage.layout.header && edifactMessage.header[name] == null)
  hasValidDates(header): tables.header_dates.all(name, header[name] == null || instantOf(header[name], 0) != null)

  totalOf(mscons): "mscons.type == 'MSCONS' ? valueOf(mscons.message.segments, mscons.layout.total) : null"
  sumOf(mscons): valuesOf(mscons.message.segments, mscons.layout.quantity).map(value, numberOf(value)).sum()
  addsUp(mscons): abs(numberOf(totalOf(mscons)) - sumOf(mscons)) < 0.00005
