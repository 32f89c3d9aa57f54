# A set of five service points, in pages of two.

functions:
  pageUrl(number): tables.dh + '?page=' + string(number) + '&page-size=2'
  pageBody(number):
    data: {servicePoints: "range(5).slice(2 * number - 2, 2 * number).map(n, point('sp-' + string(n)))"}
    meta: {totalRecords: "5", totalPages: "3"}
    links: >-
      {'self': pageUrl(number)}
      .merge(number > 1 ? {'first': pageUrl(1), 'prev': pageUrl(number - 1)} : {})
      .merge(number < 3 ? {'next': pageUrl(number + 1), 'last': pageUrl(3)} : {})
  invoicePage(number, day):
    let:
      link: tables.base + '/energy/accounts/invoices?page-size=1&page='
      here: link + string(number)
    result:
      like: "'dh-bulk-invoices'"
      request: {url: here}
      response:
        body:
          data: {invoices: [invoiceOn(day)]}
          links: {self: here, first: link + '1', prev: link + '1', next: link + '2', last: link + '2'}
          meta: {totalRecords: "2", totalPages: "2"}

samples:
  page-1: {like: dh-list, request: {url: "${pageUrl(1)}"}, response: {body: "${pageBody(1)}"}}
  page-2: {like: dh-list, request: {url: "${pageUrl(2)}"}, response: {body: "${pageBody(2)}"}}
  page-3: {like: dh-list, request: {url: "${pageUrl(3)}"}, response: {body: "${pageBody(3)}"}}
  page-4: {like: dh-list, request: {url: "${pageUrl(4)}"}, response: "${refusing('422 Field/InvalidPage')}"}
  page-2-refused: {like: page-2, response: "${refusing('422 Field/InvalidPage')}"}
  empty: {like: page-1, response: {body: "${listed(pageUrl(1), 'servicePoints', [])}"}}
  by-cursor:
    like: page-3
    request: {url: "${tables.dh}?after=sp-3"}
    set: {response/body/links/self: "${tables.dh}?after=sp-3"}

examples:
  - name: a walk to the end and past it
    exchanges: [{like: page-1}, {like: page-2}, {like: page-3}, {like: page-4}]
    expect: {A.CPG.001: pass, A.CPG.004: pass, page.walk: pass, request.paging: pass, page.own-links: pass}
    cases: {T.EAR.002: pass, T.EAR.004: pass, T.EAR.001: unseen}

  - name: read literally, a part-filled last page fails
    literal: true
    exchanges: [{like: page-3}]
    expect: {A.CPG.001: fail}

  - name: page 2 with ${change[0]} as ${toJson(change[1])}
    each:
      change: >-
        [['meta/totalPages', 4], ['meta/totalRecords', 3], ['links/next', null], ['links/first', null],
         ['links/next', pageUrl(2)], ['links/prev', pageUrl(3)], ['links/last', pageUrl(2)],
         ['links/self', tables.dh], ['data/servicePoints', [point('sp-2')]]]
    exchanges: [{like: page-2, set: "${{'response/body/' + change[0]: change[1]}}"}]
    expect: {A.CPG.001: fail}
    cases: {T.EAR.002: fail}

  - name: a link that is not a URL
    exchanges: [{like: page-1, set: {response/body/links/next: "https://dh.example:443page=2/x"}}]
    expect: {A.CPG.001: fail, A.EAR.004: fail}

  - name: the next link forgets the page size
    exchanges: [{like: page-1, set: {response/body/links/next: "${tables.dh}?page=2"}}]
    expect: {A.CPG.001: warn}

  - name: links that are not needed may be there, or null
    exchanges: [{like: page-1, set: {response/body/links/first: "${pageUrl(1)}", response/body/links/prev: null}}]
    expect: {A.CPG.001: pass}

  - name: the first page of an empty set
    exchanges: [{like: empty}]
    expect: {A.CPG.001: pass, A.CPG.004: none}

  - name: the first page of an empty set is refused as the document implies
    exchanges: [{like: page-1, response: "${refusing('422 Field/InvalidPage')}"}]
    expect: {A.CPG.004: warn, A.EAR.004: none}

  - name: a page past the last is served
    exchanges: [{like: page-4, response: {status: 200, body: "${pageBody(4)}"}}]
    expect: {A.CPG.004: fail, A.CPG.001: fail}
    cases: {T.EAR.004: fail, T.EAR.002: unseen}

  - name: a page that is known to be past the last gets the wrong refusal
    exchanges: [{like: page-1}, {like: page-4, response: "${refusing('400 Field/Invalid')}"}]
    expect: {A.CPG.004: fail, A.EAR.004: pass}

  - name: a page that the totals promised is refused
    exchanges: [{like: page-1}, {like: page-2-refused}]
    expect: {A.CPG.004: fail, A.EAR.004: fail}

  - name: totals say nothing of another customer, or of a later day
    exchanges:
      - like: page-1
      - {like: page-2-refused, set: {request/headers/authorization: Bearer customer-2}}
      - {like: page-2-refused, time: "2026-05-21T09:00:00Z"}
    expect: {A.CPG.004: pass}

  - name: the total changes along a walk
    exchanges: [{like: page-1}, {like: page-2, set: {response/body/meta/totalRecords: 6}}]
    expect: {page.walk: warn, A.CPG.001: pass}

  - name: the same records come as another page
    exchanges: [{like: page-1}, {like: page-2, set: {response/body/data: "${pageBody(1).data}"}}]
    expect: {page.walk: warn}

  - name: a capture starts on a page that a cursor leads to
    exchanges: [{like: by-cursor}]
    expect: {page.default: pass, page.walk: none}

  - name: a cursor that was seen leads to a known page
    exchanges:
      - {like: page-2, set: {response/body/links/next: "${tables.dh}?after=sp-3"}, expect: {A.CPG.001: pass}}
      - {like: by-cursor, expect: {page.default: pass, page.walk: pass}}
      - {like: by-cursor, remove: [response/body/links/prev], expect: {page.default: fail}}

  - name: with no page asked for, the totals are still judged
    exchanges: [{like: dh-list, set: {response/body/meta/totalPages: 2}}]
    expect: {page.default: fail, A.CPG.001: none}

  - name: the DH hands on the SDH's link
    exchanges: [{like: dh-list, set: {response/body/links/self: "${tables.sdh}"}}]
    expect: {page.own-links: fail}

  - name: a parameter of the holder's own does not excuse impossible totals
    exchanges: [{like: page-1, request: {url: "${tables.dh}?after=sp-0"}, set: {response/body/meta/totalPages: 4}}]
    expect: {page.default: fail}

  - name: a parameter that the links only copy does not excuse ${link}
    each: {link: "[pageUrl(2) + '&brand=x', tables.dh + '?brand=x']"}
    exchanges: [{like: page-2, request: {url: "${pageUrl(2)}&brand=x"}, set: {response/body/links/next: "${link}"}}]
    expect: {A.CPG.001: fail}

  - name: an unknown parameter may be refused, but ${row[0]} is ${row[1]}
    each: {row: "[['400 Field/Invalid', 'none'], ['404 Resource/NotFound', 'fail']]"}
    exchanges: [{like: dh-list, request: {url: "${tables.dh}?_=1"}, response: "${refusing(row[0])}"}]
    expect: {A.EAR.004: "${row[1]}"}

  - name: totals that are written with a zero fraction
    exchanges: [{like: page-2, set: {response/body/meta/totalRecords: 5.0, response/body/meta/totalPages: 3.0}}]
    expect: {A.CPG.001: pass, A.EAR.004: pass}

  - name: the self link is ${row[0]}
    each:
      row: >-
        [[tables.dh + '/sp-2', 'warn'], ['https://dh.example/', 'warn'],
         ['https://gateway.example/cds-au/v1/energy/electricity/servicepoints/sp-1/', 'pass']]
    exchanges: [{like: dh-detail, set: {response/body/links/self: "${row[0]}"}}]
    expect: {page.link-target: "${row[1]}"}

  - name: a stray parameter does not excuse ${what}
    each: {what: "['links/next', 'data/servicePoints/1']"}
    exchanges: [{like: page-1, request: {url: "${tables.dh}?page-size=2&_=17"}, remove: ["response/body/${what}"]}]
    expect: {page.default: fail}

  - name: a page that a cursor leads to has no way on and no way back to the start
    exchanges: [{like: by-cursor, remove: [response/body/links/first]}]
    expect: {page.default: fail}

  - name: the last link forgets the page size
    exchanges: [{like: page-1, set: {response/body/links/last: "${tables.dh}?page=3"}}]
    expect: {A.CPG.001: warn}

  - name: a link leads to ${origin}
    each: {origin: "['http://dh.example', 'https://10.0.0.8', 'https://back-end:8443']"}
    exchanges: [{like: page-1, set: {response/body/links/next: "${pageUrl(2).replace('https://dh.example', origin)}"}}]
    expect: {page.own-links: warn}

  - name: page 2 starts on ${row[0]}, and page 1 ended on 2026-04-01
    each: {row: "[['2026-03-01', 'pass'], ['2026-04-02', 'warn']]"}
    exchanges: ["${invoicePage(1, '2026-04-01')}", "${invoicePage(2, row[0])}"]
    expect: {page.walk: "${row[1]}"}

  - name: read literally, a link must name its page
    literal: true
    exchanges: [{like: page-2, set: {response/body/links/first: "${tables.dh}?page-size=2"}}]
    expect: {A.CPG.001: fail}

  - name: a cursor that the links move may hide the size of a page
    exchanges:
      - like: page-1
        request: {url: "${tables.dh}?after=start"}
        set: {response/body/links: {self: "${tables.dh}?after=start", next: "${tables.dh}?after=sp-1", last: "${tables.dh}?after=sp-3"}}
    expect: {page.default: pass}

  - name: a cursor that was not seen may be out of date
    exchanges: [{like: by-cursor, response: "${refusing('422 Field/InvalidPage')}"}]
    expect: {A.EAR.004: none}

  - name: a page past the last has a bad size too
    exchanges: [{like: page-4, request: {url: "${tables.dh}?page=4&page-size=0"}, response: "${refusing('400 Field/Invalid')}"}]
    expect: {A.CPG.005: pass, A.CPG.004: none, request.paging: fail}
