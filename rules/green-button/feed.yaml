# How a feed is read: its entries, their links, and the summaries among them.

let:
  delivered: exchange.kind == 'document' || response.status == 200 && request.method != 'HEAD'
  # A cut answer to some other call says nothing about the tests.
  entries: >-
    !delivered || !response.readable && !('whole' in endpoint.tags) ? []
    : response.body.is('atom:entry') ? [response.body]
    : response.body.is('atom:feed') ? response.body.children('atom:entry')
    : []
  summaryNames: >-
    facts.accept_old_summary_name ? ['UsageSummary', 'ElectricPowerUsageSummary'] : ['UsageSummary']
  summaries: >-
    entries.filter(entry, summaryOf(entry) != null)
  # From a self href to the entries that have it, so that no test compares all entries in pairs.
  entriesBySelf: bySelf(entries)
  pointsBySelf: bySelf(points)
  points: entries.filter(entry, entry.child('atom:content/espi:UsagePoint') != null)

functions:
  summaryOf(entry): >-
    entry.child('atom:content/espi:UsageSummary').orValue(
      facts.accept_old_summary_name ? entry.child('atom:content/espi:ElectricPowerUsageSummary') : null)

  # A link with an empty href is no link.
  links(entry, rel): >-
    entry.children('atom:link').filter(link, link.attr('rel').trim() == rel && size(href(link)) > 0)
  href(link): link.attr('href').trim()
  hrefs(entry, rel): links(entry, rel).map(link, href(link)).distinct()
  bySelf(some): >-
    some.flatMap(entry, hrefs(entry, 'self').map(address, [address, entry])).groupBy(pair, pair[0])

  # An href's path segments, last first, without scheme, host, query, fragment or empty segments.
  backwards(address): >-
    address.extract('^(?:[A-Za-z][A-Za-z0-9+.-]*:)?(?://[^/?#]*)?([^?#]*)')[0]
      .split('/').filter(segment, segment != '').reverse()

  # How a finding names its entry.
  label(entry): >-
    'entry ' + [entry.child('atom:id').text(), hrefs(entry, 'self').first(), entry.child('atom:title').text()]
      .find(text, size(text) > 0).orValue('without id, self link or title')

  # What stands where `name` should: the same name in other letters or another namespace, if any.
  insteadOf(parent, name): >-
    cel.bind(twin, parent.children('*').find(element, element.name().lowerAscii() == name.lowerAscii()),
      twin == null ? 'no ' + name
      : twin.name() != name ? twin.name()
      : name + ' in ' + namespaceOf(twin))
  namespaceOf(element): >-
    element.namespace() == null ? 'no namespace' : 'the namespace ' + element.namespace()
