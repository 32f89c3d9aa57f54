# Each resource, served and not served.

examples:
  - name: ${call.path} is served
    each: {call: servedCalls}
    exchanges: ["${getWith('some', call.path, 200, call.body)}"]
    expect: {"${call.id}": pass}
    cases: {"${call.id}": pass}
  - name: ${call.path} gets ${status}
    each: {call: servedCalls, status: "[401, 404, 500]"}
    exchanges: ["${getWith('some', call.path, status, '')}"]
    expect: {"${call.id}": "${status == 500 ? 'fail' : 'inconclusive'}"}
  - name: ${call.path} with ${call.from} changed
    each: {call: servedCalls}
    exchanges: ["${getWith('some', call.path, 200, call.body.replace(call.from, call.to))}"]
    expect: {"${call.id}": fail}
    others: ignore
  - name: the granted feed is not found
    exchanges: ["${codeGrant('FB=1_4')}", "${getWith('customer', 'Batch/Subscription/41', 404, '')}"]
    expect: {FND005: fail}
  - name: the usage points get ${status}
    each: {status: "[200, 500]"}
    exchanges: ["${getWith('some', 'UsagePoint', status, feedOf(''))}"]
    expect: {resource.served: "${status == 200 ? 'pass' : 'fail'}"}
  - name: gridtap injects a 500
    exchanges: ["${getWith('some', 'Batch/Subscription/41', 500, '').merge({'injected': 500})}"]
    expect: {FND005: none}
  - name: a batch is promised for later
    exchanges: ["${getWith('some', 'Batch/Subscription/41', 202, '')}"]
    expect: {FND005: none}

let:
  servedCalls:
    - {id: "'FND002'", path: "'ApplicationInformation/2'", body: applicationXml(), from: "'>code<'", to: "'>token<'"}
    - {id: "'FND003'", path: "'Authorization'", body: "feedOf(authorizationXml('FB=1'))", from: "'FB=1'", to: "''"}
    - {id: "'FND004'", path: "'Authorization/41'", body: "loneEntry(authorizationXml('FB=1'))", from: "'status>1'", to: "'status>3'"}
    - {id: "'FND005'", path: "'Batch/Subscription/41'", body: wholeFeed, from: "'e:UsagePoint>'", to: "'e:Point>'"}
    - id: "'FND006'"
      path: "'ReadServiceStatus'"
      body: >-
        '<ServiceStatus xmlns="http://naesb.org/espi"><currentStatus>1</currentStatus></ServiceStatus>'
      from: "'>1<'"
      to: "'>0<'"
    - {id: "'RBK001'", path: "'Batch/Bulk/3'", body: wholeFeed, from: "'entry>'", to: "'item>'"}
