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

functions:
  basePath():
    first:
      - {when: facts.base_path == '/', then: "''"}
      - {when: facts.base_path != null, then: facts.base_path}
      - {when: run.target.contains('/cds-au/'), then: "''"}
      - {else: "'/cds-au/v1'"}
  appliesTo(change, row): change.only.orValue(row.suite) == row.suite
  kindsOf(row): tables.kinds.keys().filter(kind, casesOf(row, kind).size() > 0)

  # Up to three ids in the state that the change asks for: those declared, or else those that were listed.
  idsFor(row, change):
    let:
      state: change.id.orValue('valid')
      declared: declaredIds(row.subject, state)
    result:
      first:
        - {when: state == 'invalid', then: "(declared + [tables.made_up_id]).slice(0, 1)"}
        - {when: state == 'unavailable', then: "declared.slice(0, 1)"}
        - {when: declared.size() > 0, then: "declared.slice(0, 3)"}
        - {when: row.subject == 'nmi', then: "saved.points.map(point, point.nationalMeteringId).slice(0, 3)"}
        - {else: "saved.points.map(point, point.servicePointId).slice(0, 3)"}
  usesIds(row, change): row.path.contains('{id}') || (row.method == 'POST' && change.body == null)
  # Why the request cannot be sent, or null.
  obstacle(row, change):
    first:
      - when: "!saved.present[row.suite] && row.suite == 'EAR'"
        then: "'the target does not answer as a DH'"
      - when: "!saved.present[row.suite]"
        then: "'the target does not answer as an SDH; if it is one, declare the fact `valid_nmis`'"
      - when: usesIds(row, change) && idsFor(row, change).size() == 0
        then: "'needs the fact `' + change.id.orValue('valid') + '_' + tables.subjects[row.subject].facts + '`'"

  goodHeaders(row):
    let:
      general:
        accept: "'application/json'"
        authorization: "'Bearer ' + run.token.orValue('gridtap-drive')"
        x-v: string(saved.found[row.name].version.orValue(1))
        x-fapi-interaction-id: uuid(run.id + '/' + string(run.sequence))
        content-type: "row.method == 'POST' ? 'application/json' : null"
      ofCustomer:
        x-fapi-auth-date: formatTime(run.now, '%a, %d %b %Y %H:%M:%S GMT', 'UTC')
        x-fapi-customer-ip-address: "'192.0.2.1'"
        x-cds-client-headers: "base64('User-Agent: gridtap')"
    result: "general.merge('sdh' in row.tags ? {'x-cds-arrangement': facts.arrangement} : ofCustomer)"
  anyVersion(): "{'x-v': '2', 'x-min-v': '1'}"
  probe(versions): "{'headers': versions.merge({'x-gridtap-probe': 'which holder is here'})}"
  requestFor(row, change):
    let:
      ids: idsFor(row, change)
      knownDate: saved.found[row.name].day.orValue(localDate(run.now, 'UTC').addDays(-7))
      goodBody: "toJson({'data': {tables.subjects[row.subject].ids: ids}, 'meta': {}})"
    result:
      method: change.method.orValue(row.method)
      path: basePath() + pathOf(row).replace('{id}', urlEncode(ids.first().orValue('')))
      query: "change.date != null ? {change.date: knownDate} : change.query.orValue({})"
      headers: goodHeaders(row).merge(change.headers.orValue({}))
      text: "row.method == 'POST' && change.body == null ? goodBody : change.body"

  # A day from the middle of a page, so that a bound on it has something to cut off on either side.
  middleDay(list):
    let: {days: "list.map(read, read.readStartDate).filter(day, isDate(day)).distinct().sort()"}
    result: days[days.size() / 2]

drive:
  steps:
    - name: look for a DH
      # The second try is for a DH that has only version 1 and overlooks x-min-v.
      each: {versions: "[anyVersion(), {'x-v': '1'}]"}
      given: versions['x-min-v'] != null || saved.dhStatus == 406
      send: ${requestFor(endpoints['dh-list'], probe(versions))}
      save:
        dhStatus: response.status
        points: >-
          (type(response.body.data.servicePoints) == 'list' ? response.body.data.servicePoints : [])
          .filter(point, type(point.servicePointId) == 'string' && type(point.nationalMeteringId) == 'string')
          .sortBy(point, point.servicePointStatus == 'ACTIVE' ? 0 : 1)

    - name: look for an SDH
      send: "${requestFor(endpoints['sdh-list'], probe(anyVersion()).merge({'id': idsFor(endpoints['sdh-list'], {}).size() > 0 ? 'valid' : 'invalid'}))}"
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

    - name: ${row.name}, any version
      each: {suite: tables.suites, row: rowsOf(suite)}
      covers: kindsOf(row).flatMap(kind, casesOf(row, kind))
      then:
        - name: ${row.name}, any version
          given: obstacle(row, {}) == null
          send: "${requestFor(row, {'headers': anyVersion()})}"
          save:
            found:
              let:
                learned:
                  version: >-
                    versionsIn(facts.versions[row.name]).last()
                    .orValue(response.status == 200 && response.headers['x-v'] == '2' ? 2 : 1)
                  total: response.body.meta.totalRecords
                  day: "type(response.body.data.reads) == 'list' ? middleDay(response.body.data.reads) : null"
              result: "saved.found.merge({row.name: learned})"
        - name: ${casesOf(row, kind).first()} ${row.name}, ${tables.kinds[kind].title}
          each:
            kind: kindsOf(row)
            change: tables.requests[kind].filter(change, appliesTo(change, row))
          given: change.records == null || saved.found[row.name].total >= change.records
          covers: casesOf(row, kind)
          skip: obstacle(row, change)
          send: ${requestFor(row, change)}

    - name: ${row.server}, ${change.name}
      each:
        row: "[endpoints['dh-usage'], endpoints['sdh-usage']]"
        change: tables.further_requests.filter(change, appliesTo(change, row))
      given: run.everything && obstacle(row, change) == null
      send: ${requestFor(row, change)}
