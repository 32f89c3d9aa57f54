# How a document is read: its entries, what they hold, and how they link to each other.

tables:
  usageKinds:
    - UsagePoint
    - MeterReading
    - IntervalBlock
    - ReadingType
    - UsageSummary
    - ElectricPowerUsageSummary
    - ElectricPowerQualitySummary
  managementKinds: [ApplicationInformation, Authorization, RetailCustomer, ServiceStatus]

let:
  delivered: exchange.kind == 'document' || response.status in [200, 203] && request.method != 'HEAD' && !isInjected
  root: "delivered && response.readable ? response.body : null"
  feed: "root.is('atom:feed') ? root : null"
  entries: "root.is('atom:entry') ? [root] : feed.children('atom:entry')"
  # The names of what the entries hold, in whatever namespace.
  contentNames: entries.map(entry, entry.child('atom:content/*').name()).distinct().filter(name, name != null)

  isCustomerData: >-
    entries.exists(entry, entry.child('atom:content/customer:*') != null)
    && !contentNames.exists(name, name in tables.usageKinds)
  # No data block is about such a document.
  holdsOtherData: >-
    isCustomerData || root.is('espi:BatchList') || root.is('espi:ServiceStatus')
    || size(contentNames) > 0 && contentNames.all(name, name in tables.managementKinds)
  # A lone entry, or a saved answer such as that for .../ReadingType.
  isOneResource: root.is('atom:entry') || endpoint.name == 'file' && size(contentNames) == 1 && !isPage
  # A downloaded file or a batch, or some part of one.
  isUsageDocument: delivered && endpoint.name in ['batch', 'file'] && !holdsOtherData && !isOneResource
  # The tests of what a feed must hold, and of where its links lead, need all of it.
  isWholeFeed: isUsageDocument && feed != null && endsWholeFeed

  # This document's entries, as `describe` gives them; then with those of the feed's earlier pages.
  usageEntries: "holdsOtherData ? [] : entries.map(entry, describe(entry))"
  usageEntriesByKind: usageEntries.groupBy(entry, entry.kind)
  feedEntries: "earlierPages == null ? usageEntries : earlierEntries + usageEntries"
  feedEntriesByKind: "earlierPages == null ? usageEntriesByKind : feedEntries.groupBy(entry, entry.kind)"

  # From an href to the entries that have it, so that no test compares all entries in pairs.
  entriesById: feedEntries.groupBy(entry, entry.id)
  entriesBySelf: indexByLink(feedEntries, 'self')
  pointsBySelf: indexByLink(inFeed('UsagePoint'), 'self')
  pointsByRelated: indexByLink(inFeed('UsagePoint'), 'related')
  timeParametersBySelf: indexByLink(inFeed('LocalTimeParameters'), 'self')
  readingTypesBySelf: indexByLink(inFeed('ReadingType'), 'self')
  metersByRelated: indexByLink(inFeed('MeterReading'), 'related')
  intervalEntriesByUp: inFeed('IntervalBlock').groupBy(entry, entry.up.first())

  intervalBlocks: resources('IntervalBlock')
  readings: >-
    root.children((feed == null ? '' : 'atom:entry/') + 'atom:content/espi:IntervalBlock/espi:IntervalReading')
  # FB_15 knows one name for a summary, and the other blocks take both.
  summaryKinds: "facts.accept_old_summary_name ? ['UsageSummary', 'ElectricPowerUsageSummary'] : ['UsageSummary']"
  summaryEntries: summaryKinds.flatMap(kind, inDocument(kind))
  summaries: summaryKinds.flatMap(kind, resources(kind))
  summariesOfEitherName: resources('UsageSummary') + resources('ElectricPowerUsageSummary')

functions:
  # An entry with all that the tests of a whole feed need, so that it can be remembered for a later page.
  describe(entry):
    let:
      kind: entry.child('atom:content/espi:*').name()
      all: entry.children('atom:link')
    result:
      element: entry
      kind: kind
      id: entry.child('atom:id').text()
      self: hrefs(all, 'self')
      up: hrefs(all, 'up')
      related: hrefs(all, 'related')
      values:
        first:
          - when: kind == 'IntervalBlock'
            then: entry.children('atom:content/espi:IntervalBlock/espi:interval/espi:start')
          - when: kind == 'ReadingType'
            then: entry.children('atom:content/espi:ReadingType/espi:*').map(code, [code.name(), int(code)]).toMap()
          - when: kind == 'UsagePoint'
            then: {service: "int(entry.child('atom:content/espi:UsagePoint/espi:ServiceCategory/espi:kind'))"}
  inDocument(kind): usageEntriesByKind[kind].orValue([])
  inFeed(kind): feedEntriesByKind[kind].orValue([])
  # The elements of one kind that this document's entries hold.
  resources(kind):
    let: {path: "'atom:content/espi:' + kind"}
    result: inDocument(kind).flatMap(entry, entry.element.children(path))

  # A link with an empty href is no link.
  hrefs(some, rel): some.filter(link, link.attr('rel') == rel && size(href(link)) > 0).map(link, href(link))
  href(link): link.attr('href').trim()
  links(entry, rel): entry.children('atom:link').filter(link, link.attr('rel') == rel && size(href(link)) > 0)
  indexByLink(some, rel): >-
    some.flatMap(entry, entry[rel].map(address, {'href': address, 'entry': entry})).groupBy(link, link.href)
  # The entries that an index has for any of these hrefs.
  lookUp(index, addresses): addresses.flatMap(address, index[address]).map(link, link.entry)
  # Repeated links find an entry more than once.
  isOneEntry(found): size(found) > 0 && found.all(entry, entry == found[0])

  readingTypesOf(meter): lookUp(readingTypesBySelf, meter.related)
  intervalEntriesOf(meter): meter.related.distinct().flatMap(address, intervalEntriesByUp[address])
  # Certified feeds also link the other way, from the MeterReading to the UsagePoint itself.
  pointsOf(meter):
    let: {parents: "lookUp(pointsByRelated, meter.up)"}
    result: "size(parents) > 0 || literal ? parents : lookUp(pointsBySelf, meter.related)"

  # What an href's path ends in. Empty segments, a query and a fragment do not count.
  lastSegment(address): address.extract('^[^?#]*?([^/?#]*)/*(?:[?#]|$)')[0]
  segmentBeforeLast(address): address.extract('^[^?#]*?([^/?#]+)/+[^/?#]+/*(?:[?#]|$)')[0]
