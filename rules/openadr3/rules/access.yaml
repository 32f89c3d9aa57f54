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
        message: grant_type has the wrong value
        at: request.body.grant_type
      - forbid: usesBasic
        else: warn
        message: the credentials are in a Basic header, which OAuth allows but OpenADR does not define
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
    # 3.0.1 lists no 401.
    given: response.status in [401, 403] && version == '3.1' && hasBadCredentials
    then:
      - check: response.status == 401
        else: warn
        message: missing or bad credentials got 403, which does not tell the client to get a new token
        at: response.status

  - id: auth.token-checked
    title: A VTN that uses tokens takes no write without one, and no token that has expired
    source: Definitions, OAuth 2.0 client credential flow; Non-Authenticating VTNs
    party: server
    on: [objects]
    let:
      isAnonymousWrite: request.method != 'GET' && !has(request.headers.authorization) && knownVtn.usesTokens == true
    given: (isAnonymousWrite || isTokenExpired) && (succeeded || response.status in [401, 403])
    then:
      # A warning, since a certificate may stand in for the token, and an issuer may renew a token out of sight.
      - forbid: succeeded
        else: warn
        message: "the VTN accepted ${isAnonymousWrite ? 'a write without a token' : 'a token that has expired'}"
        at: response.status
        expected: "401"
        actual: ${response.status}

  - id: auth.scope
    title: A write needs a token with its scope, and a VEN writes no program or event
    source: OpenAPI document, security; Definitions, OpenAPI Specification
    party: server
    on: [objects]
    given: request.method != 'GET' && (succeeded || response.status in [401, 403]) && (isVenOutOfRole || lacksScope)
    then:
      - if: isVenOutOfRole
        forbid: succeeded
        message: a VEN was allowed to write ${kind}s
        at: response.status
        expected: "403"
        actual: ${response.status} for ${caller}
      - forbid: succeeded
        else: "${hasPrivateScope ? 'inconclusive' : 'fail'}"
        message: >-
          a token without ${kindInfo.scope} was allowed to write ${kind}s${hasPrivateScope ? ', unless one of its other scopes allows that' : ''}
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
      areGrantsKnown: callerGrants != null && isSettled(callerGrants)
      outcome: "areAllKnown(callerGrants) ? 'fail' : 'inconclusive'"
      unless: "areAllKnown(callerGrants) ? '' : ', unless a write that the capture lacks granted one'"
    given: type(targets[0]) == 'string' && (areGrantsKnown || size(asked) > 0)
    then:
      - if: areGrantsKnown
        check: targets.exists(target, isGranted(target, callerGrants))
        else: ${outcome}
        message: a VEN was shown an object though it has none of its targets${unless}
        at: object
        expected: one of ${toJson(callerGrants.targets.values().flatten())}
        actual: ${toJson(targets)} in ${kind} ${object.id}, shown to ${clientId.orValue('a VEN')}
        erratum: false
      - if: size(asked) > 0
        each: {target: object.targets}
        check: target in asked
        message: a VEN was shown a target that it did not ask for
        at: target
        expected: hidden
        actual: ${target}
        erratum: false
      - if: areGrantsKnown
        each: {target: object.targets}
        check: isGranted(target, callerGrants)
        else: ${outcome}
        message: a VEN was shown a target that it was not granted${unless}
        at: target
        expected: hidden
        actual: ${target}
        erratum: false

  - id: privacy.own-objects
    title: A VEN reaches only its own vens, resources, reports and subscriptions
    source: Definitions, VEN created object privacy
    party: server
    on: [objects]
    each: {object: reachedObjects}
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
          a VEN reached an object of another client${isSure ? '' : ', unless that is its own clientID; an object that it creates would tell'}
        at: object.clientID
        expected: ${clientId}
        actual: ${object.clientID}, in ${kind} ${object.id}

  - id: privacy.self-granted
    title: A VEN cannot grant itself targets
    source: Definitions, program and event objects - targeting
    party: server
    on: [vens.create, vens.update, resources.create, resources.update]
    let:
      # An update may send back the targets that business logic has granted.
      newTargets: sent.targets.filter(target, !(target in stored.targets))
      isSure: params.id == null || (isLive(stored) && isRecent(stored))
    given: grantsItselfTargets && !response.preempted && (params.id == null || isLive(stored))
    then:
      - if: succeeded
        each: {target: response.body.targets}
        forbid: target in newTargets
        else: "${isSure ? 'fail' : 'inconclusive'}"
        message: >-
          the VTN kept a target that only business logic may write${isSure ? '' : ', unless a write that the capture lacks granted it'}
        at: target
        expected: dropped or refused
        actual: ${target}
