# Rules about a document that have no test id.

tables:
  # For each kind of entry, the part that the model `espi` describes.
  modelledParts:
    Authorization: atom:content/espi:Authorization
    ElectricPowerQualitySummary: atom:content/espi:ElectricPowerQualitySummary
    IntervalBlock: atom:content/espi:IntervalBlock
    LocalTimeParameters: atom:content/espi:LocalTimeParameters
    MeterReading: atom:content/espi:MeterReading
    ReadingType: atom:content/espi:ReadingType
    UsagePoint: atom:content/espi:UsagePoint/espi:ServiceCategory
  # The elements of a summary that FB_15 asks for, and the type of each.
  summaryValues:
    espi:billingPeriod/espi:duration: espi.Int48
    espi:billingPeriod/espi:start: espi.Time
    espi:qualityOfReading: espi.Code
    espi:statusTimeStamp: espi.Time
    espi:overallConsumptionLastPeriod/espi:powerOfTenMultiplier: espi.Int48
    espi:overallConsumptionLastPeriod/espi:timeStamp: espi.Time
    espi:overallConsumptionLastPeriod/espi:uom: espi.Code
    espi:overallConsumptionLastPeriod/espi:value: espi.Int48
    espi:currentBillingPeriodOverAllConsumption/espi:powerOfTenMultiplier: espi.Int48
    espi:currentBillingPeriodOverAllConsumption/espi:timeStamp: espi.Time
    espi:currentBillingPeriodOverAllConsumption/espi:uom: espi.Code
    espi:currentBillingPeriodOverAllConsumption/espi:value: espi.Int48

rules:
  - id: xml.well-formed
    title: The document is well-formed XML
    source: XML 1.0, section 2.1; Namespaces in XML 1.0, section 7
    party: server
    given: delivered && endpoint.name != 'token' && response.format == 'xml'
    then:
      - check: response.problem == null
        message: the document is not well-formed XML
        at: response.problemAt
        expected: well-formed XML
        actual: ${response.problem}

  - id: certification.identifier
    title: A feed links to the assigned certification identifier
    source: FB_01, CERT001 to CERT004; FB_15, introduction
    party: server
    let:
      certificates: >-
        links(root, 'related').filter(link, href(link).matches(r'(?i)^https?://cert\.greenbuttonalliance\.org/certificate/'))
      # The fact may be the whole address.
      assigned: lastSegment(facts.certification_id)
      # Other lone entries need not carry the link, but one that they carry must be right.
      needsLink: feed != null || root.is('atom:entry') && endpoint.name in ['application', 'authorization']
    given: facts.certification_id != null && (needsLink || size(certificates) > 0)
    then:
      - check: size(certificates) > 0
        message: the ${root.name()} has no link to its certificate
        at: root
        expected: a link with rel="related" to https://cert.greenbuttonalliance.org/certificate/${assigned}
        actual: none
      - each: {link: certificates}
        check: lastSegment(href(link)).lowerAscii() == assigned.lowerAscii()
        message: the certification link does not hold the assigned identifier
        at: link
        expected: ${assigned}
        actual: ${lastSegment(href(link))}
      - check: size(certificates) == 1
        else: warn
        message: the ${root.name()} has more than one certification link
        at: certificates[1]
        expected: one link
        actual: ${size(certificates)} links

  - id: summary.values
    title: The elements that FB_15 asks for hold usable values
    source: ESPI 4.0 schema, UsageSummary; RFC 4287, section 3.3
    party: server
    each: {summary: summaries}
    then:
      - each: {path: tables.summaryValues}
        let: {element: summary.child(path)}
        if: element != null
        schema: ${tables.summaryValues[path]}
        of: element
        else: warn
      - {use: hasAtomDates, with: {entry: "${summary.parent().parent()}"}}

  - id: resource.schema
    title: Intervals, reading types and the other resources fit the schema
    source: ESPI 4.0 schema; RFC 4287, section 3.3
    party: server
    each: {entry: entries}
    let: {kind: "entry.child('atom:content/espi:*').name()"}
    given: tables.modelledParts[kind] != null
    then:
      - each: {resource: "entry.children(tables.modelledParts[kind])"}
        schema: espi
        of: resource
        else: warn
      - {use: hasAtomDates, with: {entry: "${entry}"}}

  - id: entry.atom
    title: An entry of customer or management data has an id, a title and the time of its update
    source: RFC 4287, section 4.1.2
    party: server
    each: {entry: entries}
    given: holdsOtherData
    then:
      - use: hasChild
        each: {path: "['atom:id', 'atom:title', 'atom:updated']"}
        with: {parent: "${entry}", path: "${path}", miss: warn}

  - id: feed.pages
    title: The pages of a feed can be judged together
    source: gridtap's limit on the entries of a paged feed
    party: server
    given: isLastPage && (earlierPages.startsFeed || earlierPages.isTooLong)
    then:
      - forbid: earlierPages.isTooLong
        else: inconclusive
        message: the pages hold too many entries to be judged as one feed; a request without paging would decide
        at: root
        expected: at most ${tables.pages.entries} entries before the last page
        actual: more

checks:
  hasAtomDates(entry):
    - each: {name: "['atom:published', 'atom:updated']"}
      let: {date: entry.child(name)}
      if: date != null
      check: isDateTime(date.text())
      else: warn
      message: ${date.name()} is not a date and time with a zone
      at: date
      expected: such as 2026-05-20T08:00:00Z
      actual: ${date.text()}
