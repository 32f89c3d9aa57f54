# Whether an exchange is OpenADR, and of which version. No header or field says either.
tables:
  # `marks` are the properties that other APIs are unlikely to have, of which `key` is required.
  # `common` are the rest that both versions have.
  kinds:
    program:
      title: Program
      key: programName
      marks: [programName, programDescriptions, payloadDescriptors, intervalPeriod, retailerName, bindingEvents]
      common: [targets]
      "3.0": [programLongName, retailerLongName, programType, country, principalSubdivision, timeZoneOffset, localPrice]
      "3.1": [attributes]
      unique: programName
      scope: write_programs
      enumerations: program
    event:
      title: Event
      key: programID
      marks: [programID, intervals, intervalPeriod, payloadDescriptors, reportDescriptors]
      common: [eventName, priority, targets]
      "3.1": [duration]
      scope: write_events
      enumerations: event
    report:
      title: Report
      key: eventID
      marks: [eventID, clientName, resources, payloadDescriptors]
      common: [reportName]
      "3.0": [programID]
      scope: write_reports
      enumerations: report
    subscription:
      title: Subscription
      key: objectOperations
      marks: [objectOperations, clientName, programID]
      common: [targets]
      scope: write_subscriptions
    ven:
      title: Ven
      key: venName
      marks: [venName]
      common: [attributes, targets]
      "3.0": [resources]
      unique: venName
      scope: write_vens
      enumerations: attribute
    resource:
      title: Resource
      key: venID
      marks: [resourceName, venID]
      common: [attributes, targets]
      unique: resourceName
      scope: write_vens
      enumerations: attribute
  metadata: [id, createdDateTime, modificationDateTime, objectType, clientID]

memory:
  # The base paths that have spoken OpenADR, with their version where it has shown.
  vtns:
    per: [request.origin]

remember:
  - in: vtns
    on: [vtn]
    let:
      entry: {version: shownVersion, since: "restarted ? exchange.id : knownVtn.since.orValue(0)"}
    given: endpoint.name != 'undefined' && entry != knownVtn
    key: params.base
    value: entry

let:
  # The bodies for purposes that must work without them. Rules read the real ones.
  sent: "request.complete ? request.body : null"
  received: "exchange.answered && response.complete ? response.body : null"
  status: "exchange.answered ? response.status : null"
  succeeded: status >= 200 && status < 300
  samples: "[sent] + (!succeeded ? [] : type(received) == 'list' ? received.slice(0, 3) : [received])"

  knownVtn: memory.vtns[params.base]
  pathSaysSo: request.path.matches('(?i-u)/o(pen)?adr[-_/]?v?3')
  isOpenAdr: >-
    !isEcho && !(request.method == 'POST' && looksLikeNotification)
    && (pathSaysSo || showsItself || (isClaimed && !isForeign) || (isHinted && !carriesObjects) || knownVtn != null)
  isStray: pathSaysSo && !isEcho && !isNotification && !(succeeded && request.method == 'GET')

  showsItself: >-
    endpoint.name == 'auth.token' ? sent.grant_type in [null, 'client_credentials']
      && [sent.scope, received.scope].exists(scope, namesScopes(string(scope)))
    : endpoint.name == 'auth.server' ? has(received.tokenURL)
    : endpoint.name == 'notifiers' ? has(received.WEBHOOK)
    : endpoint.name == 'notifiers.topics'
      || samples.exists(sample, isUnmistakable(sample))
      || (sent == null && namesFields(request.start))
      || (succeeded && type(received) != 'list' && namesFields(response.start))
  isClaimed: >-
    named || facts.openadr_version != null || endpoint.kind == 'ven' || params.ven != null
    || request.path.matches('(?i-u)/o(pen)?adr/')
  isHinted: >-
    request.query.exists(name, name in ['programID', 'eventID', 'venID', 'targetValues'])
    && (status == null || type(received) in ['list', 'map'])
  carriesObjects: succeeded && has(endpoint.kind) && samples.exists(sample, type(sample) == 'map' && size(sample) > 0)
  # None of them has anything of OpenADR's.
  isForeign: >-
    carriesObjects && !samples.exists(sample, sample.exists(name, name in model.marks || name == 'createdDateTime'))

  isEcho: request.method == 'GET' && has(request.query.echo)
  looksLikeNotification: >-
    sent.objectType.lowerAscii() in tables.kinds && sent.objectType == sent.objectType.upperAscii()
      && (has(sent.operation) && has(sent.object) || sent.object[tables.kinds[sent.objectType.lowerAscii()].key] != null
        || action(sent.operation) in ['READ', 'CREATE', 'UPDATE', 'DELETE'])
    || has(sent.operation) && tables.kinds.exists(name, has(sent.object.objectType) && sent.object.objectType == name.upperAscii())
    || type(sent) != 'list' && !has(sent.objectType) && request.start.matches(
      '^\\s*"?\\{[^{]*"object_?[tT]ype\\\\?"\\s*:\\s*\\\\?"(PROGRAM|EVENT|REPORT|SUBSCRIPTION|VEN|RESOURCE)\\\\?"[^{]*"(operation|object)\\\\?"')
  isNotification: request.method == 'POST' && (looksLikeNotification || callback != null)

  kind: "endpoint.name == 'webhook.notification' ? sent.objectType.lowerAscii() : endpoint.kind"
  model: tables.kinds[kind]
  vtn: "endpoint.name == 'webhook.notification' ? callback.vtn : request.origin + params.base"

  # "3.0", "3.1", or null while both would fit. What a client sends counts last, since it may be wrong.
  version: >-
    facts.openadr_version != null ? facts.openadr_version.substring(0, 3)
    : endpoint.name == 'webhook.notification' ? callback.version.orValue(versionOf(sent.object))
    : pathVersion != null ? pathVersion
    : shownVersion != null ? shownVersion
    : versionOf(sent).orValue(ownVersion)
  pathVersion: versionIn(params.base.orValue(request.path))
  ownVersion: "kind == 'resource' ? (params.ven == null ? '3.1' : '3.0') : endpoint.only"
  shownVersion: >-
    !succeeded ? knownVtn.version
    : ownVersion != null && type(received) in ['map', 'list'] ? ownVersion
    : knownVtn.version != null ? knownVtn.version
    : samples.slice(1).map(sample, versionOf(sample)).find(shown, shown != null)

functions:
  # One telling name is not enough, unless the object has nothing that OpenADR lacks. Many APIs have a clientName.
  isUnmistakable(object): >-
    type(object) == 'map' && (
      object.objectType == kind.upperAscii() && (has(object.modificationDateTime) || object[model.key] != null)
      || object.objectType.matches('^(VEN|BL)_(VEN|RESOURCE)_REQUEST$')
      || has(object.objectOperations) || has(object.venName)
      || has(object.intervals[0].payloads) || has(object.resources[0].intervals)
      || type(object[model.key]) == 'string' && (
        size(model.marks.filter(name, name in object && name != 'clientName')) > 1
        || type(object.id) != 'int' && object.all(name, isProperty(name))))
  isProperty(name): >-
    [model.marks, model.common, model['3.0'], model['3.1'], tables.metadata].exists(names, name in names)
  # For a body that was cut, is malformed or wraps its objects.
  namesFields(text): >-
    text.matches('"(objectOperations|payloadDescriptors|reportDescriptors|venName)"|"intervalPeriod"\\s*:\\s*\\{|"programID"\\s*:\\s*"[^\\x00]*"(intervals|createdDateTime)"')
  namesScopes(text): text.matches('(?-u:\\b)(read_(all|targets|ven_objects)|write_(programs|vens))(?-u:\\b)')

  versionIn(path): >-
    '3.' + path.extract('(?i-u)(?:^|[/v_r-])3[._]([01])(?:[._][0-9]+)?(?:/|$)')[0]
  versionOf(object): >-
    type(object.targets[0]) == 'string' || has(object.clientID) || object.objectType.endsWith('_REQUEST')
      || model['3.1'].exists(name, object[name] != null)
      || object.reportDescriptors.exists(wish, has(wish.reportIntervals)) ? '3.1'
    : type(object.targets[0]) == 'map' || has(object.retailerName) || has(object.bindingEvents)
      || model['3.0'].exists(name, object[name] != null) ? '3.0'
    : null

  # While the version is open, a body may fit either. One that fits neither is held to the nearer.
  schemaFor(name, value): >-
    version != null ? name + version.replace('.', '')
    : valid(value, name + '31') ? name + '31'
    : size(complaints(value, name + '31')) < size(complaints(value, name + '30')) ? name + '31'
    : name + '30'
