# How a feed is read: its entries, their links, and the summaries among them.

let:
  delivered: exchange.kind == 'document' || response.status in [200, 203] && request.method != 'HEAD'
  # A cut answer to some other call says nothing about the tests.
  entries:
    first:
      - {when: "!delivered || !response.readable && !('whole' in endpoint.tags)", then: "[]"}
      - {when: "response.body.is('atom:entry')", then: "[response.body]"}
      - {when: "response.body.is('atom:feed')", then: "response.body.children('atom:entry')"}
      - {else: "[]"}
  summaries: entries.map(entry, summaryOf(entry)).filter(summary, summary != null)
  summaryEntries: summaries.map(summary, entryOf(summary))
  points: entries.filter(entry, entry.child('atom:content/espi:UsagePoint') != null)
  # From an href to the self links that have it, so that no test compares all entries in pairs.
  selfLinks: bySelf(entries)
  pointLinks: bySelf(points)

functions:
  summaryOf(entry): >-
    entry.child('atom:content/espi:UsageSummary').orValue(
      facts.accept_old_summary_name ? entry.child('atom:content/espi:ElectricPowerUsageSummary') : null)
  entryOf(summary): summary.parent().parent()

  # A link with an empty href is no link.
  links(entry, rel): >-
    entry.children('atom:link').filter(link, link.attr('rel') == rel && href(link).orValue('') != '')
  href(link): link.attr('href').trim()
  bySelf(some): some.flatMap(entry, links(entry, 'self')).groupBy(link, href(link))
  # An entry may repeat its own link.
  isOneEntry(found): size(found) == 1 || size(found) > 1 && found.all(link, link.parent() == found[0].parent())

  # What an href's path ends in. Empty segments, a query and a fragment do not count.
  namesSummary(address): >-
    address.matches('^([^?#]*/)?UsageSummary/+[^/?#]+/*([?#]|$)')
    || facts.accept_old_summary_name && address.matches('^([^?#]*/)?ElectricPowerUsageSummary/+[^/?#]+/*([?#]|$)')
  namesSummaries(address): >-
    address.matches('^([^?#]*/)?UsageSummary/*([?#]|$)')
    || facts.accept_old_summary_name && address.matches('^([^?#]*/)?ElectricPowerUsageSummary/*([?#]|$)')
  namesPoint(address): address.matches('^([^?#]*/)?UsagePoint/+[^/?#]+/*([?#]|$)')
  lastSegment(address): address.extract('^[^?#]*?([^/?#]*)/*(?:[?#]|$)')[0]

  # How a finding names its entry.
  label(entry): >-
    'entry ' + [entry.child('atom:id').text(), href(links(entry, 'self').first()), entry.child('atom:title').text()]
      .find(text, size(text) > 0).orValue('without id, self link or title')

  # What stands where `name` should: the same name in other letters or another namespace, if any.
  insteadOf(parent, name):
    let: {twin: "parent.children('*').find(element, element.name().lowerAscii() == name.lowerAscii())"}
    result:
      first:
        - {when: twin == null, then: "'no ' + name"}
        - {when: twin.name() != name, then: twin.name()}
        - {else: name + ' in ' + namespaceOf(twin)}
  namespaceOf(element): >-
    element.namespace() == null ? 'no namespace' : 'the namespace ' + element.namespace()
