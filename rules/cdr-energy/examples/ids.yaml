samples:
  invalid: {like: dh-detail, response: "${refusing('404 Authorisation/InvalidServicePoint')}"}
  unavailable: {like: dh-detail, response: "${refusing('404 Authorisation/UnavailableServicePoint')}"}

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
    expect: {service-point.id: fail}

  - name: the SDH's id is not the NMI
    exchanges: [{like: sdh-detail, set: {response/body/data/nationalMeteringId: "4999000022"}}]
    expect: {service-point.id: warn}

  - name: a path with a closing slash may be unknown
    exchanges: [{like: dh-detail, request: {url: "${tables.dh}/sp-1/"}, response: "${refusing('404 Resource/NotFound')}"}]
    expect: {A.EAR.001: none, A.EAR.002: none}
