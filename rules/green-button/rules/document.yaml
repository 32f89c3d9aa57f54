# Rules that have no test id in FB_15.

rules:
  - id: xml.well-formed
    title: The document is well-formed XML
    source: XML 1.0, section 2.1; Namespaces in XML 1.0, section 7
    party: server
    given: delivered && response.format == 'xml'
    then:
      - check: response.problem == null
        message: the document is ${response.problem}
        at: response.problemAt
        expected: well-formed XML
        actual: a malformed document

  - id: certification.identifier
    title: A feed links to the assigned certification identifier
    source: FB_15, introduction
    party: server
    # A lone entry need not carry the link, but one that it carries must be right.
    given: >-
      facts.certification_id != null && delivered
      && (response.body.is('atom:feed') || size(certificates) > 0)
    let:
      # The fact may be the whole address.
      assigned: lastSegment(facts.certification_id)
    then:
      - check: size(certificates) > 0
        message: the feed has no link to its certificate
        at: response.body
        expected: a link with rel="related" to https://cert.greenbuttonalliance.org/certificate/${assigned}
        actual: none
      - each: {link: certificates}
        let: {linked: lastSegment(href(link))}
        check: linked.lowerAscii() == assigned.lowerAscii()
        message: the certification link does not hold the assigned identifier
        at: link
        expected: ${assigned}
        actual: ${linked}

  - id: summary.values
    title: The elements that FB_15 asks for hold usable values
    source: ESPI 4.0 schema, UsageSummary; RFC 4287, section 3.3
    party: server
    each: {summary: summaries}
    let: {entry: entryOf(summary)}
    then:
      # Seconds stay within ten digits until the year 2286.
      - each: {element: "summary.descendants('espi:*')"}
        let: {kind: "tables.numbers[element.name()]"}
        if: "kind != null && element.parent().name() in tables.parents"
        check: >-
          kind == 'time' ? element.text().matches(r'^[+-]?\d{1,10}$') : element.text().matches(r'^[+-]?\d+$')
        else: warn
        message:
          first:
            - {when: element.text() == '', then: "${element.name()} in ${label(entry)} is empty"}
            - {when: 'element.text().matches(r"^\d{13}$")', then: "${element.name()} in ${label(entry)} is in milliseconds"}
            - {else: "${element.name()} in ${label(entry)} is not usable"}
        at: element
        expected: "${kind == 'time' ? 'seconds since 1970' : 'a whole number'}"
        actual: ${element.text()}
      - each:
          element: >-
            [entry.child('atom:published'), entry.child('atom:updated')]
        if: element != null
        check: isDateTime(element.text())
        else: warn
        message: ${element.name()} in ${label(entry)} is not a date and time with a zone
        at: element
        expected: such as 2026-05-20T08:00:00Z
        actual: ${element.text()}

let:
  certificates: >-
    links(response.body, 'related').filter(link,
      href(link).matches(r'(?i)^https?://cert\.greenbuttonalliance\.org/certificate/'))

tables:
  parents:
    - UsageSummary
    - ElectricPowerUsageSummary
    - billingPeriod
    - overallConsumptionLastPeriod
    - currentBillingPeriodOverAllConsumption
  numbers:
    duration: number
    start: time
    powerOfTenMultiplier: number
    timeStamp: time
    uom: number
    value: number
    qualityOfReading: number
    statusTimeStamp: time
