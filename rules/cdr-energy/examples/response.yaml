samples:
  bad-id:
    like: dh-list
    response: ${refusing('400 Header/Invalid')}
    set: {request/headers/x-fapi-interaction-id: "1"}
  two-ids:
    like: dh-specific-der
    request: {body: "${idList(['sp-1', 'sp-2'])}"}
    response: ${refusing('422 Authorisation/InvalidServicePoint')}

examples:
  - name: the interaction id is not played back
    exchanges: [{like: dh-list, set: {response/headers/x-fapi-interaction-id: "${tables.other_trace}"}}]
    expect: {A.CFI.001: fail}
    cases: {T.EAR.001: fail}

  - name: the holder makes up an interaction id, and then the same one again
    exchanges:
      - {like: dh-list, remove: [request/headers/x-fapi-interaction-id], expect: {A.CFI.002: pass}}
      - {like: dh-list, remove: [request/headers/x-fapi-interaction-id], expect: {A.CFI.002: fail}}

  - name: an error lacks the interaction id
    exchanges:
      - like: dh-list
        response: ${refusing('401')}
        remove: [request/headers/x-fapi-interaction-id, response/headers/x-fapi-interaction-id]
    expect: {A.CFI.002: fail}

  - name: the refusal of a malformed interaction id needs one too
    exchanges:
      - {like: bad-id, expect: {response.interaction-id: pass}}
      - {like: bad-id, remove: [response/headers/x-fapi-interaction-id], expect: {response.interaction-id: fail}}
    expect: {request.interaction-id: fail}

  - name: a 429 should say how long to wait
    exchanges:
      - {like: dh-list, response: "${refusing('429')}", expect: {response.retry-after: warn}}
      - {like: dh-list, response: "${refusing('429')}", set: {response/headers/retry-after: "30"}, expect: {response.retry-after: pass}}

  - name: a holder's own code names the standard one in meta.urn
    exchanges:
      - like: dh-der
        response: ${refusing('404 Authorisation/InvalidServicePoint')}
        set:
          response/body/errors/0/code: ACME-17
          response/body/errors/0/meta/urn: ${urnOf('Authorisation/InvalidServicePoint')}
    expect: {A.EAR.002: pass, error.payload: pass, error.code: pass, error.status: pass, error.id-place: pass}

  - name: the code ${code} is not a standard one
    each: {code: "['ACME-17', 'Authorisation/InvalidServicePoint', 'urn:au-cds:error:cds-all:Authorisation/InvalidServicePoint']"}
    exchanges:
      - like: dh-der
        response: ${refusing('404 Authorisation/InvalidServicePoint')}
        set: {response/body/errors/0/code: "${code}"}
    expect: {A.EAR.002: fail, error.code: fail}

  - name: a service point is refused with the code for an account
    exchanges: [{like: dh-der, response: "${refusing('404 Authorisation/InvalidEnergyAccount')}"}]
    expect: {A.EAR.002: fail, A.EAR.007: none, error.code: pass}
    cases: {T.EAR.035: fail, T.EAR.033: unseen}

  - name: an id in the body gets 404
    exchanges: [{like: dh-specific-der, response: "${refusing('404 Authorisation/InvalidServicePoint')}"}]
    expect: {A.EAR.009: fail, error.id-place: fail}

  - name: an id in the path gets 422
    exchanges: [{like: sdh-der, response: "${refusing('422 Authorisation/UnavailableServicePoint')}"}]
    expect: {A.EAS.003: fail, error.id-place: fail}

  - name: the refusal of one id among several names it
    exchanges:
      - {like: two-ids, expect: {error.names-id: pass}}
      - {like: two-ids, set: {response/body/errors/0/detail: no such thing}, expect: {error.names-id: warn}}

  - name: a code comes with the wrong status
    exchanges: [{like: dh-list, response: "${refusing('401 Authorisation/RevokedConsent')}"}]
    expect: {error.status: fail}

  - name: an error payload of ${toJson(body)}
    each: {body: "['\"expired\"', '<html></html>', {'errors': [{'code': urnOf('GeneralError/Expected')}]}, {'errors': 'none'}]"}
    exchanges: [{like: dh-list, response: {status: 401, body: "${body}"}}]
    expect: {error.payload: fail}

  - name: a 401 may carry OAuth's own payload
    exchanges: [{like: dh-list, response: {status: 401, body: {error: invalid_token}}}]
    expect: {error.payload: pass}
