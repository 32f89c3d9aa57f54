# Key sets, registrations, and the assertions by which a client authenticates.

memory:
  # By client id: its registration.
  clients: {per: [holder]}
  # By software id: the client id of its active registration. Several holders may share a host.
  products: {per: ["kind == 'registration' ? here : parent"]}
  # By the iss and jti of an assertion: whether it was accepted.
  usedIds: {per: [holder], limit: 100000}

remember:
  - in: clients
    on: [registers]
    given: served && has(answer.client_id)
    key: answer.client_id
    value:
      redirectUris: "answer.redirect_uris.valid('Texts') ? answer.redirect_uris : null"
      keySet: statement.claims.jwks_uri.orValue(answer.jwks_uri)
      software: answer.software_id
      encrypts: has(answer.authorization_encrypted_response_alg) || has(registration.claims.authorization_encrypted_response_alg)
  - in: products
    on: [registers]
    let: {software: "answer.software_id.orValue(memory.clients[managedClient].software)"}
    # A deletion whose answer was lost may have taken effect.
    given: software != null && (served || request.method == 'DELETE' && !exchange.answered)
    key: software
    value: "request.method == 'DELETE' ? null : answer.client_id"
  - in: usedIds
    on: [authenticated, withdrawal-notice]
    given: (served || refused) && has(credential.claims.iss) && has(credential.claims.jti)
    key: [credential.claims.iss, credential.claims.jti]
    value: served || wasAccepted

conversations:
  # The DH fetches the set before the registration ends, and so before gridtap knows whose it is.
  key-set:
    title: The key set that a software statement names
    steps:
      - name: fetch
        on: [other-keys]
        given: served
        keys: [here]
        data: {at: place(answer.keys), repeatedKids: repeatedKids, smallKeys: smallKeys}
        label: "DH: fetches the key set"
      - name: register
        on: [registration]
        given: memory.endpoints[addressOf(statement.claims.jwks_uri)] == null
        keys: [addressOf(statement.claims.jwks_uri)]
        label: "ADR: registers with it"
    needs: [fetch, register]
    done: steps.exists(step, step.name == 'register')
    keep: 2
    limit: 100

let:
  repeatedKids: answer.keys.map(key, key.kid).flatten().duplicates().distinct()
  smallKeys: "answer.keys.filter(key, key.kty == 'RSA' && jwkBits(key) < 2048).map(key, {'at': place(key), 'bits': jwkBits(key)})"

  registrationText: "request.method in ['POST', 'PUT'] && request.size > 0 ? request.text.trim() : null"
  registration: "form == null ? jwt(registrationText) : null"
  statementText: registration.claims.software_statement
  statement: jwt(statementText)
  registerKeySet: statement.refutedBy.find(key, isRegisterKey(key)).keySet
  managedClient: "kind == 'registration-management' ? url(request.url).segments.last() : null"
  isDuplicate: kind == 'registration' && memory.products[statement.claims.software_id] != null
  # Enough of the demands on a registration to know a test of them.
  hasFaultyStatement: isPast(statement.claims.exp) || isRefuted(statement, 'Register', registerKeySet)
  hasFaultyRegistration: isPast(registration.claims.exp) || isRefuted(registration, 'ADR', statement.claims.jwks_uri)

  assertion: jwt(form.client_assertion)
  # The JWT that authenticates the caller, in either direction.
  credential: "kind == 'withdrawal-notice' ? bearerJwt : assertion"
  clientId: assertion.claims.iss.orValue(form.client_id)
  client: memory.clients[clientId]
  isReplayed: memory.usedIds[[credential.claims.iss, credential.claims.jti]] != null
  wasAccepted: memory.usedIds[[credential.claims.iss, credential.claims.jti]] == true
  clientIdsAgree: >-
    assertion.claims.iss == assertion.claims.sub && form.client_id in [null, assertion.claims.sub]
  isForThisHolder: >-
    audiences(assertion.claims).exists(audience, audience == issuer || audience in metadata.tokenUrls || isCalledUrl(audience))
  isRemovedClient: clientId in facts.removed_clients || accessToken.client in facts.removed_clients
  # Enough of the demands on an assertion to know a test of them.
  hasFaultyAssertion: >-
    assertion == null || wasAccepted || has(assertion.header) && !(assertion.header.alg in tables.algorithms)
    || isRefuted(assertion, 'ADR', client.keySet) || has(assertion.claims) && !hasSoundClaims
  hasSoundClaims: >-
    clientIdsAgree && has(assertion.claims.jti) && isNumber(assertion.claims.exp) && !isPast(assertion.claims.exp)
    && (issuer == null || isForThisHolder)

functions:
  # A server need not remember a jti that it refused.
  isReplayedFor(party): "party == 'server' ? wasAccepted : isReplayed"
