# The pushed request, the browser's call, and the authorisation response.

rules:
  - id: par.signed
    title: The parameters are pushed in a request object that the ADR signed
    source: Standards, Request Object; FAPI Advanced 5.2.3-8; RFC 9126, section 2.1
    on: [par]
    each: {party: responsible}
    given: form != null
    party: ${party}
    then:
      - forbid: has(form.request_uri)
        message: ${by(party)}a pushed request has a request_uri
        at: form.request_uri
        expected: none
        actual: ${form.request_uri}
        continue: true
      - use: signed
        with: {text: "${form.request}", name: request object, role: ADR, keySet: "${client.keySet}", party: "${party}"}

  - id: par.validity
    title: A request object is for this holder, and is valid for at most 60 minutes
    source: Standards, Request Object Submission; FAPI Advanced 5.2.2-13, -15 and -17
    on: [par]
    each: {party: responsible}
    given: has(requestObject.claims)
    party: ${party}
    then:
      - {use: hasClaims, with: {text: "${form.request}", name: request object, claims: [aud], party: "${party}"}}
      - {use: unexpired, with: {text: "${form.request}", name: request object, party: "${party}"}}
      - if: has(requested.aud) && issuer != null
        check: issuer in audiences(requested)
        message: ${by(party)}the request object's aud is not the DH's issuer
        at: form.request
        expected: ${issuer}
        actual: ${requested.aud}
        continue: true
      - check: isNumber(requested.nbf)
        message: ${by(party)}the request object has no nbf that is a number
        at: form.request
        expected: seconds since 1970
        actual: ${requested.nbf.orValue('absent')}
      - forbid: isPast(requested.nbf + tables.request_object_lifetime) || requested.nbf - tables.clock_skew > now
        message: ${by(party)}the request object's nbf is not within the last 60 minutes
        at: form.request
        expected: shortly before ${clock(now)}
        actual: ${clock(requested.nbf)}
      - forbid: requested.exp - requested.nbf > tables.request_object_lifetime
        message: ${by(party)}the request object is valid for more than 60 minutes
        at: form.request
        expected: at most 3600 seconds
        actual: ${requested.exp - requested.nbf} seconds

  - id: par.flow
    title: A request asks for the code flow with JARM, openid, a nonce and an S256 challenge
    source: Standards, Authentication Flows, OIDC Scopes; FAPI Advanced 5.2.2-2 and -18; FAPI Baseline 5.2.2.2
    on: [par]
    each: {party: responsible}
    given: has(requestObject.claims)
    party: ${party}
    then:
      - use: hasClaims
        with: {text: "${form.request}", name: request object, claims: [nonce, code_challenge, redirect_uri], party: "${party}"}
      - check: requested.response_type == 'code' || requested.response_type == 'code id_token' && !isCodeFlowOnly
        message: ${by(party)}response_type is not code
        at: form.request
        expected: code
        actual: ${requested.response_type.orValue('absent')}
        continue: true
      - if: requested.response_type == 'code'
        check: requested.response_mode in tables.offers.response_modes_supported
        message: ${by(party)}response_mode is not jwt
        at: form.request
        expected: jwt
        actual: ${requested.response_mode.orValue('absent')}
        continue: true
      - check: "'openid' in words(requested.scope)"
        message: ${by(party)}the scope lacks openid
        at: form.request
        expected: openid
        actual: ${requested.scope.orValue('absent')}
        continue: true
      - check: requested.code_challenge_method == 'S256'
        message: ${by(party)}code_challenge_method is not S256
        at: form.request
        continue: true
      # RFC 7636 lets a server take any challenge of 43 to 128 characters.
      - if: requested.code_challenge_method == 'S256' && has(requested.code_challenge) && party == 'client'
        check: requested.code_challenge.matches('^[A-Za-z0-9_-]{43}$')
        message: code_challenge is not an S256 value
        at: form.request
        expected: 43 characters of base64url
        actual: ${requested.code_challenge}
        continue: true
      - if: has(requested.client_id) && clientId != null
        check: requested.client_id == clientId
        message: ${by(party)}the request object is for another client than the one that authenticated
        at: form.request

  - id: par.redirect
    title: The redirect URI is https, and is exactly a registered one
    source: FAPI Baseline 5.2.2-8 to -10 and -20
    on: [par]
    each: {party: responsible}
    given: has(requestObject.claims.redirect_uri)
    party: ${party}
    then:
      - check: url(requested.redirect_uri).scheme == 'https'
        message: ${by(party)}the redirect URI is not https
        at: form.request
      - if: has(client.redirectUris)
        check: requested.redirect_uri in client.redirectUris
        message: ${by(party)}the redirect URI is not a registered one
        at: form.request

  - id: par.duration
    title: The sharing duration is a number, and not a negative one
    source: Standards, Requesting Sharing Duration
    on: [par]
    each: {party: responsible}
    given: has(requestObject.claims) && sharingDuration != null
    party: ${party}
    then:
      - check: isNumber(sharingDuration)
        message: ${by(party)}sharing_duration is not a number
        at: form.request
        expected: a number of seconds
        actual: ${toJson(sharingDuration)}
      # The DH may still fail the authorisation, which authorisation.code judges.
      - if: party == 'client'
        check: sharingDuration >= 0
        else: warn
        message: sharing_duration is negative
        at: form.request

  - id: par.arrangement
    title: An ADR amends only its own arrangement
    source: Standards, Specifying an existing arrangement; Request Object Submission
    party: client
    on: [par]
    given: has(amendedArrangement.client) && clientId != null
    then:
      - check: amendedArrangement.client == clientId
        message: the arrangement to amend is another client's
        at: form.request
        expected: an arrangement of ${clientId}
        actual: one of ${amendedArrangement.client}

  - id: par.answer
    title: The DH answers 201, with a request_uri that lasts 10 to 90 seconds
    source: Standards, Request Object Submission; RFC 9126, section 2.2
    erratum: The example in the Standards has an expires_in of 3600. The text is followed.
    party: server
    on: [par]
    given: served
    then:
      - check: response.status == 201
        message: a pushed request is accepted with another status than 201
        continue: true
      - {schema: PushedRequest, of: response.body, erratum: answer.expires_in == 3600}

  - id: authorisation.request
    title: The authorisation URL has client_id and a request_uri that was not used before, and no request
    source: Standards, Request Object Submission; FAPI Advanced 5.2.3-16
    party: client
    on: [authorisation]
    given: isAuthorisationCall
    then:
      - each: {name: "['client_id', 'request_uri']"}
        if: visit == null
        check: parameters[name] != null
        message: the authorisation URL has no ${name}
        at: request.url
        expected: ${name}
        actual: absent
        continue: true
      - forbid: has(parameters.request)
        message: the authorisation URL has a request object
        at: parameters.request
        expected: a request_uri alone
        actual: a request
        continue: true
      - forbid: isOthersRequest
        message: client_id is not that of the pushed request
        at: parameters.client_id
        expected: ${pushedRequest.client}
        actual: ${parameters.client_id}
      # RFC 9126 lets a browser reload the page, and a later use may be the customer's Back button.
      - forbid: has(visit.code)
        else: warn
        message: a request_uri is used a second time
        at: parameters.request_uri
        expected: a new request_uri
        actual: ${parameters.request_uri}

  - id: authorisation.code
    title: A code is given only for a pushed request that is unused, unexpired, and for a known arrangement
    source: Standards, Request Object Submission, Requesting Sharing Duration; RFC 9126, section 4
    party: server
    on: [front]
    given: hasCode || isAuthorisationResponse && has(result.error) || isAuthorisationCall && visitFault != null && refused
    let: {amended: "memory.arrangements[[pushedRequest.holder, pushedRequest.arrangement]]"}
    then:
      - forbid: hasCode && visitFault != null
        message: a code was given, though ${visitFault}
        at: response.status
        expected: an error
        actual: a code
      - forbid: hasCode && has(amended.revokedAt)
        message: a code was given to amend an arrangement that had been revoked
        at: response.status
        expected: an error
        actual: a code
      - forbid: hasCode && differ(amended.client, pushedRequest.client)
        message: a code was given to amend another client's arrangement
        at: response.status
        expected: an error
        actual: a code
      # The DH may first pass the response to another page of its own.
      - if: hasCode && url(nextPage).origin != request.origin
        forbid: differ(nextPage, addressOf(pushedRequest.redirectUri))
        message: a code was sent to another address than the pushed redirect URI
        at: response.headers.location
        expected: ${pushedRequest.redirectUri}
        actual: ${nextPage}
      - forbid: hasCode && pushedRequest.duration < 0
        else: warn
        message: a code was given for a negative sharing_duration
        at: response.status
        expected: an error
        actual: a code

  - id: authorisation.signed
    title: The authorisation response is a JWT that the DH signed, and is encrypted only if that was registered
    source: Standards, Authorization Code Flow; FAPI Advanced 5.2.2.2
    party: server
    on: [front]
    given: isAuthorisationResponse && (responseText != null || pushedRequest.wantsJwt)
    then:
      - check: responseText != null
        message: the authorisation response is not in a `response` JWT
        at: response.headers.location
        expected: response
        actual: ${redirected.keys().join(', ')}
      - forbid: responseJwt.encrypted && pushedRequest.encrypts == false
        message: the authorisation response is encrypted, which the client did not register for
        at: responsePlace
        expected: a signed JWT
        actual: an encrypted one
      - use: signed
        with: {text: "${responseText}", name: authorisation response, role: DH, keySet: "${pushedRequest.keySet}", party: signer}

  - id: authorisation.claims
    title: The authorisation response names the issuer, the client and the pushed state, with a code or an error
    source: JARM, The JWT Response Document; RFC 6749, section 4.1.2
    party: server
    on: [front]
    given: isAuthorisationResponse && has(responseJwt.claims)
    then:
      - {use: hasClaims, with: {text: "${responseText}", name: authorisation response, claims: [iss, aud], party: signer}}
      - {use: unexpired, with: {text: "${responseText}", name: authorisation response, party: signer}}
      - if: has(result.iss) && has(pushedRequest.issuer)
        check: result.iss == pushedRequest.issuer
        message: the authorisation response's iss is not the DH's issuer
        at: responsePlace
        continue: true
      - if: has(result.aud) && has(pushedRequest.client)
        check: pushedRequest.client in audiences(result)
        message: the authorisation response's aud is not the client
        at: responsePlace
        expected: ${pushedRequest.client}
        actual: ${result.aud}
        continue: true
      - if: has(pushedRequest.state)
        check: result.state == pushedRequest.state
        message: the authorisation response does not have the pushed state
        at: responsePlace
        continue: true
      - check: result.code.valid('Text') != result.error.valid('Text')
        message: the authorisation response has neither or both of code and error
        at: responsePlace
        expected: a code or an error
        actual: ${result.keys().join(', ')}
