examples:
  - name: "limit: a schedule is sent at ${row[0]} on the next day"
    each: {row: "[['08:59:59', 'pass'], ['09:00:02', 'fail']]"}
    taps: [oslp]
    exchanges:
      - ${ask(tables.weekend, queued(1))}
      - "${send(tables.weekend, 'OK').merge({'time': '2026-05-21T' + row[0] + 'Z'})}"
      - ${collect(1, reported('OK'))}
    expect: {device.sent: "${row[1]}"}
