# Whether an exchange is OpenADR. No header or field says so, and other APIs have the same paths.
memory:
  # By base path: a VTN, its version where that has shown, and the exchange of its last reset.
  vtns:
    per: [request.origin]

remember:
  - in: vtns
    on: [vtn]
    let:
      entry: {version: vtnVersion, since: "showsReset ? exchange.id : knownVtn.since.orValue(0)"}
    given: endpoint.name != 'undefined' && entry != knownVtn
    key: params.base
    value: entry

let:
  knownVtn: memory.vtns[params.base]

  isOpenAdr:
    first:
      - {when: "isEcho || (request.method == 'POST' && looksLikeNotification)", then: "false"}
      - {when: pathNamesOpenAdr || hasOpenAdrContent, then: "true"}
      - {when: isPresumed && !hasForeignObjects, then: "true"}
      - {when: hasOpenAdrQuery && !hasObjects, then: "true"}
      - {else: knownVtn != null}
  isUndefinedOperation: pathNamesOpenAdr && !isEcho && !isNotification && !(succeeded && request.method == 'GET')

  pathNamesOpenAdr: request.path.matches('(?i-u)/o(pen)?adr[-_/]?v?3')
  isPresumed: >-
    named || facts.openadr_version != null || endpoint.kind == 'ven' || params.ven != null
    || request.path.matches('(?i-u)/o(pen)?adr/')
  hasOpenAdrQuery: >-
    request.query.exists(name, name in ['programID', 'eventID', 'venID', 'targetValues'])
    && (status == null || type(received) in ['list', 'map'])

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
        then: sent.grant_type in [null, 'client_credentials'] && [sent.scope, received.scope].exists(scope, namesScopes(string(scope)))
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
      # Many APIs have a clientName.
      hasTwoMarks: size(kindInfo.marks.filter(name, name in object && name != 'clientName')) > 1
      hasNothingElse: type(object.id) != 'int' && object.all(name, isProperty(name))
    result: >-
      type(object) == 'map' && (statesKind || statesRequest || hasOwnStructure
        || (type(object[kindInfo.key]) == 'string' && (hasTwoMarks || hasNothingElse)))
  isProperty(name): >-
    [kindInfo.marks, kindInfo.common, kindInfo['3.0'], kindInfo['3.1'], tables.metadata].exists(names, name in names)
  # For a body that was cut, is malformed or wraps its objects.
  namesFields(text): >-
    text.matches('"(objectOperations|payloadDescriptors|reportDescriptors|venName)"|"intervalPeriod"\\s*:\\s*\\{|"programID"\\s*:\\s*"[^\\x00]*"(intervals|createdDateTime)"')
  namesScopes(text): text.matches('(?-u:\\b)(read_(all|targets|ven_objects)|write_(programs|vens))(?-u:\\b)')
