# Introspection, and the ending of tokens and arrangements.

rules:
  - id: introspection.answer
    title: An active token has exp, scope and cdr_arrangement_id, and no username; an inactive one has nothing more
    source: Standards, Introspection endpoint; RFC 7662, section 2.2
    party: server
    on: [introspection]
    given: served
    then:
      - check: type(response.body.active) == 'bool'
        message: active is missing or is not true or false
        at: answer.active.orValue(response.status)
        expected: true or false
        actual: ${answer.active.orValue('absent')}
      - {if: answer.active, schema: ActiveToken, of: answer, continue: true}
      - forbid: has(answer.username)
        message: the introspection holds a username
        at: answer.username
        expected: none
        actual: a username
      - if: "!answer.active"
        check: size(answer) == 1
        else: warn
        message: the introspection of an inactive token says more than that
        at: answer
        expected: active alone
        actual: ${answer.keys().join(', ')}

  - id: introspection.state
    title: Only a refresh token that has not ended is active, until the end of its sharing duration
    source: Standards, Introspection endpoint; Refresh Token; CDR Arrangement ID
    party: server
    on: [introspection]
    given: served && (namedToken != null || ending != null)
    then:
      - forbid: answer.active && ending != null
        message: a token is reported active, though ${endingText}
        at: answer.active
        expected: "false"
        actual: "true"
      # The customer may have withdrawn the consent unseen.
      - if: namedToken.kind == 'refresh_token' && ending == null && !mayHaveExpired && !isRemovedClient && !differ(namedToken.client, clientId)
        forbid: answer.active == false
        else: inconclusive
        message: a refresh token is reported inactive, and the traffic shows no end of it
        at: answer.active
        expected: "true"
        actual: "false"
      - if: answer.active
        check: namedToken.kind == 'refresh_token'
        message: an access token or ID token is reported active
        at: answer.active
        expected: "false"
        actual: "true"
      - if: answer.active && has(answer.cdr_arrangement_id) && has(namedToken.arrangement)
        check: answer.cdr_arrangement_id == namedToken.arrangement
        message: cdr_arrangement_id is not that of the token
        continue: true
      - if: answer.active
        forbid: answer.exp < namedToken.earliestEnd - tables.clock_skew || answer.exp > namedToken.sharingEnds + tables.clock_skew
        else: "${isCodeFlowOnly ? 'fail' : 'warn'}"
        message: exp is not the end of the sharing duration
        at: answer.exp
        expected: ${clock(namedToken.sharingEnds)}
        actual: ${clock(answer.exp)}

  - id: revocation.answer
    title: Token revocation gets 200, also for a token that is unknown
    source: Standards, Token Revocation endpoint; RFC 7009, section 2.2
    party: server
    on: [revocation]
    given: served || isWrongRefusal
    then:
      - check: response.status == 200
        message: a token revocation is not answered with 200

  - id: arrangement.request
    title: The ADR names the arrangement in the form field cdr_arrangement_id, and it is the ADR's own
    source: Standards, CDR Arrangement Revocation endpoint, Data Holder hosted endpoint
    on: [arrangement-revocation]
    each: {party: responsible}
    given: form != null
    party: ${party}
    then:
      - check: has(form.cdr_arrangement_id)
        message: ${by(party)}the form has no cdr_arrangement_id
        at: form.orValue(request.url)
        expected: cdr_arrangement_id
        actual: absent
      - forbid: isOthersArrangement
        message: ${by(party)}the arrangement is another client's
        at: form.cdr_arrangement_id
        expected: an arrangement of ${clientId}
        actual: one of ${arrangement.client}

  - id: arrangement.answer
    title: Arrangement revocation gets 204, or 422 with InvalidArrangement
    source: Standards, CDR Arrangement Revocation endpoint, Response Codes
    party: server
    on: [arrangement-revocation, withdrawal-notice]
    given: served || status == 422 || isWrongRefusal
    let: {code: "'urn:au-cds:error:cds-all:Authorisation/InvalidArrangement'"}
    then:
      - if: served
        check: response.status == 204
        message: an arrangement is revoked with another status than 204
      - if: "!served"
        check: response.status == 422
        message: an arrangement that had been revoked is refused with another status than 422
      - if: "!served"
        check: answer.errors.exists(error, code in [error.code, error.meta.urn])
        message: a 422 lacks the error InvalidArrangement
        at: answer.errors.orValue(response.status)
        expected: ${code}
        actual: ${answer.errors.first().code.orValue('no error list')}

  - id: notice.bearer
    title: The DH calls the ADR with a fresh JWT of its own, addressed to the endpoint's full URL
    source: Standards, Self-signed JWT Client Authentication
    on: [withdrawal-notice]
    each: {party: responsible}
    let: {claims: bearerJwt.claims}
    party: ${party}
    then:
      - {use: signed, with: {text: "${bearerText}", name: Bearer token, role: DH, keySet: null, party: "${party}"}}
      - {use: hasClaims, with: {text: "${bearerText}", name: Bearer token, claims: [iss, sub, aud, jti], party: "${party}"}}
      - {use: unexpired, with: {text: "${bearerText}", name: Bearer token, party: "${party}"}}
      - if: has(claims.iss) && has(claims.sub)
        check: claims.sub == claims.iss
        message: ${by(party)}the Bearer token's sub is not its iss
        at: request.headers.authorization
        continue: true
      - forbid: isReplayedFor(party)
        message: ${by(party)}the Bearer token's jti had been used
        at: request.headers.authorization
        expected: a new jti
        actual: ${claims.jti}
        continue: true
      - {use: addressedHere, with: {text: "${bearerText}", name: Bearer token, party: "${party}"}}

  - id: notice.arrangement
    title: The DH names the arrangement in a signed cdr_arrangement_jwt, and any copy in the form agrees
    source: Standards, CDR Arrangement Revocation endpoint, Data Recipient hosted endpoint
    on: [withdrawal-notice]
    each: {party: responsible}
    # Nothing forbids an ADR to take the form field alone.
    given: party == 'client' || has(form.cdr_arrangement_jwt)
    let: {text: form.cdr_arrangement_jwt}
    party: ${party}
    then:
      - {use: signed, with: {text: "${text}", name: cdr_arrangement_jwt, role: DH, keySet: null, party: "${party}"}}
      - {use: hasClaims, with: {text: "${text}", name: cdr_arrangement_jwt, claims: [cdr_arrangement_id], party: "${party}"}}
      - {if: has(noticeJwt.claims.exp), use: unexpired, with: {text: "${text}", name: cdr_arrangement_jwt, party: "${party}"}}
      - {use: addressedHere, with: {text: "${text}", name: cdr_arrangement_jwt, party: "${party}"}}
      - if: has(form.cdr_arrangement_id) && has(noticeJwt.claims.cdr_arrangement_id)
        check: form.cdr_arrangement_id == noticeJwt.claims.cdr_arrangement_id
        message: ${by(party)}the form and the JWT name different arrangements

checks:
  addressedHere(text, name, party):
    # The ADR must still accept its base URI.
    - let:
        listed: audiences(jwt(text).claims)
        isBase: listed.exists(audience, isCalledUrl(audience.extract('^(.*?)/?$')[0] + tables.notice_path))
      if: has(jwt(text).claims.aud) && !(party == 'server' && isBase)
      check: listed.exists(audience, isCalledUrl(audience))
      message: ${by(party)}the ${name}'s aud is not the endpoint's full URL
      at: text
      expected: ${here}
      actual: ${jwt(text).claims.aud}
      continue: true
