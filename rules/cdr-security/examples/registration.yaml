# Each row is a session of samples.yaml, the exchanges that follow it, and what the rules must say.

tables:
  registration_examples:
    - name: a registration is made and read
      after: managing
      exchanges: [{like: read-registration}]
      expect: {registration.jwt: pass, registration.claims: pass, registration.statement: pass, registration.answer: pass, access.valid: pass}
      cases: {dh.register: pass, dh.read-registration: pass, adr.register: pass}
    - name: a registration with no discovery before it
      after: none
      exchanges: [{like: register, time: "2026-03-02T01:00:00Z"}]
      expect: {registration.answer: pass}
    - name: a registration that is labelled as JSON
      after: discovered
      exchanges: [{like: register, set: {request/headers/content-type: application/json}}]
      expect: {registration.jwt: fail}
    - name: a redirect URI that the statement lacks
      after: discovered
      exchanges: [{like: register, set: {jwts/registration/claims/redirect_uris: ["https://other.example"]}}]
      expect: {registration.claims: fail}
    - name: a registration for another holder
      after: discovered
      exchanges: [{like: register, set: {jwts/registration/claims/aud: "https://other.example"}}]
      expect: {registration.claims: fail}
    - name: an expired statement is accepted
      after: discovered
      exchanges: [{like: register, set: {jwts/statement/claims/exp: 1772400000}}]
      expect: {registration.statement: fail}
      cases: {dh.faulty-statement: fail}
    - name: an expired statement is refused
      after: discovered
      exchanges:
        - {like: register, set: {jwts/statement/claims/exp: 1772400000, response/status: 400, response/body: {error: invalid_software_statement}}}
      expect: {registration.statement: fail, registration.error: pass, request.served: pass}
      cases: {dh.faulty-statement: pass}
    - name: the statement comes back changed
      after: discovered
      exchanges: [{like: register, set: {response/body/software_statement: another}}]
      expect: {registration.answer: fail}
    - name: the metadata is not the statement's
      after: discovered
      exchanges: [{like: register, set: {response/body/org_name: Others}}]
      expect: {registration.answer: fail}
    - name: a second registration is accepted
      after: registered
      exchanges: [{like: register}]
      expect: {registration.duplicate: fail}
      cases: {dh.register-twice: fail}
    - name: a second registration is refused
      after: registered
      exchanges: [{like: register, set: {response/status: 400, response/body: {error: invalid_software_statement}}}]
      expect: {registration.duplicate: pass, request.served: pass}
      cases: {dh.register-twice: pass}
    - name: a refusal with an error of its own
      after: registered
      exchanges: [{like: register, set: {response/status: 400, response/body: {error: duplicate}}}]
      expect: {registration.error: fail}
    - name: a product is registered again after its deletion
      after: managing
      exchanges: [{like: read-registration, set: {request/method: DELETE, response: {status: 204}}}, {like: register}]
      expect: {registration.duplicate: none}
    - name: a registration is read with a consent's token
      after: consented
      exchanges: [{like: read-registration, set: {request/headers/authorization: Bearer access-1}}]
      expect: {access.valid: fail}
    - name: one foreign redirect URI as text
      after: discovered
      exchanges: [{like: register, set: {jwts/registration/claims/redirect_uris: "https://other.example"}}]
      expect: {registration.claims: fail}
    - name: a registration for RS256
      after: discovered
      exchanges: [{like: register, set: {jwts/registration/claims/id_token_signed_response_alg: RS256}}]
      expect: {registration.claims: fail}
      cases: {dh.register: pass, adr.register: fail}
    - name: a second registration also has an expired statement
      after: registered
      exchanges:
        - {like: register, set: {jwts/statement/claims/exp: 1772400000, response/status: 400, response/body: {error: invalid_software_statement}}}
      expect: {registration.statement: fail}
      cases: {dh.register-twice: unseen, dh.faulty-statement: unseen}
    - name: two holders share a host
      after: none
      exchanges: [{like: register, time: "2026-03-02T01:00:00Z"}, {like: register, replace: {/clients: /second/clients}}]
      expect: {registration.duplicate: none}
    - name: a registration is read with another client's token
      after: registered
      exchanges:
        - {like: client-token, set: {jwts/assertion/claims/iss: other, jwts/assertion/claims/sub: other}}
        - {like: read-registration}
      expect: {access.valid: fail}
    - name: a registration is read with no discovery before it
      after: none
      exchanges: [{like: client-token, time: "2026-03-02T01:00:00Z"}, {like: read-registration}]
      expect: {registration.answer: pass}
    - name: the DH returns redirect URIs of the wrong type
      after: discovered
      exchanges: [{like: register, set: {response/body/redirect_uris: [5]}}, {like: par}]
      expect: {registration.answer: fail, par.redirect: pass}

examples:
  - name: ${row.name}
    each: {row: tables.registration_examples}
    facts: ${row.facts.orValue({})}
    exchanges: ${after(row.after, row.exchanges.orValue([]))}
    expect: ${row.expect}
    cases: ${row.cases.orValue({})}
