# What is known of each object, for the rules that span exchanges.
memory:
  # By kind and id. `state` is live, deleted, or missing for one that only ever gave 404.
  objects:
    per: [vtn]
    limit: 20000
  # By kind and id: the body last written.
  contents:
    per: [vtn]
    limit: 1000
  # By kind, ven and name: the id that was last seen with the name.
  names:
    per: [vtn]

remember:
  - in: objects
    on: [objects]
    each: {object: "endpoint.action == 'delete' || received == null ? [] : served"}
    given: has(object.id) && (isWrite || isNews(object, entryOf(kind, object.id)))
    key: [kind, object.id]
    value:
      state: "'live'"
      when: now
      created: object.createdDateTime
      modified: object.modificationDateTime
      owner: object.clientID
      program: object.programID
      event: object.eventID
      name: object[kindInfo.unique]
      # A caller that may see it. Whether a reader sees a targeted object depends on its query too.
      by: "isWrite || !(isTargetedKind && size(object.targets) > 0) ? caller : 'nobody'"
      ven: params.ven.orValue(object.venID)
      # A reader may be shown only some of the targets of a program or event.
      targets: "isWrite || !isTargetedKind ? object.targets : null"
      # The types that a client wrote with bad values.
      badTypes: "isWrite && sent != null ? writtenFaults.map(pair, pair.type).distinct() : null"
      callbacks: object.objectOperations.map(operation, addressOf(operation.callbackUrl))
      # The reports that an event asks for, and the ids of the intervals that they may cover.
      wishes: object.reportDescriptors.map(descriptor, [descriptor.payloadType, descriptor.reportIntervals])
      intervals: "has(object.reportDescriptors) ? object.intervals.map(interval, interval.id) : null"

  - in: objects
    on: [item]
    given: (endpoint.action == 'delete' && succeeded) || (status == 404 && stored == null)
    key: [kind, params.id]
    value:
      state: "succeeded ? 'deleted' : 'missing'"
      when: now
      by: caller
      created: received.createdDateTime.orValue(stored.created)
      program: stored.program

  # A write that may or may not have happened leaves the object unknown, and so does its loss.
  - in: objects
    on: [item]
    given: isLost || (request.method != 'GET' && (isInDoubt || (endpoint.action == 'update' && succeeded && !has(received.id))))
    key: [kind, params.id]
    value: "null"

  - in: contents
    on: [write]
    given: succeeded && objectId != null
    key: [kind, objectId]
    value:
      first:
        - when: type(sent) == 'map' && request.size <= 16384
          then: {body: sent, modified: received.modificationDateTime, by: caller, ven: params.ven, when: now}

  - in: contents
    on: [objects]
    each: {id: outdatedIds}
    key: [kind, id]
    value: "null"

  - in: names
    on: [objects]
    each: {object: "endpoint.action == 'delete' || received == null ? [] : served"}
    given: has(object.id) && nameKeyOf(object) != null && memory.names[nameKeyOf(object)] != object.id
    key: nameKeyOf(object)
    value: object.id

let:
  objectId: params.id.orValue(received.id)
  # The entry of the object that the path names.
  stored: entryOf(kind, params.id)
  # The objects whose last write no longer says what the VTN holds.
  outdatedIds:
    first:
      - {when: isLost, then: "[params.id]"}
      - {when: request.method == 'GET', then: "served.filter(object, isRewritten(object)).map(object, object.id)"}
      - {when: params.id != null && (isInDoubt || (endpoint.action == 'delete' && succeeded)), then: "[params.id]"}
      - {else: "[]"}
  # The caller has every reason to find the object that the path names.
  isKnownToExist: >-
    isLive(stored) && isVisible(stored) && !mayHaveGoneWithParent(stored) && params.ven in [null, stored.ven]
  isLost: status == 404 && isKnownToExist && (request.method != 'PUT' || references.all(reference, isSoundReference(reference)))
  # Another client's new program or event is not found, though it is meant for this caller.
  isWithheld: >-
    status == 404 && request.method == 'GET' && isLive(stored) && isRecent(stored)
    && isOfferedToCaller(stored) && !mayHaveGoneWithParent(stored)
  # A program id that is handed out again means that the VTN has been wiped, as test VTNs often are.
  showsReset: >-
    endpoint.name == 'programs.create' && succeeded && entryOf('program', received.id).state in ['live', 'deleted']

  nameKey: nameKeyOf(sent)
  # The id of the object that last had the name in the request.
  nameHolder: "nameKey == null ? null : memory.names[nameKey]"
  isNameTaken:
    let:
      entry: entryOf(kind, nameHolder)
    result: isLive(entry) && entry.name == sent[kindInfo.unique] && nameHolder != objectId && !showsReset

  # The objects that the request refers to, as {kind, id, entry}.
  references:
    first:
      - {when: isWebhook, then: "[]"}
      - {when: params.ven == null, then: referencesOf(sent)}
      - {else: "referencesOf(sent) + [referenceTo('ven', params.ven)]"}
  danglingReferences: references.filter(reference, isSettled(reference.entry) && isDangling(reference.entry))
  reportedEvent: entryOf('event', sent.eventID)

functions:
  entryOf(objectKind, id): "id == null ? null : sinceReset(memory.objects[[objectKind, id]])"
  isLive(entry): entry.state == 'live' && isSettled(entry)
  # Business logic sees every object, and any caller those that it owns or has been served.
  isVisible(entry): callerRole == 'BL' || entry.by == caller || (entry.owner != null && entry.owner == clientId)
  nameKeyOf(object): >-
    object[kindInfo.unique] != null ? [kind, params.ven.orValue(object.venID), object[kindInfo.unique]] : null
  # Whether an object that was just seen elsewhere has the name of this one.
  hasNamesake(object):
    let:
      holder: "nameKeyOf(object) == null ? null : memory.names[nameKeyOf(object)]"
      entry: entryOf(kind, holder)
    result: isLive(entry) && isRecent(entry) && entry.name == object[kindInfo.unique] && !(holder in listedIds)
  lastWriteOf(id):
    let:
      write: sinceReset(memory.contents[[kind, id]])
    result: "isSettled(write) ? write : null"
  # Whether a served object tells more than its entry holds.
  isNews(object, entry):
    first:
      - {when: entry == null || entry.state == 'missing', then: "true"}
      - {when: "!isSettled(entry)", then: "false"}
      - {when: entry.state == 'deleted', then: "hasOtherCreationTime(object, entry)"}
      - {else: entry.modified != object.modificationDateTime || (!isTargetedKind && entry.targets != object.targets)}
  hasOtherCreationTime(object, entry): has(object.createdDateTime) && has(entry.created) && !isSame(object.createdDateTime, entry.created)
  # Stamped later than the write that was seen: the work of a writer that did not cross gridtap.
  isRewritten(object): timeOf(object.modificationDateTime) > timeOf(lastWriteOf(object.id).modified) + 0.001

  referencesOf(object): >-
    [referenceTo('program', object.programID), referenceTo('event', object.eventID), referenceTo('ven', object.venID)]
    .filter(reference, type(reference.id) == 'string')
  referenceTo(objectKind, id): {kind: objectKind, id: id, entry: "entryOf(objectKind, id)"}
  # In an update: the object referred to exists, or the VTN took the same reference before.
  isSoundReference(reference): reference.entry.state == 'live' || (reference.entry == null && reference.id == stored[reference.kind])
  # An object that gave 404 may only be hidden from that caller.
  isDangling(entry): entry.state == 'deleted' || (entry.state == 'missing' && entry.by == caller && !succeeded)
  # The standard leaves open whether deleting an object also deletes those that refer to it.
  mayHaveGoneWithParent(entry): >-
    [entryOf('program', entry.program), entryOf('event', entry.event), entryOf('ven', entry.ven)].exists(parent, isGone(parent))
  isGone(entry): entry.state == 'deleted' || entryOf('program', entry.program).state == 'deleted'
