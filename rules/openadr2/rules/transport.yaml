# Sections 9 and 10: HTTP, TLS and signatures.

tables:
  defaultCiphers: [TLS_ECDHE_ECDSA_WITH_AES_128_CBC_SHA256, TLS_RSA_WITH_AES_128_CBC_SHA256]
  leastKeyBits: {RSA: 2048, EC: 224}
  signatureMethods:
    CanonicalizationMethod:
      - http://www.w3.org/TR/2001/REC-xml-c14n-20010315
      - http://www.w3.org/TR/2001/REC-xml-c14n-20010315#WithComments
    SignatureMethod:
      - http://www.w3.org/2000/09/xmldsig#rsa-sha1
      - http://www.w3.org/2001/04/xmldsig-more#rsa-sha256
      - http://www.w3.org/2001/04/xmldsig-more#ecdsa-sha1
      - http://www.w3.org/2001/04/xmldsig-more#ecdsa-sha256
    DigestMethod:
      - http://www.w3.org/2000/09/xmldsig#sha1
      - http://www.w3.org/2001/04/xmlenc#sha256

let:
  # Each party's own certificate, where its leg shows one.
  certificates:
    let:
      client: {party: "'client'", role: clientRole, certificate: "request.tls.peer_certificates[0]"}
      server: {party: "'server'", role: serverRole, certificate: "serverAnswered ? response.tls.peer_certificates[0] : null"}
    result: "[client, server].filter(holder, holder.certificate != null)"

  # The status with which the server should turn the request away, or null.
  refusalStatus:
    first:
      - {when: "!isPost", then: "501"}
      - {when: "!isRequestValid || !hasXmlType(request)", then: "406"}

  isPathRight: >-
    request.path.extract(r'/OpenADR2/Simple/2\.0b/([A-Za-z]+)$')[0] in
    (sent.traits.service != null ? [sent.traits.service] : ['EiRegisterParty', 'EiEvent', 'EiReport', 'EiOpt', 'OadrPoll'])

functions:
  hasXmlType(message): message.headers['content-type'].matches(r'(?i-u)^application/xml\s*(;\s*charset="?utf-8"?\s*)?$')

rules:
  - id: http.method
    title: A payload is sent with POST
    source: Section 9.1.3
    on: [http]
    party: client
    role: ${clientRole}
    then:
      - check: request.method == 'POST'
        message: the request is not a POST

  - id: R511
    title: A 2.0b message is posted to the path of its service
    source: Rule 511 and section 9.1.2
    on: [http]
    given: sent.isProfileB
    from: sent
    then:
      - check: isPathRight
        message: the path is not that of the message's service
        at: request.path
        expected: a path that ends in /OpenADR2/Simple/2.0b/${sent.traits.service.orValue('<service>')}
        actual: ${request.path}

  - id: R53
    title: A payload has its Content-Type and Content-Length, and a request its Host
    source: Rule 53 and sections 9.1.9.4 to 9.1.9.6
    on: [http]
    each: {carrier: carriers}
    from: carrier
    let:
      message: carrier.message
      isHttp1: message.httpVersion.startsWith('HTTP/1')
    then:
      - check: hasXmlType(message)
        message: the content type is not application/xml in UTF-8
        at: message.headers['content-type']
        expected: application/xml, or application/xml; charset=utf-8
        actual: ${message.headers['content-type'].orValue('absent')}
        continue: true
      - forbid: message.headers['transfer-encoding'].lowerAscii().contains('chunked')
        message: the body is sent in chunks
        at: message.headers['transfer-encoding']
        expected: a Content-Length
        actual: chunked
      # An HTTP/1 request cannot carry a body without a length, so there the recorder has left headers out.
      - if: isHttp1 && carrier.party == 'server'
        check: message.headers['content-length'] != null
        message: the answer has no Content-Length header
      - if: isHttp1 && carrier.party == 'client' && message.headers['content-length'] != null
        check: message.headers.host != null
        message: the request has no Host header

  - id: http.accept
    title: An Accept header, if there is one, is application/xml
    source: Section 9.1.9.1
    on: [http]
    given: sent != null && request.headers.accept != null
    from: sent
    then:
      - check: request.headers.accept.lowerAscii() == 'application/xml'
        else: warn
        message: the Accept header is not application/xml
        at: request.headers.accept
        expected: application/xml, or no Accept header
        actual: ${request.headers.accept}

  - id: http.compressed-answer
    title: A VTN compresses its answer when the VEN offers to take that
    source: Section 9.1.9.2
    on: [http]
    given: >-
      returned.role == 'VTN'
      && request.headers['accept-encoding'].matches(r'(?i-u)(gzip|deflate)\s*($|,|;\s*q=(1|0\.0*[1-9]))')
    from: returned
    then:
      - check: response.headers['content-encoding'] != null
        else: warn
        message: the answer is not compressed, though the request has Accept-Encoding
        expected: gzip or deflate

  - id: http.uncompressed-push
    title: A pushed request is not compressed
    source: Section 9.1.9.3
    on: [http]
    given: isPushed && areRolesKnown && sent != null
    from: sent
    then:
      - check: request.headers['content-encoding'] == null
        message: the pushed request has a Content-Encoding header

  - id: http.status
    title: A well-formed request gets HTTP 200, also where the answer is an application error
    source: Section 9.1.5
    on: [http]
    given: serverAnswered && !response.preempted && sent != null && refusalStatus == null && (isStatusOk || !mayBeRefused)
    party: server
    role: ${serverRole}
    then:
      - check: response.status == 200
        else: warn
        message:
          first:
            - {when: response.status == 404, then: the operation is not supported}
            - {when: response.status >= 500, then: a well-formed request met a server error}
            - {else: a well-formed request did not get HTTP 200}

  - id: http.refusal
    title: A request with the wrong method gets 501, and one that is invalid or of the wrong type gets 406
    source: Section 9.1.5 and rule 33
    on: [http]
    # A server is free to support a further content type.
    given: >-
      serverAnswered && !response.preempted && refusalStatus != null
      && !(isPost && isRequestValid && response.status < 300)
    party: server
    role: ${serverRole}
    then:
      - if: response.status < 300
        check: returned.refuses
        # A VEN may still tell of a bad event in its oadrCreatedEvent.
        else: "${isPost && !needsNoPayload ? 'fail' : 'warn'}"
        message: "${isPost ? 'a payload that does not fit the schema' : 'a request that is not a POST'} was accepted"
        at: response.status
        expected: ${refusalStatus}
        actual: ${response.status}
      - if: response.status >= 300
        check: response.status == refusalStatus
        else: warn
        message: a bad request was refused with another status than the one defined for it

  - id: tls.used
    title: Traffic between machines is encrypted
    source: Section 9.2
    on: [http]
    given: serverAnswered && !request.host.matches(r'^(localhost|127\.[0-9.]+|\[?::1\]?)$')
    party: server
    role: ${serverRole}
    then:
      - check: request.scheme == 'https'
        else: warn
        message: the server takes requests without TLS

  - id: R67
    title: A client offers TLS 1.2 and the default cipher suites, a VEN at least one and a VTN both
    source: Rule 67. A deployment may configure others, and what is negotiated is partly gridtap's choice
    on: [http]
    given: size(request.tls.offered_ciphers) > 0
    party: client
    role: ${clientRole}
    let:
      offered: tables.defaultCiphers.filter(cipher, cipher in request.tls.offered_ciphers)
    then:
      - if: size(request.tls.offered_versions) > 0
        check: "'1.2' in request.tls.offered_versions"
        else: warn
        message: TLS 1.2 is not offered
        at: request.tls.offered_versions
        expected: "1.2"
        actual: ${request.tls.offered_versions.join(', ')}
      - check: "size(offered) >= (isPushed ? 2 : 1)"
        else: warn
        message: the default cipher suites are not offered
        at: request.tls.offered_ciphers
        expected: "${tables.defaultCiphers.join(isPushed ? ' and ' : ' or ')}"
        actual: ${request.tls.offered_ciphers.join(', ')}

  - id: R68
    title: A certificate has an RSA key of at least 2,048 bits, or an elliptic-curve key of at least 224
    source: Rule 68
    on: [http]
    each: {holder: certificates}
    from: holder
    let:
      least: tables.leastKeyBits[holder.certificate.key_type]
    then:
      - check: least != null
        else: warn
        message: the certificate's key is neither RSA nor elliptic-curve
        at: holder.certificate.key_type
        expected: RSA or EC
        actual: ${holder.certificate.key_type}
      - forbid: holder.certificate.key_bits < least
        message: the certificate's key is too short
        at: holder.certificate.key_bits
        expected: at least ${least} bits
        actual: ${holder.certificate.key_bits}

  - id: R68.client
    title: A client that is asked for a certificate presents one
    source: Rule 68 and section 9.2.1.1
    on: [http]
    given: request.tls.certificate_requested
    party: client
    role: ${clientRole}
    then:
      # It may count on gridtap to present one for it.
      - check: size(request.tls.peer_certificates) > 0
        else: warn
        message: the client presented no certificate
        at: request.tls.peer_certificates
        expected: a certificate
        actual: none

  - id: R68.server
    title: A server serves only clients that present a certificate
    source: Rule 68 and section 9.2.1.1
    on: [http]
    given: returned != null && !returned.refuses && response.tls.certificate_requested != null
    from: returned
    then:
      # A resumed session shows no certificate either.
      - check: response.tls.presented != null
        else: warn
        message: a client with no certificate was served
        at: response.tls.presented
        expected: a client certificate is demanded
        actual: "${response.tls.certificate_requested ? 'it is optional' : 'none is asked for'}"

  - id: R516
    title: No party uses an expired certificate
    source: Rule 516 and section 10.4
    on: [http]
    each: {holder: certificates}
    given: exchange.time != null
    from: holder
    then:
      - check: holder.certificate.not_after >= exchange.time
        message: the certificate has expired
        at: holder.certificate.not_after
        expected: after ${formatTime(exchange.time, '%FT%TZ')}
        actual: ${formatTime(holder.certificate.not_after, '%FT%TZ')}

  - id: R516.peer
    title: A server does not talk to a client whose certificate has expired
    source: Rule 516
    on: [http]
    given: serverAnswered && response.tls.presented.not_after < exchange.time
    party: server
    role: ${serverRole}
    then:
      - forbid: isRequestAccepted
        message: a client with an expired certificate was served
        at: response.status
        expected: a failed handshake, or 403
        actual: ${response.status}

  - id: R514
    title: A signature uses the default methods and has ReplayProtect
    source: Rule 514. gridtap does not verify the signature itself
    erratum: Section 10.6.3 allows only SHA-256, but rule 514 also allows SHA-1.
    each: {payload: payloads, signature: "payload.message.body.children('ds:Signature')"}
    from: payload
    let:
      protection: signature.child('ds:Object/ds:SignatureProperties/ds:SignatureProperty/dsp:ReplayProtect')
    then:
      - each:
          name: tables.signatureMethods
          method: signature.child('ds:SignedInfo').descendants('*').filter(element, element.name() == name)
        check: method.attr('Algorithm') in tables.signatureMethods[name]
        else: warn
        erratum: false
        message: ${name} is not one of the default methods
      - check: protection != null
        message: the signature has no ReplayProtect property
        at: signature
        expected: Object/SignatureProperties/SignatureProperty/ReplayProtect
        actual: absent
      - {use: holds, with: {parent: "${protection}", name: "dsp:nonce"}}
