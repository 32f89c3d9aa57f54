# Tokens, who holds them, and which targets each VEN has been granted.
tables:
  # Scopes of an identity provider that grant nothing at a VTN.
  identityScopes: [openid, profile, email, offline_access]
  # A 403 says that the token is bad if it has a word from each of the first two lists, and none from the third.
  credentialWords: [token, jwt, credential, signature, authenticat]
  badTokenWords:
    - [invalid, not valid, expired, unknown, not known, not recogni, unrecogni, malformed, revoked, rejected, incorrect]
    - [bad token, bad credentials, not authenticated, unauthenticated, authentication failed, verification failed, validation failed]
  rightsWords: [scope, permission, role, privilege, grant, access to, is valid]

memory:
  # By token. The issuer may be any host, so this belongs to no VTN.
  tokens:
    per: ["'everyone'"]
  # By caller: the role and the clientID that its own writes have shown.
  callers:
    per: [vtn]
  # By clientID: the targets of its ven and resources. `whole` if the ven's creation was seen.
  grants:
    per: [vtn]
  # By caller: when the VTN last told a VEN that it has no ven.
  unenrolled:
    per: [vtn]

remember:
  - in: tokens
    on: [auth.token, oauth.token]
    given: succeeded && has(received.access_token)
    key: received.access_token
    value:
      client: sent.client_id
      scopes: scopesIn(received.scope.orValue(sent.scope))
      version: versionOfScopes(scopesIn(received.scope))
      expires: "received.expires_in > 0 ? now.ended + received.expires_in : null"

  - in: callers
    on: [write]
    let:
      stampedId: "endpoint.action == 'create' && !has(sent.clientID) ? received.clientID : null"
      entry: {role: writerRole, clientID: stampedId.orValue(knownCaller.clientID)}
    given: succeeded && caller != null && entry != knownCaller
    key: caller
    value: entry

  - in: grants
    on: [vens.create, vens.update, vens.delete, resources.create, resources.update, resources.delete]
    each:
      owner: "[received.clientID, stored.owner, entryOf('ven', received.venID).owner].filter(id, succeeded && id != null).distinct()"
    let:
      before: grantsOf(owner)
      holder: kind + '/' + objectId
      others: before.targets.without(holder)
      hasTargets: endpoint.action != 'delete' && [received.targets, sent.targets].exists(targets, size(targets) > 0)
    key: owner
    value:
      whole: before.whole == true || endpoint.name == 'vens.create'
      targets: "hasTargets ? others.merge({holder: received.targets.orValue(sent.targets)}) : others"
      when: now

  # A read may show targets that were granted out of gridtap's sight.
  - in: grants
    on: [vens.list, vens.read, resources.list, resources.read]
    each: {owner: "served.filter(object, size(object.targets) > 0).groupBy(object, object.clientID)"}
    let:
      before: grantsOf(owner)
      shown: served.filter(object, object.clientID == owner).map(object, [kind + '/' + object.id, object.targets]).toMap()
    given: before == null || isSettled(before)
    key: owner
    value:
      whole: before.whole == true
      targets: before.targets.merge(shown)
      when: before.when.orValue(now)

  - in: unenrolled
    on: [vens.list]
    given: succeeded && callerRole == 'VEN' && (size(served) > 0 || (isWholeList && size(request.query.without(['skip', 'limit'])) == 0))
    key: caller
    value: "size(served) == 0 ? {'whole': true, 'targets': {}, 'when': now} : null"

let:
  bearer: request.headers.authorization.extract('(?i-u)^bearer +([!-~]+)$')[0]
  knownToken: "bearer == null ? null : memory.tokens[bearer]"
  # Who sent the request: a client id, or the token where its issue was not seen.
  caller: knownToken.client.orValue(bearer)
  knownCaller: "caller == null ? null : memory.callers[caller]"
  # What the VTN calls the caller in an object's clientID.
  clientId: knownCaller.clientID.orValue(knownToken.client)
  callerGrants: noGrants(caller).orValue(grantsOf(clientId))
  # A JWT names its client even where its issue was not seen.
  isDeclaredVen:
    let:
      claims: jwt(bearer).claims
    result: facts.ven_clients.exists(id, id in [clientId, knownToken.client, claims.client_id, claims.azp, claims.sub])
  # Two reasons why the caller may not write this kind of object.
  isVenOutOfRole: isDeclaredVen && isTargetedKind
  lacksScope: >-
    knownToken.scopes.exists(scope, isOpenAdrScope(scope)) && !knownToken.scopes.exists(scope, scope.startsWith(kindInfo.scope))
  # A scope of the VTN's own, which may allow anything.
  hasPrivateScope: knownToken.scopes.exists(scope, !isOpenAdrScope(scope) && !(scope in tables.identityScopes))

  # The role that an accepted write shows.
  writerRole:
    first:
      - {when: isTargetedKind || sent.objectType.startsWith('BL_'), then: "'BL'"}
      - {when: kind == 'report' || sent.objectType.startsWith('VEN_'), then: knownCaller.role.orValue('VEN')}
      - {else: knownCaller.role}
  # 'BL', 'VEN', or null while nothing has shown which.
  callerRole:
    first:
      - {when: isDeclaredVen, then: "'VEN'"}
      - {when: "knownToken.scopes.exists(scope, scope in ['write_programs', 'write_events'])", then: "'BL'"}
      - {when: "'write_reports' in knownToken.scopes", then: "'VEN'"}
      - {when: knownCaller.role != null, then: knownCaller.role}
      - {when: "'read_all' in knownToken.scopes", then: "null"}
      - {when: "'read_targets' in knownToken.scopes || grantsOf(clientId).whole == true", then: "'VEN'"}
  # The role that a finding about the client names. It is a guess while callerRole is null.
  clientRole:
    first:
      - {when: isWebhook, then: "'VTN'"}
      - {when: endpoint.name == 'auth.token' && sent.client_id in facts.ven_clients, then: "'VEN'"}
      - {when: endpoint.name == 'auth.token', then: "string(received.scope).matches('write_(programs|events)') ? 'BL' : 'VEN'"}
      - {when: callerRole != null, then: callerRole}
      - {when: (isTargetedKind && request.method != 'GET') || sent.objectType.startsWith('BL_'), then: "'BL'"}
      - {else: "'VEN'"}

  # In 3.0 a refused token request gets an OAuth error, and in 3.1 a problem object.
  isTokenError: >-
    endpoint.name == 'auth.token' && response.status == 400
    && (version == '3.0' || (version == null && has(response.body.error)))
  # Five minutes allow for clocks that differ.
  isTokenExpired: exchange.time > knownToken.expires + 300
  # The request had no good credentials, as far as the traffic or the VTN says.
  hasBadCredentials:
    let:
      text: refusalText.lowerAscii()
    result:
      first:
        - {when: "!has(request.headers.authorization) || isTokenExpired", then: "true"}
        - {when: "response.headers['www-authenticate'].contains('invalid_token')", then: "true", source: "RFC 6750, 3.1"}
        - else: >-
            text.containsAny(tables.credentialWords) && text.containsAny(tables.badTokenWords.flatten())
            && !text.containsAny(tables.rightsWords)
  # A VEN sends a ven or resource with targets, which only business logic may write.
  grantsItselfTargets: >-
    kind in ['ven', 'resource'] && size(sent.targets) > 0 && version == '3.1'
    && (callerRole == 'VEN' || (sent.objectType.startsWith('VEN_') && callerRole != 'BL'))
  # Object privacy came with 3.1.
  isPrivateRead: succeeded && version != '3.0' && callerRole == 'VEN'
  # The vens, resources, reports and subscriptions that a VEN has read, changed, or made in a name of its choice.
  reachedObjects:
    first:
      - {when: isTargetedKind || !isPrivateRead, then: "[]"}
      - {when: endpoint.action == 'create' && !has(sent.clientID), then: "[]"}
      # The answer to a change may be empty, or already name the new owner.
      - when: request.method != 'GET' && isLive(stored) && stored.owner != null && stored.owner != received.clientID
        then: "[{'id': params.id, 'clientID': stored.owner}] + served"
      - {else: served}

functions:
  # The names in a `scope`, without the prefix that an issuer may give them, as in `vtn/read_all`.
  scopesIn(scope):
    let:
      words: "type(scope) == 'list' ? scope : scope.replace(',', ' ').split(' ')"
    result: words.filter(word, word != '').map(word, word.lowerAscii().extract('(?:^|[/:.|#_-])((?:read|write)_[a-z_]+)$')[0].orValue(word))
  isOpenAdrScope(scope): scope.matches('^(read_(all|targets|ven_objects|bl)|write_(programs|events|reports|subscriptions|vens))')
  grantsOf(owner): "owner == null ? null : sinceReset(memory.grants[owner])"
  # Empty grants, if the VTN has told this client that it has no ven and none has been written since.
  noGrants(client):
    let:
      entry: "client == null ? null : sinceReset(memory.unenrolled[client])"
    result: "memory.changes['ven'].exchange > entry.when.exchange ? null : entry"
  # Business logic often works on the VTN directly, so its writes must be known to cross gridtap.
  areAllKnown(grants): >-
    grants.whole == true && (size(grants.targets) > 0 || memory.changes['event'] != null || memory.changes['program'] != null)
  isGranted(target, grants): grants.targets.values().exists(targets, target in targets)
  # An object's targets. Where the VTN shows none, it may have hidden those that were written.
  targetsOf(object):
    let:
      entry: entryOf(kind, object.id)
      isUnchanged: entry.modified == object.modificationDateTime && isSettled(entry)
    result: "!(size(object.targets) > 0) && isUnchanged ? entry.targets : object.targets"
