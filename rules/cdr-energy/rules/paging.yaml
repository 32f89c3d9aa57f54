# The pages that are served. rules/refusals.yaml has the pages that are refused.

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
    then: [{use: truePage}]

  - id: page.default
    title: An answer to a request with no page number has true totals and links
    source: Standards, Pagination
    party: server
    on: [paged]
    given: served && pageParam == null && sizeFault == null && (hasTotals || !response.complete)
    then: [{use: truePage}]

  - id: page.walk
    title: The pages of one query agree with each other
    source: Standards, Pagination
    party: server
    on: [paged]
    let: {before: "followedLink != null ? followedLink : earlierPage"}
    given: hasTotals && !faulty && (followedLink != null || (page > 1 && earlierPage != null))
    # Data may change between pages, so no check can be sure of a fault.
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
        message: two pages start with the same record
        at: response.body.data[endpoint.list]
        expected: another record
        actual: the first of page ${before.page}
      - if: (followedLink != null || page == before.page + 1) && before.size == pageSize && totalRecords == before.total
        let: {start: placeInOrder(records.first())}
        forbid: start.run == before.last.run && start.time > before.last.time
        else: warn
        message: a page starts with a newer record than the page before it ended with
        at: records.first()[endpoint.sorted_by]
        expected: ${formatTime(before.last.time, '%Y-%m-%dT%H:%M:%SZ', 'UTC')} or earlier
        actual: ${records.first()[endpoint.sorted_by]}

  - id: page.own-links
    title: The DH's links lead to the DH's endpoints
    source: Standards, Endpoint Variations; URI Structure
    party: server
    on: [dh, public]
    given: type(links) == 'map'
    let: {name: "links.keys().find(name, links[name].contains('/secondary/energy/'))"}
    then:
      - check: name == null
        message: the `${name}` link is the SDH's, which an ADR cannot call
        at: response.body.links[name]
        expected: a link to the DH
        actual: ${links[name]}
      - each: {other: givenLinks}
        let: {link: "url(links[other])"}
        forbid: (link.scheme == 'http' && request.scheme == 'https') || (isPrivate(link.host) && !isPrivate(request.host))
        else: warn
        message: the `${other}` link leads to plain HTTP or a private address, which an ADR cannot call
        at: response.body.links[other]
        expected: a link to ${request.origin}
        actual: ${links[other]}

  - id: page.link-target
    title: Links lead to the resource that was asked for
    source: Standards, Payload Conventions, links; Pagination
    party: server
    on: [api]
    given: type(links) == 'map'
    # A gateway may know the resource by another path, and a cursor may lead anywhere.
    then:
      - each: {name: givenLinks}
        if: isUri(links[name]) && !params.id.matches('[^\\w.~-]')
        let: {link: "url(links[name])"}
        check: link.path == request.path || resourceOf(link.path) == resourceOf(request.path) || (name != 'self' && movesCursor(link.query))
        else: warn
        message: the `${name}` link leads to another resource
        at: response.body.links[name]
        expected: a link to ${request.path}
        actual: ${links[name]}
