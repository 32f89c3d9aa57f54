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
      - each: {name: givenLinks}
        if: isUri(links[name]) && !params.id.matches('[^\\w.~-]')
        let: {link: "url(links[name])"}
        check: resourceOf(link.path) == resourceOf(request.path) || (name != 'self' && movesCursor(link.query))
        else: warn
        message: the `${name}` link leads to another resource
        at: response.body.links[name]
        expected: a link to ${request.path}
        actual: ${links[name]}
