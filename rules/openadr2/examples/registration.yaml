examples:
  - name: a whole start-up
    exchanges: [{like: register}, {like: metadata}, {like: requestEvents}, {like: vtnMetadata}, {like: schedule}, {like: renew}]
    expect: {R402: pass, R403: pass, R309: pass, R405: pass, R301: pass, registration.same-id: pass}

  - name: a capture that starts midway asks for no start-up
    exchanges: [{like: renew}, {like: schedule}, {like: event}]
    expect: {R309: none, R405: none, R301: none}

  - name: a registration that the VTN asked for needs no start-up
    exchanges: ["${polled(message('oadrRequestReregistration', tables.xml.ven))}", {like: register}, {like: schedule}]
    expect: {R309: none, R405: none}

  - name: business comes before the start-up
    exchanges: [{like: register}, {like: schedule}, {like: event}]
    expect: {R309: fail, R405: fail, R301: warn}

  - name: a VEN only ever polls
    exchanges: [{like: register}, {like: poll, time: "2026-05-20T09:05:00Z"}]
    expect: {R309: warn, R405: warn, R301: warn}

  - name: a registration with ${row[0]} changed to ${row[1]}
    each:
      row:
        - ["'<oadrHttpPullModel>true</oadrHttpPullModel>'", "''"]
        - ["'<oadrHttpPullModel>true'", "'<oadrHttpPullModel>false'"]
        - ["'q</p:requestID><oadrProfileName>'", "'q</p:requestID><ei:registrationID>reg</ei:registrationID><oadrProfileName>'"]
    exchanges: [{like: register, replace: "${[row].toMap()}"}]
    expect: {R402: fail}

  - name: a cancelled registration is renewed
    exchanges: [{like: unregister}, {like: renew}]
    expect: {R402: fail}

  - name: an accepted registration lacks ${part}
    each: {part: "[tables.xml.pollFrequency, tables.xml.ven, tag('ei:registrationID', 'reg')]"}
    exchanges: [{like: register, replace: "${[[part, '']].toMap()}"}]
    expect: {R403: fail}

  - name: a renewal gets another registrationID
    exchanges: [{like: register}, {like: renew, replace: {"</ei:eiResponse><ei:registrationID>reg": "</ei:eiResponse><ei:registrationID>new"}}]
    expect: {registration.same-id: warn}

  - name: a query after a cancellation is answered with "${row[0]}"
    each: {row: "[['', 'pass'], [tables.xml.ven, 'fail']]"}
    let:
      asked: secured(query(), {}, {})
    exchanges:
      - ${secured(unregistered('reg', 200), {}, {})}
      - "${asked.merge({'replace': {'<ei:vtnID>': row[0] + '<ei:vtnID>'}})}"
    expect: {R404: "${row[1]}"}

  - name: a wrong registrationID gets ${row[0]}
    each: {row: "[[452, 'pass'], [459, 'warn'], [200, 'warn']]"}
    exchanges: [{like: register}, "${unregistered('other', row[0])}"]
    expect: {R400: "${row[1]}"}

  - name: a poll after the cancellation gets ${row[0]}
    each: {row: "[[463, 'pass'], [452, 'pass'], [200, 'fail']]"}
    exchanges: [{like: register}, {like: unregister}, "${polled(done(row[0]))}"]
    expect: {R517.unregistered: "${row[1]}", R407: warn}

  - name: a VEN registers anew after the cancellation
    exchanges: [{like: unregister}, {like: register}, {like: poll}]
    expect: {R407: pass, R517.unregistered: none}

  - name: a VEN polls under another venID, and gets ${row[0]}
    each: {row: "[[452, 'pass'], [200, 'warn']]"}
    exchanges:
      - ${secured(registered(''), {}, {})}
      - "${secured(polled(done(row[0])), {}, {}).merge({'replace': {'>barn<': '>shed<'}})}"
    expect: {R517.wrong-id: "${row[1]}"}

  - name: two VENs share the certificate that gridtap presents
    exchanges:
      - "${secured(registered(''), {}, {'thumbprint': 'gridtap'})}"
      - "${secured(polled(done(200)), {}, {'thumbprint': 'gridtap'}).merge({'replace': {'>barn<': '>shed<'}})}"
    expect: {R517.wrong-id: none}
