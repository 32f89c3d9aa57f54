# Each row is a session of samples.yaml, the exchanges that follow it, and what the rules must say.

tables:
  access_examples:
    - name: sound calls
      after: consented
      exchanges: [{like: userinfo}, {like: data}]
      expect: {access.header: pass, access.valid: pass, userinfo.claims: pass}
    - name: a token from before the capture
      after: discovered
      exchanges: [{like: userinfo}, {like: data}]
      expect: {access.valid: none, userinfo.claims: pass}
    - name: a token in the query
      after: consented
      exchanges: [{like: data, replace: {accounts: "accounts?access_token=access-1"}}]
      expect: {access.header: fail}
    - name: an expired token is served
      after: consented
      exchanges: [{like: data, time: "2026-03-02T01:07:00Z"}]
      expect: {access.valid: fail}
    - name: an expired token is refused
      after: consented
      exchanges: [{like: userinfo, set: {response/status: 401}, time: "2026-03-02T01:07:00Z"}]
      expect: {access.valid: pass, request.served: pass}
    - name: an expired JWT from before the capture is served
      after: discovered
      exchanges: [{like: data, set: {jwts: {access-1: {claims: {scope: ["energy:accounts.basic:read"], exp: 1772400000}}}}}]
      expect: {access.valid: fail}
    - name: energy/accounts/1/invoices is served without its scope
      after: consented
      exchanges: [{like: data, replace: {energy/accounts: energy/accounts/1/invoices}}]
      expect: {access.valid: fail}
    - name: energy/accounts/1/payment-schedule is served without its scope
      after: consented
      exchanges: [{like: data, replace: {energy/accounts: energy/accounts/1/payment-schedule}}]
      expect: {access.valid: fail}
    - name: energy/electricity/servicepoints/1 is served without its scope
      after: consented
      exchanges: [{like: data, replace: {energy/accounts: energy/electricity/servicepoints/1}}]
      expect: {access.valid: fail}
    - name: energy/electricity/servicepoints/1/der is served without its scope
      after: consented
      exchanges: [{like: data, replace: {energy/accounts: energy/electricity/servicepoints/1/der}}]
      expect: {access.valid: fail}
    - name: common/customer/detail is served without its scope
      after: consented
      exchanges: [{like: data, replace: {energy/accounts: common/customer/detail}}]
      expect: {access.valid: fail}
    - name: a refresh token is taken as an access token
      after: consented
      exchanges: [{like: data, set: {request/headers/authorization: Bearer refresh-1}}]
      expect: {access.valid: fail}
    - name: an access token outlives its revoked refresh token
      after: consented
      exchanges: [{like: revoke-token}, {like: data}]
      expect: {access.valid: warn}
    - name: two consents of one customer
      after: consented
      exchanges:
        - {like: second-par}
        - {like: second-login}
        - {like: second-token, set: {response/body/cdr_arrangement_id: deal-2}}
        - {like: data}
        - {like: data, set: {request/headers/authorization: Bearer access-3}}
      expect: {access.valid: pass}
      cases: {dh.concurrent: pass}
    - name: the same certificate
      after: authorised
      exchanges:
        - {like: token, set: {request/tls: {peer_certificates: [{thumbprint: first, not_after: 1900000000}]}, response/tls: {certificate_requested: true, presented: {thumbprint: first}}}}
        - {like: data, set: {request/tls: {peer_certificates: [{thumbprint: first, not_after: 1900000000}]}, response/tls: {certificate_requested: true, presented: {thumbprint: first}}}}
      expect: {access.certificate: pass, access.bound: none, transport.mutual: pass, transport.certificate: pass}
    - name: another certificate is served
      after: authorised
      exchanges:
        - {like: token, set: {request/tls: {peer_certificates: [{thumbprint: first, not_after: 1900000000}]}, response/tls: {certificate_requested: true, presented: {thumbprint: first}}}}
        - {like: data, set: {request/tls: {peer_certificates: [{thumbprint: second, not_after: 1900000000}]}, response/tls: {certificate_requested: true, presented: {thumbprint: second}}}}
      expect: {access.certificate: fail, access.bound: fail}
      cases: {dh.other-certificate: fail}
    - name: another certificate is refused
      after: authorised
      exchanges:
        - {like: token, set: {request/tls: {peer_certificates: [{thumbprint: first, not_after: 1900000000}]}, response/tls: {certificate_requested: true, presented: {thumbprint: first}}}}
        - {like: userinfo, set: {request/tls: {peer_certificates: [{thumbprint: second, not_after: 1900000000}]}, response/tls: {certificate_requested: true, presented: {thumbprint: second}}, response/status: 401}}
      expect: {access.certificate: fail, access.bound: pass}
      cases: {dh.other-certificate: pass}
    - name: gridtap presents the right certificate for a caller's wrong one
      after: authorised
      exchanges:
        - {like: token, set: {request/tls: {peer_certificates: [{thumbprint: first, not_after: 1900000000}]}, response/tls: {certificate_requested: true, presented: {thumbprint: first}}}}
        - {like: data, set: {request/tls: {peer_certificates: [{thumbprint: second, not_after: 1900000000}]}, response/tls: {certificate_requested: true, presented: {thumbprint: first}}}}
      expect: {access.certificate: fail, access.bound: none}
      cases: {dh.other-certificate: unseen}
    - name: UserInfo for another customer
      after: consented
      exchanges: [{like: userinfo, set: {response/body/sub: customer-2}}]
      expect: {userinfo.claims: fail}
    - name: a bank's data, which no pack judges, does not pass on its token alone
      after: consented
      exchanges: [{like: data, replace: {energy/accounts: banking/accounts}}]
      expect: {access.valid: none}
    - name: a JWT from before the capture names the certificate that gridtap lends
      after: discovered
      exchanges:
        - {like: userinfo, set: {jwts: {access-1: {certificate: first, claims: {scope: "openid bank:accounts.basic:read"}}}, request/tls: {peer_certificates: [{thumbprint: second, not_after: 1900000000}]}, response/tls: {certificate_requested: true, presented: {thumbprint: first}}}}
      expect: {access.certificate: none}
    - name: a JWT from before the capture comes with its certificate
      after: discovered
      exchanges:
        - {like: userinfo, set: {jwts: {access-1: {certificate: first, claims: {scope: "openid bank:accounts.basic:read"}}}, request/tls: {peer_certificates: [{thumbprint: first, not_after: 1900000000}]}, response/tls: {certificate_requested: true, presented: {thumbprint: first}}}}
      expect: {access.certificate: pass}
    - name: another certificate meets a 404
      after: authorised
      exchanges:
        - {like: token, set: {request/tls: {peer_certificates: [{thumbprint: first, not_after: 1900000000}]}, response/tls: {certificate_requested: true, presented: {thumbprint: first}}}}
        - {like: data, set: {request/tls: {peer_certificates: [{thumbprint: second, not_after: 1900000000}]}, response/tls: {certificate_requested: true, presented: {thumbprint: second}}, response/status: 404}}
      expect: {access.certificate: fail, access.bound: none}
      cases: {dh.other-certificate: unseen}
    - name: a token is refused just after its expiry
      after: consented
      exchanges: [{like: userinfo, set: {response/status: 401}, time: "2026-03-02T01:05:10Z"}]
      expect: {request.served: pass}
    - name: a token is refused after its refresh token was revoked
      after: consented
      exchanges: [{like: revoke-token}, {like: userinfo, set: {response/status: 401}}]
      expect: {request.served: pass}
    - name: a scope as a list is told once
      after: authorised
      exchanges: [{like: token, set: {response/body/scope: [openid]}}, {like: userinfo}]
      expect: {token.answer: fail, access.valid: pass}
    - name: UserInfo with no token
      after: discovered
      exchanges: [{like: userinfo, remove: [request/headers/authorization]}]
      expect: {access.header: fail}
    - name: UserInfo with no discovery before it
      after: none
      exchanges: [{like: par, time: "2026-03-02T01:00:00Z"}, {like: token}, {like: userinfo}]
      expect: {userinfo.claims: pass}
    - name: discovery comes between a token and its revocation
      after: none
      exchanges:
        - {like: par, time: "2026-03-02T01:00:00Z"}
        - {like: token}
        - {like: discovery, remove: [time]}
        - {like: revoke}
        - {like: data}
      expect: {access.valid: fail}

examples:
  - name: ${row.name}
    each: {row: tables.access_examples}
    facts: ${row.facts.orValue({})}
    exchanges: ${after(row.after, row.exchanges.orValue([]))}
    expect: ${row.expect}
    cases: ${row.cases.orValue({})}
