# Whether an exchange is OpenADR. No header or field says so, and other APIs have the same paths.
memory:
  # By base path: a VTN, its version where that has shown, the exchange of its last reset, and
  # whether it has served a request (`works`) and one with a token (`usesTokens`).
  vtns:
    per: [request.origin]

remember:
  - in: vtns
    on: [vtn]
    let:
      entry:
        version: vtnVersion
        since: "showsReset ? exchange.id : knownVtn.since.orValue(0)"
        works: knownVtn.works == true || succeeded
        usesTokens: knownVtn.usesTokens == true || (succeeded && bearer != null)
    given: endpoint.name != 'undefined' && isSurelyOpenAdr && entry != knownVtn
    key: params.base
    value: entry

let:
  knownVtn: memory.vtns[params.base]

  isOpenAdr:
    first:
      - {when: "isEcho || (request.method == 'POST' && looksLikeNotification)", then: "false"}
      - {when: isSurelyOpenAdr, then: "true"}
      - {when: isPresumed, then: "!hasForeignObjects"}
      - {else: isEmptyFilteredList || isMinimalCreation}
  # Only evidence as strong as this carries over to later exchanges under the same base path.
  isSurelyOpenAdr: >-
    knownVtn != null || pathNamesRelease || hasOpenAdrContent || (isPresumed && hasObjects && !hasForeignObjects)
  isUndefinedOperation: pathNamesOpenAdr && !isEcho && !isNotification && !(succeeded && request.method == 'GET')

  # The path has a segment such as `openadr3` near its start, or two such as `openadr3/3.1.0` anywhere.
  # A name further on, or inside a longer one, may be that of a repository or a file.
  pathNamesOpenAdr: pathNamesRelease || request.path.matches('(?i-u)^(/(api|rest|vtn|v[0-9.]+))*/o(pen)?adr[-_/]?v?3([._][0-9]+)*(/|$)')
  pathNamesRelease: >-
    request.path.matches('(?i-u)/o(pen)?adr3?/v?3[._][01]([._][0-9]+)?(/|$)')
    || request.path.matches('(?i-u)^(/(api|rest|vtn|v[0-9.]+))*/o(pen)?adr3?[-_]?v?3[._][01]([._][0-9]+)?(/|$)')
  isPresumed: >-
    named || facts.openadr_version != null || pathNamesOpenAdr
    || request.path.matches('(?i-u)^(/(api|rest|vtn|v[0-9.]+))*/o(pen)?adr/')
  isEmptyFilteredList: >-
    endpoint.action == 'list' && (status == null || (succeeded && received == []))
    && request.query.exists(name, name in ['programID', 'eventID', 'venID', 'venName', 'targetValues'] && name in filterNames)
  # Such as a program with only its name, which is all that it needs.
  isMinimalCreation: endpoint.action == 'create' && status == 201 && [sent, received].all(object, hasOnlyOwnProperties(object))

  # The first few objects of the answer are enough to go by.
  firstServed:
    first:
      - {when: "!succeeded", then: "[]"}
      - {when: type(received) == 'list', then: "received.slice(0, 3)"}
      - {else: "[received]"}
  firstObjects: "[sent] + firstServed"
  hasObjects: succeeded && has(endpoint.kind) && firstObjects.exists(object, type(object) == 'map' && size(object) > 0)
  hasForeignObjects: >-
    hasObjects && !firstObjects.exists(object, object.exists(name, name in kindInfo.marks || name == 'createdDateTime'))

  hasOpenAdrContent:
    first:
      - when: endpoint.name == 'auth.token'
        then: sent.grant_type in [null, 'client_credentials'] && [sent.scope, received.scope].exists(scope, areOpenAdrScopes(scopesIn(scope)))
      - {when: endpoint.name == 'auth.server', then: has(received.tokenURL)}
      - {when: endpoint.name == 'notifiers', then: has(received.WEBHOOK)}
      - {when: endpoint.name == 'notifiers.topics', then: "true"}
      - {when: "firstObjects.exists(object, isOpenAdrObject(object))", then: "true"}
      - {when: sent == null && namesFields(request.start), then: "true"}
      - {else: succeeded && type(received) != 'list' && namesFields(response.start)}

  # A callback may have any host and path, so it is known by its content or its subscription.
  isEcho: request.method == 'GET' && has(request.query.echo)
  isNotification: request.method == 'POST' && (looksLikeNotification || callback != null)
  looksLikeNotification:
    let:
      namesKind: sent.objectType.lowerAscii() in tables.kinds && sent.objectType == sent.objectType.upperAscii()
      hasOtherParts: >-
        (has(sent.operation) && has(sent.object)) || sent.object[tables.kinds[sent.objectType.lowerAscii()].key] != null
        || operationName(sent.operation) in ['READ', 'CREATE', 'UPDATE', 'DELETE']
      objectNamesKind: tables.kinds.exists(name, has(sent.object.objectType) && sent.object.objectType == name.upperAscii())
      # The body may be cut, in snake_case, or a JSON string that holds JSON.
      startsLikeOne: >-
        request.start.matches(
        '^\\s*"?\\{[^{]*"object_?[tT]ype\\\\?"\\s*:\\s*\\\\?"(PROGRAM|EVENT|REPORT|SUBSCRIPTION|VEN|RESOURCE)\\\\?"[^{]*"(operation|object)\\\\?"')
    result: >-
      (namesKind && hasOtherParts) || (has(sent.operation) && objectNamesKind)
      || (type(sent) != 'list' && !has(sent.objectType) && startsLikeOne)

functions:
  isOpenAdrObject(object):
    let:
      statesKind: object.objectType == kind.upperAscii() && (has(object.modificationDateTime) || object[kindInfo.key] != null)
      statesRequest: object.objectType.matches('^(VEN|BL)_(VEN|RESOURCE)_REQUEST$')
      hasOwnStructure: >-
        has(object.objectOperations) || has(object.venName) || has(object.intervals[0].payloads) || has(object.resources[0].intervals)
      # Many APIs have a clientName, a retailerName or a country.
      hasTwoMarks: size(kindInfo.marks.filter(name, name in object && !(name in ['clientName', 'retailerName']))) > 1
      isWhole: hasOnlyOwnProperties(object) && (has(object.createdDateTime) || size(object.without('id')) >= 4)
    result: >-
      type(object) == 'map' && (statesKind || statesRequest || hasOwnStructure || isWhole
        || (type(object[kindInfo.key]) == 'string' && hasTwoMarks))
  hasOnlyOwnProperties(object): type(object[kindInfo.key]) == 'string' && type(object.id) != 'int' && object.all(name, isProperty(name))
  isProperty(name): >-
    [kindInfo.marks, kindInfo.common, kindInfo['3.0'], kindInfo['3.1'], tables.metadata].exists(names, name in names)
  # For JSON that was cut, is malformed or wraps its objects. A page that quotes some does not count.
  namesFields(text): >-
    text.matches(r'^\x{FEFF}?\s*[\[{]') && text.matches('"(objectOperations|payloadDescriptors|reportDescriptors|venName)"\\s*:|"intervalPeriod"\\s*:\\s*\\{|"programID"\\s*:\\s*"[^\\x00]*"(intervals|createdDateTime)"')
  # Other APIs have a `read_all` or a `write_events` too, but hardly both.
  areOpenAdrScopes(scopes): >-
    scopes.exists(scope, scope in ['read_ven_objects', 'read_targets', 'write_programs', 'write_vens'])
    || ('read_all' in scopes && scopes.exists(scope, scope in ['write_events', 'write_reports', 'write_subscriptions']))
