# Each row is one fault. The right answer passes, the document's mistake warns, and a 200 fails.

tables:
  # like     the good exchange; header, query, body or method is the change to it
  # rules    the server's rules; `blames` are the client's, and `if_served` those that only a 200 fails
  # written  the test document's answer where that is a mistake
  bad_requests:
    - {like: dh-list, query: page-size=1001, right: 400 Field/InvalidPageSize, rules: [A.CPG.002], blames: [request.paging], case: T.EAR.004}
    - like: dh-list
      query: page-size=0
      right: 400 Field/Invalid
      written: 400 Field/InvalidPageSize
      rules: [A.CPG.002, A.CPG.005]
      blames: [request.paging]
      case: T.EAR.004
    - {like: sdh-list, query: page=1.5, right: 400 Field/Invalid, rules: [A.CPG.003], blames: [request.paging], case: T.EAS.004}
    - like: dh-der
      header: [x-v, "-1"]
      right: 400 Header/InvalidVersion
      written: 400 Field/Invalid
      rules: [A.CVN.002]
      blames: [request.version]
      case: T.EAR.119
    - like: dh-der
      header: [x-v, "1001"]
      right: 406 Header/UnsupportedVersion
      written: 400 Field/Invalid
      rules: [A.CVN.002]
      if_served: [A.CVN.001, A.CVN.004]
      case: T.EAR.119
    - like: sdh-der
      header: [x-v, "1.0"]
      right: 400 Header/InvalidVersion
      written: 400 Field/Invalid
      rules: [A.CVN.003]
      blames: [request.version]
      case: T.EAS.066
    - {like: dh-list, header: [x-v, "9"], right: 406 Header/UnsupportedVersion, rules: [A.CVN.004], if_served: [A.CVN.001], case: T.EAR.003}
    - like: dh-list
      header: [x-min-v, foo]
      right: 400 Header/InvalidVersion
      written: 400 Field/Invalid
      rules: [A.CVM.002]
      blames: [request.version]
      case: T.EAR.0133
    - like: dh-detail
      header: [x-fapi-interaction-id, "12345"]
      right: 400 Header/Invalid
      rules: [A.CFI.003]
      blames: [request.interaction-id]
      case: T.EAR.010
    - like: dh-usage
      header: [x-fapi-auth-date, null]
      right: 400 Header/Missing
      rules: [A.CFA.002]
      blames: [request.auth-date]
      if_served: [A.CFA.001]
      case: T.EAR.085
    - like: dh-bulk-der
      header: [x-fapi-auth-date, "2026-05-20T08:55:00Z"]
      right: 400 Header/Invalid
      rules: [A.CFA.003]
      blames: [request.auth-date]
      if_served: [A.CFA.001]
      case: T.EAR.070
    - like: dh-list
      header: [x-fapi-customer-ip-address, 192.0.2.300]
      right: 400 Header/Invalid
      rules: [A.CFC.003]
      blames: [request.customer-ip]
      if_served: [A.CFC.001]
      case: T.EAR.076
    - like: dh-list
      header: [x-cds-client-headers, null]
      right: 400 Header/Missing
      rules: [A.CCH.002]
      blames: [request.client-headers]
      if_served: [A.CCH.001]
      case: T.EAR.077
    - like: dh-list
      header: [x-cds-client-headers, "User-Agent: example"]
      right: 400 Header/Invalid
      rules: [A.CCH.003]
      blames: [request.client-headers]
      if_served: [A.CCH.001]
      case: T.EAR.078
    - like: sdh-usage
      header: [x-cds-arrangement, null]
      right: 400 Header/Missing
      rules: [A.CAI.002]
      blames: [request.arrangement]
      if_served: [A.CAI.001]
      case: T.EAS.049
    - like: sdh-usage
      header: [x-cds-arrangement, ""]
      right: 400 Header/Invalid
      rules: [A.CAI.003]
      blames: [request.arrangement]
      if_served: [A.CAI.001]
      case: T.EAS.050
    - {like: dh-usage, query: oldest-date=2026-02-30, right: 400 Field/Invalid, rules: [A.COD.002], blames: [request.dates], case: T.EAR.019}
    - like: dh-usage
      query: newest-date=2026-05-19T00:00:00Z
      right: 400 Field/InvalidDateTime
      rules: [A.CND.002]
      blames: [request.dates]
      case: T.EAR.020
    - {like: dh-specific-der, body: '{"data":', right: 400 Field/Invalid, rules: [A.CBD.001, A.EAR.009], blames: [request.body], case: T.EAR.043}
    - like: dh-specific-der
      body: {data: {}}
      right: 400 Field/Missing
      written: 422 Field/Invalid
      rules: [A.EAR.009]
      blames: [request.body]
      case: T.EAR.042
    - like: sdh-list
      body: {data: {}}
      right: 400 Field/Missing
      written: 400 Field/Invalid
      rules: [A.EAS.009]
      blames: [request.body]
      case: T.EAS.075
    - like: sdh-specific-der
      body: {data: {servicePointIds: [4999000011]}}
      right: 400 Field/Invalid
      rules: [A.EAS.009]
      blames: [request.body]
      case: T.EAS.035
    - {like: sdh-specific-usage, body: "", right: 400 Field/Missing, rules: [A.CBD.001, A.EAS.009], blames: [request.body]}
    - {like: dh-specific-billing, body: {meta: {}}, right: 400 Field/Missing, rules: [refusal.body], blames: [request.body]}
    - {like: dh-list, header: [authorization, null], right: "401", rules: [refusal.token], blames: [request.token]}
    - {like: dh-list, header: [accept, text/xml], right: "406", rules: [refusal.accept], blames: [request.accept]}
    - {like: dh-list, method: DELETE, right: "405", rules: [refusal.method], blames: [request.method]}
    - {like: sdh-list, method: GET, right: "405", rules: [refusal.method], blames: [request.method]}
    - {like: dh-usage, query: interval-reads=ALL, right: 400 Field/Invalid, rules: [refusal.interval-reads], blames: [request.interval-reads]}
    - {like: dh-list, header: [x-v, null], right: 400 Header/Missing, rules: [refusal.missing-header], blames: [request.version], miss: warn}
    - like: sdh-der
      header: [x-fapi-interaction-id, null]
      right: 400 Header/Missing
      rules: [refusal.missing-header]
      blames: [request.interaction-id]
      miss: warn
    - like: dh-specific-usage
      header: [content-type, text/plain]
      right: "415"
      rules: [refusal.content-type]
      blames: [request.content-type]
      miss: warn
    - like: dh-invoices
      query: oldest-date=01/03/2026
      right: 400 Field/Invalid
      rules: [A.COD.002]
      blames: [request.dates]
      case: invoices.bad-oldest
    - like: dh-billing
      query: oldest-time=2026-05-01
      right: 400 Field/InvalidDateTime
      rules: [refusal.time]
      blames: [request.filters]
      case: billing.bad-oldest-time
    - like: dh-plans
      query: updated-since=today
      right: 400 Field/Invalid
      rules: [refusal.time]
      blames: [request.filters]
      case: plans.bad-updated-since
    - like: dh-plans
      query: type=CHEAP
      right: 400 Field/Invalid
      rules: [refusal.filter]
      blames: [request.filters]
      case: plans.bad-filter
    - like: dh-accounts
      query: open-status=open
      right: 400 Field/Invalid
      rules: [refusal.filter]
      blames: [request.filters]
    - like: dh-specific-balances
      body: {data: {servicePointIds: []}}
      right: 400 Field/Missing
      rules: [refusal.body]
      blames: [request.body]
      case: specific-balances.body-values
    - like: dh-accounts
      method: PUT
      right: "405"
      rules: [refusal.method]
      blames: [request.method]
    - like: dh-status
      method: POST
      right: "405"
      rules: [refusal.method]
      blames: [request.method]

  # The id of the good exchange is in the state that `fact` names.
  gone_ids:
    - {like: dh-detail, fact: invalid_ids, right: 404 Authorisation/InvalidServicePoint, rule: A.EAR.002, case: T.EAR.008}
    - {like: dh-der, fact: unavailable_ids, right: 404 Authorisation/UnavailableServicePoint, rule: A.EAR.003, case: T.EAR.036}
    - {like: dh-specific-der, fact: invalid_ids, right: 422 Authorisation/InvalidServicePoint, rule: A.EAR.009, case: T.EAR.042}
    - {like: sdh-usage, fact: invalid_nmis, right: 404 Authorisation/InvalidServicePoint, rule: A.EAS.002, case: T.EAS.015}
    - {like: sdh-detail, fact: unavailable_nmis, right: 404 Authorisation/UnavailableServicePoint, rule: A.EAS.003, case: T.EAS.008}
    - {like: sdh-list, fact: invalid_nmis, right: 422 Authorisation/InvalidServicePoint, rule: A.EAS.010, case: T.EAS.076}
    - {like: sdh-list, fact: unavailable_nmis, right: 422 Authorisation/UnavailableServicePoint, rule: A.EAS.011, case: T.EAS.077}
    - {like: dh-account-detail, fact: invalid_accounts, right: 404 Authorisation/InvalidEnergyAccount, rule: A.EAA.0003, case: T.EAA.0016}
    - {like: dh-billing, fact: unavailable_accounts, right: 404 Authorisation/UnavailableEnergyAccount, rule: A.EAA.0004, case: billing.unavailable-account}
    - {like: dh-specific-invoices, fact: invalid_accounts, right: 422 Authorisation/InvalidEnergyAccount, rule: refusal.body-account}
    - {like: dh-specific-billing, fact: unavailable_accounts, right: 422 Authorisation/UnavailableEnergyAccount, rule: refusal.body-account}
    - {like: dh-plan-detail, fact: invalid_plans, right: 404 Resource/Invalid, rule: refusal.plan, case: plan-detail.invalid-plan}

functions:
  allAre(ids, outcome): ids.map(id, [id, outcome]).toMap()
  urlOf(like): >-
    (like.startsWith('sdh') ? 'https://sdh.example/cds-au/v1' : tables.base)
    + pathOf(endpoints[like]).replace('{id}', endpoints[like].subject == 'account' ? 'ac-1' : 'sp-1')
  changed(row, reply):
    like: row.like
    response: "reply != null ? refusing(reply) : {}"
    set:
      first:
        - {when: row.header != null, then: "{'request/headers/' + row.header[0]: row.header[1]}"}
        - {when: row.query != null, then: "{'request/url': urlOf(row.like) + '?' + row.query}"}
        - {when: row.body != null, then: "{'request/body': row.body}"}
        - {else: "{'request/method': row.method}"}
  describe(row): "row.like + ' with ' + toJson([row.header, row.query, row.body, row.method].find(x, x != null))"
  caseIs(row, outcome): "row.case != null ? {row.case: outcome} : {}"

samples:
  unattended:
    like: dh-list
    remove: [request/headers/x-fapi-customer-ip-address, request/headers/x-cds-client-headers]

examples:
  - name: ${describe(row)} is refused
    each: {row: tables.bad_requests}
    exchanges: ["${changed(row, row.right)}"]
    expect: ${allAre(row.rules, 'pass').merge(allAre(row.blames, 'fail'))}
    cases: ${caseIs(row, 'pass')}

  - name: ${describe(row)} is served
    each: {row: tables.bad_requests}
    exchanges: ["${changed(row, null)}"]
    expect: >-
      ${allAre(row.rules, row.miss.orValue('fail')).merge(allAre(row.blames, 'fail')).merge(allAre(row.if_served, 'fail'))}
    cases: "${caseIs(row, 'fail').merge({'T.EAR.001': 'unseen', 'T.EAR.011': 'unseen', 'T.EAS.009': 'unseen'})}"

  - name: ${describe(row)} breaks the server
    each: {row: tables.bad_requests}
    exchanges: ["${changed(row, '500 GeneralError/Unexpected')}"]
    expect: ${allAre(row.rules.slice(0, 1), 'fail')}
    others: ignore

  - name: ${describe(row)} is throttled, which leaves its case unseen
    each: {row: tables.bad_requests}
    exchanges: ["${changed(row, '429')}"]
    expect: ${allAre(row.rules, 'none').merge(allAre(row.blames, 'fail'))}
    cases: ${caseIs(row, 'unseen')}

  - name: "${describe(row)} gets the document's answer${literally ? ', read literally' : ''}"
    each: {row: "tables.bad_requests.filter(row, row.written != null)", literally: "[false, true]"}
    literal: ${literally}
    exchanges: ["${changed(row, row.written)}"]
    expect: >-
      ${allAre(row.rules.slice(0, 1), literally ? 'pass' : 'warn').merge(allAre(row.blames, 'fail'))}
    others: "${literally ? 'ignore' : null}"

  - name: ${describe(row)} gets the standard's answer, read literally
    each: {row: "tables.bad_requests.filter(row, row.written != null)"}
    literal: true
    exchanges: ["${changed(row, row.right)}"]
    expect: ${allAre(row.rules.slice(0, 1) + row.blames.orValue([]), 'fail')}

  - name: ${row.like} answers ${row.right}, and its word is taken
    each: {row: tables.gone_ids}
    exchanges: [{like: "${row.like}", response: "${refusing(row.right)}"}]
    expect: ${allAre([row.rule], 'pass')}
    cases: ${caseIs(row, 'pass')}

  - name: ${row.like} serves one of ${row.fact}
    each: {row: tables.gone_ids}
    facts: "${{row.fact: ['sp-1', tables.nmi, 'ac-1', 'EX1@EME']}}"
    exchanges: [{like: "${row.like}"}]
    expect: ${allAre([row.rule], 'fail')}
    cases: ${caseIs(row, 'fail')}

  - name: with two faults, refusing for one is proper and leaves the other's case unseen
    exchanges:
      - like: dh-list
        response: ${refusing('400 Field/Invalid')}
        set: {request/url: "${tables.dh}?page=abc", request/headers/x-v: foo}
    expect: {A.CPG.003: pass, A.CVN.003: none, request.paging: fail, request.version: fail}
    cases: {T.EAR.004: pass, T.EAR.110: unseen}

  - name: two faults may share one plain 400
    exchanges:
      - like: dh-list
        response: ${refusing('400 GeneralError/Expected')}
        set: {request/url: "${tables.dh}?page=abc", request/headers/x-v: foo}
    expect: {A.CPG.003: none, A.CVN.003: none, request.paging: fail, request.version: fail}

  - name: a huge version is one fault, so a plain 400 will not do
    exchanges: [{like: dh-list, response: "${refusing('400 GeneralError/Expected')}", set: {request/headers/x-v: "1001"}}]
    expect: {A.CVN.002: fail, A.CVN.004: fail}

  - name: a second fault does not excuse the wrong status for the only error given
    exchanges:
      - like: dh-list
        response: ${refusing('400 Header/UnsupportedVersion')}
        set: {request/url: "${tables.dh}?page=abc", request/headers/x-v: "9"}
    expect: {error.status: fail, A.CVN.004: fail, A.CPG.003: fail, request.paging: fail}

  - name: a bad page may be refused for its service point
    exchanges:
      - like: dh-usage
        request: {url: "${tables.dh}/sp-1/usage?page=abc"}
        response: ${refusing('404 Authorisation/InvalidServicePoint')}
    expect: {A.CPG.003: none, A.EAR.002: pass, request.paging: fail}

  - name: a refusal whose body was not recorded
    exchanges: [{like: dh-list, set: {request/headers/x-v: foo, response/status: 400, response/cut: true}}]
    expect: {A.CVN.003: inconclusive, A.CPG.003: none, request.version: fail}
    cases: {T.EAR.110: inconclusive}

  - name: a missing token gets 403
    exchanges: [{like: dh-list, remove: [request/headers/authorization], response: "${refusing('403')}"}]
    expect: {refusal.token: fail, request.token: fail}

  - name: the recorder stripped the token
    facts: {tokens_removed: true}
    exchanges: [{like: dh-list, remove: [request/headers/authorization]}]
    expect: {refusal.token: none, request.token: none, A.EAR.004: pass}

  - name: malformed JSON gets the 422 of A.EAR.009
    exchanges: [{like: dh-specific-der, request: {body: "{"}, response: "${refusing('422 Field/Invalid')}"}]
    expect: {A.CBD.001: fail, A.EAR.009: warn, request.body: fail}

  - name: an unattended call is served
    exchanges: [{like: unattended}]
    expect: {A.CFC.001: pass, A.CFC.002: pass, A.CCH.002: none}
    cases: {T.EAR.001: pass, T.EAR.075: pass}

  - name: an unattended call is served, read literally
    literal: true
    exchanges: [{like: unattended}]
    expect: {A.CFC.001: fail, A.CFC.002: fail}

  - name: an unattended call in a run that is declared attended
    facts: {attended: true}
    exchanges: [{like: unattended}]
    expect: {A.CFC.001: fail, request.customer-ip: fail, A.CFC.002: pass}

  - name: an unattended call is refused as the document asks
    exchanges: [{like: unattended, response: "${refusing('400 Header/Missing')}"}]
    expect: {A.CFC.002: warn, A.EAR.004: none}
    cases: {T.EAR.075: warn}

  - name: an unattended call is refused in a way that neither text asks
    exchanges:
      - like: unattended
        response: ${refusing('400 Header/Invalid')}
        set: {response/body/errors/0/detail: x-fapi-customer-ip-address}
    expect: {A.CFC.002: fail}

  - name: an unattended call is refused for lack of a header that it has
    exchanges:
      - like: unattended
        response: ${refusing('400 Header/Missing')}
        set: {response/body/errors/0/detail: x-fapi-auth-date}
    expect: {A.CFC.002: none, A.EAR.004: fail}

  - name: the SDH calls another good header invalid
    exchanges: [{like: sdh-der, response: "${refusing('400 Header/Invalid')}", set: {response/body/errors/0/detail: x-v}}]
    expect: {A.CAI.003: none, A.EAS.007: fail}

  - name: the SDH imposes a format on the arrangement id
    exchanges: [{like: sdh-der, response: "${refusing('400 Header/Invalid')}"}]
    expect: {A.CAI.003: warn, A.EAS.007: none}

  - name: the DH passes the customer's headers on
    exchanges:
      - like: sdh-der
        set:
          request/headers/x-fapi-auth-date: Wed, 20 May 2026 08:55:00 GMT
          request/headers/x-fapi-customer-ip-address: 192.0.2.7
          request/headers/x-cds-client-headers: VUE6IHg=
    expect: {A.CFA.004: fail, A.CFC.004: fail, A.CCH.004: fail, request.customer-headers: fail}
    cases: {T.EAS.027: fail}

  - name: read literally, the customer's headers are sought in the response
    literal: true
    exchanges:
      - like: sdh-der
        set: {request/headers/x-fapi-auth-date: today, response/headers/x-fapi-customer-ip-address: 192.0.2.7}
    expect: {A.CFA.004: pass, A.CFC.004: fail, request.customer-headers: fail}
