# Each row is a session of samples.yaml, the exchanges that follow it, and what the rules must say.

tables:
  authentication_examples:
    - name: sound assertions
      after: consented
      expect: {assertion.signed: pass, assertion.claims: pass, request.served: pass, request.error: none}
    - name: the client's own key refutes the signature
      after: authorised
      exchanges: [{like: token, set: {jwts/assertion/refutedBy: [{kid: adr-1, keySet: "https://adr.example/keys"}]}}]
      expect: {assertion.signed: fail}
      cases: {dh.faulty-assertion: fail}
    - name: a key of the holder's has the same kid
      after: authorised
      exchanges: [{like: token, set: {jwts/assertion/refutedBy: [{kid: adr-1, keySet: "https://dh.example/keys"}]}}]
      expect: {assertion.signed: pass}
    - name: a key whose owner is unknown refutes the signature
      after: discovered
      exchanges: [{like: par, set: {jwts/assertion/refutedBy: [{kid: adr-1, keySet: "https://adr.example/keys"}]}}]
      expect: {assertion.signed: inconclusive}
    - name: an assertion signed with RS256
      after: discovered
      exchanges: [{like: par, set: {jwts/assertion/header/alg: RS256}}]
      expect: {assertion.signed: fail}
    - name: an assertion that names its key by URL
      after: discovered
      exchanges: [{like: par, set: {jwts/assertion/header/jku: "https://adr.example/keys"}}]
      expect: {assertion.signed: warn}
    - name: a secret in place of an assertion
      after: discovered
      exchanges: [{like: client-token, set: {request/body: "grant_type=client_credentials&client_secret=s"}}]
      expect: {assertion.signed: fail}
    - name: an expired assertion is refused
      after: authorised
      exchanges: [{like: token, set: {jwts/assertion/claims/exp: 1772400000, response/status: 401, response/body: {error: invalid_client}}}]
      expect: {assertion.claims: fail, request.served: pass, request.error: pass}
      cases: {dh.faulty-assertion: pass}
    - name: a jti of the pushed request is used again
      after: authorised
      exchanges: [{like: token, set: {jwts/assertion/claims/jti: j1}}]
      expect: {assertion.claims: fail}
    - name: the same jti at another holder
      after: pushed
      exchanges: [{like: client-token, set: {request/url: "https://other.example/token", jwts/assertion/claims/jti: j1}}]
      expect: {assertion.claims: pass}
    - name: the token endpoint as the audience
      after: discovered
      exchanges: [{like: par, set: {jwts/assertion/claims/aud: "https://mtls.dh.example/token"}}]
      expect: {assertion.claims: warn}
    - name: another audience
      after: discovered
      exchanges: [{like: par, set: {jwts/assertion/claims/aud: ["https://other.example"]}}]
      expect: {assertion.claims: fail}
    - name: client ids that disagree get invalid_client
      after: discovered
      exchanges:
        - {like: client-token, set: {jwts/assertion/claims/sub: other, response/status: 400, response/body: {error: invalid_client}}}
      expect: {assertion.claims: fail, assertion.mismatch: pass}
    - name: client ids that disagree get another error
      after: discovered
      exchanges: [{like: client-token, set: {jwts/assertion/claims/sub: other, response/status: 400, response/body: {error: invalid_scope}}}]
      expect: {assertion.claims: fail, assertion.mismatch: fail}
    - name: a sound request is refused
      after: discovered
      exchanges: [{like: par, set: {response/status: 401, response/body: {error: invalid_client}}}]
      expect: {request.served: inconclusive}
    - name: a server error
      after: discovered
      exchanges: [{like: par, set: {response/status: 500, response/body: {error: server_error}}}]
      expect: {request.error: fail}
    - name: a refusal with 401 for a grant
      after: authorised
      exchanges: [{like: token, set: {response/status: 401, response/body: {error: invalid_grant}}}]
      expect: {request.error: fail}
    - name: the Register fetches a token
      after: discovered
      exchanges: [{like: client-token, replace: {"cdr:registration": "admin:metrics.basic:read"}}]
      expect: {token.answer: none}
    - name: ordinary OAuth
      after: none
      exchanges: [{like: client-token, replace: {"cdr:registration": read_all}}]
      expect: {token.answer: none, assertion.signed: none}
    - name: a removed product is served
      after: discovered
      facts: {removed_clients: app}
      exchanges: [{like: par}]
      expect: {client.removed: fail}
      cases: {dh.removed-product: fail}
    - name: a removed product is refused
      after: discovered
      facts: {removed_clients: app}
      exchanges: [{like: par, set: {response/status: 401, response/body: {error: invalid_client}}}]
      expect: {client.removed: pass, request.served: pass}
      cases: {dh.removed-product: pass}
    - name: the Register is polled often
      after: none
      exchanges:
        - {like: keys, set: {request/url: "https://register.example/cdr-register/v1/all/data-recipients/brands/software-products/status", response/body: {}}, time: "2026-03-02T01:00:00Z"}
        - {like: keys, set: {request/url: "https://register.example/cdr-register/v1/all/data-recipients/brands/software-products/status", response/body: {}}, time: "2026-03-02T01:04:00Z"}
      expect: {register.polled: pass}
      cases: {dh.poll-register: pass}
    - name: the Register is polled seldom
      after: none
      exchanges:
        - {like: keys, set: {request/url: "https://register.example/cdr-register/v1/all/data-recipients/brands/software-products/status", response/body: {}}, time: "2026-03-02T01:00:00Z"}
        - {like: keys, set: {request/url: "https://register.example/cdr-register/v1/all/data-recipients/brands/software-products/status", response/body: {}}, time: "2026-03-02T01:20:00Z"}
      expect: {register.polled: warn}
    - name: a sound form
      after: consented
      exchanges: [{like: introspect}]
      expect: {request.form: pass}
    - name: a token request in JSON
      after: discovered
      exchanges:
        - {like: client-token, set: {request/headers/content-type: application/json, request/body: {grant_type: client_credentials}}}
      expect: {request.form: fail, assertion.signed: none}
    - name: an introspection of nothing
      after: discovered
      exchanges:
        - {like: introspect, set: {response/status: 400, response/body: {error: invalid_request}}, replace: {token=refresh-1: token_type_hint=x}}
      expect: {request.form: fail, request.served: pass}
    - name: gridtap injects a server error
      after: discovered
      exchanges: [{like: par, set: {response: {status: 500}}, injected: 500}]
      expect: {assertion.claims: pass, request.error: none}
    - name: a faulty assertion is served after an injected delay
      after: discovered
      exchanges: [{like: client-token, set: {jwts/assertion/claims/exp: 1772400000}, injected: delay=2s}]
      expect: {assertion.claims: fail}
      cases: {dh.faulty-assertion: unseen}
    - name: a server error is told once
      after: none
      exchanges: [{like: client-token, set: {response: {status: 500}}, time: "2026-03-02T01:00:00Z"}]
      expect: {request.error: fail, request.served: none}
    - name: client ids that disagree meet a busy server
      after: discovered
      exchanges:
        - {like: client-token, set: {jwts/assertion/claims/sub: other, response/status: 503, response/body: {error: temporarily_unavailable}}}
      expect: {assertion.claims: fail, assertion.mismatch: none}
    - name: the jti of a refused request is used again
      after: discovered
      exchanges: [{like: client-token, set: {response/status: 400, response/body: {error: invalid_scope}}}, {like: client-token}]
      expect: {assertion.claims: fail}
      cases: {dh.faulty-assertion: unseen}
    - name: a request is sent again after a 503
      after: discovered
      exchanges: [{like: client-token, set: {response: {status: 503}}}, {like: client-token}]
      expect: {assertion.claims: pass}
    - name: a key that verified the client before refutes its signature
      after: discovered
      exchanges:
        - {like: par, set: {jwts/assertion/verifiedBy: [{kid: one, thumbprint: key-1, keySet: "https://adr.example/keys"}]}}
        - {like: client-token, set: {jwts/assertion/refutedBy: [{kid: one, thumbprint: key-1, keySet: "https://adr.example/keys"}]}}
      expect: {assertion.signed: fail}
    - name: a key of the Register's has the same kid
      after: discovered
      exchanges: [{like: par, set: {jwts/assertion/refutedBy: [{kid: one, keySet: "https://register.example/cdr-register/v1/jwks"}]}}]
      expect: {assertion.signed: pass}
    - name: a key of --jwks refutes the ID token
      after: authorised
      exchanges: [{like: token, set: {jwts/identity/refutedBy: [{kid: one, thumbprint: key-1}]}}]
      expect: {id-token.signed: fail}
    - name: the ADR's key of --jwks has the kid of the ID token
      after: authorised
      exchanges:
        - {like: token, set: {jwts/assertion/verifiedBy: [{kid: one, thumbprint: key-1}], jwts/identity/refutedBy: [{kid: one, thumbprint: key-1}]}}
      expect: {id-token.signed: pass}
    - name: an empty jti
      after: discovered
      exchanges: [{like: client-token, set: {jwts/assertion/claims/jti: ""}}]
      expect: {assertion.claims: fail}

examples:
  - name: ${row.name}
    each: {row: tables.authentication_examples}
    facts: ${row.facts.orValue({})}
    exchanges: ${after(row.after, row.exchanges.orValue([]))}
    expect: ${row.expect}
    cases: ${row.cases.orValue({})}
