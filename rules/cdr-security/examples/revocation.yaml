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

examples:
  - name: ${row.name}
    each: {row: tables.revocation_examples}
    facts: ${row.facts.orValue({})}
    exchanges: ${after(row.after, row.exchanges.orValue([]))}
    expect: ${row.expect}
    cases: ${row.cases.orValue({})}
