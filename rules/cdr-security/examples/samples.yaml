# One sound session. Its clock starts at 1772413200, and each exchange comes a second after the last.

tables:
  sessions:
    none: []
    discovered: [discovery]
    registered: [discovery, register]
    pushed: [discovery, register, par]
    authorised: [discovery, register, par, authorise, login]
    consented: [discovery, register, par, authorise, login, token]
    managing: [discovery, register, client-token]

functions:
  # The exchanges of a session, and then these.
  after(session, exchanges): "tables.sessions[session].map(name, {'like': name}) + exchanges"
  assertionOf(jti):
    header: {alg: "'PS256'", kid: "'adr-1'"}
    claims: {iss: "'app'", sub: "'app'", aud: "'https://dh.example'", jti: jti, exp: "1772499600"}
  authenticated(fields, word): >-
    fields + '&client_assertion_type=urn:ietf:params:oauth:client-assertion-type:jwt-bearer&client_assertion=' + word

samples:
  discovery:
    time: "2026-03-02T01:00:00Z"
    request: {method: GET, url: "https://dh.example/.well-known/openid-configuration"}
    response:
      status: 200
      body:
        issuer: https://dh.example
        jwks_uri: https://dh.example/keys
        authorization_endpoint: https://dh.example/authorise
        registration_endpoint: https://mtls.dh.example/clients
        pushed_authorization_request_endpoint: https://mtls.dh.example/par
        token_endpoint: https://mtls.dh.example/token
        userinfo_endpoint: https://mtls.dh.example/me
        introspection_endpoint: https://mtls.dh.example/introspect
        revocation_endpoint: https://mtls.dh.example/revoke
        cdr_arrangement_revocation_endpoint: https://mtls.dh.example/arrangements/revoke
        acr_values_supported: ["urn:cds.au:cdr:2"]
        claims_supported: [sub, acr]
        grant_types_supported: [authorization_code, refresh_token, client_credentials]
        response_modes_supported: [jwt]
        response_types_supported: [code]
        scopes_supported: [openid, profile]
        subject_types_supported: [pairwise]
        code_challenge_methods_supported: [S256]
        token_endpoint_auth_methods_supported: [private_key_jwt]
        token_endpoint_auth_signing_alg_values_supported: [PS256]
        id_token_signing_alg_values_supported: [PS256]
        request_object_signing_alg_values_supported: [PS256]
        authorization_signing_alg_values_supported: [ES256]
        tls_client_certificate_bound_access_tokens: true
        require_pushed_authorization_requests: true
  keys:
    request: {method: GET, url: "https://dh.example/keys"}
    response: {status: 200, body: {keys: [{kty: EC, kid: one}, {kty: EC, kid: two}]}}

  register:
    request: {method: POST, url: "https://mtls.dh.example/clients", headers: {content-type: application/jwt}, body: registration}
    response:
      status: 201
      body:
        client_id: app
        client_name: Meter Watch
        client_description: Charts of usage
        client_uri: https://adr.example
        org_id: org-1
        org_name: Watchers
        logo_uri: https://adr.example/logo.png
        jwks_uri: https://adr.example/keys
        redirect_uris: ["https://adr.example/back"]
        scope: openid
        software_id: product-1
        software_statement: statement
        grant_types: [authorization_code]
        response_types: [code]
        token_endpoint_auth_method: private_key_jwt
        token_endpoint_auth_signing_alg: PS256
        id_token_signed_response_alg: PS256
        request_object_signing_alg: PS256
    jwts:
      registration:
        header: {alg: PS256, kid: adr-1}
        claims:
          iss: product-1
          aud: https://dh.example
          iat: 1772413200
          exp: 1772413500
          jti: r1
          redirect_uris: ["https://adr.example/back"]
          grant_types: [authorization_code]
          response_types: [code]
          token_endpoint_auth_method: private_key_jwt
          token_endpoint_auth_signing_alg: PS256
          id_token_signed_response_alg: PS256
          software_statement: statement
      statement:
        header: {alg: PS256, kid: register-1}
        claims:
          iss: cdr-register
          exp: 1772413800
          software_id: product-1
          org_name: Watchers
          jwks_uri: https://adr.example/keys
          redirect_uris: ["https://adr.example/back"]
  read-registration:
    like: register
    set: {request: {method: GET, url: "https://mtls.dh.example/clients/app", headers: {authorization: Bearer access-0}}, response/status: 200}

  form:
    request: {method: POST, headers: {content-type: application/x-www-form-urlencoded}}
    response: {status: 200, headers: {cache-control: no-store}}
  client-token:
    like: form
    set:
      request/url: https://mtls.dh.example/token
      request/body: ${authenticated('grant_type=client_credentials&scope=cdr:registration', 'assertion')}
      response/body: {access_token: access-0, token_type: bearer, expires_in: 300}
      jwts: {assertion: "${assertionOf('j0')}"}
  par:
    like: form
    set:
      request/url: https://mtls.dh.example/par
      request/body: ${authenticated('request=object', 'assertion')}
      response/status: 201
      response/body: {request_uri: "urn:uri-1", expires_in: 60}
      jwts:
        assertion: ${assertionOf('j1')}
        object:
          header: {alg: PS256, kid: adr-1}
          claims:
            aud: https://dh.example
            nbf: 1772413200
            exp: 1772413500
            client_id: app
            response_type: code
            response_mode: jwt
            redirect_uri: https://adr.example/back
            scope: openid energy:accounts.detail:read
            state: state-1
            nonce: nonce-1
            code_challenge: ${s256('v'.repeat(43))}
            code_challenge_method: S256
            claims: {sharing_duration: 864000}
  authorise:
    request: {method: GET, url: "https://dh.example/authorise?client_id=app&request_uri=urn:uri-1"}
    response: {status: 302, headers: {location: /login/1}}
  login:
    request: {method: POST, url: "https://dh.example/login/1"}
    response: {status: 303, headers: {location: "https://adr.example/back?response=jarm"}}
    jwts:
      jarm:
        header: {alg: PS256, kid: dh-1}
        claims: {iss: "https://dh.example", aud: app, exp: 1772499600, state: state-1, code: code-1}
  token:
    like: form
    set:
      request/url: https://mtls.dh.example/token
      request/body: >-
        ${authenticated('grant_type=authorization_code&code=code-1&redirect_uri=https://adr.example/back&code_verifier=' + 'v'.repeat(43), 'assertion')}
      response/body:
        {access_token: access-1, refresh_token: refresh-1, id_token: identity, token_type: Bearer, expires_in: 300, cdr_arrangement_id: deal-1}
      jwts:
        assertion: ${assertionOf('j2')}
        identity:
          header: {alg: PS256, kid: dh-1}
          claims: {iss: "https://dh.example", sub: customer-1, aud: app, iat: 1772413205, exp: 1772499600, nonce: nonce-1, acr: "urn:cds.au:cdr:3"}
  refresh:
    like: form
    set:
      request/url: https://mtls.dh.example/token
      request/body: ${authenticated('grant_type=refresh_token&refresh_token=refresh-1', 'assertion')}
      response/body: {access_token: access-2, token_type: Bearer, expires_in: 300, cdr_arrangement_id: deal-1}
      jwts: {assertion: "${assertionOf('j3')}"}
  introspect:
    like: form
    set:
      request/url: https://mtls.dh.example/introspect
      request/body: ${authenticated('token=refresh-1', 'assertion')}
      response/body: {active: true, exp: 1773277205, scope: openid, cdr_arrangement_id: deal-1}
      jwts: {assertion: "${assertionOf('j4')}"}
  revoke-token:
    like: form
    set:
      request/url: https://mtls.dh.example/revoke
      request/body: ${authenticated('token=refresh-1', 'assertion')}
      jwts: {assertion: "${assertionOf('j5')}"}
  revoke:
    like: form
    set:
      request/url: https://mtls.dh.example/arrangements/revoke
      request/body: ${authenticated('cdr_arrangement_id=deal-1', 'assertion')}
      response/status: 204
      jwts: {assertion: "${assertionOf('j6')}"}
  notice:
    like: form
    set:
      request/url: https://adr.example/cdr/arrangements/revoke
      request/headers/authorization: Bearer caller
      request/body: cdr_arrangement_jwt=named
      response/status: 204
      jwts:
        caller:
          header: {alg: ES256}
          claims: {iss: brand, sub: brand, aud: "https://adr.example/cdr/arrangements/revoke", jti: n1, exp: 1772499600}
        named: {header: {alg: ES256}, claims: {cdr_arrangement_id: deal-1}}
  userinfo:
    request: {method: GET, url: "https://mtls.dh.example/me", headers: {authorization: Bearer access-1}}
    response: {status: 200, body: {sub: customer-1}}
  data:
    like: userinfo
    set: {request/url: "https://api.dh.example/cds-au/v1/energy/accounts", response/body: {}}

  # A second consent, which the amendment makes part of the first.
  second-par:
    like: par
    set: {jwts/assertion/claims/jti: j7, jwts/object/claims/state: state-2, response/body/request_uri: "urn:uri-2"}
  amending-par: {like: second-par, set: {jwts/object/claims/claims/cdr_arrangement_id: deal-1}}
  second-login: {like: login, set: {jwts/jarm/claims/state: state-2, jwts/jarm/claims/code: code-2}}
  second-token:
    like: token
    replace: {code-1: code-2}
    set: {jwts/assertion/claims/jti: j8, response/body/access_token: access-3, response/body/refresh_token: refresh-3}
