# The requests of the test plan. The target may be a DH, an SDH or both; a suite whose holder is not
# there is skipped.

tables:
  # How each kind of request differs from a good one. A null header is left out.
  #   id       which service point to name; default: a valid one
  #   date     the parameter that takes the date of a read that the holder has
  #   records  how many records the endpoint must have for the request to be good
  requests:
    plain:
      - {}
      # After the first, so that a 406 is known to be wrong.
      - headers: {x-v: "9", x-min-v: "1"}
      - {headers: {x-fapi-interaction-id: null}, only: EAR}
    paged: [{query: {page: 1, page-size: 1}}, {query: {page: 2, page-size: 1}, records: 2}]
    oldest: [{date: oldest-date}]
    newest: [{date: newest-date}]
    unsupported-version: [{headers: {x-v: "999"}}]
    unsupported-range: [{headers: {x-v: "999", x-min-v: "998"}}]
    version-value: [{headers: {x-v: "0"}}, {headers: {x-v: "-1"}}]
    version-format: [{headers: {x-v: foo}}]
    bad-paging:
      - query: {page: 1, page-size: 1001}
      - query: {page: 1, page-size: 0}
      - query: {page: 1, page-size: abc}
      - query: {page: abc}
      - query: {page: 100000, page-size: 1000}
    bad-oldest: [{query: {oldest-date: 20-05-2026}}]
    bad-newest: [{query: {newest-date: 20-05-2026}}]
    invalid-id: [{id: invalid}]
    unavailable-id: [{id: unavailable}]
    body-values:
      - body: '{"data": {}, "meta": {}}'
      - body: '{"data": {"servicePointIds": "not a list"}, "meta": {}}'
      - {id: invalid, only: EAR}
    body-format: [{body: '{"data": '}]
    invalid-body-id: [{id: invalid}]
    unavailable-body-id: [{id: unavailable}]
    bad-interaction-id: [{headers: {x-fapi-interaction-id: not-a-uuid}}]
    no-auth-date: [{headers: {x-fapi-auth-date: null}}]
    bad-auth-date: [{headers: {x-fapi-auth-date: yesterday}}]
    no-customer-ip: [{headers: {x-fapi-customer-ip-address: null, x-cds-client-headers: null}}]
    bad-customer-ip: [{headers: {x-fapi-customer-ip-address: not-an-address}}]
    no-client-headers: [{headers: {x-cds-client-headers: null}}]
    bad-client-headers: [{headers: {x-cds-client-headers: "not Base64!"}}]
    no-arrangement: [{headers: {x-cds-arrangement: null}}]
    bad-arrangement: [{headers: {x-cds-arrangement: ""}}]

  # What the standard demands beyond the cases, tried on each holder's usage endpoint.
  further_requests:
    - {name: 30-minute intervals, query: {interval-reads: MIN_30, page-size: 5}}
    - {name: full intervals, query: {interval-reads: FULL, page-size: 5}}
    - {name: unknown interval-reads, query: {interval-reads: HOURLY}}
    - {name: malformed x-min-v, headers: {x-min-v: foo}}
    - {name: no x-v, headers: {x-v: null}}
    - {name: XML wanted, headers: {accept: application/xml}}
    - {name: no token, headers: {authorization: null}, only: EAR}
    - {name: wrong method, method: POST, headers: {content-type: application/json}, body: "{}"}
  usage_column: 2

functions:
  basePath(): >-
    facts.base_path != null ? (facts.base_path == '/' ? '' : facts.base_path)
    : run.target.contains('/cds-au/') ? '' : '/cds-au/v1'
  columnOf(suite, column): tables.suites[suite].columns[column]
  foundAt(suite, column): saved.found[columnOf(suite, column).endpoint]

  idFact(suite, sort): "sort + (suite == 'EAR' ? '_ids' : '_nmis')"
  idsOf(suite, sort): >-
    sort == 'unavailable' ? (suite == 'EAR' ? facts.unavailable_ids : facts.unavailable_nmis).slice(0, 1)
    : sort == 'invalid' ? ((suite == 'EAR' ? facts.invalid_ids : facts.invalid_nmis) + [tables.made_up_id]).slice(0, 1)
    : suite == 'EAR' ? (facts.valid_ids.size() > 0 ? facts.valid_ids : saved.points.map(point, point.servicePointId))
    : facts.valid_nmis.size() > 0 ? facts.valid_nmis : saved.points.map(point, point.nationalMeteringId)
  idsFor(suite, change): idsOf(suite, change.id.orValue('valid')).slice(0, 3)
  usesIds(suite, column, change): >-
    columnOf(suite, column).path.contains('{id}') || (columnOf(suite, column).method == 'POST' && change.body == null)
  obstacle(suite, column, change): >-
    !saved.present[suite] && suite == 'EAR' ? 'the target does not answer as a DH'
    : !saved.present[suite] ? 'the target does not answer as an SDH; if it is one, declare the fact `valid_nmis`'
    : usesIds(suite, column, change) && idsFor(suite, change).size() == 0
      ? 'needs the fact `' + idFact(suite, change.id.orValue('valid')) + '`' : null

  goodHeaders(suite, column): >-
    {
      'accept': 'application/json',
      'authorization': 'Bearer ' + run.token.orValue('gridtap-drive'),
      'x-v': string(foundAt(suite, column).version.orValue(1)),
      'x-fapi-interaction-id': uuid(run.id + '/' + string(run.sequence)),
      'content-type': columnOf(suite, column).method == 'POST' ? 'application/json' : null
    }.merge(suite == 'EAS' ? {'x-cds-arrangement': facts.arrangement} : {
      'x-fapi-auth-date': formatTime(run.now, '%a, %d %b %Y %H:%M:%S GMT', 'UTC'),
      'x-fapi-customer-ip-address': '192.0.2.1',
      'x-cds-client-headers': base64('User-Agent: gridtap')
    })
  anyVersion(): "{'x-v': '2', 'x-min-v': '1'}"
  probe(versions): "{'headers': versions.merge({'x-gridtap-probe': 'which holder is here'})}"
  requestFor(suite, column, change):
    method: change.method.orValue(columnOf(suite, column).method)
    path: basePath() + pathOf(suite, column).replace('{id}', urlEncode(idsFor(suite, change).first().orValue('')))
    query: >-
      change.date != null ? {change.date: foundAt(suite, column).day.orValue(localDate(run.now, 'UTC').addDays(-7))}
      : change.query.orValue({})
    headers: goodHeaders(suite, column).merge(change.headers.orValue({}))
    text: >-
      columnOf(suite, column).method != 'POST' ? change.body
      : change.body.orValue(toJson({'data': {'servicePointIds': idsFor(suite, change)}, 'meta': {}}))

  # A day from the middle of a page, so that a bound on it has something to cut off on either side.
  middleDay(list): >-
    cel.bind(days, list.map(read, read.readStartDate).filter(day, isDate(day)).distinct().sort(), days[days.size() / 2])

drive:
  steps:
    - name: look for a DH
      # The second try is for a DH that has only version 1 and overlooks x-min-v.
      each: {versions: "[anyVersion(), {'x-v': '1'}]"}
      given: versions['x-min-v'] != null || saved.dhStatus == 406
      send: ${requestFor('EAR', 0, probe(versions))}
      save:
        dhStatus: response.status
        points: >-
          (type(response.body.data.servicePoints) == 'list' ? response.body.data.servicePoints : [])
          .filter(point, type(point.servicePointId) == 'string' && type(point.nationalMeteringId) == 'string')
          .sortBy(point, point.servicePointStatus == 'ACTIVE' ? 0 : 1)

    - name: look for an SDH
      send: "${requestFor('EAS', 0, probe(anyVersion()).merge({'id': idsOf('EAS', 'valid').size() > 0 ? 'valid' : 'invalid'}))}"
      save:
        found: "{}"
        present:
          EAR: "!(saved.dhStatus in [null, 401, 403, 404, 405, 501])"
          EAS: response.status in [200, 422] || (facts.valid_nmis.size() > 0 && !(response.status in [401, 403, 404]))
      stop: >-
        saved.present.EAR || saved.present.EAS ? null
        : 'the target answered ' + string(saved.dhStatus) + ' as a DH and ' + string(response.status) + ' as an SDH; '
          + (saved.dhStatus in [401, 403] || response.status in [401, 403]
             ? 'check --token and --client-cert' : 'check its URL, and the fact `base_path`')

    - name: ${columnOf(suite, column).endpoint}, any version
      each:
        suite: tables.suites
        column: range(tables.suites[suite].columns.size())
      covers: tables.suites[suite].cases.keys().flatMap(kind, casesOf(suite, column, kind))
      then:
        - name: ${columnOf(suite, column).endpoint}, any version
          given: obstacle(suite, column, {}) == null
          send: "${requestFor(suite, column, {'headers': anyVersion()})}"
          save:
            found: >-
              saved.found.merge({columnOf(suite, column).endpoint: {
                'version': versionsIn(facts.versions[columnOf(suite, column).endpoint]).last()
                  .orValue(response.status == 200 && response.headers['x-v'] == '2' ? 2 : 1),
                'total': response.body.meta.totalRecords,
                'day': type(response.body.data.reads) == 'list' ? middleDay(response.body.data.reads) : null
              }})
        - name: ${casesOf(suite, column, kind).first()} ${columnOf(suite, column).endpoint}, ${tables.kinds[kind].title}
          each:
            kind: tables.suites[suite].cases.keys().filter(kind, casesOf(suite, column, kind).size() > 0)
            change: tables.requests[kind].filter(change, change.only.orValue(suite) == suite)
          given: change.records == null || foundAt(suite, column).total >= change.records
          covers: casesOf(suite, column, kind)
          skip: obstacle(suite, column, change)
          send: ${requestFor(suite, column, change)}

    - name: ${tables.suites[suite].server}, ${change.name}
      each:
        suite: tables.suites
        change: tables.further_requests.filter(change, change.only.orValue(suite) == suite)
      given: run.everything && obstacle(suite, tables.usage_column, change) == null
      send: ${requestFor(suite, tables.usage_column, change)}
