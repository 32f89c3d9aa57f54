# What a Connect My Data session shows of its tokens, and what is wrong with a request.
#
# A token is of one of three kinds: `customer` (the access_token of one authorization), `client` (the
# client_access_token) or `registration` (the registration_access_token).

tables:
  neededToken:
    application: registration
    authorization: client
    authorizations: client
    bulk: client
    status: client
    subscription: customer
  # How long after its expiry a token may still be taken, since clocks differ.
  tokens: {leewaySeconds: 60}
  dateParameters: [published-min, published-max, updated-min, updated-max]
  countParameters: [max-results, start-index, depth]

memory:
  # The token server may be another host than the resource server.
  tokens: {per: ["'all'"]}
  # From a refresh token to the access token that came with it.
  accessTokens: {per: [request.origin]}
  usedCodes: {per: [request.origin]}
  tokenAddresses: {per: [request.origin]}
  # Browsers leave the Authorization header out of a HAR file, so its absence counts only once one has been seen.
  authorizationSeen: {per: [request.origin]}

remember:
  - {in: tokenAddresses, on: [token], key: request.path, value: true}
  - {in: authorizationSeen, given: request.headers.authorization != null, key: "'header'", value: true}
  - in: usedCodes
    on: [token]
    given: isTokenIssued && grantType == 'authorization_code'
    key: tokenRequest.code
    value: true

  - in: tokens
    on: [token]
    given: isTokenIssued && grantType == 'refresh_token' && refreshedToken != response.body.access_token
    key: refreshedToken
    value: "memory.tokens[refreshedToken].merge({'isReplaced': true, 'replacedAt': answerTime})"
  - in: tokens
    on: [token]
    given: isTokenIssued
    let: {seconds: int(response.body.expires_in)}
    key: response.body.access_token
    value:
      kind:
        first:
          - {when: grantType == 'client_credentials', then: "'client'"}
          - {when: grantType == 'authorization_code', then: "'customer'"}
          - {else: "memory.tokens[refreshedToken].kind"}
      expiresAt: "answerTime != null && seconds > 0 ? answerTime + seconds : null"
  - in: accessTokens
    on: [token]
    given: isTokenIssued
    key: response.body.refresh_token.orValue(tokenRequest.refresh_token)
    value: response.body.access_token
  - in: tokens
    on: [application]
    key: registrationToken
    value: {kind: "'registration'"}

let:
  # A status that gridtap injected is not the server's.
  isInjected: int(exchange.injected) != null
  answerTime: "exchange.time == null ? null : exchange.time + exchange.tookMs.orValue(0) / 1000.0"
  application: root.child('atom:content/espi:ApplicationInformation').orValue(root.child('atom:entry/atom:content/espi:ApplicationInformation'))
  registrationToken: application.child('espi:registration_access_token').text()
  authorizations: entries.flatMap(entry, entry.children('atom:content/espi:Authorization'))

  # A call for a token. The Alliance's tool sends the parameters in the query.
  tokenRequest: request.query.merge(request.body)
  grantType: tokenRequest.grant_type
  isTokenIssued: endpoint.name == 'token' && response.status == 200 && response.body.access_token != null
  refreshedToken: memory.accessTokens[tokenRequest.refresh_token]
  isCodeReused: grantType == 'authorization_code' && memory.usedCodes[tokenRequest.code] != null
  missingParameter:
    first:
      - {when: size(grantType) == 0, then: "'grant_type'"}
      - {when: grantType == 'authorization_code' && size(tokenRequest.code) == 0, then: "'code'"}
      - {when: grantType == 'refresh_token' && size(tokenRequest.refresh_token) == 0, then: "'refresh_token'"}

  # A call for a resource. The name is a key of `tables.neededToken`, or another endpoint's.
  resourceName:
    first:
      - {when: params.bulk != null, then: "'bulk'"}
      - {when: params.subscription != null, then: "'subscription'"}
      - {else: endpoint.name}
  token: request.headers.authorization.extract(r'(?i)^bearer\s+(\S+)')[0].orValue(request.query.access_token)
  knownToken: memory.tokens[token]
  lacksToken: >-
    token == null && request.headers.authorization == null && request.headers.cookie == null
    && (response.status in [401, 403] || memory.authorizationSeen['header'] != null)
  # Some data custodians give out the registration token for client credentials.
  hasWrongToken: >-
    knownToken.kind != null && tables.neededToken[resourceName] != null
    && knownToken.kind != tables.neededToken[resourceName] && token != registrationToken
  # Why the request must be refused for its token: `none`, the token's kind, `replaced` or `expired`. Else null.
  tokenFault:
    first:
      - {when: lacksToken, then: "'none'"}
      - {when: hasWrongToken, then: knownToken.kind}
      - {when: knownToken.isReplaced && !(exchange.time < knownToken.replacedAt), then: "'replaced'"}
      - when: knownToken.expiresAt != null && exchange.time > knownToken.expiresAt + tables.tokens.leewaySeconds
        then: "'expired'"
  badParameters: >-
    tables.dateParameters.filter(name, size(request.query[name]) > 0 && !mayBeDate(request.query[name]))
    + tables.countParameters.filter(name, size(request.query[name]) > 0 && !request.query[name].matches(r'^\d+$'))
  # With several faults in a request, a refusal says nothing of any one of them.
  isRefusedForQuery: size(badParameters) > 0 && response.status == 400

functions:
  # ESPI has a date and time with a zone, but data custodians also take a plain date, or seconds since 1970.
  mayBeDate(text): >-
    text.matches(r'^\d+$')
    || isDate(text.substring(0, 10)) && text.matches(r'^.{10}([T ]([01]\d|2[0-3]):[0-5]\d[\d:.Z+ -]*)?$')
  # An unescaped + in a query reads as a space.
  queryTime(name): timestamp(request.query[name].replace(' ', '+'))
