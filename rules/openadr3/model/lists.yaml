# Filters and paging.
memory:
  # By kind: the last write, which may have moved objects between pages.
  changes:
    per: [vtn]
  # By caller and filters: the last page served.
  pages:
    per: [vtn]
    limit: 1000
  # By kind: the ids of the last 20 objects that were written and not deleted.
  recentIds:
    per: [vtn]

remember:
  - in: changes
    on: [objects]
    given: request.method != 'GET' && (succeeded || isInDoubt)
    key: kind
    value:
      exchange: exchange.id
      deletions: memory.changes[kind].deletions == true || (request.method == 'DELETE' && succeeded)
  - in: pages
    on: [list]
    given: succeeded && isPaged
    key: pageKey
    value: {skip: skip, ids: listedIds, when: now}
  - in: recentIds
    on: [objects]
    let:
      others: memory.recentIds[kind].filter(id, id != objectId)
    given: request.method != 'GET' && succeeded && objectId != null
    key: kind
    value: "isWrite ? ([objectId] + others).slice(0, 20) : others"

let:
  skip: int(request.query.skip).orValue(0)
  limit: int(request.query.limit)
  isPaged: has(request.query.skip) || has(request.query.limit)
  pageKey: [kind, params.ven, caller, "request.query.without(['skip', 'limit'])"]
  listedIds: served.map(object, object.id).filter(id, id != null)
  # The names of the filters that the request uses properly.
  filters: queryNames.filter(name, name in filterNames && request.query[name] != '' && isGoodQuery(name))
  # A first page with room left. No default limit is laid down, so a page without one may be full at 10.
  isWholeList: type(received) == 'list' && skip == 0 && size(received) < limit.orValue(10)
  # Whether gridtap can tell which objects the query asks for. Implementations differ on the rest.
  isPlainQuery: >-
    queryNames.all(name, isQueryName(name) && isGoodQuery(name) && request.query[name] != '' && size(queryItems(name)) == 1)
    && filters.all(name, isBinding(name) && !(name in ['targetType', 'targetValues'])) && request.query.active in [null, 'true']
  # The objects that the list should hold, as {id, entry}.
  dueObjects: >-
    memory.recentIds[kind].map(id, {'id': id, 'entry': entryOf(kind, id)}).filter(known, isDueInList(known.entry, lastWriteOf(known.id).body))

functions:
  # `body` is the object's last write. A VTN may drop an event that is over.
  isDueInList(entry, body): >-
    isLive(entry) && body != null && params.ven in [null, entry.ven] && !mayHaveGoneWithParent(entry)
    && !(kind == 'event' && !isStillOn(body, entry)) && (isVisible(entry) || isOfferedToCaller(entry))
    && filters.all(name, surelyMatches(body.merge({'targets': entry.targets}), name))
  isStillOn(event, entry):
    first:
      - {when: endOf(event) != null, then: endOf(event) > exchange.time}
      - {when: startOf(event.intervalPeriod) > exchange.time, then: "true"}
      # Cancelled, or so short that it may be over already.
      - {when: "[event.intervalPeriod, event.intervals[0].intervalPeriod].exists(period, secondsOf(period.duration) <= 60)", then: "false"}
      # It starts "now", has no times, or lasts for ever. Only a length in months leaves its end in doubt.
      - else: >-
          isRecent(entry) && !has(request.query.active)
          && (startOf(event.intervalPeriod) == null || 'P9999Y' in [event.duration, event.intervalPeriod.duration])
          && startOf(event.intervals[0].intervalPeriod) == null
  surelyMatches(object, name): name == 'active' || (filteredValue(object, name) != null && matchesFilter(object, name))
  # A program or event that is meant for everyone, or has a target that the calling VEN was granted and asks for.
  isOfferedToCaller(entry):
    let:
      program: entryOf('program', entry.program)
      isForAll: hasNoTargets(entry) && (kind == 'program' || (isLive(program) && hasNoTargets(program)))
      isForCaller: entry.targets.exists(target, isAskedFor('targets', target) && isGranted(target, callerGrants))
    result: isTargetedKind && (isForAll || (callerRole == 'VEN' && isForCaller))
  # The entry of a targeted object that was only read keeps no targets, and is `by` nobody.
  hasNoTargets(entry): size(entry.targets) == 0 && entry.by != 'nobody'

  # A filter that only one version has binds the VTN once the version is known.
  isBinding(name): version != null || (name in tables.filters['3.0'][kind] && name in tables.filters['3.1'][kind])
  matchesFilter(object, name):
    let:
      value: filteredValue(object, name)
    result:
      first:
        - {when: "name in ['targets', 'objects']", then: "value.exists(item, isAskedFor(name, item))"}
        - {when: "name in ['targetType', 'targetValues']", then: matchesTargetPair(object)}
        - {when: name == 'active', then: request.query.active.lowerAscii() == 'false' || !(endOf(object) < exchange.time - 60)}
        - {else: value == null || string(value) in request.query.getAll(name)}
  isAskedFor(name, value): value in queryItems(name) || value in request.query.getAll(name)
  # What a filter looks at.
  filteredValue(object, name):
    first:
      - when: name.startsWith('target')
        then: object.targets
      - when: name == 'objects'
        then: object.objectOperations.flatMap(entry, entry.objects)
      - when: name == 'active'
        then: "'over since ' + formatTime(endOf(object), '%Y-%m-%dT%H:%M:%SZ', 'UTC')"
      # A 3.1 report has its program through its event.
      - when: name == 'programID' && kind == 'report' && !has(object.programID)
        then: entryOf('event', object.eventID).program
      - else: object[name]
  # In 3.0 a target type such as VEN_NAME also finds the object of that name.
  matchesTargetPair(object):
    let:
      ownName: {type: kind.upperAscii() + '_NAME', values: "[object[kind + 'Name']]"}
      ofType: (asList(object.targets) + [ownName]).filter(target, request.query.targetType in [null, target.type])
    result: >-
      ofType.exists(target, !has(request.query.targetValues) || target.values.exists(value, isAskedFor('targetValues', string(value))))

  # When an event is over. Null if it starts "now", or has a length in months or none at all.
  endOf(event):
    let:
      start: startOf(event.intervals[0].intervalPeriod).orValue(startOf(event.intervalPeriod))
    result:
      first:
        - when: has(event.duration) && secondsOf(event.duration) != 0
          then: start + secondsOf(event.duration)
        - when: size(event.intervals) > 0
          then: "event.intervals.fold(interval, ends, {'last': start, 'latest': start}, endsAfter(interval, event, ends)).latest"
  # The end of one more interval, which by default starts when the one before it ends.
  endsAfter(interval, event, ends):
    let:
      length: secondsOf(interval.intervalPeriod.duration.orValue(event.intervalPeriod.duration))
      end: startOf(interval.intervalPeriod).orValue(ends.last) + length
    result:
      last: end
      latest: "end == null || ends.latest == null ? null : max([end, ends.latest])"
  startOf(period): "period.start.startsWith('0001') ? null : timestamp(period.start)"
  secondsOf(text): "durationParts(text)[0] == 0 ? durationParts(text)[1] : null"
