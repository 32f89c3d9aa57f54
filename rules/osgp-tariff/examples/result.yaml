# Answers and results that are outside the table's rows.

examples:
  - name: a device without tariff relays is outside the table
    each: {reaction: "[refusal('402'), says('NOT OK', tables.faults['402'])]"}
    facts: {device_answer.ssld-7: OK}
    taps: [oslp]
    exchanges: ["${ask(tables.weekend, queued(1))}", "${collect(1, reaction)}"]
    expect: {schedule.result: none, device.sent: none}
    cases: {row-01: unseen}
  - name: an organisation that is not authorised is outside the table
    exchanges: ["${ask(tables.monday, refusal('301'))}"]
    expect: {schedule.queued: inconclusive, response.form: pass}
    cases: {row-03: unseen}
  - name: fault 201 needs the device's status
    exchanges: ["${ask(tables.monday, refusal('201'))}"]
    expect: {refusal.unknown-device: inconclusive, schedule.queued: none}
    cases: {row-07: inconclusive, row-03: unseen}
  - name: fault 201 for an active device
    facts: {device_status.ssld-7: active}
    exchanges: ["${ask(tables.monday, refusal('201'))}"]
    expect: {schedule.queued: fail}
    cases: {row-03: fail, row-07: unseen}
  - name: fault 201 for an unregistered device
    facts: {device_status.ssld-7: unregistered}
    exchanges: ["${ask(tables.monday, refusal('201'))}"]
    expect: {refusal.unregistered-device: fail}
  - name: a request with two faults is refused for one
    facts: {device_status.ssld-7: unknown}
    exchanges: ["${askPage(tables.monday, 1, refusal('201'))}"]
    expect: {request.page: fail, refusal.page: pass}
    cases: {row-07: pass, row-11: unseen}

  - name: the capture ends before the result
    exchanges: ["${ask(tables.weekend, queued(1))}", "${collect(1, refusal('405'))}"]
    expect: {schedule.result: inconclusive}
    cases: {row-01: inconclusive}
  - name: the capture starts after the request
    exchanges: ["${collect(1, reported('FAILURE'))}"]
    expect: {response.form: pass, schedule.result: none}
    cases: {row-09: unseen}
  - name: two requests are told apart, and a result is handed out once
    exchanges:
      - ${ask(tables.weekend, queued(1))}
      - ${ask(tables.monday, queued(2))}
      - ${collect(2, reported('REJECTED'))}
      - ${collect(1, reported('OK'))}
      - ${collect(1, refusal('405'))}
    cases: {row-01: pass, row-10: pass, row-03: unseen}
  - name: a result that blames no device
    exchanges: ["${ask(tables.weekend, queued(1))}", "${collect(1, says('NOT OK', 'Connection timed out'))}"]
    cases: {row-01: inconclusive}
  - name: a result in other words
    exchanges: ["${ask(tables.weekend, queued(1))}", "${collect(1, says('NOT_OK', null))}"]
    expect: {response.form: fail, schedule.result: fail}
  - name: a result in place of the queued answer
    exchanges: ["${ask(tables.weekend, reported('OK'))}"]
    expect: {response.form: fail, schedule.queued: fail}
  - name: a correlation id is given out twice
    exchanges:
      - ${ask(tables.weekend, queued(1))}
      - ${ask(tables.monday, queued(1))}
      - ${collect(1, reported('OK'))}
    cases: {row-01: inconclusive, row-03: pass}
