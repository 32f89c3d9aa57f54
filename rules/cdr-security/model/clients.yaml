# Key sets, registrations, and the assertions by which a client authenticates.

memory:
  # By address: what is wrong with the keys published there.
  keySets: {per: ["'all holders'"]}
  # By client id: its registration.
  clients: {per: [holder]}
  # By software id: the client id of its active registration.
  products: {per: [holder]}
  # The issuer and jti of each assertion that was accepted.
  usedIds: {per: [holder], limit: 100000}

remember:
  - in: keySets
    on: [keys, other-keys]
    given: served
    key: here
    value: {repeatedKid: repeatedKids.first(), smallKey: smallKeys.first().kid}
  - in: clients
    on: [registers]
    given: served && has(answer.client_id)
    key: answer.client_id
    value:
      redirectUris: answer.redirect_uris
      keySet: statement.claims.jwks_uri.orValue(answer.jwks_uri)
      software: answer.software_id
      encrypts: has(answer.authorization_encrypted_response_alg) || has(registration.claims.authorization_encrypted_response_alg)
  - in: products
    on: [registers]
    let: {software: "answer.software_id.orValue(memory.clients[managedClient].software)"}
    given: served && software != null
    key: software
    value: "request.method == 'DELETE' ? null : answer.client_id"
  - in: usedIds
    on: [authenticated, withdrawal-notice]
    given: served && has(credential.claims.jti)
    key: [credential.claims.iss, credential.claims.jti]
    value: "true"

let:
  repeatedKids: answer.keys.map(key, key.kid).flatten().duplicates()
  smallKeys: answer.keys.filter(key, key.kty == 'RSA' && jwkBits(key) < 2048)

  registrationText: "request.method in ['POST', 'PUT'] && request.size > 0 ? request.text.trim() : null"
  registration: "form == null ? jwt(registrationText) : null"
  statementText: registration.claims.software_statement
  statement: jwt(statementText)
  # The Register publishes its keys under /cdr-register/.
  registerKeySet: statement.refutedBy.find(key, key.keySet.contains('/cdr-register/')).keySet
  managedClient: "kind == 'registration-management' ? url(request.url).segments.last() : null"
  isDuplicate: kind == 'registration' && memory.products[statement.claims.software_id] != null

  assertion: jwt(form.client_assertion)
  # The JWT that authenticates the caller, in either direction.
  credential: "kind == 'withdrawal-notice' ? bearerJwt : assertion"
  clientId: assertion.claims.iss.orValue(form.client_id)
  client: memory.clients[clientId]
  isReplayed: memory.usedIds[[credential.claims.iss, credential.claims.jti]] != null
  clientIdsAgree: >-
    assertion.claims.iss == assertion.claims.sub && form.client_id in [null, assertion.claims.sub]
  isForThisHolder: >-
    audiences(assertion.claims).exists(audience, audience == issuer || audience in metadata.tokenUrls || isCalledUrl(audience))
  isRemovedClient: clientId in facts.removed_clients || accessToken.client in facts.removed_clients
  # Enough of the demands on an assertion to know a test of them.
  hasFaultyAssertion: >-
    assertion == null || isReplayed || has(assertion.header) && !(assertion.header.alg in tables.algorithms)
    || refutingKeys(assertion).exists(key, key.keySet in [null, client.keySet]) || has(assertion.claims) && !hasSoundClaims
  hasSoundClaims: >-
    clientIdsAgree && has(assertion.claims.jti) && isNumber(assertion.claims.exp) && !isPast(assertion.claims.exp)
    && (issuer == null || isForThisHolder)
