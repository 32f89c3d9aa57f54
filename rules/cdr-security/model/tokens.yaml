# Tokens and arrangements, and when they end.

tables:
  endings:
    revoked: it had been revoked
    withdrawn: its arrangement had been revoked
    amended: its arrangement had been amended
    expired: it had expired

memory:
  # By its fingerprint: what is known of a token.
  tokens: {per: ["'all holders'"], limit: 100000}
  # By holder and token: when it was revoked.
  revoked: {per: ["'all holders'"], limit: 100000}
  # By holder and id: its `client`, the exchange and time of its latest `grant`, and when it was `revokedAt`.
  arrangements: {per: ["'all holders'"]}
  # By id: the holder that has the arrangement.
  arrangementHolders: {per: ["'all holders'"]}
  usedCodes: {per: [holder]}
  # By holder and customer: the arrangement under which data was last served.
  lastServed: {per: ["'all holders'"]}

remember:
  - in: tokens
    on: [token]
    given: served && answer[member] != null
    each: {member: "['access_token', 'refresh_token', 'id_token']"}
    key: answer[member]
    value: "grant.merge({'kind': member, 'expires': member == 'access_token' ? ended + answer.expires_in : grant.sharingEnds})"
  - in: usedCodes
    on: [token]
    given: served && isCodeGrant && has(form.code)
    key: form.code
    value: "true"
  - in: arrangements
    on: [token]
    given: served && isCodeGrant && has(answer.cdr_arrangement_id)
    key: [holder, answer.cdr_arrangement_id]
    value: {client: clientId, grant: exchange.id, grantedAt: ended}
  - in: arrangementHolders
    on: [token]
    given: served && has(answer.cdr_arrangement_id)
    key: answer.cdr_arrangement_id
    value: holder
  - in: arrangements
    on: [arrangement-revocation, withdrawal-notice]
    given: served && exchange.injected == null && arrangementId != null && arrangement.revokedAt == null
    key: [arrangementHolder, arrangementId]
    value: "arrangement.orValue({}).merge({'revokedAt': ended})"
  - in: revoked
    on: [revocation]
    given: served && exchange.injected == null && has(form.token) && namedToken.client in [null, clientId]
    key: [holder, form.token]
    value: ended
  - in: lastServed
    on: [data]
    given: served && has(accessToken.customer)
    key: [accessToken.holder, accessToken.customer]
    value: accessToken.arrangement

let:
  isCodeGrant: form.grant_type == 'authorization_code'
  isRefresh: form.grant_type == 'refresh_token'
  idToken: jwt(answer.id_token)
  verifier: pkceVerifier(form.code_verifier)
  # The pushed request of a code. A tap on the back channel alone finds it by the challenge or the nonce.
  codeRequest:
    let:
      found: >-
        memory.codes[form.code].orValue(memory.pushed[['challenge', verifier.s256]]).orValue(memory.pushed[['nonce', idToken.claims.nonce]])
    result: "isCodeGrant && found.readable && isSameHolder(found) ? found : null"
  isUsedCode: isCodeGrant && memory.usedCodes[form.code] != null

  # The token that a refresh, introspection or revocation names, if this holder was seen to issue it.
  namedText: form.refresh_token.orValue(form.token)
  namedToken: "isSameHolder(memory.tokens[namedText]) ? memory.tokens[namedText] : null"
  # What all the tokens of one answer share.
  grant:
    holder: holder
    issuer: issuer
    client: clientId
    scope: answer.scope.orValue(form.scope).orValue(codeRequest.scope).orValue(namedToken.scope)
    arrangement: answer.cdr_arrangement_id.orValue(namedToken.arrangement)
    grant: "isCodeGrant ? exchange.id : namedToken.grant.orValue(exchange.id)"
    customer: idToken.claims.sub.orValue(namedToken.customer)
    refreshToken: answer.refresh_token.orValue(form.refresh_token)
    # The customer consented between the pushed request and the token call.
    earliestEnd: "isCodeGrant ? codeRequest.pushedAt + codeRequest.duration : namedToken.earliestEnd"
    sharingEnds: "isCodeGrant ? ended + codeRequest.duration : namedToken.sharingEnds"
    callerCertificate: callerCertificate.thumbprint
    relayedCertificate: relayedCertificate.thumbprint

  bearerText: request.headers.authorization.extract(r'(?i)^bearer +(\S+)')[0]
  bearerJwt: jwt(bearerText)
  # A JWT that was issued before the capture still shows its scope and expiry.
  accessToken:
    first:
      - when: memory.tokens[bearerText] != null
        then: memory.tokens[bearerText]
      - when: hasCdrScope(words(claimedScope))
        then: {kind: "'access_token'", scope: claimedScope, expires: bearerJwt.claims.exp}
  claimedScope: "[bearerJwt.claims.scope].flatten().join(' ')"

  # The scope that a call for energy or customer data needs.
  dataPath: request.path.extract('/cds-au/v[0-9]+(/(?:energy|common)/.*)$')[0]
  requiredScope:
    first:
      - {when: dataPath == null, then: "null"}
      - {when: "dataPath.matches('^/energy/electricity/servicepoints(/[^/]+)?/usage$')", then: "'energy:electricity.usage:read'"}
      - {when: "dataPath.matches('^/energy/electricity/servicepoints(/[^/]+)?/der$')", then: "'energy:electricity.der:read'"}
      - {when: dataPath == '/energy/electricity/servicepoints', then: "'energy:electricity.servicepoints.basic:read'"}
      - {when: "dataPath.matches('^/energy/electricity/servicepoints/[^/]+$')", then: "'energy:electricity.servicepoints.detail:read'"}
      - {when: "dataPath.matches('^/energy/accounts/(balances|[^/]+/balance|([^/]+/)?(invoices|billing))$')", then: "'energy:billing:read'"}
      - {when: "dataPath.matches('^/energy/accounts/[^/]+/payment-schedule$')", then: "'energy:accounts.paymentschedule:read'"}
      - {when: "dataPath.matches('^/energy/accounts/[^/]+/concessions$')", then: "'energy:accounts.concessions:read'"}
      - {when: dataPath == '/energy/accounts', then: "'energy:accounts.basic:read'"}
      - {when: "dataPath.matches('^/energy/accounts/[^/]+$')", then: "'energy:accounts.detail:read'"}
      - {when: dataPath == '/common/customer', then: "'common:customer.basic:read'"}
      - {when: dataPath == '/common/customer/detail', then: "'common:customer.detail:read'"}
  neededScope:
    first:
      - {when: kind == 'registration-management', then: "'cdr:registration'"}
      - {when: kind == 'userinfo', then: "'openid'"}
      - {else: requiredScope}
  lacksScope: has(accessToken.scope) && !words(accessToken.scope).exists(scope, grants(scope, neededScope))

  # Why the token that this exchange uses or names is no longer good.
  usedToken: "'bearer' in endpoint.tags ? accessToken : namedToken"
  ending:
    let:
      text: "'bearer' in endpoint.tags ? bearerText : namedText"
      owner: usedToken.holder.orValue(holder)
      itsArrangement: memory.arrangements[[owner, usedToken.arrangement.orValue(answer.cdr_arrangement_id)]]
    result:
      first:
        - {when: text == null, then: "null"}
        - {when: "memory.revoked[[owner, text]] <= now", then: "'revoked'"}
        - {when: itsArrangement.revokedAt <= now, then: "'withdrawn'"}
        - {when: itsArrangement.grant > usedToken.grant && itsArrangement.grantedAt <= now, then: "'amended'"}
        - {when: isPast(usedToken.expires), then: "'expired'"}
  endingText: tables.endings[ending]

  # The arrangement that a revocation or a notice names.
  noticeJwt: jwt(form.cdr_arrangement_jwt)
  arrangementId: noticeJwt.claims.cdr_arrangement_id.orValue(form.cdr_arrangement_id)
  arrangementHolder: "kind == 'withdrawal-notice' ? memory.arrangementHolders[arrangementId] : holder"
  arrangement: memory.arrangements[[arrangementHolder, arrangementId]]
  isOthersArrangement: kind == 'arrangement-revocation' && has(arrangement.client) && clientId != null && arrangement.client != clientId

  # The traffic shows a ground for refusal that is no fault of the client's.
  mayBeRefused: >-
    ending != null && kind in ['token', 'userinfo', 'registration-management'] || isUsedCode || isDuplicate || isRemovedClient
    || lacksScope || lacksCertificate || sharingDuration < 0 || memory.arrangements[[holder, amendedId]].revokedAt != null
  isUnknownArrangement: response.status == 422 && (arrangement == null || has(arrangement.revokedAt) || isOthersArrangement)

functions:
  isSameHolder(record): record != null && (record.holder == holder || record.issuer == null && issuer != null)
  # A detailed scope includes the basic one.
  grants(scope, needed): needed in [scope, scope.replace('.detail:', '.basic:')]
