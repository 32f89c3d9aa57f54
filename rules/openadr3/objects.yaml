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
  # The id that last took a name.
  names:
    per: [vtn]

remember:
  - in: objects
    on: [objects]
    each: {object: "endpoint.action == 'delete' || !exchange.answered || !response.complete ? [] : served"}
    let:
      entry: entryOf(kind, object.id)
    given: >-
      has(object.id) && ('write' in endpoint.tags || entry == null || entry.state == 'missing'
        || isSettled(entry) && (entry.state == 'deleted' ? isAnother(object, entry) : entry.modified != object.modificationDateTime))
    key: [kind, object.id]
    value:
      state: "'live'"
      when: now
      created: object.createdDateTime
      modified: object.modificationDateTime
      owner: object.clientID
      program: object.programID
      name: object[model.unique]
      targets: "'write' in endpoint.tags ? object.targets : null"
      callbacks: object.objectOperations.map(operation, addressOf(operation.callbackUrl))
      wishes: object.reportDescriptors.map(wish, [wish.payloadType, wish.reportIntervals])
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

  # A write that may or may not have happened leaves the object unknown.
  - in: objects
    on: [item]
    given: request.method != 'GET' && (isInDoubt || endpoint.action == 'update' && succeeded && !has(received.id))
    key: [kind, params.id]
    value: "null"

  - in: contents
    on: [write]
    given: succeeded && objectId != null
    key: [kind, objectId]
    value: >-
      type(sent) != 'map' || request.size > 16384 ? null
      : {'body': sent, 'modified': received.modificationDateTime, 'by': caller, 'ven': params.ven, 'when': now}

  - in: contents
    on: [objects]
    each:
      id: >-
        request.method == 'GET' ? (isLost ? [params.id] : served.filter(o, isRewritten(o)).map(o, o.id))
        : params.id != null && (isInDoubt || endpoint.action == 'delete' && succeeded) ? [params.id]
        : []
    key: [kind, id]
    value: "null"

  - in: names
    on: [write]
    given: succeeded && nameKey != null && objectId != null
    key: nameKey
    value: objectId

let:
  now: {exchange: exchange.id, started: exchange.time, ended: exchange.time + exchange.tookMs.orValue(0) / 1000.0}
  objectId: params.id.orValue(received.id)
  stored: entryOf(kind, params.id)
  isInDoubt: status == null || (status >= 500 && status != 503)
  nameKey: "sent[model.unique] != null ? [kind, params.ven.orValue(sent.venID), sent[model.unique]] : null"

  # A program id that is handed out again means that the VTN has been wiped, as test VTNs often are.
  restarted: >-
    endpoint.name == 'programs.create' && succeeded && entryOf('program', received.id).state in ['live', 'deleted']

  references: >-
    endpoint.name == 'webhook.notification' ? [] : referencesOf(sent) + (params.ven == null ? [] : [referenceTo('ven', params.ven)])

functions:
  current(entry): "entry.when.exchange >= knownVtn.since.orValue(0) ? entry : null"
  entryOf(subject, id): "id == null ? null : current(memory.objects[[subject, id]])"
  contentOf(id): >-
    cel.bind(content, current(memory.contents[[kind, id]]), isSettled(content) ? content : null)

  # False while the exchange that wrote the entry overlapped this one, since either may have been served first.
  isSettled(entry): "!(exchange.time < entry.when.ended - 0.002) || exchange.time == entry.when.started"
  isAnother(object, entry): has(object.createdDateTime) && has(entry.created) && !isSame(object.createdDateTime, entry.created)
  # Stamped later than the write that was seen: the work of a writer that did not cross gridtap.
  isRewritten(object): momentOf(object.modificationDateTime) > momentOf(contentOf(object.id).modified) + 0.001

  referencesOf(object): >-
    [referenceTo('program', object.programID), referenceTo('event', object.eventID), referenceTo('ven', object.venID)]
    .filter(reference, type(reference.id) == 'string')
  referenceTo(subject, id): "{'kind': subject, 'id': id, 'entry': entryOf(subject, id)}"

  # Also reads the timestamps without a zone that some VTNs write.
  momentOf(text): timestamp(text).orValue(timestamp(text.replace(' ', 'T') + 'Z'))
  # A VTN may store a number in single precision, and spell a time or duration its own way.
  isSame(one, other): >-
    one == other
    || isNumber(one) && isNumber(other) && (type(one) == 'double' || type(other) == 'double') && abs(one - other) <= abs(one) * 0.0000002
    || one.startsWith('0001-01-01') && other.startsWith('0001-01-01')
    || abs(momentOf(one) - momentOf(other)) < 1
    || one.matches('^-?P') && lengthOf(one) != null && lengthOf(one) == lengthOf(other)
  # Months and seconds.
  lengthOf(text): >-
    cel.bind(parts,
      text.extract('^(-?)P(?:([0-9]+)Y)?(?:([0-9]+)M)?(?:([0-9]+)W)?(?:([0-9]+)D)?(?:T(?:([0-9]+)H)?(?:([0-9]+)M)?(?:([0-9.]+)S)?)?$'),
      cel.bind(n, parts.map(part, double(part).orValue(0)), cel.bind(sign, parts[0] == '-' ? -1 : 1,
        parts == null ? null
        : [sign * (n[1] * 12 + n[2]), sign * ((((n[3] * 7 + n[4]) * 24 + n[5]) * 60 + n[6]) * 60 + n[7])])))
