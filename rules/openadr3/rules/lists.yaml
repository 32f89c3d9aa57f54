# Filters and paging (Definitions: Response Filtering).
rules:
  - id: list.filters
    title: Every listed object matches every filter
    source: Definitions, Response Filtering
    party: server
    on: [list]
    given: succeeded && filters.exists(name, isBinding(name))
    then:
      - each: {name: "filters.filter(name, isBinding(name) && !(name == 'targetType' && 'targetValues' in filters))", object: served}
        check: matchesFilter(object, name)
        message: a listed object does not match the filter ${name}
        at: "place(filteredValue(object, name)).orValue(object)"
        expected: "${name == 'targetValues' ? request.query.targetType.orValue('any type') + ': ' : ''}${request.query.getAll(name).join(', ')}"
        actual: ${string(filteredValue(object, name)).orValue('absent')}

  - id: list.complete
    title: A list holds the objects that the VTN has and the caller may see
    source: Definitions, Response Filtering; Object Privacy
    party: server
    on: [list]
    given: succeeded && isWholeList && isPlainQuery && size(dueObjects) > 0
    then:
      - each: {known: dueObjects}
        check: known.id in listedIds
        else: "${isVisible(known.entry) && isRecent(known.entry) ? 'fail' : 'inconclusive'}"
        message:
          first:
            - when: "!isVisible(known.entry)"
              then: the list leaves out an object that is meant for this client, unless its token limits what it sees
              source: Definitions, Bearer tokens
            - when: "!isRecent(known.entry)"
              then: the list leaves out an object that was written, unless that has expired or was deleted out of sight
            - else: the list leaves out an object that was just written
        at: response.body
        expected: ${kind} ${known.id}
        actual: absent

  - id: list.paging
    title: A list obeys skip and limit, and holds no object twice
    source: Definitions, Response Filtering
    party: server
    on: [list]
    let:
      before: "isPaged ? sinceReset(memory.pages[pageKey]) : null"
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
        message: a later page repeats objects of an earlier one
        at: response.body
        expected: other ${kind}s
        actual: ${repeated.join(', ')}, with skip=${before.skip} and skip=${skip}
