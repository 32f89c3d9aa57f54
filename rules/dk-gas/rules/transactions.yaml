# Rules for every transaction and series.

rules:
  - id: site.gsrn
    title: The GSRN has 18 digits and the right check digit
    source: GS1 General Specifications, check digit; Test cases for gas suppliers, L1.12
    conversation: site
    each: {message: classified}
    # A site that does not exist is one way to make the stimulus of L2.30.
    # A reply must repeat the GSRN of its request, however that is written.
    given: needsGsrn(message) && message.fault.case != 'L2.30' && !repeatsSite(message)
    from: message
    then:
      - check: has(message.site)
        else: "${message.kind == 'series' ? outcomeOfMiss(tables.codes.series_layout) : 'fail'}"
        message: the ${message.title} names no metering site
        at: message.at
        expected: ${segmentName(tables.messages[message.title.split(' ')[0]].item.site)}
      - check: isGsrn(message.site)
        message: the GSRN is not valid
        actual: ${message.site}
        at: placeOf(message, 'site')
        expected: 18 digits, the last a GS1 check digit

  - id: transaction.identified
    title: A transaction has an id of its own and a cause
    source: Test cases for gas suppliers, L1.20; Danish UTILMD message guide
    conversation: site
    each: {message: classified}
    given: message.lines == null
    from: message
    then:
      - check: has(message.id)
        message: ${nameOf(message)} has no transaction id
        at: message.at
        expected: ${segmentName(tables.messages.UTILMD.item.id)}
      - check: "!message.sharesId"
        message: two transactions of the ${message.title} have the same id
        at: placeOf(message, 'id')
        expected: an id for each
        actual: ${message.id}
      - if: message.kind in ['start', 'stop', 'base'] || isNotice(message)
        check: has(message.cause)
        message: ${nameOf(message)} has no transaction cause
        at: message.at
        expected: ${segmentName(tables.messages.UTILMD.item.cause)}

  - id: transaction.form
    title: Each field of a transaction has its form
    source: Danish UTILMD message guide; Test cases for gas suppliers, the checkpoints on an E07
    conversation: site
    each: {message: classified}
    given: message.lines == null
    from: message
    then:
      - each: {field: tables.forms}
        if: message.places[field] != null && !repeatsMalformed(message, field)
        check: hasForm(message, field)
        message: the ${tables.labels[field]} in ${nameOf(message)} is malformed
        at: placeOf(message, field)
        expected: ${tables.forms[field]}
        actual: ${message[field].orValue('another text')}
        continue: true
      - each: {field: unknownCodes(message)}
        check: message[field] in knownCodes[field]
        else: inconclusive
        message: the ${tables.labels[field]} in ${nameOf(message)} is a code that the test document does not name
        at: placeOf(message, field)
        expected: ${knownCodes[field].join(' or ')}
        actual: ${message[field]}

  - id: transaction.sender
    title: A message comes from the party whose message it is
    source: Test cases for gas suppliers, the Player column
    erratum: >-
      L2.51 has the supplier send the E07 and the distribution company refuse it, against its own heading
      and every other E07. The roles are read the other way round.
    conversation: site
    each: {message: classified}
    given: size(gasParties) > 0
    let:
      due: "literal && message.fault.case == 'L2.51' ? 'GS' : tables.kinds[message.title].role"
    from: message
    then:
      - check: message.role == due
        else: "${isAsInL251(message) ? 'warn' : 'fail'}"
        erratum: message.fault.case == 'L2.51'
        message: the ${message.title} was sent by the ${message.role}, whose message it is not
        at: message.at
