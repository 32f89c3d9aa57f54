# Rules across exchanges (Definitions: General Usage). They hold only if every writer crosses gridtap.
rules:
  - id: object.read-back
    title: What was written is what is read back
    source: Definitions, Required and optional properties; POST and PUT
    party: server
    on: [objects]
    each: {object: served}
    let:
      wrote: "isWrite ? request.body : lastWriteOf(object.id).body"
      # Stamped later than the write, so a writer that gridtap does not see may have changed it.
      isNewer: "!isWrite && isRewritten(object)"
    given: type(wrote) == 'map'
    then:
      - each: {change: "changes(wrote, object).slice(0, 5)"}
        check: change == null
        else: "${isNewer ? 'inconclusive' : 'fail'}"
        message: >-
          the object differs from what was written${isNewer ? ', but was modified since; a write that did not cross gridtap would explain it' : ''}
        at: change.actual
        expected: ${toJson(change.expected)}
        actual: "${change.actual == null ? 'absent' : toJson(change.actual)}"
      - if: "!isNewer"
        each: {name: "leftovers(wrote, object)"}
        check: "object[name] == null"
        else: warn
        message: the object has ${name}, which the last write left out
        at: object[name]
        expected: absent
        actual: ${toJson(object[name])}

  - id: object.kept
    title: An object that the VTN holds can be read, updated and deleted
    source: Definitions, POST and PUT; Object Privacy
    party: server
    on: [item]
    given: (succeeded && isLive(stored)) || isLost || isWithheld
    then:
      - if: "!isLost"
        check: succeeded
        else: inconclusive
        message: an object that is meant for this client is not found, unless its token limits what it sees
        at: response.status
        expected: "200"
        actual: ${response.status} for ${kind} ${params.id}
      - check: succeeded
        else: "${isRecent(stored) ? 'fail' : 'inconclusive'}"
        message: >-
          an object that was not seen to be deleted is not found${isRecent(stored) ? '' : '; it may have expired, or been deleted out of sight'}
        at: response.status
        expected: "200"
        actual: ${response.status} for ${kind} ${params.id}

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
      - if: isNew
        check: has(object.id)
        else: warn
        message: the new object has no id, so no client can address it
        at: object.id
      - if: params.id != null && has(object.id)
        check: string(object.id) == params.id
        message: the VTN served another object than the path names
        at: object.id
      - if: params.ven != null && has(object.venID)
        check: object.venID == params.ven
        message: the resource belongs to another ven than the path names
        at: object.venID
      # A counter could match a client's number by chance.
      - if: isNew && has(sent.id) && int(sent.id) == null
        check: object.id != sent.id
        message: the VTN kept the id that the client sent
        at: object.id
      - if: isNew && abs(timeOf(sent.createdDateTime) - exchange.time) > 300
        check: object.createdDateTime != sent.createdDateTime
        message: the VTN kept the creation time that the client sent
        at: object.createdDateTime
      - if: "!isNew && entry.state == 'live'"
        forbid: hasOtherCreationTime(object, entry)
        message: the object's creation time has changed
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
        check: entry.state != 'deleted' || !isSettled(entry) || hasOtherCreationTime(object, entry)
        message: the VTN still has an object that was deleted
        at: "params.id == null ? object : response.status"
        expected: "${params.id == null ? 'left out' : '404'}"
        actual: "${params.id == null ? 'listed' : response.status}: ${kind} ${id}"

  - id: reference.exists
    title: A written object refers to objects that exist
    source: User Guide 7.2
    party: client
    role: ${clientRole}
    on: [write]
    given: size(danglingReferences) > 0 || references.exists(reference, reference.entry.state == 'live')
    then:
      - each: {reference: danglingReferences}
        check: reference.entry.state == 'live'
        # Another client's deletion may not have reached this one yet.
        else: "${reference.entry.by == caller ? 'fail' : 'warn'}"
        message: >-
          the ${reference.kind} that the object refers to
          ${reference.entry.state == 'deleted' ? 'was deleted' : 'does not exist, as the VTN has said'}
        at: reference.id
        expected: the id of an existing ${reference.kind}
        actual: ${reference.id}

  - id: reference.refused
    title: The VTN refuses a reference to an object that does not exist
    source: User Guide 7.2
    party: server
    on: [write]
    given: size(danglingReferences) > 0 && !response.preempted && response.status < 500
    then:
      # No status is laid down, and checking content is the VTN's choice.
      - forbid: succeeded
        else: warn
        message: the VTN stored a reference to an object that it has deleted
        at: response.status
        expected: a refusal, such as 400 or 404
        actual: ${response.status} for ${danglingReferences[0].kind} ${danglingReferences[0].id}

  - id: name.unique
    title: The name of a program, ven or resource is not given out twice
    source: Definitions, Object names
    party: server
    on: [write, list, programs.read, vens.read, resources.read]
    let:
      # Each listed object whose name an earlier one has.
      repeats: >-
        served.filter(object, nameKeyOf(object) != null).groupBy(object, toJson(nameKeyOf(object))).values()
        .flatMap(same, same.filter(object, object.id != same[0].id))
      # A first page that lacks the namesake may show that it is gone.
      namesakes: "request.method == 'GET' && (params.id != null || skip > 0) ? served.filter(object, hasNamesake(object)) : []"
    given:
      first:
        - when: isWrite
          then: isNameTaken && size(danglingReferences) == 0 && (succeeded || response.status in [400, 409])
        - else: has(kindInfo.unique) && (size(served) > 1 || size(namesakes) > 0)
    then:
      - if: isWrite
        forbid: succeeded
        message: the VTN accepted a ${kindInfo.unique} that another ${kind} has
        at: response.status
        expected: "409"
        actual: ${response.status}, though ${kind} ${nameHolder} is called ${toJson(sent[kindInfo.unique])}
      - each: {object: repeats + namesakes}
        check: object == null
        message: two ${kind}s have the same ${kindInfo.unique}
        at: object[kindInfo.unique]
        expected: a name of its own
        actual: ${toJson(object[kindInfo.unique])}

  - id: report.answers-event
    title: A report gives what its event asked for
    source: User Guide 7.5
    party: client
    role: ${clientRole}
    on: [reports.create, reports.update]
    given: size(reportedEvent.wishes) > 0 && size(writtenPairs) > 0
    then:
      - check: writtenPairs.exists(pair, reportedEvent.wishes.exists(asked, asked[0] == pair.type))
        else: warn
        message: the report holds none of the types that its event asked for
        at: writtenPairs[0].type
        expected: one of ${reportedEvent.wishes.map(asked, asked[0]).join(', ')}
        actual: ${writtenPairs[0].type}
      # Without intervals of its own, or with OPEN_INTERVALS, an event leaves the ids to the VEN.
      - if: size(reportedEvent.intervals) > 0 && !reportedEvent.wishes.exists(asked, asked[1] == 'OPEN_INTERVALS')
        let:
          ids: reportedEvent.intervals.groupBy(id, id)
          unknown: request.body.resources.flatMap(resource, resource.intervals).find(interval, type(interval.id) == 'int' && !(interval.id in ids))
        check: unknown == null
        else: warn
        message: the report has an interval that its event lacks
        at: unknown.id
        expected: the id of one of the event's intervals
        actual: ${unknown.id}
