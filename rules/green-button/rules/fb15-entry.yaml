# Tests 001-007, 020 and 021: that there is a summary, and the Atom entry around each one.

rules:
  - id: EU_FB15_DE_001
    title: There is a usage summary
    source: FB_15, EU_FB15_DE_001
    party: server
    given: >-
      delivered && endpoint.name != 'broken-file' && (shouldHoldSummary || size(summaries) > 0)
    let:
      oldName: entries.flatMap(entry, entry.children('atom:content/espi:ElectricPowerUsageSummary')).first()
      lookalike: >-
        response.body.descendants('*:UsageSummary').first()
    then:
      - check: response.problem == null
        message: no summary can be read, because the document is ${response.problem}
        at: response.problemAt
        expected: a UsageSummary entry
        actual: a malformed document
      - if: response.format == 'other'
        check: '!response.start.matches(r"[\x00-\x08]")'
        else: inconclusive
        message: the body is not text; if it is an archive, save it and run `gridtap check` on it
        at: response.body
        expected: an Atom feed or entry
        actual: binary data
      - check: response.body.is('atom:feed') || response.body.is('atom:entry')
        message: the document is not an Atom feed or entry, so it holds no summary
        at: response.body
        expected: feed or entry in the namespace http://www.w3.org/2005/Atom
        actual:
          first:
            - {when: response.format == 'xml', then: "${response.body.name()} in ${namespaceOf(response.body)}"}
            - {when: response.format == 'other', then: plain text}
            - {else: "${response.format}"}
      - if: size(summaries) == 0
        check: oldName == null
        message: >-
          ${label(entryOf(oldName))} uses the old name ElectricPowerUsageSummary, and no entry
          has a UsageSummary; to accept the old name, use --set accept_old_summary_name=true
        at: oldName
        expected: UsageSummary
        actual: ElectricPowerUsageSummary
      - if: size(summaries) == 0
        check: lookalike == null
        message: >-
          the UsageSummary ${lookalike.is('espi:*') ? "is not the content of an Atom entry" : "is not in ESPI's usage namespace"}
        at: lookalike
        expected: entry/content/UsageSummary in the namespace http://naesb.org/espi
        actual: ${lookalike.parent().name()}/UsageSummary in ${namespaceOf(lookalike)}
      # A summary that is asked for by its identifier must come, whatever the query.
      - if: isNarrowed && params.id == null
        check: size(summaries) > 0
        else: inconclusive
        message: this part of the feed has no summary; a request without dates or paging would decide
        at: response.body
        expected: a UsageSummary entry
        actual: ${entryKinds}
      - check: size(summaries) > 0
        message: no entry holds a UsageSummary
        at: response.body
        expected: a UsageSummary entry
        actual: ${entryKinds}

  - id: EU_FB15_DE_002
    title: A summary's id is a name-based UUID (version 3 or 5)
    source: FB_15, EU_FB15_DE_002
    party: server
    each: {entry: summaryEntries}
    let:
      id: entry.child('atom:id')
      version: uuidVersion(id.text().lowerAscii().replace('urn:uuid:', ''))
    then:
      - check: id != null
        message: ${label(entry)} has no id
        at: entry
        expected: atom:id
        actual: ${insteadOf(entry, 'id')}
      - check: >-
          id.text().matches('(?i)^(urn:uuid:)?[0-9a-f]{8}-[0-9a-f]{4}-[35][0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}$')
        message: >-
          the id of ${label(entry)} is
          ${version in [1, 2, 4, 6, 7, 8] ? 'a UUID of version ' + string(version) : 'not a valid UUID'}
        at: id
        expected: a UUID of version 3 or 5
        actual: ${id.text()}

  - id: EU_FB15_DE_003
    title: A summary has a title
    source: FB_15, EU_FB15_DE_003
    party: server
    each: {entry: summaryEntries}
    then:
      - {use: entryHas, with: {entry: "${entry}", name: title}}

  - id: EU_FB15_DE_004
    title: A summary's self link ends in UsageSummary and an identifier
    source: FB_15, EU_FB15_DE_004
    party: server
    each: {entry: summaryEntries}
    let: {found: "links(entry, 'self')"}
    then:
      - check: size(found) > 0
        message: ${label(entry)} has no self link
        at: entry
        expected: a link with rel="self" and an href
        actual: none
      - each: {link: found}
        check: namesSummary(href(link))
        message: the self link of ${label(entry)} does not name one summary${oldNameHint(link)}
        at: link
        expected: .../UsageSummary/{identifier}
        actual: ${href(link)}

  - id: EU_FB15_DE_005
    title: No other entry has a summary's self link
    source: FB_15, EU_FB15_DE_005
    party: server
    each: {entry: summaryEntries}
    let: {found: "links(entry, 'self')"}
    given: size(found) > 0
    then:
      - each: {link: found}
        let: {sharing: "selfLinks[href(link)]"}
        check: isOneEntry(sharing)
        message: the self link of ${label(entry)} is not unique
        at: link
        expected: one entry with this href
        actual: ${size(sharing)} self links to ${href(link)}

  - id: EU_FB15_DE_006
    title: A summary's up link ends in UsageSummary, with no identifier
    source: FB_15, EU_FB15_DE_006
    party: server
    each: {entry: summaryEntries}
    let: {found: "links(entry, 'up')"}
    then:
      - check: size(found) > 0
        message: ${label(entry)} has no up link
        at: entry
        expected: a link with rel="up" and an href
        actual: none
      - each: {link: found}
        check: namesSummaries(href(link))
        message: the up link of ${label(entry)} does not name the collection of summaries${oldNameHint(link)}
        at: link
        expected: .../UsageSummary
        actual: ${href(link)}

  - id: EU_FB15_DE_007
    title: A summary has a related link to exactly one usage point
    source: FB_15, EU_FB15_DE_007
    party: server
    each: {entry: summaryEntries}
    let:
      targets: >-
        links(entry, 'related').map(link, href(link))
          .filter(address, pointLinks[address] != null || namesPoint(address))
      matching: pointLinks[targets[0]]
    then:
      - check: size(targets) > 0 && targets.all(address, address == targets[0])
        message: >-
          ${label(entry)} is related to ${size(targets) == 0 ? 'no usage point' : 'several usage points'}
        at: entry
        expected: one link with rel="related" to .../UsagePoint/{identifier}
        actual: "${size(targets) == 0 ? 'none' : targets.join(', ')}"
      # A response with summaries alone has no usage point to compare with.
      - if: size(points) > 0
        check: isOneEntry(matching)
        message: the related link of ${label(entry)} does not lead to one usage point in this document
        at: links(entry, 'related').find(link, href(link) == targets[0])
        expected: the self href of one of the UsagePoint entries
        actual: "${targets[0]}, which ${size(matching) > 0 ? 'several' : 'none'} of them have"

  - id: EU_FB15_DE_020
    title: A summary says when it was published
    source: FB_15, EU_FB15_DE_020
    party: server
    each: {entry: summaryEntries}
    then:
      - {use: entryHas, with: {entry: "${entry}", name: published}}

  - id: EU_FB15_DE_021
    title: A summary says when it was updated
    source: FB_15, EU_FB15_DE_021
    party: server
    each: {entry: summaryEntries}
    then:
      - {use: entryHas, with: {entry: "${entry}", name: updated}}
