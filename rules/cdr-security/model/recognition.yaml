# Which endpoint an exchange is. Discovery tells each URL. Without it, an exchange needs a sign of the CDR.

tables:
  # The members of the metadata that give an endpoint's URL.
  published:
    jwks_uri: holder-keys
    authorization_endpoint: authorisation
    registration_endpoint: registration
    pushed_authorization_request_endpoint: par
    token_endpoint: token
    userinfo_endpoint: userinfo
    introspection_endpoint: introspection
    revocation_endpoint: revocation
    cdr_arrangement_revocation_endpoint: arrangement-revocation
  notice_path: /arrangements/revoke

memory:
  # By address: the endpoint's `kind`, its mutual-TLS `alias`, and its `holder` with that one's `issuer`, `tokenUrls` and `keySet`.
  endpoints: {per: ["'all holders'"]}

remember:
  - in: endpoints
    on: [discovery]
    each: {member: tables.published, address: "[answer[member], answer.mtls_endpoint_aliases[member]].flatten()"}
    given: served && addressOf(address) != null
    key: addressOf(address)
    value:
      kind: tables.published[member]
      holder: discoveredHolder
      issuer: "isUri(answer.issuer) ? answer.issuer : null"
      tokenUrls: "[answer.token_endpoint, answer.mtls_endpoint_aliases.token_endpoint].flatten()"
      keySet: answer.jwks_uri
      alias: answer.mtls_endpoint_aliases[member]
  - in: endpoints
    on: [discovery, registration, par, token, introspection, arrangement-revocation]
    given: known == null && served
    key: here
    value: {kind: kind, holder: holder}
  - in: endpoints
    on: [registers]
    given: addressOf(statement.claims.jwks_uri) != null
    key: addressOf(statement.claims.jwks_uri)
    value: {kind: "'recipient-keys'"}
  - in: endpoints
    on: [registers]
    let: {address: "addressOf(statement.claims.recipient_base_uri.extract('^(.*?)/?$')[0] + tables.notice_path)"}
    given: served && address != null && memory.endpoints[address] == null
    key: address
    value: {kind: "'withdrawal-notice'"}

let:
  known: memory.endpoints[here]
  # A registration's own URL is one step below the registration endpoint.
  knownParent: memory.endpoints[parent]
  metadata: known.orValue(knownParent)
  issuer: metadata.issuer
  # What a holder's memories are kept under.
  holder: metadata.holder.orValue(request.origin)
  # A holder that was called before its discovery keeps its memories.
  discoveredHolder:
    let:
      addresses: tables.published.flatMap(member, [answer[member], answer.mtls_endpoint_aliases[member]].flatten())
      earlier: addresses.map(address, memory.endpoints[addressOf(address)]).find(entry, has(entry.holder) && entry.issuer in [null, answer.issuer])
    result: earlier.holder.orValue(answer.issuer)

  kind:
    first:
      - {when: requiredScope != null, then: "isDataCall ? 'data' : null"}
      - {when: request.method == 'OPTIONS' || isFromRegister, then: "null"}
      - {when: "known.kind in ['discovery', 'holder-keys', 'recipient-keys'] && request.method != 'GET'", then: "null"}
      - {when: known != null, then: known.kind}
      - {when: isDiscovery, then: "'discovery'"}
      - {when: knownParent.kind == 'registration' && request.method != 'POST', then: "'registration-management'"}
      - {when: isAuthorisationCall, then: "'authorisation'"}
      - {when: isAuthorisationResponse, then: "'authorisation-response'"}
      - {when: nextPage != null && (isLoginPage || namedVisit != null), then: "'login'"}
      - {when: request.method == 'POST', then: undiscoveredKind}
      - {when: has(answer.software_statement) && 'cdr:registration' in words(accessToken.scope), then: "'registration-management'"}
      - {when: has(answer.sub) && has(accessToken.arrangement), then: "'userinfo'"}
      - {when: has(answer.keys), then: "'other-keys'"}
      - {when: named && request.path.matches('/cdr-register/.*/software-products/status$'), then: "'status-poll'"}
  undiscoveredKind:
    first:
      - {when: statement.claims.iss == 'cdr-register', then: "'registration'"}
      - {when: has(form.grant_type) && isCdrTokenCall, then: "'token'"}
      - {when: has(form.client_assertion) && isCdrRequestObject, then: "'par'"}
      - {when: has(form.client_assertion) && (has(form.cdr_arrangement_id) || has(form.cdr_arrangement_jwt)), then: "'arrangement-revocation'"}
      - {when: has(form.cdr_arrangement_jwt) || has(form.cdr_arrangement_id) && bearerJwt != null, then: "'withdrawal-notice'"}
      # A holder's own gateway also introspects tokens, and has no assertion.
      - {when: "!has(form.client_assertion) || !has(form.token)", then: "null"}
      - {when: has(answer.active) && (has(answer.cdr_arrangement_id) || namedToken != null), then: "'introspection'"}
      - {when: "namedToken != null && served && (response.size == 0 || answer == {})", then: "'revocation'"}

  isDiscovery: >-
    request.path.endsWith('/.well-known/openid-configuration')
    && (has(answer.cdr_arrangement_revocation_endpoint) || hasCdrScope(answer.scopes_supported)
        || answer.acr_values_supported.exists(acr, acr.startsWith('urn:cds.au:cdr:')))
  isCdrTokenCall: >-
    has(answer.cdr_arrangement_id) || hasCdrScope(words(form.scope) + words(answer.scope))
    || pushedBy('code', form.code) != null || namedToken != null
  isCdrRequestObject: >-
    has(requested.claims.sharing_duration) || has(requested.claims.cdr_arrangement_id) || hasCdrScope(words(requested.scope))
  isDataCall: has(request.query.access_token) || accessToken != null
  # The Register also fetches tokens from a holder, and is no recipient.
  isFromRegister: form.scope.startsWith('admin:') || form.client_id == 'cdr-register'

functions:
  hasCdrScope(scopes): scopes.exists(scope, scope.matches('^(cdr:registration|(bank|energy|telco|common):[a-z_.]+:read)$'))
