# Pages, their totals and their links, in one answer and along a walk.

tables:
  link_names: [self, first, prev, next, last]
  # Data changes, so what an answer showed counts for no longer than an access token can live.
  recent_seconds: 600

memory:
  # The last page served of each query.
  sets:
    per: [holder, customer]
  # Where a `next` link with a cursor leads.
  cursors:
    per: [holder, customer]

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
      last: placeInOrder(records.last())
  - in: cursors
    on: [paged]
    given: hasTotals && nextQuery != null && page != null && carriesCursor(nextQuery)
    key: [endpoint.name, askedKey, queryText(links.next)]
    value: {page: page + 1, size: pageSize, total: totalRecords, last: placeInOrder(records.last())}

functions:
  isRecent(time): time != null && abs(now - time) <= tables.recent_seconds
  carriesCursor(query): query != null && query.keys().exists(name, !(name in queryNames))
  # A parameter that is only copied from the request leads nowhere else.
  movesCursor(query): query.keys().exists(name, !(name in queryNames) && query[name] != request.query[name])
  # JSON has one kind of number, so 60.0 is 60.
  whole(number): "type(number) == 'double' && int(number) == number ? int(number) : number"
  # What follows the holder's own part of a path, which a gateway may change.
  resourceOf(path): path.extract('^.*/((?:energy|common|discovery)/.*?)/?$').last()
  # Where a record stands in a sorted list. Reads are sorted within each service point.
  placeInOrder(record):
    time: "endpoint.sorted_by != null ? timestamp(record[endpoint.sorted_by]) : null"
    run: record.servicePointId
  # The first parameter of the request that a link to another page drops or changes.
  lostParameter(link):
    let:
      query: url(link).query
      defaults: "{'page-size': '25'}.merge(filterNames.map(name, [name, tables.filters[name].default]).toMap())"
    result: >-
      query == null || movesCursor(query) ? null
      : defaults.keys().find(name, request.query[name] != null
          && query[name].orValue(defaults[name]).replace('+', ' ') != request.query[name].replace('+', ' '))
  queryText(link): link.split('?').last()
  pagesOf(total): (total + pageSize - 1) / pageSize
  # The pages that a link may name. At either end a link may stay put.
  linkPages(name):
    first:
      - {when: name == 'self', then: [page]}
      - {when: name == 'first', then: "[1]"}
      - {when: name == 'prev', then: "[max([page - 1, 1])]"}
      - {when: name == 'last', then: [lastPage, totalPages]}
      - {when: page < lastPage, then: [page + 1]}
      - {else: [page, page + 1]}
  leadsToItsPage(name):
    let: {query: "url(links[name]).query"}
    result:
      first:
        - {when: query.page != null, then: page == null || int(query.page) in linkPages(name) || movesCursor(query)}
        - {when: literalPaging, then: "false"}
        - {when: page == null || 1 in linkPages(name), then: "true"}
        - {when: page in linkPages(name), then: carriesCursor(query)}
        - {else: movesCursor(query)}

let:
  queryNames: "['page', 'page-size'] + filterNames"
  askedKey: askedIds.join(' ')
  # What tells this query's set of records from any other.
  setKey: "[endpoint.name, askedKey, oldest.orValue(''), newest.orValue(''), filterKey]"
  # A holder's own filters start with its identifier, as in ACME-region.
  filterKey: >-
    filterNames.filter(name, tables.filters[name].form != 'date').map(name, appliedFilter(name).orValue('')).join(' ')
    + request.query.keys().filter(name, name.matches('^[A-Z]+-')).map(name, name + request.query[name]).join(' ')
  earlierPage: "!hasCursor && isRecent(memory.sets[setKey].time) ? memory.sets[setKey] : null"

  hasUnknownParameter: carriesCursor(request.query)
  # A cursor may hide the page and its size. An unknown parameter is a stray one unless something shows otherwise.
  hasCursor:
    first:
      - {when: "!hasUnknownParameter", then: "false"}
      - {when: "givenLinks.exists(name, movesCursor(url(links[name]).query.orValue({})))", then: "true"}
      - {when: pageParam != null, then: "false"}
      - {else: followedLink != null || links.prev != null || !served}
  # What is known from the `next` link that the request follows.
  followedLink: "hasUnknownParameter ? memory.cursors[[endpoint.name, askedKey, queryText(request.url)]] : null"
  page:
    first:
      - {when: pageParam != null, then: positive(pageParam)}
      - {when: "!hasCursor", then: "1"}
      - {when: followedLink.total == totalRecords, then: followedLink.page}
  pageSize:
    first:
      - {when: sizeFault != null, then: "null"}
      - {when: sizeParam != null, then: positive(sizeParam)}
      - {when: "!hasCursor", then: "25"}
      - {else: followedLink.size}

  totals: "readable ? response.body.meta : null"
  totalRecords: whole(totals.totalRecords)
  totalPages: whole(totals.totalPages)
  hasTotals: >-
    hasRecords && type(totalRecords) == 'int' && type(totalPages) == 'int'
    && totalRecords >= 0 && totalRecords < tables.huge && totalPages >= 0
  lastPage: max([totalPages, 1])
  links: "readable ? response.body.links : null"
  givenLinks: "type(links) == 'map' ? links.keys().filter(name, name in tables.link_names && links[name] != null) : []"
  nextQuery: url(links.next).query
  literalPaging: literal && pageParam != null
  neededLinks: >-
    (page > 1 || literalPaging ? ['first', 'prev'] : []) + (page < totalPages || literalPaging ? ['next', 'last'] : [])
  # What tells the first record from any other of its set.
  pageMark: "totalPages > 1 && records.size() > 0 ? digest(records.first()) : null"

  knownPages: "earlierPage != null && pageSize != null ? pagesOf(earlierPage.total) : null"
  claimsPastEnd: "'Field/InvalidPage' in codes || (response.status == 422 && !posted && page > 1 && codes.size() == 0)"
  servesPastEnd: >-
    hasTotals && page > (literal ? totalPages : lastPage) && (page - 1) * pageSize.orValue(25) >= totalRecords
  pageRangeFault:
    first:
      - {when: pageParam == null || page == null || sizeFault != null, then: "null"}
      - {when: served, then: "servesPastEnd ? 'past-end' : null"}
      - {when: page <= knownPages, then: "null"}
      - {when: page == 1, then: "claimsPastEnd ? 'first-page' : null"}
      - {when: knownPages != null || claimsPastEnd || (response.status == 422 && !posted), then: "'past-end'"}
  refusesKnownPage: >-
    pageParam != null && claimsPastEnd && !isPreempted && page <= knownPages && rightlyRefused.size() == 0

checks:
  truePage:
    # Reading a body that was not recorded makes the rule inconclusive.
    - check: "response.complete ? hasTotals : response.body != null"
      message: the answer lacks its records or totals
      at: "hasRecords ? place(response.body.meta) : place(response.body.data)"
      expected: a list of records, with totalRecords and totalPages as whole numbers
      actual: "${hasRecords ? response.body.meta : type(response.body.data[endpoint.list])}"
    - if: pageSize != null
      check: totalPages == pagesOf(totalRecords)
      message: totalPages does not fit totalRecords and the page size
      at: response.body.meta.totalPages
      expected: ${pagesOf(totalRecords)}
      actual: ${totalPages}
    # Where a cursor hides the size of a page, it is still no less than this page holds.
    - if: pageSize == null && records.size() > 0
      let: {most: "(totalRecords + records.size() - 1) / records.size()"}
      check: totalPages <= most && totalPages > 0
      message: totalPages does not fit totalRecords and the page size
      at: response.body.meta.totalPages
      expected: from 1 to ${most}
      actual: ${totalPages}
    - if: page != null
      check: "page <= (literalPaging ? totalPages : lastPage)"
      erratum: literalPaging && totalPages == 0
      message: the page is past the last, yet the request was served
      at: response.status
      expected: 422 Field/InvalidPage
      actual: 200 for page ${page} of ${totalPages}
    - if: page != null && pageSize != null
      let: {wanted: "min([pageSize, totalRecords - (page - 1) * pageSize])"}
      check: records.size() == wanted
      message: the page holds the wrong number of records
      at: response.body.data
      expected: ${wanted}
      actual: ${records.size()}
      continue: true
    - if: literalPaging && pageSize != null
      check: totalRecords >= page * pageSize
      erratum: true
      message: totalRecords is less than page times page-size
      at: response.body.meta.totalRecords
      expected: at least ${page * pageSize}
      actual: ${totalRecords}
      continue: true
    - each: {name: neededLinks}
      check: links[name] != null
      erratum: literalPaging
      message: the page has no `${name}` link
      at: response.body.links[name]
      expected: a link
      actual: absent
    # Whichever page a cursor leads to, it is not both the first and the last.
    - if: page == null && totalPages > 1
      check: (has(links.next) && has(links.last)) || (has(links.first) && has(links.prev))
      message: the page lacks the links to the pages before or after it
      at: response.body.links
      expected: next and last, or first and prev
      actual: ${givenLinks.join(', ')}
    - each: {name: givenLinks}
      check: leadsToItsPage(name)
      message:
        first:
          - {when: "isUri(links[name])", then: "the `${name}` link leads to the wrong page"}
          # As the schema words it, so that a report tells it once.
          - {else: "${name} is not a URI"}
      at: response.body.links[name]
      expected: a link to page ${linkPages(name).first()}
      actual: ${links[name]}
    - each: {name: givenLinks}
      if: totalPages > 1 && name != 'self'
      let: {lost: "lostParameter(links[name])"}
      check: lost == null
      else: warn
      erratum: false
      message: the `${name}` link does not keep ${lost}, so it leads into another set
      at: response.body.links[name]
      expected: ${lost}=${request.query[lost]}
      actual: ${links[name]}
