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
  # By holder and id: its `client` and `customer`, the pushed `request`, exchange and time of its latest `grant`, and when it was `revokedAt`.
  arrangements: {per: ["'all holders'"]}
  # By id: the holders that have such an arrangement.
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
    # A grant ends the tokens before it only if it may be an amendment.
    given: served && isCodeGrant && has(answer.cdr_arrangement_id) && (grantedArrangement == null || !isUsedCode && !isNewConsent)
    key: [holder, answer.cdr_arrangement_id]
    value: {client: clientId, customer: idToken.claims.sub, request: codeRequest.id, grant: exchange.id, grantedAt: ended}
  - in: arrangementHolders
    on: [token]
    given: served && has(answer.cdr_arrangement_id)
    key: answer.cdr_arrangement_id
    value: (memory.arrangementHolders[answer.cdr_arrangement_id].orValue([]) + [holder]).distinct()
  - in: arrangements
    on: [arrangement-revocation, withdrawal-notice]
    given: served && arrangementHolder != null && arrangementId != null && arrangement.revokedAt == null
    key: [arrangementHolder, arrangementId]
    value: "arrangement.orValue({}).merge({'revokedAt': ended})"
  - in: revoked
    on: [revocation]
    given: served && has(form.token) && !differ(namedToken.client, clientId)
    key: [holder, form.token]
    value: ended
  - in: lastServed
    on: [data]
    given: served && has(accessToken.customer) && has(accessToken.arrangement)
    key: [accessToken.holder, accessToken.customer]
    value: accessToken.arrangement

let:
  isCodeGrant: form.grant_type == 'authorization_code'
  isRefresh: form.grant_type == 'refresh_token'
  idToken: jwt(answer.id_token)
  verifier: pkceVerifier(form.code_verifier)
  isVerifierWellFormed: verifier.length >= 43 && verifier.length <= 128 && verifier.legalCharacters
  # The pushed request of a code. A tap on the back channel alone finds it by the challenge or the nonce.
  codeRequest:
    let:
      byNonce: pushedBy('nonce', idToken.claims.nonce)
      found:
        first:
          - {when: "pushedBy('code', form.code) != null", then: "pushedBy('code', form.code)"}
          # An ADR may have pushed one challenge twice.
          - {when: has(byNonce.challenge) && byNonce.challenge == verifier.s256, then: byNonce}
          - {else: "pushedBy('challenge', verifier.s256).orValue(byNonce)"}
    result: "isCodeGrant && found.readable ? found : null"
  isNewConsent: codeRequest != null && codeRequest.arrangement == null
  grantedArrangement: memory.arrangements[[holder, answer.cdr_arrangement_id]]
  amendedArrangement: memory.arrangements[[holder, amendedId]]
  isUsedCode: isCodeGrant && memory.usedCodes[form.code] != null

  # The token that a refresh, introspection or revocation names, if this holder was seen to issue it.
  namedText: form.refresh_token.orValue(form.token)
  namedToken: "memory.tokens[namedText].holder == holder ? memory.tokens[namedText] : null"
  # What all the tokens of one answer share.
  grant:
    holder: holder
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

  # The scope that a call for data needs.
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
  lacksScope: neededScope != null && type(accessToken.scope) == 'string' && !words(accessToken.scope).exists(scope, grants(scope, neededScope))
  isOthersRegistration: differ(managedClient, accessToken.client)

  # The token that this exchange uses or names, and each reason why it is no longer good.
  usedToken: "'bearer' in endpoint.tags ? accessToken : namedToken"
  endings:
    let:
      text: "'bearer' in endpoint.tags ? bearerText : namedText"
      owner: usedToken.holder.orValue(holder)
      itsArrangement: memory.arrangements[[owner, usedToken.arrangement.orValue(answer.cdr_arrangement_id)]]
      applies:
        revoked: memory.revoked[[owner, text]] <= now
        withdrawn: itsArrangement.revokedAt <= now
        amended: itsArrangement.grant > usedToken.grant && itsArrangement.grantedAt <= now
        expired: isPast(usedToken.expires)
    result: "['revoked', 'withdrawn', 'amended', 'expired'].filter(name, text != null && applies[name])"
  ending: endings.first()
  # Where the DH may refuse a token, but need not.
  mayHaveExpired: "(usedToken.kind == 'refresh_token' ? usedToken.earliestEnd : usedToken.expires) - tables.clock_skew <= now"
  lostRefreshToken: accessToken != null && memory.revoked[[accessToken.holder, accessToken.refreshToken]] <= now
  endingText: tables.endings[ending]

  # The arrangement that a revocation or a notice names.
  noticeJwt: jwt(form.cdr_arrangement_jwt)
  arrangementId: noticeJwt.claims.cdr_arrangement_id.orValue(form.cdr_arrangement_id)
  arrangementHolder:
    first:
      - {when: kind != 'withdrawal-notice', then: holder}
      - {when: "size(memory.arrangementHolders[arrangementId]) == 1", then: "memory.arrangementHolders[arrangementId].first()"}
  arrangement: memory.arrangements[[arrangementHolder, arrangementId]]
  isOthersArrangement: kind == 'arrangement-revocation' && differ(arrangement.client, clientId)

  # The traffic shows a ground for refusal that is no fault of the client's.
  mayBeRefused:
    first:
      - {when: isRemovedClient || lacksCertificate, then: "true"}
      - {when: "'bearer' in endpoint.tags", then: ending != null || mayHaveExpired || lostRefreshToken || lacksScope || isOthersRegistration}
      - {when: kind == 'registration', then: isDuplicate}
      - {when: kind == 'par', then: sharingDuration < 0 || has(amendedArrangement.revokedAt)}
      - {when: kind == 'token', then: ending != null || mayHaveExpired || isUsedCode}
      - {when: kind == 'introspection', then: "namedToken.kind in ['access_token', 'id_token']"}
      - {else: isUnknownArrangement}
  isUnknownArrangement: status == 422 && (arrangement == null || has(arrangement.revokedAt) || isOthersArrangement)
  # A revocation is refused with an error that it must not get.
  isWrongRefusal:
    first:
      - {when: kind == 'revocation', then: "answer.error in ['invalid_token', 'unsupported_token_type'] && namedToken.kind != 'id_token'"}
      - when: kind == 'arrangement-revocation'
        then: status in [400, 404] && has(arrangement.revokedAt) && !hasFaultyAssertion && answer.error != 'invalid_client' && !lacksCertificate
  # The DH turned a token down, and only one ending explains that.
  isRefusedForEnding:
    first:
      - {when: size(endings) != 1 || mayHaveExpired || isRemovedClient || lacksCertificate, then: "false"}
      - {when: "'bearer' in endpoint.tags", then: "status in [400, 401, 403] && !lacksScope && !lostRefreshToken && !hasOtherCertificate"}
      - {when: "hasFaultyAssertion || differ(namedToken.kind, 'refresh_token') || differ(namedToken.client, clientId)", then: "false"}
      - {when: kind == 'introspection', then: answer.active == false}
      - {else: refused && answer.error != 'invalid_client'}

functions:
  # A detailed scope includes the basic one.
  grants(scope, needed): needed in [scope, scope.replace('.detail:', '.basic:')]
