# The test plan: kinds of request on each endpoint. A number is that of the case in the test documentation.

tables:
  suites:
    EAR:
      id: SUITE.010
      server: DH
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
    EAS:
      id: SUITE.011
      server: SDH
      first_scenario: 89
      every_good_case: [A.CVN.001, A.CVM.001, A.CFI.001, A.CFA.004, A.CFC.004, A.CCH.004, A.CAI.001]
      every_bad_case: [A.CFI.001]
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

  # The document's own irregularities: cases that it has twice, and a good case in a scenario for bad ones.
  repeated: {T.EAR.065: T.EAR.070, T.EAR.066: T.EAR.071, T.EAR.067: T.EAR.072}
  misfiled: [T.EAS.013]

  # `rules` are a kind's own assertions, where * is the suite. `send` is the request that covers it.
  kinds:
    plain: {good: true, title: a good request, rules: [], send: good headers and neither page nor page-size}
    paged: {good: true, title: a chosen page, rules: [A.CPG.001], send: "?page=1&page-size=1"}
    oldest: {good: true, title: reads from a date, rules: [A.COD.001], send: "?oldest-date=YYYY-MM-DD"}
    newest: {good: true, title: reads up to a date, rules: [A.CND.001], send: "?newest-date=YYYY-MM-DD"}
    unsupported-version: {title: an unsupported version, rules: [A.CVN.004], send: "x-v: 999 and no x-min-v"}
    unsupported-range: {title: an unsupported range of versions, rules: [A.CVN.005], send: "x-v: 999 and x-min-v: 998"}
    version-value: {title: a version out of range, rules: [A.CVN.002], send: "x-v: 0"}
    version-format: {title: a version that is not a number, rules: [A.CVN.003], send: "x-v: foo"}
    bad-paging:
      title: bad paging
      rules: [A.CPG.002, A.CPG.003, A.CPG.004, A.CPG.005]
      send: "?page-size=1001, ?page-size=abc, ?page=abc or a page past the last"
    bad-oldest: {title: a malformed oldest-date, rules: [A.COD.002], send: "?oldest-date=20-05-2026"}
    bad-newest: {title: a malformed newest-date, rules: [A.CND.002], send: "?newest-date=20-05-2026"}
    invalid-id: {title: an invalid service point, rules: [A.*.002], send: an id that does not exist}
    unavailable-id: {title: an unavailable service point, rules: [A.*.003], send: an id that is unavailable for now}
    body-values: {title: a body with missing or bad values, rules: [A.*.009], send: 'the body {"data": {}}'}
    body-format: {title: a body that is not JSON, rules: [A.CBD.001], send: a body that is not JSON}
    invalid-body-id: {title: an invalid NMI in the body, rules: [A.EAS.010], send: an NMI in the body that does not exist}
    unavailable-body-id:
      title: an unavailable NMI in the body
      rules: [A.EAS.011]
      send: an NMI in the body that is unavailable for now
    bad-interaction-id:
      title: a malformed interaction id
      rules: [A.CFI.003]
      alone: true
      send: an x-fapi-interaction-id that is not a UUID
    no-auth-date: {title: no auth date, rules: [A.CFA.002], send: no x-fapi-auth-date}
    bad-auth-date: {title: a malformed auth date, rules: [A.CFA.003], send: an x-fapi-auth-date that is not an HTTP date}
    no-customer-ip: {title: no customer address, rules: [A.CFC.002], send: no x-fapi-customer-ip-address}
    bad-customer-ip:
      title: a malformed customer address
      rules: [A.CFC.003]
      send: an x-fapi-customer-ip-address that is not an IP address
    no-client-headers:
      title: no customer headers on an attended call
      rules: [A.CCH.002]
      send: an x-fapi-customer-ip-address but no x-cds-client-headers
    bad-client-headers: {title: malformed customer headers, rules: [A.CCH.003], send: an x-cds-client-headers that is not Base64}
    no-arrangement: {title: no arrangement id, rules: [A.CAI.002], send: no x-cds-arrangement}
    bad-arrangement: {title: an empty arrangement id, rules: [A.CAI.003], send: an empty x-cds-arrangement}

functions:
  numbered(prefix, suite, number): prefix + suite + '.' + string(number).padStart(3, '0')
  withRepeat(id): "tables.repeated[id] != null ? [id, tables.repeated[id]] : [id]"
  # The cases for one kind of request to an endpoint.
  casesOf(row, kind):
    let: {number: "tables.suites[row.suite].cases[kind][row.column]"}
    result: "number > 0 ? withRepeat(numbered('T.', row.suite, number)) : []"
  rowsOf(suite): endpoints.values().filter(row, row.suite == suite && 'api' in row.tags)
  pathOf(row): row.path.replace('/**', '')

let:
  pagingKinds:
    first:
      - {when: pageParam != null && sizeParam != null, then: "['paged']"}
      - {when: pageParam == null && sizeParam == null && !hasCursor, then: "['plain']"}
      - {else: "[]"}
  goodKinds: >-
    pagingKinds + (oldest != null ? ['oldest'] : []) + (newest != null ? ['newest'] : [])
    + (servedUnattended ? ['no-customer-ip'] : [])
  # A case for a bad request is credited only where its own fault was tested, never for its headers alone.
  # The DH's suite has no case for a bad id in the body other than the one for bad values.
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
      sharedRules:
        first:
          - {when: kind.good, then: "plan.every_good_case + [row.assertion]"}
          - {when: kind.alone, then: "[]"}
          - {else: plan.every_bad_case}
    id: ${id}
    title: "${plan.server}: ${row.title.replace(' (SDH)', '')}, ${kind.title}"
    groups: ["${plan.id}", "${numbered('S.', suite, scenario)}"]
    rules: ${kind.rules.map(rule, rule.replace('*', suite)) + sharedRules}
    hint: ${row.method} ${pathOf(row)} with ${kind.send}

groups:
  SUITE.010: ADR to DH
  SUITE.011: DH to SDH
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
