samples:
  throttled:
    like: dh-usage
    time: "2026-05-20T09:00:00Z"
    took_ms: 100
    response: ${refusing('429')}
    set: {response/headers/retry-after: "30"}

examples:
  - name: a call that must wait ${wait} is tried again at ${row[0]}
    each:
      wait: "['30', 'Wed, 20 May 2026 09:00:30 GMT']"
      row: "[['09:00:29', 'fail'], ['09:00:31', 'pass'], ['09:00:00.05', 'none']]"
    exchanges:
      - {like: throttled, set: {response/headers/retry-after: "${wait}"}}
      - {like: dh-usage, time: "2026-05-20T${row[0]}Z"}
    expect: {request.retry-after: "${row[1]}"}

  - name: a wait is for one call of one customer
    exchanges: [{like: throttled}, {like: dh-der}, {like: dh-usage, set: {request/headers/authorization: Bearer customer-2}}]
    expect: {request.retry-after: none}

  - name: the DH does not wait out an injected 503
    exchanges:
      - {like: sdh-der, injected: "503", response: {status: 503, body: injected}, set: {response/headers/retry-after: "5"}}
      - like: sdh-der
    expect: {request.retry-after: fail}
    others: ignore
