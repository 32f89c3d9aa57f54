# The token endpoint.

tables:
  personal_claims:
    [name, given_name, family_name, middle_name, nickname, preferred_username, email, phone_number, address, birthdate, gender]

rules:
  - id: token.grant
    title: The grant is an authorisation code, a refresh token or client credentials
    source: Standards, Data Recipients calling Data Holders
    on: [token]
    each: {party: responsible}
    given: form != null
    party: ${party}
    then:
      - check: form.grant_type in ['authorization_code', 'refresh_token', 'client_credentials']
        message: ${by(party)}the grant type is not one of the profile's
        at: form.grant_type.orValue(request.url)

  - id: token.client
    title: A code or refresh token is used only by the client that it was issued to
    source: RFC 6749, sections 4.1.3 and 6
    on: [token]
    each: {party: responsible}
    let: {owner: codeRequest.client.orValue(namedToken.client)}
    given: owner != null && has(assertion.claims.sub) && clientIdsAgree
    party: ${party}
    then:
      - check: clientId == owner
        message: "${by(party)}the ${isCodeGrant ? 'code' : 'refresh token'} was issued to another client"
        at: form.code.orValue(form.refresh_token)

  - id: token.proof
    title: A code comes with the verifier and the redirect URI of its pushed request
    source: RFC 7636, sections 4.1, 4.5 and 4.6; RFC 6749, section 4.1.3
    on: [token]
    each: {party: responsible}
    given: isCodeGrant
    party: ${party}
    then:
      - if: has(codeRequest.redirectUri)
        check: form.redirect_uri == codeRequest.redirectUri
        # OpenID Connect Core 3.1.3.2 lets a server go on without it.
        else: "${party == 'server' && form.redirect_uri == null ? 'warn' : 'fail'}"
        message: ${by(party)}redirect_uri is not the pushed one
        continue: true
      # par.flow reports a request that had no S256 challenge.
      - if: codeRequest == null || has(codeRequest.challenge)
        check: has(form.code_verifier)
        message: ${by(party)}the code comes with no code_verifier
        at: form
        expected: code_verifier
        actual: absent
      - if: has(form.code_verifier) && party == 'client'
        check: isVerifierWellFormed
        message: the code_verifier is malformed
        at: form.code_verifier
        expected: 43 to 128 letters, digits and -._~
        actual: ${verifier.length} characters
        continue: true
      - if: has(codeRequest.challenge)
        check: verifier.s256 == codeRequest.challenge
        message: ${by(party)}the code_verifier does not fit the pushed challenge
        at: form.code_verifier

  - id: token.proof-error
    title: A wrong verifier gets invalid_grant
    source: RFC 7636, section 4.6
    party: server
    on: [token]
    # A malformed verifier, or a faulty assertion, is a second ground.
    given: refused && has(answer.error) && differ(verifier.s256, codeRequest.challenge) && isVerifierWellFormed && !hasFaultyAssertion
    then:
      - check: answer.error in ['invalid_grant', 'invalid_client']
        message: a wrong code_verifier was refused with another error than invalid_grant
        at: answer.error
        expected: invalid_grant
        actual: ${answer.error}

  - id: token.code-once
    title: A code is used once
    source: Standards, Access Token; Authentication Flows
    on: [token]
    each: {party: responsible}
    given: isCodeGrant
    party: ${party}
    then:
      - forbid: isUsedCode
        else: "${party == 'client' ? 'warn' : 'fail'}"
        message: ${by(party)}the code had been used
        at: form.code
        expected: a new code
        actual: a used one

  - id: token.answer
    title: An access token is a Bearer token that lasts 2 to 10 minutes, and may not be cached
    source: Standards, Access Token, Token Expiry; RFC 6749, section 5.1
    erratum: The examples in the Standards have an expires_in of 3600. The text is followed.
    party: server
    on: [token]
    given: served
    then:
      - check: response.status == 200
        message: tokens are given with another status than 200
        continue: true
      - {schema: Tokens, of: response.body, erratum: answer.expires_in == 3600, continue: true}
      - check: response.headers['cache-control'].lowerAscii().contains('no-store')
        message: "the token answer lacks Cache-Control: no-store"
        at: response.headers['cache-control']
        expected: no-store
        actual: ${response.headers['cache-control'].orValue('absent')}

  - id: token.arrangement
    title: Tokens come with their arrangement's id, which a refresh or an amendment keeps and no other consent shares
    source: Standards, CDR Arrangement ID; Specifying an existing arrangement
    party: server
    on: [token]
    given: served && answer != null && (isCodeGrant || isRefresh)
    let: {earlier: codeRequest.arrangement.orValue(namedToken.arrangement)}
    then:
      - check: has(answer.cdr_arrangement_id)
        message: the token answer has no cdr_arrangement_id
        at: answer
        expected: cdr_arrangement_id
        actual: absent
      - if: earlier != null
        check: answer.cdr_arrangement_id == earlier
        message: "cdr_arrangement_id has changed in ${isRefresh ? 'a refresh' : 'an amendment'}"
      - if: isNewConsent
        forbid: differ(grantedArrangement.request, codeRequest.id)
        message: a new consent has the id of an earlier arrangement
        at: answer.cdr_arrangement_id
        expected: a new id
        actual: ${answer.cdr_arrangement_id}
      - if: has(codeRequest.arrangement)
        forbid: differ(grantedArrangement.customer, idToken.claims.sub)
        message: an arrangement was amended for another customer
        at: answer.id_token
        expected: ${grantedArrangement.customer}
        actual: ${idToken.claims.sub}

  - id: token.refresh-token
    title: A refresh token is given for ongoing sharing only, and only an amendment replaces it
    source: Standards, Requesting Sharing Duration; Refresh Token
    erratum: An example in the Standards replaces the refresh token. The text is followed.
    party: server
    on: [token]
    given: served && answer != null && (isRefresh || codeRequest != null)
    then:
      - if: isRefresh && has(answer.refresh_token)
        check: answer.refresh_token == form.refresh_token
        erratum: true
        message: a refresh gave another refresh token
      - if: has(codeRequest.arrangement) && !isUsedCode
        forbid: memory.tokens[answer.refresh_token].arrangement == codeRequest.arrangement
        message: an amendment gave the old refresh token again
        at: answer.refresh_token
        expected: a new refresh token
        actual: the old one
      - if: codeRequest.duration == 0
        forbid: has(answer.refresh_token)
        message: a refresh token was given for once-off access
        at: answer.refresh_token
        expected: none
        actual: a refresh token
      - if: codeRequest.duration > 0
        check: has(answer.refresh_token)
        else: "${codeRequest.duration > tables.one_time_sharing ? 'fail' : 'warn'}"
        erratum: false
        message: no refresh token was given for a sharing duration above zero
        at: answer
        expected: refresh_token
        actual: absent

  - id: token.refresh-ended
    title: A refresh token that has ended gets no tokens
    source: Standards, Refresh Token, Specifying an existing arrangement, CDR Arrangement Revocation; RFC 7009, section 2.1
    party: server
    on: [token]
    given: isRefresh && ending != null && (served || refused)
    then:
      - forbid: served
        message: a refresh token was served, though ${endingText}
        at: response.status
        expected: invalid_grant
        actual: ${response.status}

  - id: id-token.signed
    title: A code gives an ID token that the DH signed
    source: Standards, ID Token; FAPI Baseline 5.2.2.1-6
    party: server
    on: [token]
    given: served && answer != null && (isCodeGrant || has(answer.id_token))
    then:
      - check: has(answer.id_token)
        message: the token answer has no id_token
        at: answer
        expected: id_token
        actual: absent
      - use: signed
        with: {text: "${answer.id_token}", name: ID token, role: DH, keySet: "${metadata.keySet}", party: signer}

  - id: id-token.claims
    title: An ID token has its claims, the pushed nonce and a CDR level of assurance, and nothing personal
    source: Standards, ID Token, Claims; OpenID Connect Core, section 2
    party: server
    on: [token]
    given: served && has(idToken.claims)
    let: {text: answer.id_token, claims: idToken.claims}
    then:
      - {use: hasClaims, with: {text: "${text}", name: ID token, claims: [iss, sub, aud, iat], party: signer}}
      - {use: unexpired, with: {text: "${text}", name: ID token, party: signer}}
      - {if: codeRequest.wantsAuthTime, use: hasClaims, with: {text: "${text}", name: ID token, claims: [auth_time], party: signer}}
      - if: has(claims.iss) && issuer != null
        check: claims.iss == issuer
        message: the ID token's iss is not the DH's issuer
        at: text
        continue: true
      - if: has(claims.aud) && clientId != null
        check: clientId in audiences(claims)
        message: the ID token's aud is not the client
        at: text
        expected: ${clientId}
        actual: ${claims.aud}
        continue: true
      - if: has(codeRequest.nonce)
        check: claims.nonce == codeRequest.nonce
        message: the ID token does not have the pushed nonce
        at: text
        continue: true
      - if: has(claims.acr)
        check: claims.acr in ['urn:cds.au:cdr:2', 'urn:cds.au:cdr:3', 'urn:cds.au:cdr:4']
        message: the ID token's acr is not a CDR level of assurance
        at: text
        continue: true
      - each: {claim: tables.personal_claims}
        forbid: claims[claim] != null
        message: the ID token holds the personal claim ${claim}
        at: text
        expected: no personal information
        actual: ${claim}
