# Rules for a gas message as a whole. They belong to no case.

tables:
  header_labels:
    name: message name
    messageId: message id
    sent: message date
    sender: sender
    recipient: recipient

let:
  gasLetters: readable.flatMap(parcel, parcel.letters).filter(letter, letter.gas)

functions:
  isGln(text): text.matches(r'^\d{13}$') && hasGs1CheckDigit(text)
  isGsrn(text): text.matches(r'^\d{18}$') && hasGs1CheckDigit(text)
  glnsOf(letter): >-
    [letter.header.sender, letter.header.recipient,
     ['2', '3'].filter(element, letter.interchange.header[element + '.2'] == '14')
       .map(element, letter.interchange.header[element + '.1']),
     letter.type == 'UTILMD' ? valuesOf(letter.message.segments, letter.layout.item.supplier) : []
    ].flatten().distinct()

  totalOf(letter): "letter.type == 'MSCONS' ? valueOf(letter.message.segments, letter.layout.total) : null"
  sumOf(letter): valuesOf(letter.message.segments, letter.layout.quantity).map(value, numberOf(value)).sum()
  addsUp(letter): abs(numberOf(totalOf(letter)) - sumOf(letter)) < 0.00005
  missingFromHeader(letter): tables.header_labels.filter(name, name in letter.layout.header && letter.header[name] == null)

  # A ground for refusing the message, whatever its transactions say.
  flawOf(letter): >-
    !isIntact(letter.interchange, letter.message) ? 'its envelope is faulty'
    : size(missingFromHeader(letter)) > 0 ? 'its header is incomplete'
    : !glnsOf(letter).all(gln, isGln(gln)) ? 'it holds an invalid GLN'
    : totalOf(letter) != null && !addsUp(letter) ? 'its control total is wrong'
    : null

rules:
  - id: message.header
    title: A message has its name, id, date, parties and content
    source: Danish UTILMD and MSCONS message guides
    each: {letter: gasLetters}
    given: letter.type != 'APERAK'
    party: ${letter.party}
    role: ${letter.role}
    then:
      - each: {name: missingFromHeader(letter)}
        check: letter.header[name] != null
        else: ${missOf(letter.layout.header[name])}
        message: the ${letter.title} has no ${tables.header_labels[name]}${hedge(letter.layout.header[name])}
        at: letter.message
        expected: ${spelled(letter.layout.header[name])}
      - check: instantOf(letter.header.sent, 0) != null
        message: the message date is not a date
        expected: CCYYMMDDHHMM
        actual: ${letter.header.sent}
        at: letter.header.sent
      - check: offsetOf(letter.header.offset) != null
        else: warn
        message: the ${letter.title} declares no offset from UTC, so its times are read as UTC
        at: letter.message
        expected: ${spelled(letter.layout.header.offset)}
        actual: ${letter.header.offset.orValue('absent')}
      # Counting steps rather than items makes a message that is too large to follow inconclusive.
      - if: letter.title in tables.kinds
        check: size(messageSteps) > 0 && size(letter.items) > 0
        else: "${letter.title == 'MSCONS 7' ? missOf(tables.codes.series_layout) : 'fail'}"
        message: the ${letter.title} holds no transaction or series
        at: letter.message
        expected: ${letter.layout.opens}
        actual: absent

  - id: message.gln
    title: Each GLN has 13 digits and the right check digit
    source: GS1 General Specifications, check digit
    each: {letter: gasLetters}
    party: ${letter.party}
    role: ${letter.role}
    then:
      - each: {gln: glnsOf(letter)}
        check: isGln(gln)
        message: ${gln} is not a valid GLN
        expected: 13 digits, the last a GS1 check digit

  - id: message.total
    title: The control total is the sum of the quantities
    source: Danish MSCONS messages, CNT+1
    each: {letter: gasLetters}
    given: totalOf(letter) != null
    party: ${letter.party}
    role: ${letter.role}
    then:
      - check: addsUp(letter)
        else: "${letter.title == 'MSCONS 7' ? missOf(tables.codes.series_layout) : 'fail'}"
        message: the control total is not the sum of the message's quantities
        at: totalOf(letter)
        expected: ${round(sumOf(letter), 6).orValue('quantities that are numbers')}
        actual: ${totalOf(letter)}
