# L1 and L2: base data (E07).

tables:
  labels:
    start: start date of supply
    validity: validity start date
    method: meter-reading method
    physical: physical status
    annual: estimated annual consumption
    supplier: gas supplier
    consumer: consumer name
    contact: contact address
    street: meter location address
    address: coded meter location address
    nextReading: next meter-reading date
  # The fields of a change. Any other cause calls for `all`, and the next reading date of a non-daily read site.
  base_fields:
    all: [start, validity, method, physical, annual, supplier, consumer, address]
    Z02: [validity, street]
    Z03: [validity, nextReading]
    Z05: [validity, consumer]

functions:
  fieldsDue(base): >-
    base.cases == ['L2.15'] ? ['consumer']
    : base.cause == 'Z06' && base.physical == 'E22' ? ['validity']
    : tables.base_fields[base.cause].orValue(
        tables.base_fields.all.filter(field, field != 'consumer' || base.cause != 'E01')
        + (base.method == tables.codes.methods.non_daily || literal && base.cause == 'Z04' ? ['nextReading'] : []))
  # Municipality, street, house number, floor and door. The lengths are maxima.
  isCodedAddress(text): text.matches(r'^\d{0,4};\d{0,4};[^;]{0,4}(;[^;]{0,2}(;[^;]{0,4})?)?$')
  baseDefect(base): >-
    cel.bind(missing, fieldsDue(base).find(field, base[field] == null),
      missing != null ? 'it has no ' + tables.labels[missing]
      : has(base.address) && !isCodedAddress(base.address) ? 'its coded address is malformed'
      : has(base.request) && (base.start != base.request.start || base.validity != base.start)
        ? 'its dates are not those of the request'
      : null)

  # The validity start date that a case stages, with its description.
  validityDue(base): >-
    base.cases.exists(case, case in ['L2.12', 'L2.13', 'L2.14', 'L2.19'])
      ? {'day': base.today, 'is': 'the date of the message'}
    : isDisconnection(base) ? {'day': addDays(base.today, 2), 'is': 'two days after the date of the message'}
    : isChangeToDaily(base) ? {'day': dayOfMonth(base.today, 2, 1), 'is': 'the 1st of the month after next'}
    : 'L2.52' in base.cases ? {'day': base.leader.validity, 'is': 'the date of the change of method'}
    : null

rules:
  - id: base.complete
    title: Base data hold the fields that their cause calls for
    source: Test cases for gas suppliers, the checkpoints on an E07
    erratum: L2.52 asks for a next reading date of a site that is by then daily read. Such a site has none.
    conversation: site
    each: {base: sound}
    given: base.kind == 'base'
    let:
      rows: tables.messages.UTILMD.item
    party: ${base.party}
    role: ${base.role}
    about: base
    then:
      - each: {field: fieldsDue(base)}
        let:
          # Only the inferred method codes say that a site needs a reading date.
          row: "field == 'nextReading' && base.cause != 'Z03' && !literal ? tables.codes.methods : rows[field]"
        check: base[field] != null
        else: ${missOf(row)}
        message: "${nameOf(base)} has no ${tables.labels[field]}${row.inferred ? ', which rests on an inferred row of mapping.yaml' : ''}"
        at: placeOf(base, field)
        expected: ${spelled(rows[field])}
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
    each: {base: judged}
    given: base.kind == 'base' && has(base.request)
    party: ${base.party}
    role: ${base.role}
    about: base
    then:
      - each: {field: "['start', 'validity']"}
        if: base[field] != null && has(base.request.start)
        check: base[field] == base.request.start
        message: the ${tables.labels[field]} in ${nameOf(base)} is not the appointed date
        at: placeOf(base, field)
        continue: true
      - if: base.cases.exists(case, case in ['L1.21', 'L1.24'])
        check: base.cause == base.request.cause
        message: ${nameOf(base)} does not repeat the cause of the request
        at: placeOf(base, 'cause')
        continue: true
      - if: has(base.supplier)
        check: base.supplier == base.recipient
        message: ${nameOf(base)} names another supplier than its recipient
        at: placeOf(base, 'supplier')

  - id: base.staged
    title: A change of base data takes effect on the date that its case sets
    source: Test cases for gas suppliers, L2.12 to L2.14, L2.19, L2.49 and L2.52
    conversation: site
    each: {base: sound}
    let:
      due: validityDue(base)
    given: base.kind == 'base' && has(base.validity) && has(due.day)
    party: ${base.party}
    role: ${base.role}
    about: base
    then:
      - check: base.validity == due.day
        message: the validity start date in ${nameOf(base)} is not ${due.is}
        at: placeOf(base, 'validity')
        continue: true
      - if: base.cause == 'Z04' && has(base.physical)
        check: base.physical == 'E22'
        message: the site is not connected after its change of method
        at: placeOf(base, 'physical')
