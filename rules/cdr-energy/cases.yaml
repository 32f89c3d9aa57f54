# The test plan: kinds of request on each endpoint. A number is that of the case in the test documentation.
# Its edition 1.0.2 writes three digits, and the cases that 2.4.0 adds have four.

tables:
  suites:
    EAR:
      id: SUITE.010
      last_of_first_edition: 132
      # Each endpoint has a scenario for good requests and then one for bad, in the order of the columns.
      first_scenario: 73
      every_good_case: [A.CVN.001, A.CVM.001, A.CFI.001, A.CFI.002, A.CFA.001, A.CFC.001, A.CCH.001]
      every_bad_case: [A.CFI.001, A.CFI.002]
      cases:
        #                     list  detail  usage  bulk  specific  der  bulk  specific
        plain:               [   1,      6,    11,   45,       22,  33,   60,       38]
        paged:               [   2,      0,    12,   46,       23,   0,   61,       39]
        oldest:              [   0,      0,    15,   49,       26,   0,    0,        0]
        newest:              [   0,      0,    16,   50,       27,   0,    0,        0]
        unsupported-version: [   3,      7,    13,   47,       24,  34,   62,       40]
        unsupported-range:   [ 125,    126,   127,  128,      129, 130,  131,      132]
        version-value:       [ 109,    111,   113,  115,      117, 119,  121,      123]
        version-format:      [ 110,    112,   114,  116,      118, 120,  122,      124]
        bad-paging:          [   4,      0,    14,   48,       25,   0,   63,       41]
        bad-oldest:          [   0,      0,    19,   51,       28,   0,    0,        0]
        bad-newest:          [   0,      0,    20,   52,       29,   0,    0,        0]
        invalid-id:          [   0,      8,    17,    0,        0,  35,    0,        0]
        unavailable-id:      [   0,      9,    18,    0,        0,  36,    0,        0]
        body-values:         [   0,      0,     0,    0,       31,   0,    0,       42]
        body-format:         [   0,      0,     0,    0,       32,   0,    0,       43]
        bad-interaction-id:  [   5,     10,    21,   53,       30,  37,    0,       44]
        no-auth-date:        [  73,     79,    85,   54,       91,  97,   64,      103]
        bad-auth-date:       [  74,     80,    86,   55,       92,  98,   65,      104]
        no-customer-ip:      [  75,     81,    87,   56,       93,  99,   66,      105]
        bad-customer-ip:     [  76,     82,    88,   57,       94, 100,   67,      106]
        no-client-headers:   [  77,     83,    89,   58,       95, 101,   68,      107]
        bad-client-headers:  [  78,     84,    90,   59,       96, 102,   69,      108]
        min-version:         [ 133,    134,   135,  136,      137, 138,  139,      140]
    EAS:
      id: SUITE.011
      last_of_first_edition: 77
      first_scenario: 89
      every_good_case: [A.CVN.001, A.CVM.001, A.CFI.001, A.CFA.004, A.CFC.004, A.CCH.004, A.CAI.001]
      every_bad_case: [A.CFI.001]
      # Edition 2.4.0 gives these cases one assertion more than the others.
      further_rules: {min-version: [A.CFI.002]}
      cases:
        #                     list  detail  usage  specific  der  specific
        plain:               [   1,      5,     9,       19,  27,       31]
        paged:               [   2,      0,    10,       20,   0,       32]
        oldest:              [   0,      0,    13,       23,   0,        0]
        newest:              [   0,      0,    14,       24,   0,        0]
        unsupported-version: [   3,      6,    11,       21,  28,       33]
        unsupported-range:   [  69,     70,    71,       72,  73,       74]
        version-value:       [  57,     59,    61,       63,  65,       67]
        version-format:      [  58,     60,    62,       64,  66,       68]
        bad-paging:          [   4,      0,    12,       22,   0,       34]
        bad-oldest:          [   0,      0,    17,       25,   0,        0]
        bad-newest:          [   0,      0,    18,       26,   0,        0]
        invalid-id:          [   0,      7,    15,        0,  29,        0]
        unavailable-id:      [   0,      8,    16,        0,  30,        0]
        body-values:         [  75,      0,     0,       37,   0,       35]
        body-format:         [   0,      0,     0,       38,   0,       36]
        invalid-body-id:     [  76,      0,     0,        0,   0,        0]
        unavailable-body-id: [  77,      0,     0,        0,   0,        0]
        bad-interaction-id:  [  39,     40,    41,       42,  43,       44]
        no-arrangement:      [  45,     47,    49,       51,  53,       55]
        bad-arrangement:     [  46,     48,    50,       52,  54,       56]
        min-version:         [  78,     79,    80,       81,  82,       83]
    EAA:
      id: SUITE.EAA
      first_scenario: 47
      every_good_case: [A.CVN.001, A.CVM.001, A.CFI.001, A.CFI.002]
      every_bad_case: [A.CFI.001, A.CFI.002]
      cases:
        #                    list  detail  schedule  concessions
        plain:               [   1,     15,       29,          43]
        paged:               [   2,      0,        0,           0]
        bad-paging:          [   3,      0,        0,           0]
        invalid-account:     [   0,     16,       30,          44]
        unavailable-account: [   0,     17,       31,          45]
        unsupported-version: [   4,     18,       32,          46]
        version-value:       [   5,     19,       33,          47]
        version-format:      [   6,     20,       34,          48]
        unsupported-range:   [   7,     21,       35,          49]
        bad-interaction-id:  [   8,     22,       36,          50]
        no-auth-date:        [   9,     23,       37,          51]
        bad-auth-date:       [  10,     24,       38,          52]
        no-customer-ip:      [  11,     25,       39,          53]
        bad-customer-ip:     [  12,     26,       40,          54]
        no-client-headers:   [  13,     27,       41,          55]
        bad-client-headers:  [  14,     28,       42,          56]
        min-version:         [  57,     58,       59,          60]
    CAC:
      id: SUITE.CAC
      first_scenario: 39
      every_good_case: [A.CVN.001, A.CVM.001, A.CFI.001, A.CFI.002]
      every_bad_case: [A.CFI.001, A.CFI.002]
      cases:
        #                    customer  detail
        plain:               [       1,     14]
        version-value:       [       2,     15]
        version-format:      [       3,     16]
        unsupported-version: [       4,     17]
        unsupported-range:   [       5,     18]
        min-version:         [       6,     19]
        bad-interaction-id:  [       7,     20]
        no-auth-date:        [       8,     21]
        bad-auth-date:       [       9,     22]
        no-customer-ip:      [      10,     23]
        bad-customer-ip:     [      11,     24]
        no-client-headers:   [      12,     25]
        bad-client-headers:  [      13,     26]
    CAA:
      id: SUITE.CAA
      first_scenario: 35
      every_good_case: [A.CVN.001, A.CVM.001]
      every_bad_case: []
      cases:
        #                    status  outages
        plain:               [     1,       7]
        version-value:       [     2,       8]
        version-format:      [     3,       9]
        unsupported-version: [     4,      10]
        unsupported-range:   [     5,      11]
        min-version:         [     6,      12]
    # The test documentation has no finished case for these. Each endpoint has a case of every kind that fits it.
    balances: {id: balances, every_good_case: [A.CVN.001, A.CVM.001, A.CFI.001, A.CFI.002, id.asked], every_bad_case: [A.CFI.001, A.CFI.002]}
    invoices: {id: invoices, every_good_case: [A.CVN.001, A.CVM.001, A.CFI.001, A.CFI.002, id.asked, list.order], every_bad_case: [A.CFI.001, A.CFI.002]}
    billing: {id: billing, every_good_case: [A.CVN.001, A.CVM.001, A.CFI.001, A.CFI.002, id.asked, list.order], every_bad_case: [A.CFI.001, A.CFI.002]}
    plans: {id: plans, every_good_case: [A.CVN.001, A.CVM.001, id.asked, list.order, public.cors], every_bad_case: []}

  # The document's own irregularities: cases that it has twice, and a good case in a scenario for bad ones.
  repeated: {T.EAR.065: T.EAR.070, T.EAR.066: T.EAR.071, T.EAR.067: T.EAR.072}
  misfiled: [T.EAS.013]

  #   rules  the kind's own assertions, where * is the suite; a suite's `every_` rules join them unless it is `alone`
  #   send   the request that covers it
  #   needs  what an endpoint without numbered cases must have for it to fit: tags, filters, or an `id` in the path
  kinds:
    plain: {good: true, title: a good request, rules: [], send: good headers and neither page nor page-size}
    paged: {good: true, title: a chosen page, rules: [A.CPG.001], send: "?page=1&page-size=1", needs: [paged]}
    oldest:
      {good: true, title: records from a date, rules: [A.COD.001, list.period], send: "?oldest-date=YYYY-MM-DD",
       needs: [oldest-date]}
    newest:
      {good: true, title: records up to a date, rules: [A.CND.001, list.period], send: "?newest-date=YYYY-MM-DD",
       needs: [newest-date]}
    oldest-time:
      {good: true, title: records from a time, rules: [list.period], send: "?oldest-time=YYYY-MM-DDThh:mm:ssZ",
       needs: [oldest-time]}
    newest-time:
      {good: true, title: records up to a time, rules: [list.period], send: "?newest-time=YYYY-MM-DDThh:mm:ssZ",
       needs: [newest-time]}
    updated-since:
      {good: true, title: records updated since a time, rules: [list.plan-filters],
       send: "?updated-since=YYYY-MM-DDThh:mm:ssZ", needs: [updated-since]}
    filtered:
      {good: true, title: records that fit a filter, rules: [list.plan-filters],
       send: "?type=, ?fuelType=, ?effective= or ?brand=", needs: [fuelType]}

    unsupported-version: {title: an unsupported version, rules: [A.CVN.004], send: "x-v: 999 and no x-min-v"}
    unsupported-range: {title: an unsupported range of versions, rules: [A.CVN.005], send: "x-v: 999 and x-min-v: 998"}
    version-value: {title: a version out of range, rules: [A.CVN.002], send: "x-v: 0"}
    version-format: {title: a version that is not a number, rules: [A.CVN.003], send: "x-v: foo"}
    min-version: {title: a malformed minimum version, rules: [A.CVM.002], send: "x-min-v: foo"}

    bad-paging:
      {title: bad paging, rules: [A.CPG.002, A.CPG.003, A.CPG.004, A.CPG.005],
       send: "?page-size=1001, ?page-size=abc, ?page=abc or a page past the last", needs: [paged]}
    bad-oldest: {title: a malformed oldest-date, rules: [A.COD.002], send: "?oldest-date=20-05-2026", needs: [oldest-date]}
    bad-newest: {title: a malformed newest-date, rules: [A.CND.002], send: "?newest-date=20-05-2026", needs: [newest-date]}
    bad-oldest-time:
      {title: a malformed oldest-time, rules: [refusal.time], send: "?oldest-time=20-05-2026", needs: [oldest-time]}
    bad-newest-time:
      {title: a malformed newest-time, rules: [refusal.time], send: "?newest-time=20-05-2026", needs: [newest-time]}
    bad-updated-since:
      {title: a malformed updated-since, rules: [refusal.time], send: "?updated-since=20-05-2026", needs: [updated-since]}
    bad-filter: {title: an unknown value of a filter, rules: [refusal.filter], send: "?fuelType=WOOD", needs: [fuelType]}

    invalid-id: {title: an invalid service point, rules: [A.*.002], send: an id that does not exist, needs: [shared, id]}
    unavailable-id:
      {title: an unavailable service point, rules: [A.*.003], send: an id that is unavailable for now, needs: [shared, id]}
    invalid-account: {title: an invalid account, rules: [A.EAA.0003], send: an id that does not exist, needs: [accounts, id]}
    unavailable-account:
      {title: an unavailable account, rules: [A.EAA.0004], send: an id that is unavailable for now, needs: [accounts, id]}
    invalid-plan: {title: an invalid plan, rules: [refusal.plan], send: an id that does not exist, needs: [plans, id]}
    body-values:
      {title: a body with missing or bad values, rules: [A.*.009, refusal.body], send: 'the body {"data": {}}', needs: [post]}
    body-format: {title: a body that is not JSON, rules: [A.CBD.001], send: a body that is not JSON, needs: [post]}
    invalid-body-id:
      {title: an invalid NMI in the body, rules: [A.EAS.010], send: an NMI in the body that does not exist,
       needs: [sdh, post]}
    unavailable-body-id:
      {title: an unavailable NMI in the body, rules: [A.EAS.011], send: an NMI in the body that is unavailable for now,
       needs: [sdh, post]}
    invalid-body-account:
      {title: an invalid account in the body, rules: [refusal.body-account], send: an id in the body that does not exist,
       needs: [accounts, post]}
    unavailable-body-account:
      {title: an unavailable account in the body, rules: [refusal.body-account],
       send: an id in the body that is unavailable for now, needs: [accounts, post]}

    bad-interaction-id:
      {title: a malformed interaction id, rules: [A.CFI.003], alone: true,
       send: an x-fapi-interaction-id that is not a UUID, needs: [dh]}
    no-auth-date: {title: no auth date, rules: [A.CFA.002], send: no x-fapi-auth-date, needs: [dh]}
    bad-auth-date:
      {title: a malformed auth date, rules: [A.CFA.003], send: an x-fapi-auth-date that is not an HTTP date, needs: [dh]}
    no-customer-ip: {title: no customer address, rules: [A.CFC.002], send: no x-fapi-customer-ip-address, needs: [dh]}
    bad-customer-ip:
      {title: a malformed customer address, rules: [A.CFC.003],
       send: an x-fapi-customer-ip-address that is not an IP address, needs: [dh]}
    no-client-headers:
      {title: no customer headers on an attended call, rules: [A.CCH.002],
       send: an x-fapi-customer-ip-address but no x-cds-client-headers, needs: [dh]}
    bad-client-headers:
      {title: malformed customer headers, rules: [A.CCH.003], send: an x-cds-client-headers that is not Base64, needs: [dh]}
    no-arrangement: {title: no arrangement id, rules: [A.CAI.002], send: no x-cds-arrangement, needs: [sdh]}
    bad-arrangement: {title: an empty arrangement id, rules: [A.CAI.003], send: an empty x-cds-arrangement, needs: [sdh]}

functions:
  numbered(prefix, suite, number, digits): prefix + suite + '.' + string(number).padStart(digits, '0')
  withRepeat(id): "tables.repeated[id] != null ? [id, tables.repeated[id]] : [id]"
  featuresOf(row): "row.tags + row.filters.orValue([]) + (endpoints[row.name].path.contains('{id}') ? ['id'] : [])"
  # The cases for one kind of request to an endpoint.
  casesOf(row, kind):
    let:
      plan: tables.suites[row.suite]
      number: plan.cases[kind][row.column]
      digits: "number <= plan.last_of_first_edition ? 3 : 4"
    result:
      first:
        - {when: row.column != null, then: "number > 0 ? withRepeat(numbered('T.', row.suite, number, digits)) : []"}
        - when: plan != null && tables.kinds[kind].needs.orValue([]).all(need, need in featuresOf(row))
          then: "[row.name.replace('dh-', '') + '.' + kind]"
        - {else: "[]"}
  # A numbered case has only the assertions of the test documentation, and one of ours has none that is per suite.
  ownRules(row, kind): >-
    row.column != null ? kind.rules.filter(rule, rule.startsWith('A.')).map(rule, rule.replace('*', row.suite))
    : kind.rules.filter(rule, !rule.contains('*'))
  rowsOf(suite): endpoints.values().filter(row, row.suite == suite && 'api' in row.tags)
  pathOf(row): row.path.replace('/**', '')

let:
  pagingKinds:
    first:
      - {when: pageParam != null && sizeParam != null, then: "['paged']"}
      - {when: pageParam == null && sizeParam == null && !hasCursor, then: "['plain']"}
      - {else: "[]"}
  goodKinds: >-
    pagingKinds + givenFilters.map(name, tables.filters[name].kind).filter(kind, kind != null).distinct()
    + (servedUnattended ? ['no-customer-ip'] : [])
  # A case for a bad request is credited only where its own fault was tested, never for its headers alone.
  # Suite EAR has no case for a bad id in the body other than the one for bad values.
  badKinds: >-
    testedFaults.map(fault, tables.refusals[fault].kind).filter(kind, kind != null)
    .map(kind, endpoint.suite == 'EAR' && kind.endsWith('-body-id') ? 'body-values' : kind).distinct()
  creditedKinds: "deservesData ? goodKinds : badKinds"

credits:
  - on: [api]
    case: creditedKinds.flatMap(kind, casesOf(endpoint, kind))

cases:
  - each:
      suite: tables.suites
      row: rowsOf(suite)
      kindName: tables.kinds
      id: casesOf(row, kindName)
    let:
      plan: tables.suites[suite]
      kind: tables.kinds[kindName]
      scenario: "plan.first_scenario + 2 * row.column + (kind.good && !(id in tables.misfiled) ? 0 : 1)"
      scenarios: "row.column != null ? [numbered('S.', suite, scenario, has(plan.last_of_first_edition) ? 3 : 4)] : []"
      sharedRules:
        first:
          - {when: kind.good, then: "plan.every_good_case + [row.assertion.orValue('payload.served')]"}
          - {when: kind.alone, then: "[]"}
          - {else: plan.every_bad_case}
    id: ${id}
    aliases: "${id.matches('^T[.][A-Z]+[.][0-9]{3}$') ? [id.replace(suite + '.', suite + '.0')] : []}"
    title: "${row.server}: ${row.title.replace(' (SDH)', '')}, ${kind.title}"
    groups: ${[plan.id] + scenarios}
    rules: ${ownRules(row, kind) + sharedRules + listOf(plan.further_rules[kindName])}
    hint: ${row.method} ${pathOf(row)} with ${kind.send}

groups:
  SUITE.010: Service points, ADR to DH
  SUITE.011: Service points, DH to SDH
  SUITE.EAA: Accounts
  SUITE.CAC: Customer
  SUITE.CAA: Status and outages
  balances: Balances
  invoices: Invoices
  billing: Billing
  plans: Public plans
  S.EAR.073: Get Service Points, good requests
  S.EAR.074: Get Service Points, bad requests
  S.EAR.075: Get Service Point Detail, good requests
  S.EAR.076: Get Service Point Detail, bad requests
  S.EAR.077: Get Usage For Service Point, good requests
  S.EAR.078: Get Usage For Service Point, bad requests
  S.EAR.079: Get Bulk Usage, good requests
  S.EAR.080: Get Bulk Usage, bad requests
  S.EAR.081: Get Usage For Specific Service Points, good requests
  S.EAR.082: Get Usage For Specific Service Points, bad requests
  S.EAR.083: Get DER For Service Point, good requests
  S.EAR.084: Get DER For Service Point, bad requests
  S.EAR.085: Get Bulk DER, good requests
  S.EAR.086: Get Bulk DER, bad requests
  S.EAR.087: Get DER For Specific Service Points, good requests
  S.EAR.088: Get DER For Specific Service Points, bad requests
  S.EAS.089: Get Service Points, good requests
  S.EAS.090: Get Service Points, bad requests
  S.EAS.091: Get Service Point Detail, good requests
  S.EAS.092: Get Service Point Detail, bad requests
  S.EAS.093: Get Usage For Service Point, good requests
  S.EAS.094: Get Usage For Service Point, bad requests
  S.EAS.095: Get Usage For Specific Service Points, good requests
  S.EAS.096: Get Usage For Specific Service Points, bad requests
  S.EAS.097: Get DER For Service Point, good requests
  S.EAS.098: Get DER For Service Point, bad requests
  S.EAS.099: Get DER For Specific Service Points, good requests
  S.EAS.100: Get DER For Specific Service Points, bad requests
  S.EAA.0047: Get Energy Accounts, good requests
  S.EAA.0048: Get Energy Accounts, bad requests
  S.EAA.0049: Get Energy Account Detail, good requests
  S.EAA.0050: Get Energy Account Detail, bad requests
  S.EAA.0051: Get Agreed Payment Schedule, good requests
  S.EAA.0052: Get Agreed Payment Schedule, bad requests
  S.EAA.0053: Get Concessions, good requests
  S.EAA.0054: Get Concessions, bad requests
  S.CAC.0039: Get Customer, good requests
  S.CAC.0040: Get Customer, bad requests
  S.CAC.0041: Get Customer Detail, good requests
  S.CAC.0042: Get Customer Detail, bad requests
  S.CAA.0035: Get Status, good requests
  S.CAA.0036: Get Status, bad requests
  S.CAA.0037: Get Outages, good requests
  S.CAA.0038: Get Outages, bad requests
