# Each row is a session of samples.yaml, the exchanges that follow it, and what the rules must say.

tables:
  tokens_examples:
    - name: sound tokens
      after: consented
      exchanges: [{like: refresh}]
      expect:
        token.grant: pass
        token.proof: pass
        token.code-once: pass
        token.answer: pass
        token.arrangement: pass
        token.refresh-token: pass
        id-token.signed: pass
        id-token.claims: pass
      cases: {dh.consent: pass, adr.tokens: pass}
    - name: a refresh at the start of a capture
      after: none
      exchanges: [{like: refresh, time: "2026-03-02T01:00:00Z"}]
      expect: {token.answer: pass, token.arrangement: pass, token.refresh-ended: none}
    - name: a second consent after one with no refresh token
      after: registered
      exchanges:
        - {like: par, remove: [jwts/object/claims/claims]}
        - {like: token, remove: [response/body/refresh_token]}
        - {like: second-par}
        - {like: second-token, set: {response/body/cdr_arrangement_id: deal-2}}
      expect: {token.arrangement: pass}
    - name: one request gives one grant
      after: consented
      expect: {consent.one-grant: pass}
      cases: {dh.consent-flow: pass}
    - name: one request gives two grants
      after: consented
      exchanges: [{like: login, set: {jwts/jarm/claims/code: code-2}}, {like: second-token}]
      expect: {consent.one-grant: fail, authorisation.code: fail}
    - name: a password grant
      after: discovered
      exchanges: [{like: client-token, replace: {client_credentials: password}}]
      expect: {token.grant: fail}
    - name: a wrong verifier is served
      after: authorised
      exchanges: [{like: token, replace: {"verifier=v": "verifier=w"}}]
      expect: {token.proof: fail}
    - name: a wrong verifier is served, seen on the back channel alone
      after: pushed
      exchanges: [{like: token, replace: {"verifier=v": "verifier=w"}}]
      expect: {token.proof: fail}
    - name: a wrong verifier gets invalid_grant
      after: authorised
      exchanges: [{like: token, set: {response/status: 400, response/body: {error: invalid_grant}}, replace: {"verifier=v": "verifier=w"}}]
      expect: {token.proof: fail, token.proof-error: pass, request.served: pass}
    - name: a wrong verifier gets another error
      after: authorised
      exchanges: [{like: token, set: {response/status: 400, response/body: {error: invalid_scope}}, replace: {"verifier=v": "verifier=w"}}]
      expect: {token.proof: fail, token.proof-error: fail}
    - name: another redirect URI
      after: authorised
      exchanges: [{like: token, replace: {"/back": "/front"}}]
      expect: {token.proof: fail}
    - name: a used code is served
      after: consented
      exchanges: [{like: token, set: {jwts/assertion/claims/jti: j9}}]
      expect: {token.code-once: fail}
    - name: a used code is refused
      after: consented
      exchanges: [{like: token, set: {jwts/assertion/claims/jti: j9, response/status: 400, response/body: {error: invalid_grant}}}]
      expect: {token.code-once: warn, request.served: pass}
    - name: an access token for an hour
      after: authorised
      exchanges: [{like: token, set: {response/body/expires_in: 3600}}]
      expect: {token.answer: fail}
      cases: {dh.consent: fail}
    - name: tokens that may be cached
      after: authorised
      exchanges: [{like: token, remove: [response/headers/cache-control]}]
      expect: {token.answer: fail}
    - name: a refresh changes the arrangement
      after: consented
      exchanges: [{like: refresh, set: {response/body/cdr_arrangement_id: deal-2}}]
      expect: {token.arrangement: fail}
    - name: an amendment ends the old refresh token
      after: consented
      exchanges:
        - {like: amending-par}
        - {like: second-login}
        - {like: second-token}
        - {like: refresh, set: {response/status: 400, response/body: {error: invalid_grant}}}
      expect: {token.refresh-ended: pass, request.served: pass}
      cases: {dh.amend: pass, dh.amend-ends-tokens: pass}
    - name: an amendment leaves the old refresh token
      after: consented
      exchanges: [{like: amending-par}, {like: second-login}, {like: second-token}, {like: refresh}]
      expect: {token.refresh-ended: fail}
      cases: {dh.amend-ends-tokens: fail}
    - name: an amendment gets a new id
      after: consented
      exchanges: [{like: amending-par}, {like: second-login}, {like: second-token, set: {response/body/cdr_arrangement_id: deal-2}}]
      expect: {token.arrangement: fail}
      cases: {dh.amend: fail}
    - name: a refresh token is replaced
      after: consented
      exchanges: [{like: refresh, set: {response/body/refresh_token: refresh-2}}]
      expect: {token.refresh-token: fail}
    - name: a refresh token for once-off access
      after: registered
      exchanges: [{like: par, remove: [jwts/object/claims/claims]}, {like: token}]
      expect: {token.refresh-token: fail}
    - name: no refresh token for ten days
      after: authorised
      exchanges: [{like: token, remove: [response/body/refresh_token]}]
      expect: {token.refresh-token: fail}
    - name: no refresh token for an hour
      after: registered
      exchanges: [{like: par, set: {jwts/object/claims/claims/sharing_duration: 3600}}, {like: token, remove: [response/body/refresh_token]}]
      expect: {token.refresh-token: warn}
    - name: no ID token
      after: authorised
      exchanges: [{like: token, remove: [response/body/id_token]}]
      expect: {id-token.signed: fail}
    - name: the holder's own key refutes the ID token
      after: authorised
      exchanges: [{like: token, set: {jwts/identity/refutedBy: [{kid: dh-1, keySet: "https://dh.example/keys"}]}}]
      expect: {id-token.signed: fail}
    - name: an ID token with nonce nonce-9
      after: authorised
      exchanges: [{like: token, set: {jwts/identity/claims/nonce: nonce-9}}]
      expect: {id-token.claims: fail}
    - name: an ID token with acr 0
      after: authorised
      exchanges: [{like: token, set: {jwts/identity/claims/acr: "0"}}]
      expect: {id-token.claims: fail}
    - name: an ID token with email a@b.example
      after: authorised
      exchanges: [{like: token, set: {jwts/identity/claims/email: "a@b.example"}}]
      expect: {id-token.claims: fail}
    - name: an ID token with aud other
      after: authorised
      exchanges: [{like: token, set: {jwts/identity/claims/aud: other}}]
      expect: {id-token.claims: fail}
    - name: a client uses its own code
      after: consented
      exchanges: [{like: refresh}]
      expect: {token.client: pass}
    - name: a client uses another's code
      after: authorised
      exchanges:
        - {like: token, set: {jwts/assertion/claims/iss: other, jwts/assertion/claims/sub: other, jwts/identity/claims/aud: other}}
      expect: {token.client: fail}
    - name: a client uses another's refresh token
      after: consented
      exchanges: [{like: refresh, set: {jwts/assertion/claims/iss: other, jwts/assertion/claims/sub: other}}]
      expect: {token.client: fail}
    - name: a plain challenge is told once
      after: registered
      exchanges:
        - {like: par, set: {jwts/object/claims/code_challenge: plain-text, jwts/object/claims/code_challenge_method: plain}}
        - {like: token}
      expect: {par.flow: fail, token.proof: pass}
    - name: one challenge is pushed twice
      after: pushed
      exchanges: [{like: second-par, set: {jwts/object/claims/nonce: nonce-2}}, {like: token}]
      expect: {id-token.claims: pass}
    - name: a wrong verifier meets a busy server
      after: authorised
      exchanges:
        - {like: token, set: {response/status: 503, response/body: {error: temporarily_unavailable}}, replace: {"verifier=v": "verifier=w"}}
      expect: {token.proof: fail, token.proof-error: none}
    - name: a sharing duration outside `claims`
      after: registered
      exchanges:
        - {like: par, set: {jwts/object/claims/sharing_duration: 864000}, remove: [jwts/object/claims/claims]}
        - {like: token, remove: [response/body/refresh_token]}
      expect: {token.refresh-token: pass}
    - name: an amendment gives the old refresh token
      after: consented
      exchanges: [{like: amending-par}, {like: second-login}, {like: second-token, set: {response/body/refresh_token: refresh-1}}]
      expect: {token.refresh-token: fail}
    - name: an amendment for another customer
      after: consented
      exchanges: [{like: amending-par}, {like: second-login}, {like: second-token, set: {jwts/identity/claims/sub: customer-2}}]
      expect: {token.arrangement: fail}
    - name: a new consent gets an earlier id, and ends no token
      after: consented
      exchanges: [{like: second-par}, {like: second-login}, {like: second-token}, {like: refresh}]
      expect: {token.arrangement: fail, token.refresh-ended: none}
    - name: a revoked token meets a server error
      after: consented
      exchanges: [{like: revoke}, {like: refresh, set: {response: {status: 500}}}]
      expect: {request.error: fail, token.refresh-ended: none}
      cases: {dh.revoke-ends-tokens: unseen}
    - name: an ID token whose iat is text
      after: authorised
      exchanges: [{like: token, set: {jwts/identity/claims/iat: today}}]
      expect: {id-token.claims: fail}

examples:
  - name: ${row.name}
    each: {row: tables.tokens_examples}
    facts: ${row.facts.orValue({})}
    exchanges: ${after(row.after, row.exchanges.orValue([]))}
    expect: ${row.expect}
    cases: ${row.cases.orValue({})}
