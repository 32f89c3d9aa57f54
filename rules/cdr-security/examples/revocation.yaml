# Each row is a session of samples.yaml, the exchanges that follow it, and what the rules must say.

tables:
  revocation_examples:
    - name: an active refresh token
      after: consented
      exchanges: [{like: introspect}]
      expect: {introspection.answer: pass, introspection.state: pass}
    - name: an active token with no arrangement
      after: consented
      exchanges: [{like: introspect, remove: [response/body/cdr_arrangement_id]}]
      expect: {introspection.answer: fail}
    - name: an inactive token with its scope
      after: consented
      exchanges: [{like: introspect, set: {response/body/active: false}}]
      expect: {introspection.answer: warn}
    - name: the access token's expiry
      after: consented
      exchanges: [{like: introspect, set: {response/body/exp: 1772413505}}]
      expect: {introspection.state: fail}
    - name: an active access token
      after: consented
      exchanges: [{like: introspect, replace: {refresh-1: access-1}}]
      expect: {introspection.state: fail}
    - name: a revoked token is inactive
      after: consented
      exchanges: [{like: revoke-token}, {like: introspect, set: {response/body: {active: false}}}]
      expect: {revocation.answer: pass, introspection.state: pass}
      cases: {dh.revoke-token: pass, dh.revoked-token-ends: pass}
    - name: a revoked token is active
      after: consented
      exchanges: [{like: revoke-token}, {like: introspect}]
      expect: {introspection.state: fail}
      cases: {dh.revoked-token-ends: fail}
    - name: an unknown token is refused
      after: discovered
      exchanges: [{like: revoke-token, set: {response/status: 400, response/body: {error: invalid_token}}}]
      expect: {revocation.answer: fail}
    - name: an arrangement is revoked, and its token refused
      after: consented
      exchanges: [{like: revoke}, {like: data, set: {response/status: 401}}]
      expect: {arrangement.request: pass, arrangement.answer: pass, access.valid: pass}
      cases: {dh.revoke: pass, dh.revoke-ends-tokens: pass, adr.revoke: pass}
    - name: a call that began before the revocation ended
      after: consented
      exchanges: [{like: revoke, took_ms: 900, time: "2026-03-02T01:01:00Z"}, {like: data, time: "2026-03-02T01:01:00.5Z"}]
      expect: {access.valid: pass}
    - name: an arrangement is revoked with 200
      after: consented
      exchanges: [{like: revoke, set: {response/status: 200}}]
      expect: {arrangement.answer: fail}
    - name: another client's arrangement is revoked
      after: consented
      exchanges: [{like: revoke, set: {jwts/assertion/claims/iss: other, jwts/assertion/claims/sub: other}}]
      expect: {arrangement.request: fail}
    - name: an unknown arrangement gets its error
      after: discovered
      exchanges:
        - {like: revoke, set: {response/status: 422, response/body: {errors: [{code: "urn:au-cds:error:cds-all:Authorisation/InvalidArrangement"}]}}}
      expect: {arrangement.answer: pass, request.served: pass}
    - name: an unknown arrangement gets a bare 422
      after: discovered
      exchanges: [{like: revoke, set: {response/status: 422}}]
      expect: {arrangement.answer: fail}
    - name: calls with no discovery before them
      after: none
      exchanges: [{like: refresh, time: "2026-03-02T01:00:00Z"}, {like: introspect}, {like: revoke}]
      expect: {introspection.answer: pass, arrangement.answer: pass}
    - name: a sound notice
      after: consented
      exchanges: [{like: notice}]
      expect: {notice.bearer: pass, notice.arrangement: pass}
      cases: {dh.notify: pass, adr.accept-notice: pass}
    - name: a refresh after a notice
      after: consented
      exchanges: [{like: notice}, {like: refresh}]
      expect: {token.refresh-ended: fail}
    - name: a notice is sent twice with one token
      after: consented
      exchanges: [{like: notice}, {like: notice}]
      expect: {notice.bearer: fail}
    - name: a notice to the base URI
      after: consented
      exchanges: [{like: notice, set: {jwts/caller/claims/aud: "https://adr.example/cdr"}}]
      expect: {notice.bearer: fail}
      cases: {dh.notify: fail, adr.accept-notice: pass}
    - name: a notice with the form field alone
      after: consented
      exchanges: [{like: notice, set: {request/body: "cdr_arrangement_id=deal-1"}}]
      expect: {notice.arrangement: fail}
    - name: a notice with two ids
      after: consented
      exchanges: [{like: notice, replace: {"=named": "=named&cdr_arrangement_id=deal-2"}}]
      expect: {notice.arrangement: fail}
    - name: a token with no known end is inactive
      after: consented
      exchanges: [{like: introspect, set: {response/body: {active: false}}}]
      expect: {introspection.state: inconclusive}
    - name: the introspection of an access token is refused
      after: consented
      exchanges:
        - {like: introspect, set: {response/status: 400, response/body: {error: unsupported_token_type}}, replace: {refresh-1: access-1}}
      expect: {request.served: pass}
    - name: a holder's gateway introspects a token
      after: none
      exchanges: [{like: introspect, set: {request/body: token=access-1}}]
      expect: {introspection.answer: none, assertion.signed: none}
    - name: with no discovery, a faulty introspection is no revocation
      after: none
      exchanges:
        - {like: par, time: "2026-03-02T01:00:00Z"}
        - {like: token}
        - {like: introspect, remove: [response/body/active]}
        - {like: refresh}
        - {like: revoke-token, expect: {revocation.answer: pass}}
      expect: {token.refresh-ended: none}
    - name: a refused token had also expired
      after: consented
      exchanges: [{like: revoke}, {like: data, set: {response/status: 401}, time: "2026-03-02T01:20:00Z"}]
      expect: {access.valid: pass}
      cases: {dh.revoke-ends-tokens: unseen}
    - name: an inactive token had ended twice
      after: consented
      exchanges: [{like: revoke-token}, {like: revoke}, {like: introspect, set: {response/body: {active: false}}}]
      expect: {introspection.state: pass}
      cases: {dh.revoke-ends-tokens: unseen, dh.revoked-token-ends: unseen}
    - name: an access token is inactive in any case
      after: consented
      exchanges: [{like: revoke}, {like: introspect, set: {response/body: {active: false}}, replace: {refresh-1: access-1}}]
      expect: {introspection.state: pass}
      cases: {dh.revoke-ends-tokens: unseen}
    - name: a revoked arrangement gets a 400
      after: consented
      exchanges:
        - {like: revoke}
        - {like: revoke, set: {jwts/assertion/claims/jti: j9, response/status: 400, response/body: {error: invalid_request}}}
      expect: {arrangement.answer: fail}
    - name: the ADR names the arrangement in a JWT
      after: none
      exchanges:
        - {like: revoke, set: {response/status: 400, response/body: {error: invalid_request}}, replace: {cdr_arrangement_id: cdr_arrangement_jwt}, time: "2026-03-02T01:00:00Z"}
      expect: {arrangement.request: fail, notice.bearer: none}
    - name: a notice with neither JWT, at the registered address
      after: discovered
      exchanges:
        - {like: register, set: {jwts/statement/claims/recipient_base_uri: "https://adr.example/cdr"}}
        - {like: notice, set: {request/body: cdr_arrangement_id=deal-1}, remove: [request/headers/authorization]}
      expect: {notice.bearer: fail, notice.arrangement: fail}
    - name: a key of discovery refutes a notice
      after: consented
      exchanges: [{like: notice, set: {jwts/caller/refutedBy: [{kid: dh-1, keySet: "https://dh.example/keys"}]}}]
      expect: {notice.bearer: inconclusive}
    - name: an arrangement JWT for another audience
      after: consented
      exchanges: [{like: notice, set: {jwts/named/claims/aud: "https://other.example"}}]
      expect: {notice.arrangement: fail}
    - name: a notice names an id that two holders have
      after: consented
      exchanges: [{like: refresh, set: {request/url: "https://other.example/token"}}, {like: notice}, {like: refresh}]
      expect: {token.refresh-ended: none}

examples:
  - name: ${row.name}
    each: {row: tables.revocation_examples}
    facts: ${row.facts.orValue({})}
    exchanges: ${after(row.after, row.exchanges.orValue([]))}
    expect: ${row.expect}
    cases: ${row.cases.orValue({})}
