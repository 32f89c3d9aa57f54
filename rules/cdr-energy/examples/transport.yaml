tables:
  certificate: {subject: CN=example, issuer: CN=Example CDR CA, not_before: 1700000000, not_after: 1900000000, thumbprint: AAA}
  chacha: TLS_ECDHE_RSA_WITH_CHACHA20_POLY1305_SHA256

samples:
  mutual:
    like: dh-list
    jwts: {customer-1: {certificate: AAA}, customer-2: {certificate: BBB}}
    set:
      request/tls:
        version: "1.3"
        offered_versions: ["1.3", "1.2"]
        offered_ciphers: [TLS_AES_128_GCM_SHA256, "${tables.chacha}"]
        certificate_requested: true
        peer_certificates: ["${tables.certificate}"]
      response/tls:
        version: "1.2"
        cipher: TLS_ECDHE_RSA_WITH_AES_256_GCM_SHA384
        certificate_requested: true
        peer_certificates: ["${tables.certificate}"]
        presented: ${tables.certificate}
  one-sided:
    like: mutual
    set:
      request/headers/authorization: Bearer opaque
      request/tls/peer_certificates: []
      response/tls/certificate_requested: false
      response/tls/presented: null

examples:
  - name: mutual TLS with a bound token
    facts: {cdr_ca: Example CDR CA}
    exchanges: [{like: mutual, replace: {dh.example: 203.0.113.9}}]
    expect:
      tls.required: pass
      tls.reached: pass
      tls.mutual: pass
      tls.client-offer: pass
      tls.server-choice: pass
      tls.client-certificate: pass
      tls.server-certificate: pass
      token.bound: pass

  - name: a record with no TLS facts
    facts: {transport: strict}
    exchanges: [{like: mutual, remove: [request/tls, response/tls]}]
    expect: {tls.mutual: none, tls.client-certificate: none, token.bound: none, token.enforced: none}

  - name: plain HTTP to ${row[0]}
    each:
      row: >-
        [['203.0.113.9', 'fail'], ['example.com.au', 'fail'], ['127.0.0.1:8080', 'none'], ['[::1]', 'none'],
         ['mock-holder:3000', 'none'], ['dh.example', 'none'], ['dh.invalid', 'none'], ['example.org', 'none'],
         ['api.example.com:8080', 'none']]
    exchanges: [{like: dh-list, replace: {"https://dh.example": "http://${row[0]}"}}]
    expect: {tls.required: "${row[1]}"}

  - name: neither side uses a client certificate
    exchanges: [{like: one-sided, replace: {dh.example: 203.0.113.9}}]
    expect: {tls.mutual: fail, tls.client-certificate: fail}

  - name: a test bench needs no client certificate
    exchanges: [{like: one-sided, replace: {dh.example: localhost}}]
    expect: {tls.mutual: none, tls.client-certificate: none}

  - name: a test bench that is held to the full rules
    facts: {transport: strict}
    exchanges: [{like: one-sided, replace: {dh.example: localhost}}]
    expect: {tls.mutual: fail, tls.client-certificate: fail}

  - name: the client leaves its identity to gridtap
    facts: {transport: strict}
    exchanges: [{like: mutual, set: {request/tls/peer_certificates: []}}]
    expect: {tls.client-certificate: none, token.bound: none, token.enforced: none}

  - name: the ADR offers no permitted cipher
    exchanges: [{like: mutual, set: {request/tls/offered_versions: ["1.2"]}}]
    expect: {tls.client-offer: fail}

  - name: what gridtap picked for the ADR is not held against it
    exchanges: [{like: mutual, set: {request/tls/version: "1.2", request/tls/cipher: "${tables.chacha}"}}]
    expect: {tls.client-offer: pass}

  - name: the DH picks a cipher that is not permitted
    exchanges: [{like: mutual, set: {response/tls/cipher: "${tables.chacha}"}}]
    expect: {tls.server-choice: fail}

  - name: the ADR's certificate has expired
    exchanges: [{like: mutual, set: {request/tls/peer_certificates/0/not_after: 1750000000}}]
    expect: {tls.client-certificate: fail}

  - name: the DH's certificate is from another CA
    facts: {cdr_ca: Example CDR CA}
    exchanges: [{like: mutual, set: {response/tls/peer_certificates/0/issuer: CN=Public CA}}]
    expect: {tls.server-certificate: fail}

  - name: a token that is bound to another certificate is ${row[0]}
    each: {row: "[['honoured', 200, 'fail'], ['refused', 401, 'pass']]"}
    exchanges: [{like: mutual, set: {request/headers/authorization: Bearer customer-2, response/status: "${row[1]}"}}]
    expect: {token.bound: fail, token.enforced: "${row[2]}"}

  - name: gridtap presents another certificate than the ADR did
    exchanges: [{like: mutual, set: {response/tls/presented/thumbprint: BBB}}]
    expect: {token.bound: pass, token.enforced: inconclusive}

  - name: a gateway refuses gridtap, which has no certificate
    exchanges:
      - like: mutual
        response: {status: 400, body: <html>No certificate was sent</html>}
        set: {request/headers/authorization: Bearer opaque, response/tls/presented: null}
        remove: [response/headers/x-fapi-interaction-id]
    expect: {gridtap.no-answer: inconclusive, A.EAR.004: none, A.CFI.001: none, error.payload: none}
    cases: {T.EAR.001: unseen}

  - name: a gateway refuses a call for which neither the ADR nor gridtap has a certificate
    exchanges:
      - like: mutual
        response: {status: 400, body: <html>No certificate was sent</html>}
        set: {request/headers/authorization: Bearer opaque, request/tls/peer_certificates: [], response/tls/presented: null}
        remove: [response/headers/x-fapi-interaction-id]
    expect: {tls.reached: inconclusive, A.EAR.004: none, A.CFI.001: none, error.payload: none}

  - name: plain HTTP is sent to a TLS port
    exchanges:
      - like: dh-list
        replace: {"https://dh.example": "http://dh.example:443"}
        response: {status: 400, body: <html>A plain HTTP request came to the HTTPS port</html>}
    expect: {gridtap.no-answer: inconclusive, A.EAR.004: none}
