functions:
  inOrder(list, reversed): "reversed ? list.reverse() : list"
  calls(count, like, ms): "range(count).map(n, {'like': like, 'took_ms': ms})"
  traced(like, ms, n): >-
    {'like': like, 'took_ms': ms, 'set': {
      'request/headers/x-fapi-interaction-id': uuid(string(n)), 'response/headers/x-fapi-interaction-id': uuid(string(n))}}
  # An ADR's call, and the call to the SDH within it.
  nestedCalls(n, dhMs, sdhMs):
    let: {second: "'2026-05-20T09:' + string(n + 10) + ':00'"}
    result:
      - "traced('sdh-usage', sdhMs, n).merge({'time': second + '.020Z'})"
      - "traced('dh-usage', dhMs, n).merge({'time': second + 'Z'})"

examples:
  - name: "the DH takes ${row[0]} ms, of which the SDH takes 3000${reversed ? ', stored in reverse' : ''}"
    each: {row: "[[3100, 'pass'], [4600, 'fail']]", reversed: "[false, true]"}
    exchanges: ${range(20).flatMap(n, inOrder(nestedCalls(n, row[0], 3000), reversed))}
    expect: {timing.percentile: "${row[1]}"}

  - name: the time that the client takes to send does not count
    exchanges: "${calls(20, 'dh-specific-usage', 1800).map(call, call.merge({'sent_ms': 1700}))}"
    expect: {timing.percentile: pass}

  - name: ${row[0]} takes ${row[1]} ms
    each:
      row: >-
        [['dh-status', 1100, 'fail'], ['dh-plans', 1400, 'pass'], ['dh-invoices', 1100, 'fail'], ['dh-billing', 1400, 'pass'],
         ['dh-bulk-billing', 5900, 'pass']]
    exchanges: ${calls(20, row[0], row[1])}
    expect: {timing.percentile: "${row[2]}"}

  - name: "an SDH call is attended if the ADR's call is${reversed ? ', stored in reverse' : ''}"
    each: {reversed: "[false, true]"}
    exchanges: >-
      ${range(20).flatMap(n, inOrder([traced('sdh-der', 2000, n), traced('dh-der', 10, n)], reversed))}
    expect: {timing.percentile: fail}

  - name: one call in twenty may be slow
    exchanges: ["${calls(1, 'dh-list', 3000)}", "${calls(19, 'dh-list', 900)}"]
    expect: {timing.percentile: pass}

  - name: two in twenty may not
    exchanges: ["${calls(2, 'dh-list', 1200)}", "${calls(18, 'dh-list', 900)}"]
    expect: {timing.percentile: fail}

  - name: a slow call among few decides nothing
    exchanges: ["${calls(1, 'dh-list', 3000)}", "${calls(3, 'dh-list', 900)}"]
    expect: {timing.percentile: inconclusive}

  - name: usage and the SDH have more time
    exchanges: ["${calls(20, 'dh-usage', 1400)}", "${calls(20, 'sdh-der', 4000)}"]
    expect: {timing.percentile: pass}

  - name: the fast calls of one tier do not excuse another
    exchanges: ["${calls(100, 'dh-usage', 10)}", "${calls(2, 'dh-der', 1200)}", "${calls(18, 'dh-der', 10)}"]
    expect: {timing.percentile: fail}

  - name: each hour counts by itself
    exchanges:
      - ${calls(19, 'dh-list', 10)}
      - {like: dh-list, took_ms: 3000}
      - {like: dh-list, took_ms: 3000, time: "2026-05-20T10:00:00Z"}
      - ${calls(19, 'dh-list', 10)}
    expect: {timing.percentile: pass}
