# Pages, their totals and their links, in one answer and along a walk.

tables:
  query_names: [page, page-size, oldest-date, newest-date, interval-reads]
  link_names: [self, first, prev, next, last]
  # Data changes, so what an answer showed counts for no longer than an access token can live.
  recent_seconds: 600

memory:
  # The last page served of each query.
  sets:
    per: &customer [holder, customer]
  # Where a `next` link with a cursor leads.
  cursors:
    per: *customer

remember:
  - in: sets
    on: [paged]
    given: hasTotals && !hasCursor && !faulty
    key: setKey
    value:
      time: now
      total: totalRecords
      page: page
      size: pageSize
      mark: pageMark
      day: records.first().readStartDate
  - in: cursors
    on: [paged]
    given: hasTotals && nextQuery != null && page != null && carriesCursor(nextQuery)
    key: [endpoint.name, askedKey, queryText(links.next)]
    value: {page: page + 1, size: pageSize, total: totalRecords}

functions:
  isRecent(time): time != null && abs(now - time) <= tables.recent_seconds
  carriesCursor(query): query != null && query.keys().exists(name, !(name in tables.query_names))
  # A parameter that is only copied from the request leads nowhere else.
  movesCursor(query): query.keys().exists(name, !(name in tables.query_names) && query[name] != request.query[name])
  # JSON has one kind of number, so 60.0 is 60.
  whole(number): "type(number) == 'double' && int(number) == number ? int(number) : number"
  # What follows the holder's own part of a path, which a gateway may change.
  resourceOf(path): path.split('/energy/').last().split('/').filter(step, step != '')
  queryText(link): link.split('?').last()
  pagesOf(total): (total + pageSize - 1) / pageSize
  # The pages that a link may name. At either end a link may stay put.
  linkPages(name): >-
    name == 'self' ? [page] : name == 'first' ? [1] : name == 'prev' ? [max([page - 1, 1])]
    : name == 'last' ? [lastPage, totalPages] : page < lastPage ? [page + 1] : [page, page + 1]

let:
  askedKey: askedIds.join(' ')
  setKey: "[endpoint.name, askedKey, oldest.orValue(''), newest.orValue(''), intervalReads.orValue('NONE')]"
  earlierPage: "!hasCursor && isRecent(memory.sets[setKey].time) ? memory.sets[setKey] : null"

  # A holder's own parameter may hide the page and its size, unless we saw the link that it came from.
  hasCursor: carriesCursor(request.query)
  followedLink: "hasCursor ? memory.cursors[[endpoint.name, askedKey, queryText(request.url)]] : null"
  page: >-
    pageParam != null ? positive(pageParam)
    : !hasCursor ? 1 : followedLink.total == totalRecords ? followedLink.page : null
  pageSize: >-
    sizeFault != null ? null
    : sizeParam != null ? positive(sizeParam) : !hasCursor ? 25 : followedLink.size

  totals: "readable ? response.body.meta : null"
  totalRecords: whole(totals.totalRecords)
  totalPages: whole(totals.totalPages)
  hasTotals: >-
    hasRecords && type(totalRecords) == 'int' && type(totalPages) == 'int'
    && totalRecords >= 0 && totalRecords < tables.huge && totalPages >= 0
  lastPage: max([totalPages, 1])
  links: "readable ? response.body.links : null"
  nextQuery: "links.next != null ? url(links.next).query : null"
  onlyPage: page == 1 && totalPages <= 1 && !literalPaging
  neededLinks: >-
    (page > 1 || literalPaging ? ['first', 'prev'] : []) + (page < totalPages || literalPaging ? ['next', 'last'] : [])
  literalPaging: literal && pageParam != null
  # What tells the first record from any other of its set.
  pageMark: >-
    totalPages > 1 && records.size() > 0 ? cel.bind(record, records.first(),
      [record.servicePointId, record.meterId, record.registerId, record.registerSuffix, record.readStartDate]) : null

  knownPages: "earlierPage != null && pageSize != null ? pagesOf(earlierPage.total) : null"
  claimsPastEnd: "'Field/InvalidPage' in codes || (response.status == 422 && !posted && page > 1 && codes.size() == 0)"
  pageStimulus: >-
    pageParam == null || page == null || sizeFault != null ? null
    : served ? (hasTotals && page > (literal ? totalPages : lastPage)
                && !((page - 1) * pageSize.orValue(25) < totalRecords) ? 'past-end' : null)
    : page <= knownPages ? null
    : page == 1 ? (claimsPastEnd ? 'first-page' : null)
    : knownPages != null || claimsPastEnd || (response.status == 422 && !posted) ? 'past-end' : null
  refusesKnownPage: >-
    !served && !preempted && pageParam != null && claimsPastEnd && page <= knownPages
    && rightlyRefused.size() == 0

rules:
  - id: A.CPG.001
    title: The page asked for is served, with true totals and links
    source: Test documentation, A.CPG.001; Standards, Pagination
    erratum: >-
      The document wants all five links, each with a page number, and totals that only a full page
      can meet. The standard drops links at either end, allows cursors, and gives an empty set no
      pages. The document's second "prev" means "next".
    party: server
    on: [paged]
    given: pageParam != null && served && pageFault == null && sizeFault == null
    then: &page
      # Reading a body that was not recorded makes the rule inconclusive.
      - check: "response.complete ? hasTotals : response.body != null"
        message: the answer lacks its records or totals
        at: "hasRecords ? place(response.body.meta) : place(response.body.data)"
        expected: a list of records, with totalRecords and totalPages as whole numbers
        actual: "${hasRecords ? response.body.meta : type(response.body.data[endpoint.list])}"
      - if: pageSize != null
        check: totalPages == pagesOf(totalRecords)
        message: totalPages does not fit ${totalRecords} records in pages of ${pageSize}
        at: response.body.meta.totalPages
        expected: ${pagesOf(totalRecords)}
        actual: ${totalPages}
      # Where a cursor hides the size of a page, it is still no less than this page holds.
      - if: pageSize == null && records.size() > 0
        let: {most: "(totalRecords + records.size() - 1) / records.size()"}
        check: totalPages <= most && totalPages > 0
        message: totalPages does not fit ${totalRecords} records in pages of at least ${records.size()}
        at: response.body.meta.totalPages
        expected: from 1 to ${most}
        actual: ${totalPages}
      - if: page != null
        check: "onlyPage || page <= (literalPaging ? totalPages : lastPage)"
        message: page ${page} was served from a set that has no such page
        at: response.body.meta.totalPages
        expected: at least ${page}
        actual: ${totalPages}
      - if: page != null && pageSize != null
        let: {wanted: "min([pageSize, totalRecords - (page - 1) * pageSize])"}
        check: records.size() == wanted
        message: page ${page} of ${totalRecords} records in pages of ${pageSize} holds the wrong number of them
        at: response.body.data[endpoint.list]
        expected: ${wanted}
        actual: ${records.size()}
        continue: true
      - if: literalPaging && pageSize != null
        check: totalRecords >= page * pageSize
        message: totalRecords is less than page times page-size
        at: response.body.meta.totalRecords
        expected: at least ${page * pageSize}
        actual: ${totalRecords}
        continue: true
      - each: {name: neededLinks}
        if: "!onlyPage"
        check: links[name] != null
        message: page ${page} of ${totalPages} has no `${name}` link
        at: response.body.links[name]
        expected: a link
        actual: absent
      # On the only page, a link that names no page cannot be wrong, and is not worth parsing.
      - each: {name: links}
        if: (!onlyPage || links[name].matches('page|%')) && name in tables.link_names && links[name] != null
        let: {query: "url(links[name]).query"}
        check: >-
          query.page != null ? page == null || int(query.page) in linkPages(name) || movesCursor(query)
          : !literalPaging && (page == null || 1 in linkPages(name)
              || (page in linkPages(name) ? carriesCursor(query) : movesCursor(query)))
        message: "the `${name}` link ${isUri(links[name]) ? 'leads to the wrong page' : 'is not a URL'}"
        at: response.body.links[name]
        expected: a link to page ${linkPages(name).first()}
        actual: ${links[name]}
      - if: page < totalPages && nextQuery != null && !movesCursor(nextQuery)
        let:
          lost: >-
            request.query.keys().find(name, name != 'page' && name in tables.query_names
              && nextQuery[name].orValue(name == 'page-size' ? '25' : 'NONE') != request.query[name])
        check: lost == null
        else: warn
        message: the `next` link does not keep ${lost}, so it leads into another set
        at: response.body.links.next
        expected: ${lost}=${request.query[lost]}
        actual: ${links.next}

  - id: page.default
    title: An answer to a request with no page number has true totals and links
    source: Standards, Pagination
    party: server
    on: [paged]
    given: served && pageParam == null && sizeFault == null && (hasTotals || !response.complete)
    then: *page

  - id: page.walk
    title: The pages of one query agree with each other
    source: Standards, Pagination
    party: server
    on: [paged]
    let: {before: "followedLink != null ? followedLink : earlierPage"}
    given: hasTotals && !faulty && (followedLink != null || (page > 1 && earlierPage != null))
    # Data may change between pages, so neither check can be sure of a fault.
    then:
      - check: totalRecords == before.total
        else: warn
        message: totalRecords changed between pages; that is right only if the data did
        at: response.body.meta.totalRecords
        expected: ${before.total}
        actual: ${totalRecords}
      - if: pageMark != null && before.page != page && before.size == pageSize
        check: pageMark != before.mark
        else: warn
        message: page ${page} starts with the same record as page ${before.page}
        at: response.body.data[endpoint.list]
        expected: another record
        actual: the same one

  - id: page.own-links
    title: The DH's links lead to the DH's endpoints
    source: Standards, Endpoint Variations
    party: server
    on: [dh]
    given: type(links) == 'map'
    let: {name: "links.keys().find(name, links[name].contains('/secondary/energy/'))"}
    then:
      - check: name == null
        message: the `${name}` link is the SDH's, which an ADR cannot call
        at: response.body.links[name]
        expected: a link to the DH
        actual: ${links[name]}

  - id: page.link-target
    title: Links lead to the resource that was asked for
    source: Standards, Payload Conventions, links; Pagination
    party: server
    on: [api]
    given: type(links) == 'map'
    # A gateway may know the resource by another path, and a cursor may lead anywhere.
    then:
      - each: {name: links}
        if: >-
          !links[name].split('?').first().endsWith(request.path) && name in tables.link_names
          && isUri(links[name]) && !params.id.matches('[^\\w.~-]')
        let: {link: "url(links[name])"}
        check: resourceOf(link.path) == resourceOf(request.path) || (name != 'self' && movesCursor(link.query))
        else: warn
        message: the `${name}` link leads to another resource
        at: response.body.links[name]
        expected: a link to ${request.path}
        actual: ${links[name]}
