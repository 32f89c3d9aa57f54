examples:
  - name: "limit: a schedule is sent at ${row[0]} on the next day"
    each: {row: "[['08:59:59', 'pass'], ['09:00:02', 'fail']]"}
    taps: [oslp]
    exchanges:
      - ${ask(tables.weekend, queued(1))}
      - "${send(tables.weekend, 'OK').merge({'time': '2026-05-21T' + row[0] + 'Z'})}"
      - ${collect(1, reported('OK'))}
    expect: {device.sent: "${row[1]}"}

  - name: "limit: a frame is recorded before its request, with ${row[0]} other frames between"
    each: {row: "[[19, 'pass'], [20, 'fail']]"}
    let: {early: "{'time': '2026-05-20T09:00:30.010Z'}"}
    taps: [oslp]
    exchanges:
      - ${send(tables.weekend, 'OK').merge(early)}
      - ${range(row[0]).map(n, send(tables.monday, 'OK').merge(early))}
      - "${ask(tables.weekend, queued(1)).merge({'time': '2026-05-20T09:00:30Z'})}"
      - ${collect(1, reported('OK'))}
    expect: {device.schedule: "${row[1]}"}
    others: ignore
