# The requests of the test plan. The target may be a DH, an SDH, a host of public endpoints, or all of
# them; a suite that is not there is skipped.

tables:
  # How each kind of request differs from a good one. A null header is left out.
  #   id       the state of the id to name; default: valid
  #   date     the parameter that takes the date or time of a record that the holder has
  #   records  how many records the endpoint must have for the request to be good
  #   only     the tag of the endpoints that it is for
  requests:
    plain:
      - {}
      # After the first, so that a 406 is known to be wrong.
      - headers: {x-v: "9", x-min-v: "1"}
      - {headers: {x-fapi-interaction-id: null}, only: dh}
    paged: [{query: {page: 1, page-size: 1}}, {query: {page: 2, page-size: 1}, records: 2}]
    oldest: [{date: oldest-date}]
    newest: [{date: newest-date}]
    oldest-time: [{date: oldest-time}]
    newest-time: [{date: newest-time}]
    updated-since: [{date: updated-since}]
    filtered:
      - query: {type: STANDING}
      - query: {fuelType: GAS}
      - query: {effective: FUTURE}
      - query: {brand: no-such-brand}
    unsupported-version: [{headers: {x-v: "999"}}]
    unsupported-range: [{headers: {x-v: "999", x-min-v: "998"}}]
    version-value: [{headers: {x-v: "0"}}, {headers: {x-v: "-1"}}]
    version-format: [{headers: {x-v: foo}}]
    min-version: [{headers: {x-min-v: foo}}]
    bad-paging:
      - query: {page: 1, page-size: 1001}
      - query: {page: 1, page-size: 0}
      - query: {page: 1, page-size: abc}
      - query: {page: abc}
      - query: {page: 100000, page-size: 1000}
    bad-oldest: [{query: {oldest-date: 20-05-2026}}]
    bad-newest: [{query: {newest-date: 20-05-2026}}]
    bad-oldest-time: [{query: {oldest-time: 20-05-2026}}]
    bad-newest-time: [{query: {newest-time: 20-05-2026}}]
    bad-updated-since: [{query: {updated-since: 20-05-2026}}]
    bad-filter: [{query: {fuelType: WOOD}}]
    invalid-account: [{id: invalid}]
    unavailable-account: [{id: unavailable}]
    invalid-plan: [{id: invalid}]
    invalid-body-account: [{id: invalid}]
    unavailable-body-account: [{id: unavailable}]
    invalid-id: [{id: invalid}]
    unavailable-id: [{id: unavailable}]
    body-values:
      - body: '{"data": {}, "meta": {}}'
      - body: '{"data": {"servicePointIds": "not a list", "accountIds": "not a list"}, "meta": {}}'
      - {id: invalid, only: shared}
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

  # What the standard demands beyond the cases, and the endpoints that it is tried on.
  further_requests:
    - {name: 30-minute intervals, query: {interval-reads: MIN_30, page-size: 5}, to: [dh-usage, sdh-usage]}
    - {name: full intervals, query: {interval-reads: FULL, page-size: 5}, to: [dh-usage, sdh-usage]}
    - {name: unknown interval-reads, query: {interval-reads: HOURLY}, to: [dh-usage, sdh-usage]}
    - {name: open accounts, query: {open-status: OPEN}, to: [dh-accounts]}
    - {name: closed accounts, query: {open-status: CLOSED}, to: [dh-accounts]}
    - {name: unknown open-status, query: {open-status: SHUT}, to: [dh-accounts]}
    - {name: no x-v, headers: {x-v: null}, to: [dh-usage, sdh-usage, dh-accounts, dh-plans]}
    - {name: XML wanted, headers: {accept: application/xml}, to: [dh-usage, sdh-usage, dh-accounts, dh-plans]}
    - {name: no token, headers: {authorization: null}, to: [dh-usage, dh-accounts, dh-customer]}
    - name: wrong method
      method: POST
      headers: {content-type: application/json}
      body: "{}"
      to: [dh-usage, sdh-usage, dh-accounts]

  # The endpoint that shows whether a suite is there.
  probes:
    EAR: dh-list
    EAS: sdh-list
    EAA: dh-accounts
    balances: dh-accounts
    invoices: dh-accounts
    billing: dh-accounts
    CAC: dh-customer
    CAA: dh-status
    plans: dh-plans

functions:
  basePath():
    first:
      - {when: facts.base_path == '/', then: "''"}
      - {when: facts.base_path != null, then: facts.base_path}
      - {when: run.target.contains('/cds-au/'), then: "''"}
      - {else: "'/cds-au/v1'"}
  kindsOf(row): tables.kinds.keys().filter(kind, casesOf(row, kind).size() > 0)
  everyCaseOf(row): kindsOf(row).flatMap(kind, casesOf(row, kind))
  suitesProbedBy(name): tables.probes.keys().filter(suite, tables.probes[suite] == name)
  isThere(name):
    let: {status: "saved.probed[name]"}
    result:
      first:
        - {when: "status in [null, 401, 403, 404]", then: "false"}
        - {when: name == 'sdh-list', then: "status in [200, 422] || facts.valid_nmis.size() > 0"}
        - {else: "!(status in [405, 501])"}
  # The ids in a probe's list, by subject. Active service points and open accounts come first.
  idsListedBy(row):
    let:
      found: >-
        listOf(response.body.data[row.list])
        .sortBy(record, record.servicePointStatus.orValue(record.openStatus) in [null, 'ACTIVE', 'OPEN'] ? 0 : 1)
      ids: found.map(record, record[tables.subjects[row.subject].id]).filter(id, type(id) == 'string')
    result:
      first:
        - when: row.name == 'dh-list'
          then: {servicePoint: ids, nmi: "found.map(point, point.nationalMeteringId).filter(id, type(id) == 'string')"}
        - {when: row.list != null, then: "{row.subject: ids}"}
        - {else: "{}"}

  # Up to three ids in the state that the change asks for: those declared, or else those that were listed.
  idsFor(row, change):
    let:
      state: change.id.orValue('valid')
      declared: declaredIds(row.subject, state)
    result:
      first:
        - {when: state == 'invalid', then: "(declared + [tables.made_up_id]).slice(0, 1)"}
        - {when: declared.size() > 0, then: "declared.slice(0, state == 'valid' ? 3 : 1)"}
        - {when: state == 'valid', then: "listOf(saved.listed[row.subject]).slice(0, 3)"}
        # gridtap's sandbox answers a probe with its facts.
        - {else: "listOf(saved.told[factName(row, change)].split(','))"}
  factName(row, change): change.id.orValue('valid') + '_' + tables.subjects[row.subject].facts
  usesIds(row, change): row.path.contains('{id}') || (row.method == 'POST' && change.body == null)
  # Why the request cannot be sent, or null.
  obstacle(row, change):
    let: {probeName: "tables.probes[row.suite]"}
    result:
      first:
        - when: probeName == 'sdh-list' && !isThere(probeName)
          then: "'the target does not answer as an SDH; if it is one, declare the fact `valid_nmis`'"
        - when: "!isThere(probeName)"
          then: "'the target answers ' + string(saved.probed[probeName]) + ' to ' + endpoints[probeName].title"
        - when: usesIds(row, change) && idsFor(row, change).size() == 0
          then: "'needs the fact `' + factName(row, change) + '`'"

  goodHeaders(row):
    let:
      general:
        accept: "'application/json'"
        x-v: string(saved.found[row.name].version.orValue(scheduleOf(row).last().number))
        content-type: "row.method == 'POST' ? 'application/json' : null"
      ofCaller:
        authorization: "'Bearer ' + run.token.orValue('gridtap-drive')"
        x-fapi-interaction-id: uuid(run.id + '/' + string(run.sequence))
      ofCustomer:
        x-fapi-auth-date: formatTime(run.now, '%a, %d %b %Y %H:%M:%S GMT', 'UTC')
        x-fapi-customer-ip-address: "'192.0.2.1'"
        x-cds-client-headers: "base64('User-Agent: gridtap')"
    result:
      first:
        - {when: "'public' in row.tags", then: "general.merge({'origin': 'https://gridtap.example'})"}
        - {when: "'sdh' in row.tags", then: "general.merge(ofCaller).merge({'x-cds-arrangement': facts.arrangement})"}
        - {else: general.merge(ofCaller).merge(ofCustomer)}
  anyVersion(row): "{'x-v': string(max([scheduleOf(row).last().number, 2])), 'x-min-v': '1'}"
  probe(versions): "{'headers': versions.merge({'x-gridtap-probe': 'which holder is here'})}"
  requestFor(row, change):
    let:
      ids: "row.subject != null ? idsFor(row, change) : []"
      pattern: "tables.filters[change.date].form == 'date' ? '%Y-%m-%d' : '%Y-%m-%dT%H:%M:%SZ'"
      knownDate: formatTime(saved.found[row.name].middle.orValue(run.now - 7 * 86400), pattern, 'UTC')
      goodBody: "toJson({'data': {tables.subjects[row.subject].ids: ids}, 'meta': {}})"
    result:
      method: change.method.orValue(row.method)
      # A plan's id holds an @, which a path may hold as it is.
      path: basePath() + pathOf(row).replace('{id}', urlEncode(ids.first().orValue('')).replace('%40', '@'))
      query: "change.date != null ? {change.date: knownDate} : change.query.orValue({})"
      headers: goodHeaders(row).merge(change.headers.orValue({}))
      text: "row.method == 'POST' && change.body == null ? goodBody : change.body"

  # The version to ask for from here on. A 406 to a range may mean that the holder overlooks x-min-v.
  versionToUse(row):
    let: {latest: scheduleOf(row).last().number}
    result:
      first:
        - {when: "facts.versions[row.name] != null", then: "versionsIn(facts.versions[row.name]).last()"}
        - {when: served && servedVersion <= latest, then: servedVersion}
        - {when: response.status == 406, then: "max([latest - 1, 1])"}
        - {else: latest}
  # A time from the middle of a page, so that a bound on it has something to cut off on either side.
  middleTime(row):
    let:
      times: >-
        listOf(response.body.data[row.list]).map(record, timestamp(record[row.sorted_by]))
        .filter(time, time != null).distinct().sort()
    result: "row.sorted_by != null ? times[times.size() / 2] : null"

drive:
  steps:
    - name: start
      save: {probed: "{}", listed: "{}", found: "{}"}

    - name: look for ${endpoints[name].title}
      each:
        name: tables.probes.values().distinct().filter(name, name != 'sdh-list')
        # The second try is for a holder that has only version 1 and overlooks x-min-v.
        versions: "[anyVersion(endpoints[name]), {'x-v': '1'}]"
      given: versions['x-min-v'] != null || saved.probed[name] == 406
      # The DH's list also gives the NMIs for the SDH.
      covers: >-
        (suitesProbedBy(name) + (name == 'dh-list' ? ['EAS'] : []))
        .flatMap(suite, rowsOf(suite)).flatMap(row, everyCaseOf(row))
      then:
        - name: look for ${endpoints[name].title}
          send: ${requestFor(endpoints[name], probe(versions))}
          save:
            probed: "saved.probed.merge({name: answeredStatus})"
            listed: "saved.listed.merge(exchange.answered ? idsListedBy(endpoints[name]) : {})"
            told: parseJson(response.headers['x-gridtap-facts'])

    - name: look for an SDH
      let:
        row: endpoints['sdh-list']
        state: "idsFor(row, {}).size() > 0 ? 'valid' : 'invalid'"
      given: run.everything || 'dh-list' in saved.probed.keys()
      send: "${requestFor(row, probe(anyVersion(row)).merge({'id': state}))}"
      save:
        probed: "saved.probed.merge({'sdh-list': answeredStatus})"

    - name: stop if no holder is there
      given: "!saved.probed.keys().exists(name, isThere(name))"
      stop: >-
        'the target answered ' + saved.probed.values().map(status, string(status)).distinct().join(' and ')
        + ' as a CDR holder; ' + (saved.probed.values().exists(status, status in [401, 403])
        ? 'check --token and --client-cert' : 'check its URL, and the fact `base_path`')

    - name: ${row.name}
      each: {suite: tables.suites, row: rowsOf(suite)}
      covers: everyCaseOf(row)
      then:
        - name: ${row.name}, any version
          given: obstacle(row, {}) == null
          send: "${requestFor(row, {'headers': anyVersion(row)})}"
          save:
            found: >-
              saved.found.merge(!exchange.answered || !response.complete ? {} : {row.name:
                {'version': versionToUse(row), 'total': response.body.meta.totalRecords, 'middle': middleTime(row)}})
        - name: ${casesOf(row, kind).first()} ${row.name}, ${tables.kinds[kind].title}
          each:
            kind: kindsOf(row)
            change: tables.requests[kind].filter(change, change.only == null || change.only in row.tags)
          given: change.records == null || saved.found[row.name].total >= change.records
          covers: casesOf(row, kind)
          skip: obstacle(row, change)
          send: ${requestFor(row, change)}

    - name: ${name}, ${change.name}
      each: {change: tables.further_requests, name: change.to}
      given: run.everything && obstacle(endpoints[name], change) == null
      send: ${requestFor(endpoints[name], change)}
