# Each row is a session of samples.yaml, the exchanges that follow it, and what the rules must say.

tables:
  transport_examples:
    - name: TLS, and no certificate for the metadata
      after: none
      facts: {transport: strict}
      exchanges: [{like: discovery, set: {response/tls: {version: "1.3", certificate_requested: false}}}]
      expect: {transport.tls: pass, transport.public: pass}
    - name: plain HTTP
      after: none
      facts: {transport: strict}
      exchanges: [{like: client-token, set: {request/url: "http://mtls.dh.example/token"}, time: "2026-03-02T01:00:00Z"}]
      expect: {transport.tls: fail}
    - name: plain HTTP on a test bench
      after: none
      exchanges: [{like: client-token, set: {request/url: "http://localhost/token"}, time: "2026-03-02T01:00:00Z"}]
      expect: {transport.tls: none}
    - name: the metadata asks for a certificate
      after: none
      facts: {transport: strict}
      exchanges: [{like: discovery, set: {response/tls: {certificate_requested: true}}}]
      expect: {transport.public: warn}
    - name: a caller with no certificate is served
      after: discovered
      exchanges: [{like: par, set: {response/tls: {certificate_requested: true}}}]
      expect: {transport.mutual: fail}
      cases: {dh.no-certificate: fail}
    - name: a caller with no certificate is refused
      after: discovered
      exchanges:
        - {like: par, set: {response/tls: {certificate_requested: true}, response/status: 401, response/body: {error: invalid_client}}}
      expect: {transport.mutual: pass, request.served: pass}
      cases: {dh.no-certificate: pass}
    - name: a certificate from another CA
      after: discovered
      facts: {cdr_ca: CDR}
      exchanges:
        - {like: par, set: {request/tls: {peer_certificates: [{thumbprint: first, not_after: 1900000000}]}, response/tls: {certificate_requested: true, presented: {thumbprint: first}}}}
      expect: {transport.certificate: fail}
    - name: one slow call
      after: discovered
      exchanges: [{like: par, took_ms: 1500}]
      expect: {transport.timing: inconclusive}

examples:
  - name: ${row.name}
    each: {row: tables.transport_examples}
    facts: ${row.facts.orValue({})}
    exchanges: ${after(row.after, row.exchanges.orValue([]))}
    expect: ${row.expect}
    cases: ${row.cases.orValue({})}
  - name: an hour's calls that take ${row[0]} ms
    each: {row: "[[900, 'pass'], [1100, 'fail']]"}
    exchanges: "${range(20).map(call, {'like': 'discovery', 'took_ms': row[0]})}"
    expect: {transport.timing: "${row[1]}"}
