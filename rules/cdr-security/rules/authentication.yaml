# How the ADR authenticates, and how any call is answered.

rules:
  - id: request.form
    title: A request is a form, with the code or token that it is about
    source: RFC 6749, sections 4.1.3 and 6; RFC 7662, section 2.1; RFC 7009, section 2.1; RFC 9126, section 2
    on: [authenticated]
    each: {party: responsible}
    let:
      field:
        first:
          - {when: "kind in ['introspection', 'revocation']", then: "'token'"}
          - {when: kind == 'token' && isCodeGrant, then: "'code'"}
          - {when: kind == 'token' && isRefresh, then: "'refresh_token'"}
    party: ${party}
    then:
      - check: form != null
        message: ${by(party)}the request has no form as its body
        at: request.headers['content-type']
        expected: application/x-www-form-urlencoded
        actual: ${request.mediaType.orValue('absent')}
      - if: field != null
        check: form[field] != null
        message: ${by(party)}the form has no ${field}
        at: form
        expected: ${field}
        actual: absent

  - id: assertion.signed
    title: The ADR authenticates with a JWT that it signed, and with no secret
    source: Standards, Private Key JWT Client Authentication; FAPI Advanced 8.6
    on: [authenticated]
    each: {party: responsible}
    given: form != null
    party: ${party}
    then:
      - if: party == 'client'
        forbid: has(form.client_secret) || request.headers.authorization.startsWith('Basic ')
        message: the client sends a secret
        at: form.client_secret.orValue(request.headers.authorization)
        expected: a client assertion alone
        actual: a secret
        continue: true
      - if: has(form.client_assertion)
        check: form.client_assertion_type == 'urn:ietf:params:oauth:client-assertion-type:jwt-bearer'
        message: ${by(party)}client_assertion_type is not jwt-bearer
        continue: true
      - use: signed
        with: {text: "${form.client_assertion}", name: client assertion, role: ADR, keySet: "${client.keySet}", party: "${party}"}

  - id: assertion.claims
    title: An assertion names its client and this holder, has not expired, and is used once
    source: Standards, Private Key JWT Client Authentication
    on: [authenticated]
    each: {party: responsible}
    given: has(assertion.claims)
    let: {text: form.client_assertion, claims: assertion.claims}
    party: ${party}
    then:
      - {use: hasClaims, with: {text: "${text}", name: client assertion, claims: [iss, sub, aud, jti], party: "${party}"}}
      - {use: unexpired, with: {text: "${text}", name: client assertion, party: "${party}"}}
      - if: has(claims.iss) && has(claims.sub)
        check: clientIdsAgree
        message: ${by(party)}the assertion's iss and sub, and client_id, are not all the same
        at: text
        expected: one client id
        actual: ${[claims.iss, claims.sub, form.client_id].join(', ')}
        continue: true
      - forbid: isReplayedFor(party)
        message: ${by(party)}the assertion's jti had been used
        at: text
        expected: a new jti
        actual: ${claims.jti}
        continue: true
      - if: has(claims.aud) && issuer != null
        check: isForThisHolder
        message: ${by(party)}the assertion's aud is not this holder
        at: text
        expected: ${issuer}, the token endpoint or the URL called
        actual: ${claims.aud}
      - if: has(claims.aud) && issuer != null && party == 'client'
        check: issuer in audiences(claims)
        else: warn
        message: the assertion's aud is an endpoint, where the issuer is recommended
        at: text
        expected: ${issuer}
        actual: ${claims.aud}

  - id: assertion.mismatch
    title: Client ids that disagree get invalid_client
    source: FAPI Baseline 5.2.2-19
    party: server
    on: [token]
    given: has(assertion.claims.iss) && has(assertion.claims.sub) && !clientIdsAgree && refused && has(answer.error)
    then:
      - check: answer.error == 'invalid_client'
        message: client ids that disagree were refused with another error than invalid_client

  - id: request.served
    title: A request with no fault is served
    source: Standards, Security Endpoints
    party: server
    on: [mutual, keys, discovery, withdrawal-notice]
    excused_by: client
    # Metadata and keys may be cached, or may have moved.
    given: served || refused || status < 400 && 'mutual' in endpoint.tags
    then:
      # The client's status or keys may have changed unseen, so a refusal proves nothing.
      - if: "!isWrongRefusal"
        check: served || mayBeRefused || request.method == 'DELETE' && response.status == 405
        else: inconclusive
        message: a request was refused, and the traffic shows no fault in it
        at: response.status
        expected: success
        actual: ${[response.status, answer.error].join(' ')}

  - id: request.error
    title: A refusal is an OAuth error, and no request gets a server error
    source: RFC 6749, section 5.2; RFC 9126, section 2.3; RFC 7009, section 2.2.1
    party: server
    on: [mutual, keys, discovery, withdrawal-notice]
    given: answered && !served && !busy && !lacksCertificate
    then:
      - check: response.status < 500
        message: the request got a server error
        expected: a success or a refusal
      # A gateway may give these before the OAuth server sees the request.
      - if: kind in ['token', 'par', 'revocation'] && !(response.status in [403, 404, 405, 413, 415])
        use: oauthError

  - id: client.removed
    title: A software product that the Register has removed gets no new consent or data
    source: Standards, Participant Statuses, Data Holder Responsibilities
    party: server
    on: [par, token, data]
    given: isRemovedClient && (served || refused) && form.grant_type != 'client_credentials'
    then:
      - forbid: served
        message: a client that is declared as removed was served
        at: response.status
        expected: a refusal
        actual: ${response.status}

  - id: register.polled
    title: The DH asks the Register for statuses at least every five minutes
    source: Standards, Participant Statuses, Metadata Cache Management
    party: client
    on: [status-poll]
    given: memory.lastPoll[request.path] != null
    then:
      # A gap may also be one in the recording.
      - check: now - memory.lastPoll[request.path] <= 300
        else: warn
        message: more than five minutes passed between two polls of the Register
        at: request.url
        expected: at most 300 seconds
        actual: ${round(now - memory.lastPoll[request.path])} seconds

checks:
  oauthError:
    - {schema: OAuthError, of: response.body}
    - check: response.status == 400 || response.status == 401 && answer.error == 'invalid_client'
      message: an OAuth error has the wrong status
      at: response.status
      expected: 400, or 401 for invalid_client
      actual: ${response.status} for ${answer.error}
