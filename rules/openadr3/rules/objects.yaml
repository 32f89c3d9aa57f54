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
    given: type(wrote) == 'map'
    then:
      - each: {change: "changes(wrote, object).slice(0, 5)"}
        check: change == null
        else: "${!isWrite && isRewritten(object) ? 'inconclusive' : 'fail'}"
        message: >-
          ${kind} ${object.id} differs from what was written${!isWrite && isRewritten(object)
            ? ', but was modified since; a write that did not cross gridtap would explain it' : ''}
        at: change.actual
        expected: ${toJson(change.expected)}
        actual: "${change.actual == null ? 'absent' : toJson(change.actual)}"
      - each: {name: "isRewritten(object) && !isWrite ? [] : leftovers(wrote, object)"}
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
    given: endpoint.action == 'read' && lastWrite != null && (succeeded || isLost)
    then:
      - check: succeeded
        # Given time, it may have expired, or the VTN may have been wiped.
        else: "${exchange.time - lastWrite.when.ended > 60 ? 'inconclusive' : 'fail'}"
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
      - if: isNew && abs(timeOf(sent.createdDateTime) - exchange.time) > 300
        check: object.createdDateTime != sent.createdDateTime
        message: the VTN must ignore a creation time that the client sends
      - if: "!isNew && entry.state == 'live'"
        check: "!hasOtherCreationTime(object, entry)"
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
        check: entry.state != 'deleted' || !isSettled(entry) || hasOtherCreationTime(object, entry)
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
    given: size(danglingReferences) > 0 || references.exists(reference, reference.entry.state == 'live')
    then:
      - each: {reference: danglingReferences}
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
    given: size(danglingReferences) > 0 && !response.preempted && response.status < 500
    then:
      # No status is laid down, and checking content is the VTN's choice.
      - forbid: succeeded
        else: warn
        message: the VTN stored a reference to ${danglingReferences[0].kind} ${danglingReferences[0].id}, which it has deleted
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
      entry.state == 'live' && entry.name == sent[kindInfo.unique] && holder != objectId && isSettled(entry) && !showsReset
      && !references.exists(reference, reference.entry.state == 'deleted') && (succeeded || response.status in [400, 409])
    then:
      - forbid: succeeded
        message: ${kind} ${holder} already has the ${kindInfo.unique} ${toJson(entry.name)}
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
      - check: writtenPairs.exists(pair, reportedEvent.wishes.exists(asked, asked[0] == pair.type))
        else: warn
        message: the report holds none of the types that event ${sent.eventID} asked for
        at: writtenPairs[0].type
        expected: one of ${reportedEvent.wishes.map(asked, asked[0]).join(', ')}
        actual: ${writtenPairs[0].type}
      # Without intervals of its own, or with OPEN_INTERVALS, an event leaves the ids to the VEN.
      - if: size(reportedEvent.intervals) > 0 && !reportedEvent.wishes.exists(asked, asked[1] == 'OPEN_INTERVALS')
        let:
          ids: reportedEvent.intervals.groupBy(id, id)
          stray: request.body.resources.flatMap(resource, resource.intervals).find(interval, type(interval.id) == 'int' && !(interval.id in ids))
        check: stray == null
        else: warn
        message: event ${sent.eventID} has no interval ${stray.id}
        at: stray.id
        expected: the id of one of the event's intervals
        actual: ${stray.id}
