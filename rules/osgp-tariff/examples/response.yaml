# The form of the platform's answers.

examples:
  - name: an OK that describes a failure
    exchanges: ["${ask(tables.weekend, queued(1))}", "${collect(1, says('OK', 'Device reports failure'))}"]
    expect: {response.form: fail, schedule.result: fail}
    cases: {row-01: fail}
  - name: a fault code in no namespace
    exchanges: ["${changed(collect(1, refusal('405')), 'e:Server', 'Server')}"]
    expect: {response.fault: fail}
  - name: an error page
    exchanges: ["${ask(tables.weekend, '').merge({'response': {'status': 502, 'body': '<html>Bad gateway'}})}"]
    expect: {response.form: fail, schedule.queued: fail}
  - name: a cut answer
    exchanges: ["${ask(tables.weekend, queued(1)).merge({'set': {'response/cut': true}})}"]
    expect: {response.form: inconclusive, schedule.queued: inconclusive}
  - name: a cut request
    exchanges: ["${ask(tables.weekend, queued(1)).merge({'set': {'request/cut': true}})}"]
    expect: {request.well-formed: inconclusive, refusal.malformed: none}
  - name: a fault with ${change[1]} for ${change[0]}
    each: {change: "[['faultstring', 'faulttext'], ['>405<', '>E405<']]"}
    exchanges: ["${changed(collect(1, refusal('405')), change[0], change[1])}"]
    expect: {response.fault: fail}
  - name: HTTP ${status} says nothing of the schedule
    each: {status: "[404, 503]"}
    exchanges: ["${ask(tables.weekend, '').merge({'response': {'status': status}})}"]
    expect: {response.form: none, schedule.queued: inconclusive}
  - name: a request without its headers gets HTTP 400
    exchanges: ["${changed(ask(tables.weekend, ''), 'operator', '').merge({'response': {'status': 400}})}"]
    expect: {request.headers: fail, refusal.headers: pass, response.form: none}
  - name: gridtap injects a 500
    exchanges: ["${ask(tables.weekend, '').merge({'response': {'status': 500}, 'injected': 500})}"]
    expect: {response.form: none, schedule.queued: none}
  - name: a poll gets the answer to a request
    exchanges: ["${ask(tables.weekend, queued(1))}", "${collect(1, queued(1))}"]
    expect: {response.form: fail, schedule.result: fail}
