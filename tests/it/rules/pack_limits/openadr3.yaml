examples:
  - name: "limit: a list leaves out the event before ${row[0]} deleted ones"
    each: {row: "[[19, 'fail'], [20, 'none']]"}
    exchanges:
      - ${create('event', 'old', simple(1))}
      - ${range(row[0]).map(n, create('event', 'e' + string(n), simple(1)))}
      - ${range(row[0]).map(n, delete('event', 'e' + string(n), simple(1)))}
      - ${get('/events', []).giving('list.complete', row[1])}

  - name: "limit: an event with a name of ${row[0]} bytes has changed"
    each: {row: "[[16000, 'fail'], [16384, 'none']]"}
    let: {named: "{'eventName': 'n'.repeat(row[0])}"}
    exchanges:
      - ${create('event', 'e1', simple(1).merge(named))}
      - ${read('event', 'e1', simple(2).merge(named)).giving('object.read-back', row[1])}

  - name: "limit: a wrong notification comes at ${row[0]}"
    each: {row: "[['09:01:59', 'fail'], ['09:02:02', 'none']]"}
    exchanges:
      - ${create('event', 'e1', simple(1))}
      - "${notify('CREATE', simple(2), 200).merge({'time': '2026-05-20T' + row[0] + 'Z'})}"
    expect: {webhook.content: "${row[1]}"}
