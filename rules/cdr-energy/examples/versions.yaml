functions:
  asking(highest, lowest, reply): >-
    {'like': 'dh-list', 'response': type(reply) == 'int' ? {} : refusing(reply), 'set': {
      'request/headers/x-v': highest, 'request/headers/x-min-v': lowest, 'response/headers/x-v': type(reply) == 'int' ? reply : null}}

tables:
  unsupported: 406 Header/UnsupportedVersion

examples:
  - name: the answer does not name its version
    exchanges: [{like: dh-list, remove: [response/headers/x-v]}]
    expect: {A.CVN.001: fail}

  - name: another version is served than the one asked for
    exchanges: ["${asking(2, null, 1)}"]
    expect: {A.CVN.001: fail}
    cases: {T.EAR.001: fail}

  - name: read literally, any version will do
    literal: true
    exchanges: ["${asking(2, null, 1)}"]
    expect: {A.CVN.001: pass}

  - name: a version in the range is served
    exchanges: ["${asking(5, 1, 2)}"]
    expect: {A.CVN.001: pass, A.CVM.001: pass}

  - name: a version below the range is served
    exchanges: ["${asking(5, 2, 1)}"]
    expect: {A.CVM.001: fail}

  - name: a lower version is served than the holder has shown
    exchanges: ["${asking(2, null, 2)}", "${asking(2, 1, 1)}"]
    expect: {A.CVM.001: warn}

  - name: an x-min-v above x-v counts as absent
    exchanges: ["${asking(1, 3, 1)}"]
    expect: {A.CVM.001: pass, A.CVN.005: none}

  - name: an x-min-v above x-v is refused as the document implies
    exchanges: ["${asking(1, null, 1)}", "${asking(1, 3, tables.unsupported)}"]
    expect: {A.CVN.005: warn}

  - name: an unsupported range is refused
    exchanges: ["${asking(9, 7, tables.unsupported)}"]
    expect: {A.CVN.005: pass, A.CVN.004: none}
    cases: {T.EAR.125: pass}

  - name: an impossible version is echoed
    exchanges: ["${asking(999, 998, 999)}"]
    expect: {A.CVN.005: fail, A.EAR.004: fail}

  - name: a version newer than this pack is served
    exchanges: ["${asking(3, null, 3)}"]
    expect: {A.EAR.004: inconclusive, A.CVN.004: none}

  - name: a capture starts with the refusal of a retired version
    exchanges: ["${asking(1, null, tables.unsupported)}"]
    expect: {A.CVN.004: pass, A.EAR.004: none}

  - name: a version that was served is refused
    exchanges: ["${asking(1, null, 1)}", "${asking(1, null, tables.unsupported)}", "${asking(3, 1, tables.unsupported)}"]
    expect: {A.CVN.004: fail, A.CVN.005: fail, A.EAR.004: fail}
    cases: {T.EAR.001: fail, T.EAR.003: unseen}

  - name: what one server has served says nothing of another, or of another endpoint
    exchanges:
      - like: dh-list
      - {like: dh-list, response: "${refusing(tables.unsupported)}", replace: {/retail/: /other-brand/}}
      - {like: dh-detail, response: "${refusing(tables.unsupported)}"}
    expect: {A.CVN.004: pass}

  - name: a declared version is refused
    facts: {versions.dh-list: "1,2"}
    exchanges: ["${asking(2, null, tables.unsupported)}"]
    expect: {A.CVN.004: fail, A.EAR.004: fail}

  - name: a version that is declared unsupported is served
    facts: {versions.dh-list: "2"}
    exchanges: ["${asking(1, null, 1)}"]
    expect: {A.CVN.004: fail}

  - name: a range with a binding version in it is refused
    exchanges: ["${asking(1001, 1, tables.unsupported)}"]
    expect: {A.CVN.005: fail, A.EAR.004: fail}

  - name: an endpoint's only version is refused
    exchanges: [{like: dh-der, response: "${refusing(tables.unsupported)}"}]
    expect: {A.CVN.004: fail, A.EAR.007: fail}

  - name: version ${row[0]} is refused on ${row[1]}
    each: {row: "[[2, '2025-11-09', 'pass'], [2, '2025-11-10', 'fail'], [1, '2026-03-15', 'fail'], [1, '2026-03-16', 'pass']]"}
    exchanges: ["${asking(row[0], null, tables.unsupported).merge({'time': row[1] + 'T02:00:00Z'})}"]
    expect: {A.CVN.004: "${row[2]}", A.EAR.004: "${row[2] == 'fail' ? 'fail' : 'none'}"}

  - name: the fact leaves out a binding version
    facts: {versions.dh-list: "1"}
    exchanges: ["${asking(2, null, tables.unsupported)}"]
    expect: {A.CVN.004: warn}

  - name: a binding version is passed over
    exchanges: ["${asking(2, 1, 1)}"]
    expect: {A.CVM.001: warn}

  - name: the top of a range, ${top}, is echoed
    each: {top: "[9, 999]"}
    exchanges: ["${asking(top, 1, top)}"]
    expect: {A.EAR.004: fail}

  - name: a retired version is not judged by the current schema
    exchanges:
      - like: dh-plan-detail
        set: {request/headers/x-v: "2", response/headers/x-v: "2", response/body/data/electricityContract/tariffPeriod: []}
        remove: [response/body/data/electricityContract/billFrequency]
    expect: {payload.served: inconclusive, contract.advice: none}

  - name: version 2 of billing may be served or refused
    exchanges:
      - like: dh-billing
        set: {request/headers/x-v: "2", response/headers/x-v: "2"}
        expect: {payload.served: pass}
      - like: dh-bulk-billing
        response: ${refusing(tables.unsupported)}
        set: {request/headers/x-v: "2"}
        expect: {A.CVN.004: pass}
