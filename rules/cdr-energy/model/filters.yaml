# The query parameters that narrow a list.

tables:
  #   form     date or date-time, or else `values` lists the words that it takes; default: any text
  #   default  what its absence means, where a word says the same
  #   fault    the name of a malformed value in tables.refusals
  #   kind     the kind of case that a good value covers (cases.yaml)
  filters:
    oldest-date: {form: date, fault: bad-oldest, kind: oldest}
    newest-date: {form: date, fault: bad-newest, kind: newest}
    oldest-time: {form: date-time, fault: bad-oldest-time, kind: oldest-time}
    newest-time: {form: date-time, fault: bad-newest-time, kind: newest-time}
    updated-since: {form: date-time, fault: bad-updated-since, kind: updated-since}
    interval-reads: {values: [NONE, MIN_30, FULL], default: NONE, fault: interval-reads}
    open-status: {values: [OPEN, CLOSED, ALL], default: ALL, fault: bad-filter}
    type: {values: [STANDING, MARKET, REGULATED, ALL], default: ALL, fault: bad-filter, kind: filtered}
    fuelType: {values: [ELECTRICITY, GAS, DUAL, ALL], default: ALL, fault: bad-filter, kind: filtered}
    effective: {values: [CURRENT, FUTURE, ALL], default: CURRENT, fault: bad-filter, kind: filtered}
    brand: {kind: filtered}

functions:
  # The filter's value, if the endpoint has that filter. A `+` that was not escaped reads as a space.
  filterValue(name):
    first:
      - {when: "!(name in filterNames)", then: "null"}
      - {when: "tables.filters[name].form == 'date-time'", then: "request.query[name].replace(' ', '+')"}
      - {else: "request.query[name]"}
  isWellFormed(name):
    let: {definition: "tables.filters[name]", value: filterValue(name)}
    result:
      first:
        - {when: definition.form == 'date', then: isDate(value)}
        - {when: definition.form == 'date-time', then: isDateTime(value)}
        - {else: "definition['values'] == null || value in definition['values']"}
  # What the list is narrowed by: the filter's value if it is well formed, or its default if it is absent.
  appliedFilter(name):
    first:
      - {when: filterValue(name) == null, then: "tables.filters[name].default"}
      - {when: isWellFormed(name), then: filterValue(name)}

let:
  filterNames: endpoint.filters.orValue([])
  givenFilters: filterNames.filter(name, request.query[name] != null)
  filterFaults: givenFilters.filter(name, !isWellFormed(name)).map(name, tables.filters[name].fault).distinct()
  unescapedFilters: >-
    givenFilters.filter(name, isWellFormed(name) && filterValue(name) != request.query[name])

  oldest: filterValue('oldest-date')
  newest: filterValue('newest-date')
  intervalReads: filterValue('interval-reads')
  wantsIntervals: intervalReads in ['FULL', 'MIN_30']
  # The period asked for ends before it starts. With no end given, it ends now.
  emptyPeriod: >-
    oldest > newest.orValue(today)
    || timestamp(filterValue('oldest-time')) > timestamp(filterValue('newest-time')).orValue(now)

checks:
  goodFilter(name):
    - if: filterValue(name) != null
      check: isWellFormed(name)
      message: ${name} is not a ${tables.filters[name].form.orValue('known value')}
      at: request.query[name]
      expected:
        first:
          - {when: "tables.filters[name].form == 'date'", then: YYYY-MM-DD}
          - {when: "tables.filters[name].form == 'date-time'", then: "an RFC 3339 date-time, such as 2026-05-20T09:30:00Z"}
          - {else: "one of ${tables.filters[name]['values'].join(', ')}"}
      actual: ${request.query[name]}
      continue: true

  # Each record has the filter's value in `field`, where a record without it counts as `absent`.
  keepsToWord(name, field, absent):
    - if: "!(appliedFilter(name) in [null, 'ALL'])"
      each: {record: listed}
      let: {value: "record[field].orValue(absent)"}
      check: type(value) != 'string' || value.lowerAscii() == appliedFilter(name).lowerAscii()
      message: a record is listed that ${name} rules out
      at: record[field]
      expected: ${appliedFilter(name)}
      actual: ${value}
      continue: true
