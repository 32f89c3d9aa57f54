# Tokens, scopes and object privacy (Definitions: Security; Object Privacy).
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
        !has(request.headers.authorization) || refusalText.matches(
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
      && namesScopes(knownToken.scopes.join(' ')) && !knownToken.scopes.exists(scope, scope.startsWith(kindInfo.scope))
    then:
      - forbid: succeeded
        message: a token without ${kindInfo.scope} was allowed to write ${kind}s
        at: response.status
        expected: "403"
        actual: ${response.status} for the scopes ${knownToken.scopes.join(' ')}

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
      isKnown: callerGrants != null && isSettled(callerGrants)
      level: "areAllKnown(callerGrants) ? 'fail' : 'inconclusive'"
      unless: "areAllKnown(callerGrants) ? '' : ', unless a write that the capture lacks granted one'"
    given: type(targets[0]) == 'string' && (isKnown || size(asked) > 0)
    then:
      - if: isKnown
        check: targets.exists(target, isGranted(target, callerGrants))
        else: ${level}
        message: ${kind} ${object.id} was shown to ${clientId}, which has none of its targets${unless}
        at: object
        expected: one of ${toJson(callerGrants.targets.values().flatten())}
        actual: ${toJson(targets)}
      - each: {target: object.targets}
        check: (!isKnown || isGranted(target, callerGrants)) && (size(asked) == 0 || target in asked)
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
    each: {object: "!isTargetedKind && isPrivateRead ? served : []"}
    let:
      # A VTN need not use the OAuth client id as the clientID.
      isSure: >-
        knownCaller.clientID != null || grantsOf(clientId) != null || memory.callers[object.clientID] != null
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
    given: size(sent.targets) > 0 && version == '3.1' && !response.preempted && (callerRole == 'VEN' || sent.objectType.startsWith('VEN_') && callerRole != 'BL')
    then:
      - each: {target: "succeeded ? response.body.targets : []"}
        check: "!(target in sent.targets)"
        message: the VTN kept a target that only business logic may write
        at: target
        expected: dropped or refused
        actual: ${target}
