# The TLS of each leg, and the certificate that a token is bound to.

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
  isPrivate(host): host.matches('^(127|10|192[.]168|172[.](1[6-9]|2[0-9]|3[01]))[.][0-9.]+$|^[^.]+$')
  isReserved(host): host.matches('[.](localhost|test|local|internal|example|invalid)$|(^|[.])example[.](com|net|org)$')

let:
  # A test bench on loopback, a private network or a reserved name may leave TLS or client certificates out.
  deployed: facts.transport == 'strict' || (facts.transport == 'auto' && !isPrivate(request.host) && !isReserved(request.host))
  tlsJudged: facts.transport != 'off'
  # A gateway may finish the handshake and then refuse in HTTP, before the holder sees the call.
  lackedCertificate: response.tls.certificate_requested == true && response.tls.presented == null
  refusedAtTls: response.status in [400, 401, 403, 495, 496, 497] && errors.size() == 0 && lackedCertificate
  clientCertificate: request.tls.peer_certificates[0]
  serverCertificate: response.tls.peer_certificates[0]
  relayedCertificate: "exchange.answered ? response.tls.presented : null"
  # The thumbprint of the certificate that the token is bound to. An example may write it after any token.
  boundTo: >-
    tlsJudged ? jwt(token.split(' ').last()).certificate.orValue(token.extract(';x5t#S256=([A-Za-z0-9_-]+)').last()) : null
  # The ADR had the right certificate, or may have, but gridtap did not present it to the DH.
  misrelayed: >-
    exchange.answered && response.tls != null && relayedCertificate.thumbprint != boundTo
    && (clientCertificate != null ? clientCertificate.thumbprint == boundTo : !anonymousClient)
  anonymousClient: request.tls.certificate_requested && clientCertificate == null && relayedCertificate == null

checks:
  goodCertificate(certificate):
    - forbid: exchange.time < certificate.not_before || exchange.time > certificate.not_after
      message: the certificate is out of date
      at: certificate.not_after
      expected: valid on ${day(exchange.time)}
      actual: valid from ${day(certificate.not_before)} to ${day(certificate.not_after)}
    - if: facts.cdr_ca != null
      check: certificate.issuer.contains(facts.cdr_ca)
      message: the certificate is not from the CDR CA
      at: certificate.issuer
      expected: ${facts.cdr_ca}
      actual: ${certificate.issuer}
