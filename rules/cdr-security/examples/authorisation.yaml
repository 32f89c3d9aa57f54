# Each row is a session of samples.yaml, the exchanges that follow it, and what the rules must say.

tables:
  authorisation_examples:
    - name: a sound authorisation
      after: authorised
      expect:
        par.signed: pass
        par.validity: pass
        par.flow: pass
        par.redirect: pass
        par.duration: pass
        par.answer: pass
        authorisation.request: pass
        authorisation.code: pass
        authorisation.signed: pass
        authorisation.claims: pass
      cases: {adr.push: pass}
    - name: an authorisation with no discovery before it
      after: none
      exchanges: [{like: par, time: "2026-03-02T01:00:00Z"}, {like: authorise}, {like: login}, {like: token}, {like: data}]
      expect: {par.flow: pass, authorisation.claims: pass, token.proof: pass, access.valid: pass}
    - name: parameters with no request object
      after: discovered
      exchanges: [{like: par, replace: {"request=object": "scope=openid"}}]
      expect: {par.signed: fail}
    - name: a request object for two hours
      after: discovered
      exchanges: [{like: par, set: {jwts/object/claims/exp: 1772420400}}]
      expect: {par.validity: fail}
    - name: a request object for the ADR itself
      after: discovered
      exchanges: [{like: par, set: {jwts/object/claims/aud: "https://adr.example"}}]
      expect: {par.validity: fail}
    - name: a plain challenge is refused
      after: discovered
      exchanges:
        - {like: par, set: {jwts/object/claims/code_challenge_method: plain, response/status: 400, response/body: {error: invalid_request}}}
      expect: {par.flow: fail, request.served: pass}
    - name: the hybrid flow
      after: discovered
      exchanges: [{like: par, set: {jwts/object/claims/response_type: code id_token}}]
      expect: {par.flow: fail}
    - name: the hybrid flow, while it was allowed
      after: none
      exchanges:
        - {like: par, set: {jwts/object/claims/response_type: code id_token, jwts/object/claims/nbf: 1735689600, jwts/object/claims/exp: 1735689900}, time: "2025-01-01T00:00:00Z"}
      expect: {par.flow: pass}
    - name: a redirect URI that is not registered
      after: registered
      exchanges: [{like: par, set: {jwts/object/claims/redirect_uri: "https://adr.example/back/"}}]
      expect: {par.redirect: fail}
    - name: a sharing duration as text
      after: discovered
      exchanges: [{like: par, set: {jwts/object/claims/claims/sharing_duration: "864000"}}]
      expect: {par.duration: fail}
    - name: a negative sharing duration gives a code
      after: registered
      exchanges: [{like: par, set: {jwts/object/claims/claims/sharing_duration: -1}}, {like: authorise}, {like: login}]
      expect: {par.duration: warn, authorisation.code: warn}
    - name: a request_uri for an hour
      after: discovered
      exchanges: [{like: par, set: {response/body/expires_in: 3600}}]
      expect: {par.answer: fail}
    - name: the browser reloads the page
      after: pushed
      exchanges: [{like: authorise}, {like: authorise}, {like: login}]
      expect: {authorisation.request: pass, authorisation.code: pass}
    - name: a request_uri gives a second code
      after: authorised
      exchanges: [{like: authorise}, {like: login}]
      expect: {authorisation.request: warn, authorisation.code: fail}
    - name: an expired request_uri gives a code
      after: pushed
      exchanges: [{like: authorise, time: "2026-03-02T01:03:00Z"}, {like: login}]
      expect: {authorisation.code: fail}
    - name: the customer takes minutes to log in
      after: pushed
      exchanges: [{like: authorise}, {like: login, time: "2026-03-02T01:04:00Z"}]
      expect: {authorisation.code: pass}
    - name: a request that was not pushed gives a code
      after: discovered
      exchanges: [{like: authorise, replace: {"request_uri=urn:uri-1": "request=object"}}, {like: login}]
      expect: {authorisation.request: fail, authorisation.code: fail}
    - name: a revoked arrangement is amended
      after: consented
      exchanges: [{like: revoke}, {like: amending-par}, {like: second-login}]
      expect: {authorisation.code: fail}
    - name: a code outside a JWT
      after: pushed
      exchanges: [{like: authorise}, {like: login, set: {response/headers/location: "https://adr.example/back?code=code-1&state=state-1"}}]
      expect: {authorisation.signed: fail}
    - name: a response in a form that submits itself
      after: pushed
      exchanges:
        - {like: authorise}
        - {like: login, set: {response: {status: 200, headers: {content-type: text/html}, body: "<html><input name=\"response\" value=\"jarm\"></html>"}}}
      expect: {authorisation.claims: pass}
    - name: an encrypted response that was not registered
      after: pushed
      exchanges: [{like: authorise}, {like: login, set: {jwts/jarm: {header: {alg: RSA-OAEP}, encrypted: true}}}]
      expect: {authorisation.signed: fail}
    - name: another state
      after: pushed
      exchanges: [{like: authorise}, {like: login, set: {jwts/jarm/claims/state: state-9}}]
      expect: {authorisation.claims: fail}
    - name: the customer declines
      after: pushed
      exchanges: [{like: authorise}, {like: login, set: {jwts/jarm/claims/error: access_denied}, remove: [jwts/jarm/claims/code]}]
      expect: {authorisation.claims: pass}
    - name: the response to a request from before the capture
      after: discovered
      exchanges: [{like: login}]
      expect: {authorisation.claims: none}
    - name: an nbf as text
      after: discovered
      exchanges: [{like: par, set: {jwts/object/claims/nbf: "1772413200"}}]
      expect: {par.validity: fail}
    - name: a challenge with padding
      after: discovered
      exchanges: [{like: par, set: {jwts/object/claims/code_challenge: "${s256('v')}="}}]
      expect: {par.flow: fail}
    - name: a plain response that the ADR asked for is told once
      after: registered
      exchanges:
        - {like: par, remove: [jwts/object/claims/response_mode]}
        - {like: authorise}
        - {like: login, set: {response/headers/location: "https://adr.example/back?code=code-1"}}
      expect: {par.flow: fail, authorisation.signed: none}
    - name: an ADR amends its own arrangement
      after: consented
      exchanges: [{like: amending-par}]
      expect: {par.arrangement: pass}
    - name: an ADR amends another client's arrangement
      after: consented
      exchanges:
        - {like: amending-par, set: {jwts/assertion/claims/iss: other, jwts/assertion/claims/sub: other, jwts/object/claims/client_id: other}}
        - {like: second-login, set: {jwts/jarm/claims/aud: other}}
      expect: {par.arrangement: fail, authorisation.code: fail}
    - name: another client's request_uri gives a code
      after: pushed
      exchanges: [{like: authorise, replace: {client_id=app: client_id=other}}, {like: login}]
      expect: {authorisation.request: fail, authorisation.code: fail}
    - name: a slow login whose pages carry client_id
      after: pushed
      exchanges:
        - {like: authorise}
        - {like: login, set: {request/url: "https://dh.example/login/1?client_id=app"}, time: "2026-03-02T01:04:00Z"}
      expect: {authorisation.code: pass}
    - name: a slow login whose pages carry the request_uri
      after: pushed
      exchanges:
        - {like: authorise}
        - {like: login, set: {request/url: "https://dh.example/resume?request_uri=urn:uri-1"}, time: "2026-03-02T01:04:00Z"}
      expect: {authorisation.request: pass, authorisation.code: pass}
    - name: a login page posts back to the endpoint
      after: pushed
      exchanges:
        - {like: authorise}
        - {like: login, set: {request/url: "https://dh.example/authorise", request/headers: {content-type: application/x-www-form-urlencoded}, request/body: client_id=app}}
      expect: {authorisation.request: pass, authorisation.code: pass}
    - name: the browser gets one response twice
      after: authorised
      exchanges: [{like: login}]
      expect: {authorisation.code: pass}
    - name: a used request_uri is refused
      after: authorised
      exchanges: [{like: authorise, set: {response: {status: 400}}, expect: {authorisation.code: pass}}]
      expect: {authorisation.request: warn}
    - name: a code goes to another address
      after: pushed
      exchanges: [{like: authorise}, {like: login, set: {response/headers/location: "https://other.example/?response=jarm"}}]
      expect: {authorisation.code: fail}
    - name: the ADR passes the response on
      after: authorised
      exchanges:
        - {like: login, set: {request/url: "https://adr.example/back", response/headers/location: "https://app.example/?response=jarm"}}
      expect: {authorisation.code: pass}
    - name: two customers with no state share a login page
      after: registered
      exchanges:
        - {like: par, remove: [jwts/object/claims/state]}
        - {like: second-par, remove: [jwts/object/claims/state]}
        - {like: authorise}
        - {like: authorise, replace: {uri-1: uri-2}}
        - {like: login, remove: [jwts/jarm/claims/state]}
        - {like: second-login, remove: [jwts/jarm/claims/state]}
      expect: {authorisation.claims: pass, authorisation.code: pass}
    - name: two requests have the same state
      after: pushed
      exchanges:
        - {like: second-par, set: {jwts/object/claims/state: state-1}}
        - {like: authorise}
        - {like: authorise, set: {response/headers/location: /login/2}, replace: {uri-1: uri-2}}
        - {like: login}
        - {like: login, set: {request/url: "https://dh.example/login/2", jwts/jarm/claims/code: code-2}}
      expect: {authorisation.code: pass}
    - name: a request_uri is issued anew
      after: authorised
      exchanges: [{like: second-par, set: {response/body/request_uri: "urn:uri-1"}}, {like: authorise}, {like: second-login}]
      expect: {authorisation.request: pass, authorisation.code: pass}
    - name: an empty code
      after: pushed
      exchanges: [{like: authorise}, {like: login, set: {jwts/jarm/claims/code: ""}}]
      expect: {authorisation.claims: fail}

examples:
  - name: ${row.name}
    each: {row: tables.authorisation_examples}
    facts: ${row.facts.orValue({})}
    exchanges: ${after(row.after, row.exchanges.orValue([]))}
    expect: ${row.expect}
    cases: ${row.cases.orValue({})}
