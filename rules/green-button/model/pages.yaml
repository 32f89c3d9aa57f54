# Whether a document is all of a feed, and what its earlier pages held.
#
# Each page leaves its entries under the address of the next one. So the last page has the whole feed, if the first
# was recorded.

tables:
  # The most entries of a paged feed that are remembered.
  pages: {entries: 10000}

memory:
  pages: {per: [request.origin]}

remember:
  - in: pages
    given: feed != null && size(earlierPages.entries) > 0
    key: pageKey
    value: {startsFeed: "false"}
  - in: pages
    given: feed != null && nextPageKey != null
    let: {isTooLong: earlierPages.isTooLong || size(feedEntries) > tables.pages.entries}
    key: nextPageKey
    value:
      startsFeed: startsFeed && !isTooLong
      isTooLong: startsFeed && isTooLong || earlierPages.isTooLong
      isLinked: nextLink != null
      entries: "startsFeed && !isTooLong ? feedEntries : []"

let:
  # A saved file has only its self link.
  address: "exchange.kind == 'http' ? request.url : href(links(feed, 'self').first())"
  # A file is whole whatever query fetched it.
  query: "endpoint.name == 'file' ? {} : request.query"
  isDateRange: query.keys().exists(name, name.matches('^(published|updated)-(min|max)$|^depth$'))
  pagingNames: query.keys().filter(name, name.matches('(?i)^(start-index|max-results|limit|offset|after)$|page|cursor'))

  nextLink: href(links(feed, 'next').first())
  hasPreviousLink: size(links(feed, 'previous') + links(feed, 'prev')) > 0
  isFullPage: size(entries) >= int(query['max-results'])
  pageKey: keyOfPage(address)
  nextPageKey:
    first:
      - when: nextLink.startsWith('?')
        then: keyOfPage(address.extract('^[^?#]*')[0].orValue('') + nextLink)
      - when: nextLink != null
        then: keyOfPage(nextLink)
      - when: isFullPage
        then: "[pageKey[0], query.merge({'start-index': string(int(query['start-index']).orValue(1) + size(entries))})]"

  earlierPages: "feed == null ? null : memory.pages[pageKey]"
  # Some data custodians repeat an entry, such as the usage point, on every page.
  earlierEntries:
    let: {here: "usageEntries.groupBy(entry, entry.id)"}
    result: earlierPages.entries.filter(earlier, !here[earlier.id].exists(entry, entry.self == earlier.self))

  isPage: earlierPages != null || nextLink != null || hasPreviousLink || size(pagingNames) > 0
  # The pages so far begin with the first, and leave out no dates.
  startsFeed:
    first:
      - when: earlierPages != null
        then: earlierPages.startsFeed
      - else: >-
          !isDateRange && !hasPreviousLink
          && pagingNames.all(name, name.matches('(?i)results|limit|size|per.?page') || query[name] in ['0', '1'])
  # Without links, only a short page shows that no other follows.
  isLastPage: earlierPages != null && nextLink == null && (earlierPages.isLinked || !isFullPage)
  endsWholeFeed: startsFeed && (!isPage || isLastPage)

functions:
  # The same for an absolute and a relative address of one resource.
  resourcePath(target): target.extract('^(?:[^?#]*/resource/|(?:https?://[^/?#]*)?/*)([^?#]*?)/*(?:[?#]|$)')[0]
  keyOfPage(target): >-
    [resourcePath(target), url('https://host/?' + target.extract(r'\?([^#]*)')[0].orValue('')).query]
