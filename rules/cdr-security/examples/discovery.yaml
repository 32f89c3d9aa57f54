# Each row is a session of samples.yaml, the exchanges that follow it, and what the rules must say.

tables:
  discovery_examples:
    - name: sound metadata and keys
      after: discovered
      exchanges: [{like: keys}]
      expect: {discovery.members: pass, discovery.offers: pass, discovery.issuer: pass, keys.sound: pass, request.served: pass}
      cases: {dh.discovery: pass}
    - name: PAR is optional
      after: none
      exchanges: [{like: discovery, set: {response/body/require_pushed_authorization_requests: false}}]
      expect: {discovery.members: fail}
      cases: {dh.discovery: fail}
    - name: no JARM
      after: none
      exchanges: [{like: discovery, set: {response/body/response_modes_supported: [query]}}]
      expect: {discovery.offers: fail}
    - name: encryption with no method
      after: none
      exchanges: [{like: discovery, set: {response/body/authorization_encryption_alg_values_supported: [RSA-OAEP]}}]
      expect: {discovery.offers: fail}
    - name: an issuer on another host
      after: none
      exchanges: [{like: discovery, set: {response/body/issuer: "https://id.example"}}]
      expect: {discovery.issuer: warn}
    - name: metadata with no sign of the CDR
      after: none
      exchanges:
        - {like: discovery, set: {response/body/acr_values_supported: ["urn:openbanking:psd2:sca"]}, remove: [response/body/cdr_arrangement_revocation_endpoint]}
        - {like: keys}
      expect: {discovery.members: none, keys.sound: none}
    - name: an alias is passed over
      after: none
      exchanges:
        - {like: discovery, set: {response/body/mtls_endpoint_aliases: {pushed_authorization_request_endpoint: "https://alias.dh.example/par"}}}
        - {like: par}
      expect: {discovery.alias: fail}
    - name: an alias is used
      after: none
      exchanges:
        - {like: discovery, set: {response/body/mtls_endpoint_aliases: {pushed_authorization_request_endpoint: "https://alias.dh.example/par"}}}
        - {like: par, set: {request/url: "https://alias.dh.example/par"}}
      expect: {discovery.alias: pass}
    - name: two keys with one kid
      after: discovered
      exchanges: [{like: keys, set: {response/body/keys: [{kty: EC, kid: one}, {kty: EC, kid: one}]}}]
      expect: {keys.sound: fail}
    - name: a small RSA key
      after: discovered
      exchanges: [{like: keys, set: {response/body/keys: [{kty: RSA, kid: one, n: wAAA, e: AQAB}]}}]
      expect: {keys.sound: fail}
    - name: the ADR's keys come before its registration
      after: discovered
      exchanges: [{like: keys, set: {request/url: "https://adr.example/keys"}}, {like: register}]
      expect: {keys.registered: pass, keys.sound: none}
    - name: the ADR's faulty keys come before its registration
      after: discovered
      exchanges:
        - {like: keys, set: {request/url: "https://adr.example/keys", response/body/keys: [{kty: EC, kid: one}, {kty: EC, kid: one}]}}
        - {like: register}
      expect: {keys.registered: fail}
    - name: the keys have not changed
      after: discovered
      exchanges: [{like: keys, set: {response: {status: 304}}, expect: {request.served: none}}]
      expect: {request.error: pass}
    - name: scopes as text are told once
      after: none
      exchanges: [{like: discovery, set: {response/body/scopes_supported: openid profile}}]
      expect: {discovery.members: fail, discovery.offers: pass}
    - name: an issuer that is no URL is told once
      after: none
      exchanges: [{like: discovery, set: {response/body/issuer: 5}}, {like: par}]
      expect: {discovery.members: fail, assertion.claims: pass}

examples:
  - name: ${row.name}
    each: {row: tables.discovery_examples}
    facts: ${row.facts.orValue({})}
    exchanges: ${after(row.after, row.exchanges.orValue([]))}
    expect: ${row.expect}
    cases: ${row.cases.orValue({})}
