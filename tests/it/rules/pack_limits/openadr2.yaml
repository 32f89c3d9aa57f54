examples:
  - name: "limit: a reply is missed after ${row[0]} others that are owed"
    each: {row: "[[199, 'warn'], [200, 'none']]"}
    exchanges:
      - "${listed(range(row[0]).map(n, {'id': 'e' + string(n)}))}"
      - like: askPeriodic
      - {like: poll, time: "2026-05-20T09:05:00Z"}
    expect: {R500.reply: "${row[1]}"}
    others: ignore

  - name: "limit: a report comes after ${row[0]} later requests"
    each: {row: "[[199, 'pass'], [200, 'none']]"}
    let:
      later: range(row[0]).map(n, reportRequest('later' + string(n), 'PT5M', 'PT5M', ''))
    exchanges:
      - like: askPeriodic
      - ${polled(message('oadrCreateReport', [requestId('more')] + later + [tables.xml.ven]))}
      - like: data
    expect: {report.requested: "${row[1]}"}
    others: ignore
