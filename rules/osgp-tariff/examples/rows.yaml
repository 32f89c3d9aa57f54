# Every row of the decision table, passing and failing, with and without the device's link.

tables:
  sentRows:
    - {id: row-01, answer: OK, wrong: FAILURE, entries: [{day: WEEKEND, time: "08:00:00", high: true}]}
    - {id: row-02, answer: OK, wrong: REJECTED, entries: [{day: WEEKDAY, time: "21:00:00", high: false}]}
    - {id: row-03, answer: OK, wrong: FAILURE, entries: [{day: MONDAY, time: "18:00:00", high: true}]}
    - {id: row-04, answer: OK, wrong: REJECTED, entries: [{day: MONDAY, time: "18:00:00", high: true}]}
    - id: row-05
      answer: OK
      wrong: FAILURE
      entries: [{day: ABSOLUTEDAY, start: "2013-03-01", time: "18:00:00", high: true}]
    - {id: row-09, answer: FAILURE, wrong: OK, entries: [{day: MONDAY, time: "18:00:00", high: true}]}
    - {id: row-10, answer: REJECTED, wrong: FAILURE, entries: [{day: MONDAY, time: "18:00:00", high: true}]}
    - {id: row-12, answer: OK, wrong: FAILURE, page: 0, entries: [{day: WEEKEND, time: "18:00:00", high: true}]}
  refusedRows:
    - id: row-06
      rule: refusal.schema
      fault: schema
      entries: [{day: MONDAY, high: true}]
      stimulus: {request.schema: fail}
    - {id: row-07, rule: refusal.unknown-device, fault: "201", status: unknown, entries: [{day: MONDAY, time: "18:00:00", high: true}]}
    - {id: row-08, rule: refusal.unregistered-device, fault: "202", status: unregistered, entries: [{day: MONDAY, time: "18:00:00", high: true}]}
    - {id: row-08, rule: refusal.unregistered-device, fault: "207", status: unregistered, entries: [{day: MONDAY, time: "18:00:00", high: true}]}
    - {id: row-11, rule: refusal.page, fault: "401", page: 1, entries: [{day: WEEKEND, time: "18:00:00", high: true}], stimulus: {request.page: fail}}

examples:
  - name: ${row.id} on both routes
    each: {row: tables.sentRows}
    taps: [oslp]
    exchanges:
      - ${askPage(row.entries, row.page, queued(1))}
      - ${collect(1, refusal('405'))}
      - ${send(row.entries, row.answer)}
      - ${collect(1, reported(row.answer))}
    expect:
      request.well-formed: pass
      request.headers: pass
      request.schema: pass
      request.time: pass
      response.form: pass
      response.fault: pass
      poll.device: pass
      oslp.request: pass
      oslp.answer: pass
      schedule.queued: pass
      schedule.result: pass
      device.sent: pass
      device.schedule: pass
      device.result: pass
    cases: {"${row.id}": pass}

  - name: ${row.id} on an older platform, with no device route
    each: {row: tables.sentRows}
    exchanges:
      - ${older(askPage(row.entries, row.page, queued(1)))}
      - ${older(collect(1, says('NOT FOUND', null)))}
      - ${older(collect(1, reportedByOlder(row.answer)))}
    expect: {schedule.result: pass, device.sent: none, device.result: none}
    cases: {"${row.id}": pass}

  - name: ${row.id} with another result than the device gave
    each: {row: tables.sentRows}
    taps: [oslp]
    exchanges:
      - ${askPage(row.entries, row.page, queued(1))}
      - ${send(row.entries, row.answer)}
      - ${collect(1, reported(row.wrong))}
    expect: {device.result: fail}
    cases: {"${row.id}": fail}

  - name: ${row.id} with another result than the device is declared to give
    each: {row: tables.sentRows}
    facts: {device_answer.ssld-7: "${row.answer}"}
    exchanges:
      - ${askPage(row.entries, row.page, queued(1))}
      - ${collect(1, reported(row.wrong))}
    expect: {schedule.result: fail}
    cases: {"${row.id}": fail}

  - name: ${row.id} refused with fault ${row.fault}
    each: {row: tables.refusedRows}
    facts: {device_status.ssld-7: "${row.status.orValue('active')}"}
    taps: [oslp]
    exchanges: ["${askPage(row.entries, row.page, refusal(row.fault))}"]
    expect: "${row.stimulus.merge({row.rule: 'pass', 'device.not-sent': 'pass'})}"
    cases: {"${row.id}": pass}

  - name: ${row.id} accepted
    each: {row: tables.refusedRows}
    facts: {device_status.ssld-7: "${row.status.orValue('active')}"}
    exchanges:
      - ${askPage(row.entries, row.page, queued(1))}
      - ${collect(1, reported('OK'))}
    expect: "${row.stimulus.merge({row.rule: 'fail'})}"
    cases: {"${row.id}": fail, row-01: unseen, row-03: unseen}

  - name: ${row.id} refused, but sent to the device
    each: {row: tables.refusedRows}
    facts: {device_status.ssld-7: "${row.status.orValue('active')}"}
    taps: [oslp]
    exchanges:
      - ${askPage(row.entries, row.page, refusal(row.fault))}
      - ${send(row.entries, 'OK')}
    expect: "${row.stimulus.merge({row.rule: 'pass', 'device.not-sent': 'fail'})}"
    cases: {"${row.id}": fail}

  - name: row 12 with nothing sent follows the table's mistake
    taps: [oslp]
    exchanges:
      - ${askPage(tables.weekend, 0, queued(1))}
      - ${collect(1, reported('OK'))}
    expect: {device.sent: warn, request.page: pass}
    cases: {row-12: warn, row-01: unseen}
  - name: row 12 as written, with nothing sent
    literal: true
    taps: [oslp]
    exchanges:
      - ${askPage(tables.weekend, 0, queued(1))}
      - ${collect(1, reported('OK'))}
    cases: {row-12: pass}
  - name: row 12 as written, with a message sent
    literal: true
    taps: [oslp]
    exchanges:
      - ${askPage(tables.weekend, 0, queued(1))}
      - ${send(tables.weekend, 'OK')}
      - ${collect(1, reported('OK'))}
    expect: {device.not-sent: fail}
    cases: {row-12: fail}

  - name: an empty time is accepted
    exchanges:
      - ${changed(ask(tables.monday, queued(1)), '18:00:00', '')}
      - ${collect(1, reported('OK'))}
    expect: {request.time: pass}
    cases: {row-03: unseen, row-06: unseen}
  - name: row 6 as written refuses an empty time
    literal: true
    exchanges:
      - ${changed(ask(tables.monday, queued(1)), '18:00:00', '')}
      - ${collect(1, reported('OK'))}
    expect: {request.time: fail, refusal.schema: fail}
    cases: {row-06: fail}
  - name: an empty time is refused
    exchanges: ["${changed(ask(tables.monday, refusal('schema')), '18:00:00', '')}"]
    expect: {schedule.queued: warn}
    cases: {row-06: warn, row-03: unseen}

  - name: a page that is refused along with a wrong day shows no row
    exchanges: ["${changed(askPage(tables.monday, 1, refusal('401')), 'MONDAY', 'ABSOLUTEDAY')}"]
    expect: {request.page: fail, request.absolute-day: fail, refusal.page: pass}
    cases: {row-11: unseen}
  - name: nor does a page size of 0
    exchanges: ["${changed(askPage(tables.monday, 0, refusal('401')), 'PageSize>1', 'PageSize>0')}"]
    expect: {request.page: fail, refusal.page: pass}
    cases: {row-11: unseen, row-12: unseen}
  - name: nor does a missing time that is refused along with ${other[1]}
    each: {other: "[['High>true', 'High>yes'], ['planner', 'day planner']]"}
    exchanges: ["${changed(ask([{'day': 'MONDAY', 'high': true}], refusal('schema')), other[0], other[1])}"]
    expect: {request.schema: fail, refusal.schema: pass}
    cases: {row-06: unseen}
  - name: page 1 of 3 does not show that pages count from 0
    exchanges:
      - ${changed(askPage(tables.monday, 1, queued(1)), 'TotalPages>1', 'TotalPages>3')}
      - ${collect(1, reported('OK'))}
    cases: {row-12: unseen, row-03: pass}
