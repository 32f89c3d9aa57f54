# Requests with faults that are outside the table's rows.

tables:
  misfits:
    - {name: a space in the device's name, from: "Identification>ssld-7", to: "Identification> ssld-7"}
    - {name: an unknown day, from: MONDAY, to: Monday}
    - {name: a relay out of range, from: "Index>2", to: "Index>7"}
    - {name: a tariff that is no boolean, from: "High>true", to: "High>yes"}
    - {name: a date in the table's form, from: "<s:Time>", to: "<s:StartDay>20130301</s:StartDay><s:Time>"}
    - {name: elements out of order, from: "</s:Time>", to: "</s:Time><s:StartDay>2013-03-01</s:StartDay>"}
    - {name: an element of another namespace, from: "</s:Time>", to: "</s:Time><Index>1</Index>"}
    - {name: two times, from: "</s:Time>", to: "</s:Time><s:Time>19:00:00</s:Time>"}
    - {name: text among elements, from: "</s:Time>", to: "</s:Time>;"}
    - {name: an attribute, from: "<s:Time>", to: "<s:Time zone='UTC'>"}
  optionalElements:
    "</s:WeekDay>": </s:WeekDay><s:StartDay>2026-01-01Z</s:StartDay><s:EndDay> 2026-12-31 </s:EndDay>
    "18:00:00": "18:00:00.000"
    ">true<": ">1<"
    "</s:Schedules>": >-
      <s:Index>+4</s:Index><s:IsEnabled>0</s:IsEnabled><s:minimumLightsOn>300</s:minimumLightsOn>
      </s:Schedules><s:scheduled_time>2026-05-21T02:00:00</s:scheduled_time>
  xsi: xmlns:i="http://www.w3.org/2001/XMLSchema-instance"

examples:
  - name: ${misfit.name}
    each: {misfit: tables.misfits}
    exchanges: ["${changed(ask(tables.monday, refusal('schema')), misfit.from, misfit.to)}"]
    expect: {request.schema: fail, refusal.schema: pass}
    cases: {row-06: unseen, row-03: unseen}
  - name: every optional element
    exchanges:
      - "${ask(tables.monday, queued(1)).merge({'replace': tables.optionalElements})}"
    expect: {request.schema: pass, request.time: pass, schedule.queued: pass}
  - name: a time in the table's form
    exchanges: ["${changed(ask(tables.monday, queued(1)), '18:00:00', '180000')}"]
    expect: {request.time: warn, schedule.queued: pass}
  - name: ${time} is no time of day, and covers no row
    each: {time: "['256000', 'evening', '18:00:00Z', '18:00:00+01:00']"}
    exchanges: ["${changed(ask(tables.monday, queued(1)), '18:00:00', time)}", "${collect(1, reported('OK'))}"]
    expect: {request.time: fail}
    cases: {row-03: unseen}
  - name: a nil time is no time
    exchanges:
      - ${changed(ask(tables.monday, refusal('schema')), '<s:Time>18:00:00', '<s:Time i:nil="true" ' + tables.xsi + '>')}
    expect: {request.schema: fail, refusal.schema: pass}
    cases: {row-06: pass}
  - name: an element declares a prefix and names its type
    exchanges:
      - ${changed(ask(tables.monday, queued(1)), '<s:WeekDay>', '<s:WeekDay i:type="s:WeekDayType" ' + tables.xsi + '>')}
    expect: {request.schema: pass}
  - name: a space in the application's name may be refused
    exchanges: ["${changed(ask(tables.monday, refusal('schema')), 'planner', 'day planner')}"]
    expect: {request.headers: warn, schedule.queued: none}
    cases: {row-03: unseen}
  - name: a request in a file
    exchanges: [{document: "${ask([], '').request.body}"}]
    expect: {request.schema: fail, request.headers: pass}

  - name: a date entry with its start day
    exchanges: ["${ask([{'day': 'ABSOLUTEDAY', 'start': '2026-12-24', 'time': '16:00:00', 'high': false}], queued(1))}"]
    expect: {request.absolute-day: pass}
  - name: a date entry without a start day is refused
    exchanges: ["${changed(ask(tables.monday, refusal('401')), 'MONDAY', 'ABSOLUTEDAY')}"]
    expect: {request.absolute-day: fail, refusal.absolute-day: pass}
  - name: a date entry that ends before it starts is accepted
    exchanges:
      - >-
        ${changed(ask(tables.monday, queued(1)), 'MONDAY</s:WeekDay>',
          'ABSOLUTEDAY</s:WeekDay>' + tag('s:StartDay', '2026-12-24') + tag('s:EndDay', '2026-12-23'))}
    expect: {request.absolute-day: fail, refusal.absolute-day: fail}

  - name: a missing user is refused
    exchanges: ["${changed(ask(tables.monday, soapFault('Server', 'No user', null)), 'operator', '')}"]
    expect: {request.headers: fail, refusal.headers: pass}
  - name: a missing user is accepted
    exchanges: ["${changed(ask(tables.monday, queued(1)), 'operator', '')}"]
    expect: {request.headers: fail, refusal.headers: fail}
  - name: a certificate for ${holder}
    each: {holder: "['polder', 'dune']"}
    exchanges:
      - >-
        ${ask(tables.monday, soapFault('Server', 'Client certificate is untrusted or invalid', null))
          .merge({'set': {'request/tls': {'peer_certificates': [{'common_name': holder}]}}})}
    expect: {request.organisation: "${holder == 'polder' ? 'pass' : 'fail'}", schedule.queued: inconclusive}
  - name: a request that is not well-formed gets HTTP ${status}
    each: {status: "[400, 200]"}
    exchanges:
      - "${changed(ask(tables.monday, ''), '</s:Time>', '').merge({'set': {'response/status': status}})}"
    expect: {request.well-formed: fail, refusal.malformed: "${status == 400 ? 'pass' : 'fail'}"}

  - name: a light schedule is not judged
    exchanges: ["${changed(ask([], queued(1)), '/tariffswitching/', '/publiclighting/')}"]
    expect: {request.schema: none, schedule.queued: none}
  - name: nor is one that is not well-formed
    exchanges:
      - >-
        ${ask(tables.monday, refusal('schema'))
          .merge({'replace': {'/tariffswitching/': '/publiclighting/', '</s:Time>': ''}})}
    expect: {request.well-formed: none}
