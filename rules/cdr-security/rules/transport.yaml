# TLS and response times. Each party is judged on its own leg, never on what gridtap chose.

rules:
  - id: transport.tls
    title: A security endpoint is served over TLS 1.2 or later
    source: Standards, Transaction Security, Use of TLS
    party: server
    on: [mutual, public]
    given: isDeployed && status < 400
    then:
      - check: request.scheme == 'https' || has(response.tls)
        message: a security endpoint was served over plain HTTP; on a test bench, declare the fact transport=off
        at: request.url
        expected: https
        actual: ${request.scheme}
      - forbid: response.tls.version in ['1.0', '1.1']
        message: a security endpoint was served over an old version of TLS
        at: response.tls.version
        expected: 1.2 or later
        actual: ${response.tls.version}

  - id: transport.mutual
    title: The back channel is served only to a caller that has a certificate
    source: Standards, Transaction Security, Use of MTLS; Security Endpoints
    party: server
    on: [mutual]
    given: >-
      facts.transport != 'off' && (served || refused) && has(response.tls.certificate_requested)
      && (response.tls.certificate_requested ? served || lacksCertificate : served && isDeployed)
    then:
      - forbid: served && relayedCertificate == null
        message: a caller with no certificate was served
        at: response.tls.certificate_requested
        expected: mutual TLS
        actual: no client certificate

  - id: transport.public
    title: An endpoint that is specified as TLS does not ask for a certificate
    source: Standards, Transaction Security, Use of MTLS
    party: server
    on: [public]
    given: isDeployed && answered && has(response.tls.certificate_requested)
    then:
      # A server that asks may still serve a caller with none.
      - forbid: response.tls.certificate_requested
        else: warn
        message: a public endpoint asks for a client certificate
        at: response.tls.certificate_requested
        expected: TLS alone
        actual: mutual TLS

  - id: transport.certificate
    title: On the back channel, both certificates are current and from the CDR CA
    source: Standards, Transaction Security, Use of MTLS
    on: [mutual]
    each: {side: "answered ? [request, response] : [request]"}
    let: {certificate: "side.tls.peer_certificates[0]"}
    given: certificate != null && facts.transport != 'off'
    party: ${side.party}
    then:
      - forbid: now < certificate.not_before || now > certificate.not_after
        message: the certificate is out of date
        at: certificate.not_after
        expected: valid at ${clock(now)}
        actual: ${clock(certificate.not_before)} to ${clock(certificate.not_after)}
      - if: has(facts.cdr_ca)
        check: certificate.issuer.contains(facts.cdr_ca)
        message: the certificate is not from the CDR CA
        at: certificate.issuer
        expected: ${facts.cdr_ca}
        actual: ${certificate.issuer}

  - id: transport.timing
    title: In each hour, 95% of the calls of security endpoints are answered within 1,000 ms
    source: Standards, Performance Requirements, High Priority
    conversation: hour
    let: {count: steps.last()}
    party: server
    role: DH
    about: count.slowCall.orValue(count)
    then:
      - check: count.slow * 20 <= count.calls
        else: "${count.calls < tables.least_calls ? 'inconclusive' : 'fail'}"
        message:
          first:
            - when: count.calls < tables.least_calls
              then: a security endpoint was slow, and a 95th percentile needs ${tables.least_calls} calls in the hour
            - {else: more than 5% of an hour's calls of security endpoints were slow}
        expected: 95% within ${tables.threshold_ms} ms
        actual: ${count.calls - count.slow} of ${count.calls}
