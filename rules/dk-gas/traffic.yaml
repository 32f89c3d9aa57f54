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

let:
  sides: "exchange.answered ? [request, response] : [request]"
  parcels: >-
    sides.filter(side, side.complete).flatMap(side,
      side.interchanges.map(interchange, parcelOf(interchange, side.party)))
  readable: parcels.filter(parcel, parcel.interchange.unreadable == null)
  gasParties: facts.gas_suppliers.orValue([]) + facts.gas_distributors.orValue([])

functions:
  parcelOf(interchange, party): >-
    cel.bind(letters,
      interchange.messages.filter(message, message.header['2.1'] in tables.messages)
        .map(message, letterOf(interchange, message, party)),
      {'interchange': interchange, 'party': party, 'letters': letters,
       'role': declaredRole(interchange.header['2.1'])
         .orValue(letters.find(letter, letter.gas && has(letter.role)).role)})

  # A message of a type in mapping.yaml: its header fields, and the segments of each transaction, series or answer.
  letterOf(interchange, message, party): >-
    cel.bind(layout, tables.messages[message.header['2.1']],
    cel.bind(runs, message.segments.filter(segment, segment.tag != 'UNT')
      .splitAt(segment, segment.tag == 'UNH' || segment.tag == layout.opens),
    cel.bind(header, fieldsOf(runs.first(), layout.header),
    cel.bind(letter, {
        'interchange': interchange, 'message': message, 'party': party,
        'type': message.header['2.1'], 'layout': layout, 'header': header, 'items': runs.slice(1),
        'title': [message.header['2.1'], header.name].join(' '),
        'sender': header.sender.orValue(interchange.header['2.1']),
        'recipient': header.recipient.orValue(interchange.header['3.1']),
        'offset': offsetOf(header.offset).orValue(0)},
      letter.merge({'gas': isGas(letter), 'role': roleOf(letter)})))))

  # Electricity uses the same messages, and only UTILMD says which market it is for.
  isGas(letter): >-
    letter.header.market != null && letter.header.market != tables.codes.gas_market ? false
    : size(gasParties) > 0 ? letter.sender in gasParties || letter.recipient in gasParties
    : !isDanish(letter) ? named && letter.message.header['2.5'] == null && letter.type != 'APERAK'
    : named || has(letter.header.market) || letter.type == 'MSCONS' && hasGasProduct(letter)
  isDanish(letter): letter.message.header['2.5'].matches('^E.DK')
  hasGasProduct(letter): >-
    letter.message.segments.exists(segment,
      fits(segment, letter.layout.product) && segment[letter.layout.product.value] in gasProducts)

  declaredRole(gln): "gln in facts.gas_suppliers ? 'GS' : gln in facts.gas_distributors ? 'DC' : null"
  otherRole(role): "{'GS': 'DC', 'DC': 'GS'}[role]"
  roleOf(letter): declaredRole(letter.sender).orValue(otherRole(declaredRole(letter.recipient))).orValue(usualRole(letter))
  usualRole(letter): >-
    letter.type != 'APERAK' ? tables.kinds[letter.title].role
    : tables.codes.answered_by_supplier.exists(id, letter.message.header['3.1'].startsWith(id)) ? 'GS'
    : null
