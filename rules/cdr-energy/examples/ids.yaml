samples:
  invalid: {like: dh-detail, response: "${refusing('404 Authorisation/InvalidServicePoint')}"}
  unavailable: {like: dh-detail, response: "${refusing('404 Authorisation/UnavailableServicePoint')}"}
  invalid-account: {like: dh-balance, response: "${refusing('404 Authorisation/InvalidEnergyAccount')}"}

examples:
  - name: a service point is called permanently invalid, and then served by ${row[0]}
    each: {row: "[['dh-usage', 'A.EAR.002'], ['dh-specific-der', 'A.EAR.009'], ['dh-list', 'service-point.stays-invalid']]"}
    exchanges:
      - {like: invalid, expect: {A.EAR.002: pass, service-point.stays-valid: pass}}
      - {like: "${row[0]}", expect: "${{row[1]: 'fail'}}"}

  - name: an NMI in a body is called permanently invalid, and then served
    exchanges:
      - {like: sdh-list, response: "${refusing('422 Authorisation/InvalidServicePoint')}"}
      - {like: sdh-der, expect: {A.EAS.002: fail}}

  - name: an unavailable service point comes back
    exchanges: [{like: unavailable}, {like: dh-detail}, {like: dh-list}]
    expect: {A.EAR.003: pass, A.EAR.001: pass, service-point.stays-invalid: pass}

  - name: what is invalid for one customer may be valid for another
    exchanges:
      - like: invalid
      - {like: dh-detail, set: {request/headers/authorization: Bearer customer-2}, expect: {A.EAR.002: none}}

  - name: a service point that was just listed is called invalid
    exchanges: [{like: dh-list}, {like: invalid}]
    expect: {service-point.stays-valid: warn, A.EAR.002: pass}

  - name: a service point that is declared valid is called invalid
    facts: {valid_ids: sp-1}
    exchanges: [{like: invalid}]
    expect: {A.EAR.001: fail, A.EAR.002: none}

  - name: a service point that is declared unavailable is called invalid
    facts: {unavailable_ids: sp-1}
    exchanges: [{like: invalid}]
    expect: {A.EAR.003: fail, A.EAR.002: none}

  - name: a refusal names no id, and all of them were just listed
    exchanges:
      - {like: dh-list, response: {body: "${listed(tables.dh, 'servicePoints', [point('sp-2'), point('sp-3')])}"}}
      - like: dh-specific-der
        request: {body: "${idList(['sp-2', 'sp-3'])}"}
        response: ${refusing('422 Authorisation/InvalidServicePoint')}
    expect: {service-point.stays-valid: warn}

  - name: the DH's id is the NMI
    exchanges:
      - {like: dh-list, expect: {service-point.id: pass}}
      - {like: dh-list, set: {response/body/data/servicePoints/0/servicePointId: "${tables.nmi}"}}
    expect: {service-point.id: fail, id.permanent: fail}

  - name: the SDH's id is not the NMI
    exchanges: [{like: sdh-detail, set: {response/body/data/nationalMeteringId: "4999000022"}}]
    expect: {service-point.id: warn}

  - name: a path with a closing slash may be unknown
    exchanges: [{like: dh-detail, request: {url: "${tables.dh}/sp-1/"}, response: "${refusing('404 Resource/NotFound')}"}]
    expect: {A.EAR.001: none, A.EAR.002: none}

  - name: the DH's id holds the NMI
    exchanges: ["${withData('dh-list', 'servicePoints/0/servicePointId', 'site-' + tables.nmi)}"]
    expect: {service-point.id: fail}

  - name: "${row[0]} uses an NMI as an id${reversed ? ', before the list' : ''}"
    each:
      row: >-
        [['dh-bulk-der', 'derRecords/0/servicePointId'], ['dh-accounts', 'accounts/0/plans/0/servicePointIds/0'],
         ['dh-invoices', 'invoices/0/servicePoints/0']]
      reversed: "[false, true]"
    exchanges: "${inOrder([{'like': 'dh-list'}, withData(row[0], row[1], tables.nmi)], reversed)}"
    expect: {service-point.id: fail}

  - name: the DH leaves the SDH's id untranslated
    exchanges: [{like: sdh-specific-der}, "${withData('dh-bulk-der', 'derRecords/0/servicePointId', tables.nmi)}"]
    expect: {service-point.id: fail}

  - name: the DH sends its own id to the SDH
    exchanges: [{like: sdh-der, request: {url: "${tables.sdh}/sp-1/der"}, response: "${refusing('400 Field/Invalid')}"}]
    expect: {request.nmi: warn, A.EAS.007: none}

  - name: ${row[0]} gives a new id
    each: {row: "[['dh-list', 'servicePoints/0/servicePointId'], ['dh-accounts', 'accounts/0/accountId']]"}
    exchanges:
      - {like: "${row[0]}"}
      - {like: "${row[0]}", expect: {id.permanent: pass}}
      - ${withData(row[0], row[1], 'new-1')}
    expect: {id.permanent: fail}

  - name: another customer has another id
    exchanges:
      - like: dh-list
      - {like: dh-list, set: {request/headers/authorization: Bearer customer-2, response/body/data/servicePoints/0/servicePointId: sp-2}}
    expect: {id.permanent: pass}

  - name: bulk data has an id that the list lacks
    exchanges:
      - like: dh-accounts
      - {like: dh-bulk-balances, expect: {id.listed: pass, id.stays-invalid: pass}}
      - ${withData('dh-bulk-balances', 'balances/0/accountId', 'ac-2')}
    expect: {id.listed: warn}

  - name: "the id ${row[0]} is written ${row[1]} in the path"
    each: {row: "[['a%2Fb', 'a%2Fb'], ['a%2Fb', 'a%252Fb'], ['a/b', 'a%2Fb']]"}
    exchanges: [{like: dh-der, request: {url: "${tables.dh}/${row[1]}/der"}, set: {response/body/data/servicePointId: "${row[0]}"}}]
    expect: {service-point.asked: pass}

  - name: ${row[0]} serves the data of another id
    each: {row: "[['dh-billing', 'transactions/1/accountId'], ['dh-plan-detail', 'planId']]"}
    exchanges: [{like: "${row[0]}", expect: {id.asked: pass}}, "${withData(row[0], row[1], 'other-1')}"]
    expect: {id.asked: fail}

  - name: an account is called permanently invalid, and then served by ${row[0]}
    each: {row: "[['dh-accounts', 'id.stays-invalid'], ['dh-specific-balances', 'refusal.body-account'], ['dh-invoices', 'A.EAA.0003']]"}
    exchanges:
      - {like: invalid-account, expect: {id.stays-valid: pass}}
      - {like: "${row[0]}", expect: "${{row[1]: 'fail'}}"}

  - name: an account that was just listed is called invalid
    exchanges: [{like: dh-accounts}, {like: invalid-account}]
    expect: {id.stays-valid: warn}

  - name: an account's id is ${row[0]}
    each: {row: "[['ac-1', 'pass'], ['700123', 'fail'], ['ac-700123', 'fail']]"}
    exchanges: ["${withData('dh-accounts', 'accounts/0/accountId', row[0])}"]
    expect: {id.account-number: "${row[1]}"}
