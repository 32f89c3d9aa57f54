# Calls that bear an access token: data, UserInfo, and the management of a registration.

rules:
  - id: access.header
    title: An access token is sent in the Authorization header, and never in the query
    source: FAPI Baseline 6.2.1-2 and -3
    on: [bearer]
    each: {party: responsible}
    given: kind != 'data' || has(request.query.access_token)
    party: ${party}
    then:
      - forbid: has(request.query.access_token)
        message: ${by(party)}the access token is in the query
        at: request.query.access_token
        expected: the Authorization header
        actual: the query
      - check: bearerText != null
        message: ${by(party)}the request has no Bearer token
        at: request.headers.authorization
        expected: a Bearer token
        actual: absent

  - id: access.valid
    title: Only an access token that has not ended, and that has the scope, is served
    source: FAPI Baseline 6.2.1-4 and -5; Standards, Authorisation Scopes, CDR Arrangement Revocation; RFC 7009, section 2.1
    party: server
    on: [bearer]
    given: accessToken != null && (served || status in [400, 401, 403] && (ending != null || lacksScope || isOthersRegistration))
    then:
      - forbid: served && accessToken.kind != 'access_token'
        message: a token that is not an access token was served
        at: request.headers.authorization
        expected: an access token
        actual: ${accessToken.kind}
      - forbid: served && ending != null
        message: an access token was served, though ${endingText}
        at: request.headers.authorization
        expected: "401"
        actual: ${response.status}
      - forbid: served && lacksScope
        message: an access token was served, though it lacks the scope
        at: request.headers.authorization
        expected: ${neededScope}
        actual: ${accessToken.scope}
      - forbid: served && isOthersRegistration
        message: a registration was managed with another client's token
        at: request.headers.authorization
        expected: a token of ${managedClient}
        actual: one of ${accessToken.client}
      - forbid: served && lostRefreshToken
        else: warn
        message: an access token was served, though its refresh token had been revoked
        at: request.headers.authorization
        expected: "401"
        actual: ${response.status}

  - id: access.certificate
    title: The ADR uses a token with the certificate that it was issued over
    source: Standards, Holder of Key Mechanism; RFC 8705, section 3
    party: client
    on: [bearer]
    given: boundForCaller != null && isBindingJudged && isCallerSeen
    then:
      - check: callerCertificate.thumbprint == boundForCaller
        message: the token is bound to a certificate that the ADR did not present
        at: request.headers.authorization
        expected: ${boundForCaller}
        actual: ${callerCertificate.thumbprint.orValue('no certificate')}

  - id: access.bound
    title: The DH refuses a token that comes with another certificate
    source: Standards, Holder of Key Mechanism; RFC 8705, section 3
    party: server
    on: [bearer]
    given: hasOtherCertificate && isBindingJudged && (served || status in [400, 401, 403])
    then:
      - forbid: callerCertificate != null && callerCertificate.thumbprint == boundForCaller
        else: inconclusive
        message: gridtap presented another certificate than the ADR did; give gridtap the ADR's own (--client-cert, --client-key)
        at: response.tls.presented
        expected: ${boundForHolder}
        actual: ${relayedCertificate.thumbprint.orValue('no certificate')}
      - forbid: served
        message: a token was honoured without the certificate that it is bound to
        at: response.status
        expected: "401"
        actual: ${response.status}

  - id: userinfo.claims
    title: UserInfo has the sub of the ID token, and no auth_time
    source: Standards, sub claim, Claims; OpenID Connect Core, section 5.3.2
    party: server
    on: [userinfo]
    given: served
    let: {claims: "response.mediaType == 'application/jwt' ? jwt(response.text.trim()).claims : answer"}
    then:
      - check: claims != null || response.mediaType != 'application/jwt'
        else: inconclusive
        message: the claims of UserInfo cannot be read
        at: response.text
        expected: readable claims
        actual: a JWT that is encrypted or past a limit
      - check: has(claims.sub)
        message: UserInfo has no sub
        at: claims.orValue(response.status)
        expected: sub
        actual: absent
      - if: has(accessToken.customer)
        check: claims.sub == accessToken.customer
        message: UserInfo's sub is not that of the ID token
      - forbid: has(claims.auth_time)
        else: warn
        message: UserInfo holds auth_time
        at: claims.auth_time
        expected: none
        actual: ${claims.auth_time}
