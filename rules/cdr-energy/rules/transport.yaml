# TLS and certificate-bound tokens. Each peer is judged on what it offered, accepted or presented on
# its own leg, never on what gridtap chose. A record with no TLS facts yields nothing here.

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

  - id: tls.reached
    title: The call got past the holder's TLS
    source: Standards, Transaction Security, Use of TLS and MTLS
    party: server
    given: refusedAtTls || (served && relayedCertificate != null)
    then:
      - forbid: lackedCertificate
        else: inconclusive
        message: >-
          the server asked for a client certificate and gridtap had none, so the refusal says nothing about
          the call; give gridtap the client's certificate and its key (--client-cert, --client-key)
        at: response.tls.presented
        expected: a client certificate
        actual: none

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
    then:
      - check: clientCertificate != null
        message: the ADR was asked for a certificate and presented none
        at: request.tls.peer_certificates
        expected: a client certificate
        actual: none
      - {use: goodCertificate, with: {certificate: "${clientCertificate}"}}

  - id: tls.server-certificate
    title: The DH presents a current certificate from the CDR CA
    source: Standards, Transaction Security, Use of MTLS
    party: server
    on: [dh]
    given: tlsJudged && serverCertificate != null
    then:
      - {use: goodCertificate, with: {certificate: "${serverCertificate}"}}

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
      - forbid: misrelayed
        else: inconclusive
        message: >-
          gridtap did not present the certificate that the token is bound to, so the DH's answer says
          nothing about the ADR's call; give gridtap that certificate and its key (--client-cert, --client-key)
        at: response.tls.presented
        expected: ${boundTo}
        actual: ${relayedCertificate.thumbprint.orValue('no certificate')}
      - check: isError
        message: a token was honoured without the certificate that it is bound to
        at: response.status
        expected: "401"
        actual: ${response.status}
