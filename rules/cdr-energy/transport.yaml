# TLS and certificate-bound tokens. Each peer is judged on what it offered, accepted or presented on
# its own leg, never on what gridtap chose. A record with no TLS facts yields nothing here.

tables:
  tls_versions: ["1.3", "1.2", "1.1", "1.0"]
  # What BCP 195 recommends for TLS 1.2. FAPI puts no limit on TLS 1.3.
  ciphers:
    - TLS_ECDHE_RSA_WITH_AES_128_GCM_SHA256
    - TLS_ECDHE_RSA_WITH_AES_256_GCM_SHA384
    - TLS_ECDHE_ECDSA_WITH_AES_128_GCM_SHA256
    - TLS_ECDHE_ECDSA_WITH_AES_256_GCM_SHA384

functions:
  day(time): formatTime(time, '%Y-%m-%d', 'UTC')

let:
  # A test bench on loopback, a private network or a reserved name may leave TLS or client certificates out.
  deployed: >-
    facts.transport == 'strict' || (facts.transport == 'auto' && !request.host.matches(
      '^(127|10|192[.]168|172[.](1[6-9]|2[0-9]|3[01]))[.][0-9.]+$|^[^.]+$')
      && !request.host.matches('[.](localhost|test|local|internal|example|invalid)$|(^|[.])example[.](com|net|org)$'))
  tlsJudged: facts.transport != 'off'
  clientCertificate: request.tls.peer_certificates[0]
  serverCertificate: response.tls.peer_certificates[0]
  relayedCertificate: "exchange.answered ? response.tls.presented : null"
  # Redaction keeps a JWT's `cnf` thumbprint beside its fingerprint.
  boundTo: "tlsJudged && token.matches(';') ? token.extract(';x5t#S256=([A-Za-z0-9_-]+)').last() : null"
  misrelayed: >-
    exchange.answered && response.tls != null && relayedCertificate.thumbprint != boundTo
    && (clientCertificate != null ? clientCertificate.thumbprint == boundTo : !anonymousClient)
  anonymousClient: request.tls.certificate_requested && clientCertificate == null && relayedCertificate == null

rules:
  - id: tls.required
    title: The holder serves only over TLS
    source: Standards, Transaction Security, Use of TLS
    party: server
    given: served && deployed
    then:
      - check: request.scheme == 'https' || response.tls != null
        message: data was served over plain HTTP; on a test bench, declare the fact transport=off
        at: request.url
        expected: https
        actual: ${request.scheme}

  - id: tls.client-offer
    title: The ADR offers TLS 1.3, or TLS 1.2 with a permitted cipher
    source: Standards, Transaction Security, Use of TLS and Ciphers
    party: client
    on: [dh]
    given: tlsJudged && request.tls.offered_versions.size() > 0
    then:
      - check: >-
          '1.3' in request.tls.offered_versions
          || ('1.2' in request.tls.offered_versions && request.tls.offered_ciphers.exists(one, one in tables.ciphers))
        message: the ADR offered nothing that a holder may accept
        at: request.tls.offered_ciphers
        expected: TLS 1.3, or TLS 1.2 with ECDHE and AES-GCM
        actual: TLS ${request.tls.offered_versions.join(', ')} with ${request.tls.offered_ciphers.join(', ')}

  # gridtap offers the permitted ciphers first, so any other is the holder's own choice.
  - id: tls.server-choice
    title: The DH picks TLS 1.3, or TLS 1.2 with a permitted cipher
    source: Standards, Transaction Security, Use of TLS and Ciphers
    party: server
    on: [dh]
    given: tlsJudged && response.tls.version in tables.tls_versions
    then:
      - check: response.tls.version == '1.3' || (response.tls.version == '1.2' && response.tls.cipher in tables.ciphers)
        message: the DH picked a version or cipher that is not permitted
        at: response.tls.cipher
        expected: TLS 1.3, or TLS 1.2 with ECDHE and AES-GCM
        actual: TLS ${response.tls.version} with ${response.tls.cipher}

  - id: tls.mutual
    title: The DH serves only a caller that has a certificate
    source: Standards, Transaction Security, Use of MTLS
    party: server
    on: [dh]
    given: served && deployed && response.tls.certificate_requested != null
    then:
      - check: response.tls.certificate_requested && relayedCertificate != null
        message: >-
          ${response.tls.certificate_requested
            ? 'data was served to a caller with no certificate' : 'the DH did not ask for a certificate'}
        at: response.tls.certificate_requested
        expected: mutual TLS
        actual: no client certificate

  # A client that leaves its identity to gridtap has no certificate of its own to judge.
  - id: tls.client-certificate
    title: The ADR presents a current certificate from the CDR CA
    source: Standards, Transaction Security, Use of MTLS
    party: client
    on: [dh]
    given: tlsJudged && (clientCertificate != null || (anonymousClient && deployed))
    let: {certificate: clientCertificate}
    then:
      - check: certificate != null
        message: the ADR was asked for a certificate and presented none
        at: request.tls.peer_certificates
        expected: a client certificate
        actual: none
      - &current
        check: "!(exchange.time < certificate.not_before || exchange.time > certificate.not_after)"
        message: the certificate of ${certificate.subject} is out of date
        at: certificate.not_after
        expected: valid on ${day(exchange.time)}
        actual: valid from ${day(certificate.not_before)} to ${day(certificate.not_after)}
      - &issued
        if: facts.cdr_ca != null
        check: certificate.issuer.contains(facts.cdr_ca)
        message: the certificate of ${certificate.subject} is not from the CDR CA
        at: certificate.issuer
        expected: ${facts.cdr_ca}
        actual: ${certificate.issuer}

  - id: tls.server-certificate
    title: The DH presents a current certificate from the CDR CA
    source: Standards, Transaction Security, Use of MTLS
    party: server
    on: [dh]
    given: tlsJudged && serverCertificate != null
    let: {certificate: serverCertificate}
    then: [*current, *issued]

  - id: token.bound
    title: The ADR uses a token with the certificate that it is bound to
    source: Standards, Transaction Security, Holder of Key Mechanism; RFC 8705, section 3
    party: client
    on: [dh]
    given: boundTo != null && (clientCertificate != null || anonymousClient)
    then:
      - check: clientCertificate.thumbprint == boundTo
        message: the token is bound to a certificate that the ADR did not present
        at: request.headers['authorization']
        expected: ${boundTo}
        actual: ${clientCertificate.thumbprint.orValue('no certificate')}

  - id: token.enforced
    title: The DH refuses a token that comes with the wrong certificate
    source: Standards, Transaction Security, Holder of Key Mechanism; RFC 8705, section 3
    party: server
    on: [dh]
    given: boundTo != null && response.tls != null && relayedCertificate.thumbprint != boundTo
    then:
      - check: "!misrelayed"
        else: inconclusive
        message: >-
          gridtap did not present the certificate that the token is bound to, so the DH's answer says
          nothing about the ADR's call; give gridtap that certificate and its key (--client-cert, --client-key)
        at: response.tls.presented
        expected: ${boundTo}
        actual: ${relayedCertificate.thumbprint.orValue('no certificate')}
      - check: refused
        message: a token was honoured without the certificate that it is bound to
        at: response.status
        expected: "401"
        actual: ${response.status}
