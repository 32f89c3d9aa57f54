# Polls, and what the platform owes them.

examples:
  - name: a poll is listed before its request
    exchanges: ["${collect(1, reported('OK'))}", "${ask(tables.weekend, queued(1))}"]
    cases: {row-01: pass}
  - name: a poll for another device
    exchanges: ["${ask(tables.weekend, queued(1))}", "${changed(collect(1, refusal('405')), '>ssld-7<', '>ssld-8<')}"]
    expect: {poll.device: fail}
  - name: the refusal of a poll for another device is not the result
    facts: {device_answer.ssld-7: OK}
    exchanges: ["${ask(tables.weekend, queued(1))}", "${changed(collect(1, refusal('201')), '>ssld-7<', '>ssld-8<')}"]
    expect: {poll.device: fail, schedule.result: inconclusive}
  - name: a valid poll gets fault ${fault}
    each: {fault: "['405', 'schema', '401']"}
    exchanges: ["${collect(1, refusal(fault))}"]
    expect: {poll.served: "${fault == '405' ? 'pass' : 'fail'}"}
  - name: a later poll gets ${later}
    each: {later: "['OK', 'FAILURE']"}
    exchanges: ["${ask(tables.weekend, queued(1))}", "${collect(1, reported('OK'))}", "${collect(1, reported(later))}"]
    expect: {poll.same-result: "${later == 'OK' ? 'pass' : 'fail'}"}
  - name: a correlation id that is used again has a new result
    exchanges:
      - ${ask(tables.weekend, queued(1))}
      - ${collect(1, reported('OK'))}
      - ${ask(tables.monday, queued(1))}
      - ${collect(1, reported('FAILURE'))}
    expect: {poll.same-result: none}
    cases: {row-01: pass, row-09: pass}
