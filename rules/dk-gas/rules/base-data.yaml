# L1 and L2: base data (E07).

rules:
  - id: base.complete
    title: Base data hold the fields that their cause calls for
    source: Test cases for gas suppliers, the checkpoints on an E07
    erratum: L2.52 asks for a next reading date of a site that is by then daily read. Such a site has none.
    conversation: site
    each: {base: checkedMessages}
    given: base.kind == 'base'
    let:
      rows: tables.messages.UTILMD.item
    from: base
    then:
      - each: {field: dueFields(base)}
        let:
          # Only the inferred method codes say that a site needs a reading date.
          row: "field == 'nextReading' && base.cause != 'Z03' && !literal ? tables.codes.methods : rows[field]"
        if: "!(field in malformedFields(base))"
        check: base[field] != null
        erratum: field == 'nextReading' && base.cause == 'Z04'
        else: ${outcomeOfMiss(row)}
        message: "${nameOf(base)} has no ${tables.labels[field]}${row.inferred ? ', which rests on an inferred row of mapping.yaml' : ''}"
        at: placeOf(base, field)
        expected: ${segmentName(rows[field])}
        continue: true
      - if: has(base.address)
        check: isCodedAddress(base.address)
        message: the coded address in ${nameOf(base)} is malformed
        at: placeOf(base, 'address')
        expected: municipality (n4);street (n4);house number (an4);floor (an2);door (an4)

  - id: base.starts
    title: Base data after a start of supply have its date, cause and supplier
    source: Test cases for gas suppliers, checkpoint 3 of L1.11, L1.21 and L1.24
    conversation: site
    each: {base: classified}
    given: base.kind == 'base' && has(base.request)
    from: base
    then:
      - each: {field: "['start', 'validity']"}
        if: base[field] != null && has(base.request.start)
        check: base[field] == base.request.start
        message: the ${tables.labels[field]} in ${nameOf(base)} is not the appointed date
        at: placeOf(base, field)
        continue: true
      - forbid: lacksCauseOfRequest(base)
        message: ${nameOf(base)} does not repeat the cause of the request
        at: placeOf(base, 'cause')
        expected: ${base.request.cause}
        actual: ${base.cause.orValue('absent')}
        continue: true
      - if: has(base.supplier)
        check: base.supplier == base.recipient
        message: ${nameOf(base)} names another supplier than its recipient
        at: placeOf(base, 'supplier')

  - id: base.staged
    title: A change of base data takes effect on the date that its case sets
    source: Test cases for gas suppliers, L2.12 to L2.14, L2.19, L2.49 and L2.52
    erratum: These dates are set for the test. Other traffic is not at fault, but it does not exercise the case.
    conversation: site
    each: {base: validMessages}
    let:
      due: stagedValidity(base)
    given: base.kind == 'base' && has(base.validity) && has(due.day) && (literal || hasStagedDates(base))
    from: base
    then:
      - check: base.validity == due.day
        message: the validity start date in ${nameOf(base)} is not ${due.is}
        at: placeOf(base, 'validity')
        continue: true
      - if: base.cause == 'Z04'
        forbid: base.physical == 'E23'
        message: the site is not connected after its change of method
        at: placeOf(base, 'physical')
