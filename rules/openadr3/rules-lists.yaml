# A list obeys its filters and paging.
memory:
  # By kind: the last write, which may have moved objects between pages.
  changes:
    per: [vtn]
  # By caller and filters: the last page served.
  pages:
    per: [vtn]
    limit: 1000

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

let:
  skip: int(request.query.skip).orValue(0)
  limit: int(request.query.limit)
  isPaged: has(request.query.skip) || has(request.query.limit)
  pageKey: [kind, params.ven, caller, "request.query.without(['skip', 'limit'])"]
  listedIds: served.map(object, object.id).filter(id, id != null)
  filters: >-
    request.query.keys().distinct().filter(name, name in filterNames && request.query[name] != '' && isGoodQuery(name))

functions:
  # A filter that only one version has binds the VTN once the version is known.
  binds(name): version != null || (name in tables.filters['3.0'][kind] && name in tables.filters['3.1'][kind])
  obeys(object, name): >-
    name == 'targets' ? object.targets.exists(target, isAsked(name, target))
    : name == 'targetType' || name == 'targetValues' ? matchesTargetPair(object)
    : name == 'objects' ? object.objectOperations.exists(entry, entry.objects.exists(o, isAsked(name, o)))
    : name == 'active' ? request.query.active.lowerAscii() == 'false' || !(endOf(object) < exchange.time - 60)
    : cel.bind(value, filtered(object, name), value == null || string(value) in request.query.getAll(name))
  isAsked(name, value): value in queryItems(name) || value in request.query.getAll(name)
  # What the filter looks at. A 3.1 report has its program through its event.
  filtered(object, name): >-
    name.startsWith('target') ? object.targets
    : name == 'objects' ? object.objectOperations.flatMap(entry, entry.objects)
    : name == 'active' ? 'over since ' + formatTime(endOf(object), '%Y-%m-%dT%H:%M:%SZ', 'UTC')
    : name == 'programID' && kind == 'report' && !has(object.programID) ? entryOf('event', object.eventID).program
    : object[name]
  # In 3.0 a target type such as VEN_NAME also finds the object of that name.
  matchesTargetPair(object): >-
    cel.bind(wanted, request.query.targetType,
      ([object].flatMap(o, o.targets) + [{'type': kind.upperAscii() + '_NAME', 'values': [object[kind + 'Name']]}])
      .exists(target, (wanted == null || target.type == wanted)
        && (!has(request.query.targetValues) || target.values.exists(value, isAsked('targetValues', string(value))))))

  # When an event is over; null if it starts "now", or has a length in months or none at all.
  endOf(event): >-
    cel.bind(first, startOf(event.intervals[0].intervalPeriod).orValue(startOf(event.intervalPeriod)),
      has(event.duration) && secondsOf(event.duration) != 0 ? first + secondsOf(event.duration)
      : size(event.intervals) == 0 ? null
      : event.intervals.fold(interval, ends, [first, first], cel.bind(end,
          startOf(interval.intervalPeriod).orValue(ends[0])
            + secondsOf(interval.intervalPeriod.duration.orValue(event.intervalPeriod.duration)),
          [end, end == null || ends[1] == null ? null : max([end, ends[1]])]))[1])
  startOf(period): "period.start.startsWith('0001') ? null : timestamp(period.start)"
  secondsOf(text): >-
    cel.bind(length, lengthOf(text), length[0] == 0 ? length[1] : null)

rules:
  - id: list.filters
    title: Every listed object matches every filter
    source: Definitions, Response Filtering
    party: server
    on: [list]
    given: succeeded && filters.exists(name, binds(name))
    then:
      - each: {name: "filters.filter(name, binds(name) && !(name == 'targetType' && 'targetValues' in filters))", object: served}
        check: obeys(object, name)
        message: a listed ${kind} does not match the filter ${name}
        at: "place(filtered(object, name)).orValue(object)"
        expected: "${name == 'targetValues' ? request.query.targetType.orValue('any type') + ': ' : ''}${request.query.getAll(name).join(', ')}"
        actual: ${string(filtered(object, name)).orValue('absent')}

  - id: list.paging
    title: A list obeys skip and limit, and holds no object twice
    source: Definitions, Response Filtering
    party: server
    on: [list]
    let:
      before: "isPaged ? current(memory.pages[pageKey]) : null"
      follows: >-
        skip > before.skip && skip >= before.skip + size(before.ids) && !(memory.changes[kind].exchange > before.when.exchange)
      repeated: listedIds.filter(id, id in before.ids)
      isOnlyPaged: isPaged && request.query.all(name, name in ['skip', 'limit'] && isGoodQuery(name))
    given: "succeeded ? type(response.body) == 'list' : isRefusedAsBad && isOnlyPaged"
    then:
      - check: succeeded
        message: the VTN refused a skip or limit that it must support
        at: response.status
        expected: "200"
        actual: ${response.status}
      - if: limit >= 0
        check: size(response.body) <= limit
        message: the list is longer than its limit
        at: response.body
        expected: at most ${limit}
        actual: ${size(response.body)}
      - check: size(listedIds.distinct()) == size(listedIds)
        message: the list holds an object twice
        at: response.body
        expected: distinct ids
        actual: ${listedIds.groupBy(id, id).values().find(same, size(same) > 1)[0]} again
      # No order is laid down, so pages that merely overlap are only a hazard.
      - if: follows
        check: size(repeated) == 0
        else: "${listedIds == before.ids ? 'fail' : 'warn'}"
        message: with skip=${skip} the VTN served again what it gave with skip=${before.skip}
        at: response.body
        expected: other ${kind}s
        actual: ${repeated.join(', ')}
