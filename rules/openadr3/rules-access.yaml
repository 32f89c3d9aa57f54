# Tokens, who holds them, and what they may do and see.
memory:
  # By a token's fingerprint. The issuer may be any host, so this belongs to no VTN.
  tokens:
    per: ["'everyone'"]
  # By client id, or by token where its issue was not seen: what a caller's own acts have shown.
  callers:
    per: [vtn]
  # By clientID: the targets of its ven and resources. `whole` if the ven's creation was seen.
  grants:
    per: [vtn]

remember:
  - in: tokens
    on: [auth.token, oauth.token]
    let:
      scope: received.scope.orValue(sent.scope)
    given: succeeded && has(received.access_token)
    key: received.access_token
    value:
      client: sent.client_id
      scopes: "type(scope) == 'list' ? scope : scope.split(' ')"

  - in: callers
    on: [write]
    let:
      role: >-
        kind in ['program', 'event'] || sent.objectType.startsWith('BL_') ? 'BL'
        : kind == 'report' || sent.objectType.startsWith('VEN_') ? acts.role.orValue('VEN')
        : acts.role
      stamped: endpoint.action == 'create' && !has(sent.clientID)
      entry: {role: role, clientID: "(stamped ? received.clientID : null).orValue(acts.clientID)"}
    given: succeeded && caller != null && entry != acts
    key: caller
    value: entry

  - in: grants
    on: [vens.create, vens.update, vens.delete, resources.create, resources.update, resources.delete]
    each:
      owner: >-
        !succeeded ? [] : [received.clientID, stored.owner, entryOf('ven', received.venID).owner]
        .filter(id, id != null).distinct()
    let:
      before: grantsOf(owner)
      holder: kind + '/' + objectId
      others: before.targets.without(holder)
    key: owner
    value:
      whole: before.whole == true || endpoint.name == 'vens.create'
      targets: >-
        endpoint.action == 'delete' || size(received.targets) + size(sent.targets) == 0 ? others
        : others.merge({holder: received.targets.orValue(sent.targets)})
      when: now

  # A read may show targets that were granted out of gridtap's sight.
  - in: grants
    on: [vens.list, vens.read, resources.list, resources.read]
    each: {owner: "served.filter(object, size(object.targets) > 0).groupBy(object, object.clientID)"}
    let:
      before: grantsOf(owner)
      shown: served.filter(object, object.clientID == owner).map(object, [kind + '/' + object.id, object.targets]).toMap()
    given: before != null && isSettled(before)
    key: owner
    value: "before.merge({'targets': before.targets.merge(shown)})"

let:
  bearer: request.headers.authorization.extract('(?i-u)^bearer +([!-~]+)$')[0]
  token: "bearer == null ? null : memory.tokens[bearer]"
  caller: token.client.orValue(bearer)
  acts: "caller == null ? null : memory.callers[caller]"
  clientId: acts.clientID.orValue(token.client)

  # 'BL', 'VEN', or null while nothing has shown which.
  callerRole: >-
    clientId in facts.ven_clients ? 'VEN'
    : token.scopes.exists(scope, scope in ['write_programs', 'write_events']) ? 'BL'
    : 'write_reports' in token.scopes ? 'VEN'
    : acts.role != null ? acts.role
    : 'read_all' in token.scopes ? null
    : 'read_targets' in token.scopes || grantsOf(clientId).whole == true ? 'VEN'
    : null
  clientRole: >-
    endpoint.name == 'webhook.notification' ? 'VTN'
    : endpoint.name == 'auth.token' ? (string(received.scope).matches('write_(programs|events)') ? 'BL' : 'VEN')
    : callerRole != null ? callerRole
    : (kind in ['program', 'event'] && request.method != 'GET') || sent.objectType.startsWith('BL_') ? 'BL'
    : 'VEN'
  isTokenError: >-
    endpoint.name == 'auth.token' && response.status == 400
    && (version == '3.0' || (version == null && has(response.body.error)))
  isPrivateRead: succeeded && version != '3.0' && callerRole == 'VEN'
  granted: grantsOf(clientId)

functions:
  grantsOf(owner): "owner == null ? null : current(memory.grants[owner])"
  # Business logic often works on the VTN directly, so its writes must be known to cross gridtap.
  isComplete(grants): >-
    grants.whole == true && (size(grants.targets) > 0 || memory.changes['event'] != null || memory.changes['program'] != null)
  # The VTN may have hidden some, so those that were written count too.
  targetsOf(object): >-
    cel.bind(entry, entryOf(kind, object.id),
      size(object.targets) == 0 && entry.modified == object.modificationDateTime && isSettled(entry) ? entry.targets : object.targets)
  isGranted(target, grants): grants.targets.values().exists(targets, target in targets)

rules:
  - id: token.request
    title: A token request is a client credentials form
    source: OpenAPI document, POST /auth/token
    party: client
    role: ${clientRole}
    on: [auth.token]
    let:
      usesBasic: request.headers.authorization.lowerAscii().startsWith('basic ') && !has(request.body.client_secret)
    then:
      - check: request.format == 'form'
        message: the request is not a form
        at: request.mediaType
        expected: application/x-www-form-urlencoded
        actual: ${request.mediaType.orValue('no media type')}, holding ${request.format}
      - if: "!usesBasic"
        schema: TokenRequest
        of: request.body
      - if: usesBasic
        check: request.body.grant_type == 'client_credentials'
      - check: "!usesBasic"
        else: warn
        message: OAuth allows credentials in a Basic header, but OpenADR defines them only in the form
        at: request.body.client_secret
        expected: present
        actual: absent

  - id: token.response
    title: The token endpoint answers with a token or an OAuth error
    source: OpenAPI document, POST /auth/token
    party: server
    on: [auth.token]
    given: succeeded || isTokenError
    then:
      - schema: "${succeeded ? 'Token' : 'TokenError'}"
        of: response.body

  - id: auth.unauthorized
    title: Missing or bad credentials get 401, not 403
    source: Definitions, OAuth 2.0 client credential flow
    party: server
    on: [vtn]
    # 3.0.1 lists no 401. A token that looks bad to the VTN shows only in the VTN's own words.
    given: >-
      response.status in [401, 403] && version == '3.1' && (
        !has(request.headers.authorization) || explanation.matches(
          '(?i-u)token (is |has )?(invalid|expired|not known)|(invalid|expired|unknown) (access |bearer )?token'))
    then:
      - check: response.status == 401
        else: warn
        message: 403 does not tell the client to get a new token or check its credentials

  - id: auth.scope
    title: A write needs a token with its scope
    source: OpenAPI document, security; Definitions, OpenAPI Specification
    party: server
    on: [objects]
    given: >-
      request.method != 'GET' && (succeeded || response.status in [401, 403])
      && namesScopes(token.scopes.join(' ')) && !token.scopes.exists(scope, scope.startsWith(model.scope))
    then:
      - check: "!succeeded"
        message: a token without ${model.scope} was allowed to write ${kind}s
        at: response.status
        expected: "403"
        actual: ${response.status} for the scopes ${token.scopes.join(' ')}

  - id: privacy.targets
    title: A VEN sees only the programs and events that are targeted at it
    source: Definitions, Object Privacy; User Guide 8.13
    erratum: >-
      The Definitions have a VEN name its targets in the query, while the User Guide's example does not.
      Either passes.
    party: server
    on: [programs.list, programs.read, events.list, events.read]
    each: {object: "isPrivateRead ? served : []"}
    let:
      targets: targetsOf(object)
      asked: queryItems('targets')
      isKnown: granted != null && isSettled(granted)
      level: "isComplete(granted) ? 'fail' : 'inconclusive'"
      unless: "isComplete(granted) ? '' : ', unless a write that the capture lacks granted one'"
    given: type(targets[0]) == 'string' && (isKnown || size(asked) > 0)
    then:
      - if: isKnown
        check: targets.exists(target, isGranted(target, granted))
        else: ${level}
        message: ${kind} ${object.id} was shown to ${clientId}, which has none of its targets${unless}
        at: object
        expected: one of ${toJson(granted.targets.values().flatten())}
        actual: ${toJson(targets)}
      - each: {target: object.targets}
        check: (!isKnown || isGranted(target, granted)) && (size(asked) == 0 || target in asked)
        else: "${size(asked) > 0 && !(target in asked) ? 'fail' : level}"
        message: ${kind} ${object.id} shows ${clientId.orValue('a VEN')} a target that it was not granted or did not ask for
        at: target
        expected: hidden
        actual: ${target}

  - id: privacy.own-objects
    title: A VEN reaches only its own vens, resources, reports and subscriptions
    source: Definitions, VEN created object privacy
    party: server
    on: [list, item]
    each: {object: "!(kind in ['program', 'event']) && isPrivateRead ? served : []"}
    let:
      # A VTN need not use the OAuth client id as the clientID.
      isSure: >-
        acts.clientID != null || grantsOf(clientId) != null || memory.callers[object.clientID] != null
        || served.exists(other, other.clientID != object.clientID)
    given: has(object.clientID) && clientId != null
    then:
      - check: object.clientID == clientId
        else: "${isSure ? 'fail' : 'inconclusive'}"
        message: >-
          ${kind} ${object.id} of ${object.clientID} was served to the VEN ${clientId}${isSure ? ''
            : '; an object created by this VEN would confirm its clientID'}

  - id: privacy.self-granted
    title: A VEN cannot grant itself targets
    source: Definitions, program and event objects - targeting
    party: server
    on: [vens.create, resources.create]
    given: size(sent.targets) > 0 && version == '3.1' && !isPreempted && (callerRole == 'VEN' || sent.objectType.startsWith('VEN_') && callerRole != 'BL')
    then:
      - each: {target: "succeeded ? response.body.targets : []"}
        check: "!(target in sent.targets)"
        message: the VTN kept a target that only business logic may write
        at: target
        expected: dropped or refused
        actual: ${target}
