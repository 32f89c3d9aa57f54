# Rules across exchanges. They hold only if every writer crosses gridtap.
tables:
  # What a VTN may leave out, or fill in, without changing an object.
  defaults:
    aggregate: false
    historical: true
    startInterval: -1
    numIntervals: -1
    frequency: -1
    repeat: 1
    reportIntervals: INTERVALS
    readingType: DIRECT_READ
    duration: PT0S
    randomizeStart: PT0S
    timeZoneOffset: PT0S
  # The properties inside an object's own. A VTN may drop any other, and hide a bearerToken.
  innerProperties:
    - [id, intervalPeriod, start, duration, randomizeStart, intervals, payloads, type, values, x, y, URL]
    - [payloadType, units, currency, readingType, accuracy, confidence, targets, resourceName]
    - [aggregate, historical, startInterval, numIntervals, frequency, repeat, objects, operations, callbackUrl]

let:
  content: contentOf(params.id)
  # Whether deleting an object also deletes those that refer to it is left open.
  isLost: >-
    endpoint.action == 'read' && status == 404 && content != null && content.by == caller
    && !referencesOf(content.body).exists(reference, isGone(reference.entry))
    && !isGone(entryOf('ven', params.ven)) && (params.ven == null || params.ven == content.ven)
  dangling: >-
    references.filter(reference, isSettled(reference.entry) && (
      reference.entry.state == 'deleted' || reference.entry.state == 'missing' && reference.entry.by == caller && !succeeded))
  # In 3.1 a reader may be shown only some targets, and a VEN's own are dropped.
  mayDifferInTargets: >-
    version != '3.0' && (kind in ['program', 'event']
      ? request.method == 'GET' && (callerRole != 'BL' || has(request.query.targets))
      : kind != 'subscription' && !(sent.objectType.startsWith('BL_') && callerRole != 'VEN'))
  reportedEvent: entryOf('event', sent.eventID)

functions:
  isGone(entry): entry.state == 'deleted' || entryOf('program', entry.program).state == 'deleted'

  changes(wrote, object): differences(wrote, object).filter(change, matters(change, change.path.split('/').slice(1)))
  matters(change, path): >-
    change.expected != null && !(path[0] in tables.metadata) && !isSame(change.expected, change.actual)
    && isKeptProperty(path[0])
    && (size(path) == 1 || int(path.last()) != null || tables.innerProperties.exists(names, path.last() in names))
    && !(change.actual == null && isDefault(path.last(), change.expected))
    && !(path[0] == 'targets' && mayDifferInTargets)
    && !(path[0] == 'resources' && kind == 'ven')
  isKeptProperty(name): >-
    name in ['retailerName', 'bindingEvents'] ? version == '3.0'
    : name in model.marks || name in model.common || name in model[version]
  isDefault(name, value): value == [] || value == {} || isSame(value, tables.defaults[name])
  # Optional properties that the last write left out, but the VTN still serves.
  leftovers(wrote, object): >-
    ['eventName', 'reportName', 'priority', 'intervals', 'reportDescriptors', 'payloadDescriptors', 'attributes']
    .filter(name, wrote[name] == null && object[name] != null && !isDefault(name, object[name]))

rules:
  - id: object.read-back
    title: What was written is what is read back
    source: Definitions, Required and optional properties; POST and PUT
    party: server
    on: [objects]
    each: {object: served}
    let:
      wrote: "'write' in endpoint.tags ? request.body : contentOf(object.id).body"
    given: type(wrote) == 'map'
    then:
      - each: {change: "changes(wrote, object).slice(0, 5)"}
        check: change == null
        else: "${!('write' in endpoint.tags) && isRewritten(object) ? 'inconclusive' : 'fail'}"
        message: >-
          ${kind} ${object.id} differs from what was written${!('write' in endpoint.tags) && isRewritten(object)
            ? ', but was modified since; a write that did not cross gridtap would explain it' : ''}
        at: change.actual
        expected: ${toJson(change.expected)}
        actual: "${change.actual == null ? 'absent' : toJson(change.actual)}"
      - each: {name: "isRewritten(object) && !('write' in endpoint.tags) ? [] : leftovers(wrote, object)"}
        check: "object[name] == null"
        else: warn
        message: ${kind} ${object.id} has ${name}, which the last write left out
        at: object[name]
        expected: absent
        actual: ${toJson(object[name])}

  - id: object.kept
    title: A written object can be read by its writer
    source: Definitions, POST and PUT
    party: server
    on: [item]
    given: endpoint.action == 'read' && content != null && (succeeded || isLost)
    then:
      - check: succeeded
        # Given time, it may have expired, or the VTN may have been wiped.
        else: "${exchange.time - content.when.ended > 60 ? 'inconclusive' : 'fail'}"
        message: ${kind} ${params.id} was written and not seen to be deleted, yet it is not found
        at: response.status
        expected: "200"
        actual: ${response.status}

  - id: object.identity
    title: The VTN sets an object's id and creation time, and they never change
    source: Definitions, Object Metadata; POST and PUT
    party: server
    on: [objects]
    each: {object: served}
    let:
      entry: entryOf(kind, object.id)
      isNew: endpoint.action == 'create'
    given: isNew || params.id != null || entry.state == 'live'
    then:
      - if: isNew && !has(object.id)
        check: has(object.id)
        else: warn
        message: the new ${kind} has no id, so no client can address it
      - if: params.id != null && has(object.id)
        check: string(object.id) == params.id
        message: the VTN served another ${kind} than the path names
        at: object.id
      - if: params.ven != null && has(object.venID)
        check: object.venID == params.ven
        message: the resource belongs to another ven than the path names
      # A counter could match a client's number by chance.
      - if: isNew && has(sent.id) && int(sent.id) == null
        check: object.id != sent.id
        message: the VTN must ignore an id that the client sends
      - if: isNew && abs(momentOf(sent.createdDateTime) - exchange.time) > 300
        check: object.createdDateTime != sent.createdDateTime
        message: the VTN must ignore a creation time that the client sends
      - if: "!isNew && entry.state == 'live'"
        check: "!isAnother(object, entry)"
        message: the creation time of ${kind} ${object.id} has changed
        at: object.createdDateTime
        expected: ${entry.created}
        actual: ${object.createdDateTime}

  - id: object.deleted
    title: A deleted object stays gone
    source: OpenAPI document, DELETE operations; User Guide 7.9
    party: server
    on: [item, list]
    given: >-
      endpoint.action == 'list' ? succeeded && memory.changes[kind].deletions == true
      : stored.state == 'deleted' && isSettled(stored) && (succeeded || response.status in [404, 410])
    then:
      # One with another creation time is a new object that was given the old id.
      - each: {object: "succeeded && size(served) == 0 && params.id != null ? [{}] : served"}
        let:
          id: params.id.orValue(object.id)
          entry: entryOf(kind, id)
        check: entry.state != 'deleted' || !isSettled(entry) || isAnother(object, entry)
        message: ${kind} ${id} was deleted, yet the VTN still has it
        at: "params.id == null ? object : response.status"
        expected: "${params.id == null ? 'left out' : '404'}"
        actual: "${params.id == null ? 'listed' : response.status}"

  - id: reference.exists
    title: A written object refers to objects that exist
    source: User Guide 7.2
    party: client
    role: ${clientRole}
    on: [write]
    given: size(dangling) > 0 || references.exists(reference, reference.entry.state == 'live')
    then:
      - each: {reference: dangling}
        check: reference.entry.state == 'live'
        # Another client's deletion may not have reached this one yet.
        else: "${reference.entry.by == caller ? 'fail' : 'warn'}"
        message: >-
          the ${kind} refers to ${reference.kind} ${reference.id}, which
          ${reference.entry.state == 'deleted' ? 'was deleted' : 'the VTN has said does not exist'}
        at: reference.id
        expected: the id of an existing ${reference.kind}
        actual: ${reference.id}

  - id: reference.refused
    title: The VTN refuses a reference to an object that does not exist
    source: User Guide 7.2
    party: server
    on: [write]
    given: size(dangling) > 0 && !isPreempted && response.status < 500
    then:
      # No status is laid down, and checking content is the VTN's choice.
      - check: "!succeeded"
        else: warn
        message: the VTN stored a reference to ${dangling[0].kind} ${dangling[0].id}, which it has deleted
        at: response.status
        expected: a refusal, such as 400 or 404
        actual: ${response.status}

  - id: name.unique
    title: The name of a program, ven or resource is not given out twice
    source: Definitions, Object names
    party: server
    on: [write]
    let:
      holder: "nameKey == null ? null : memory.names[nameKey]"
      entry: entryOf(kind, holder)
    given: >-
      entry.state == 'live' && entry.name == sent[model.unique] && holder != objectId && isSettled(entry) && !restarted
      && !references.exists(reference, reference.entry.state == 'deleted') && (succeeded || response.status in [400, 409])
    then:
      - check: "!succeeded"
        message: ${kind} ${holder} already has the ${model.unique} ${toJson(entry.name)}
        at: response.status
        expected: "409"
        actual: ${response.status}

  - id: report.answers-event
    title: A report gives what its event asked for
    source: User Guide 7.5
    party: client
    role: ${clientRole}
    on: [reports.create, reports.update]
    given: size(reportedEvent.wishes) > 0 && size(writtenPairs) > 0
    then:
      - check: writtenPairs.exists(pair, reportedEvent.wishes.exists(wish, wish[0] == pair.type))
        else: warn
        message: the report holds none of the types that event ${sent.eventID} asked for
        at: writtenPairs[0].type
        expected: one of ${reportedEvent.wishes.map(wish, wish[0]).join(', ')}
        actual: ${writtenPairs[0].type}
      # Without intervals of its own, or with OPEN_INTERVALS, an event leaves the ids to the VEN.
      - if: size(reportedEvent.intervals) > 0 && !reportedEvent.wishes.exists(wish, wish[1] == 'OPEN_INTERVALS')
        let:
          ids: reportedEvent.intervals.groupBy(id, id)
          stray: request.body.resources.flatMap(r, r.intervals).find(interval, type(interval.id) == 'int' && !(interval.id in ids))
        check: stray == null
        else: warn
        message: event ${sent.eventID} has no interval ${stray.id}
        at: stray.id
        expected: the id of one of the event's intervals
        actual: ${stray.id}
