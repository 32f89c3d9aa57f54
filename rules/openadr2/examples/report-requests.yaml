examples:
  - name: a periodic report is asked for, sent and cancelled
    exchanges:
      - like: metadata
      - like: askPeriodic
      - like: acceptRequest
      - like: data
      - ${polled(cancelReport('r1', true))}
      - like: confirmCancellation
      - like: data
    expect: {R300: pass, R317: pass, R324: pass, R321: pass, R338: pass, R322: pass, R303: pass, R303.polled: pass, R329: pass,
      R345: pass, report.stops: pass}

  - name: a request rides on the answer to the metadata
    exchanges: ["${toVtn(metadata('TELEMETRY_USAGE', tables.xml.watts), message('oadrRegisteredReport', [result(200, 'q'), reportRequest('r1', 'PT5M', 'PT5M', '')]))}"]
    expect: {R300: pass, R324: fail}

  - name: without the metadata, a request is judged only by itself
    exchanges: [{like: askPeriodic, replace: {">pump<": ">fan<"}}]
    expect: {R300: none, R324: none, R317: pass}

  - name: ${row.rule} fails where ${row.old} becomes "${row.new}"
    each:
      row:
        - {rule: "'R300'", old: "'>meter<'", new: "'>gauge<'"}
        - {rule: "'R300'", old: "'>pump<'", new: "'>fan<'"}
        - {rule: "'R327'", old: "'>meter<'", new: "'>METADATA<'"}
        - {rule: "'R317'", old: "'PT5M'", new: "'PT20M'"}
        - {rule: "'R317'", old: "'PT5M'", new: "'PT5S'"}
        - {rule: "'R321'", old: "'<ei:readingType>'", new: "tables.xml.watts + '<ei:readingType>'"}
        - {rule: "'R338'", old: "'x-notApplicable'", new: "'Direct Read'"}
    exchanges: [{like: metadata}, {like: askPeriodic, replace: "${[[row.old, row.new]].toMap()}"}]
    expect: ${[[row.rule, 'fail']].toMap()}

  - name: history is asked for periodically
    exchanges: [{like: historyMetadata}, {like: askPeriodic}]
    expect: {R324: fail, R317: fail}

  - name: a running request is repeated, and then its id is used for another
    exchanges:
      - like: askPeriodic
      - like: acceptRequest
      - {like: askPeriodic, expect: {R322: pass}}
      - like: acceptRequest
      - {like: askPeriodic, replace: {PT10M: PT15M}, expect: {R322: fail}}

  - name: history is asked for within what is kept
    exchanges: [{like: historyMetadata}, {like: askHistory}]
    expect: {R340: pass, R317: pass}

  - name: a request for too much history gets ${row[0]}
    each: {row: "[[454, 'pass'], [200, 'fail']]"}
    exchanges: [{like: historyMetadata}, {like: askHistory, replace: {PT6H: P2D}}, "${replied(pending('oadrCreatedReport', row[0], []))}"]
    expect: {R340: warn, R340.refused: "${row[1]}"}

  - name: a pushed request for an unknown point gets ${row[0]}
    each: {row: "[[452, 'pass'], [200, 'warn']]"}
    exchanges:
      - like: registerForPush
      - like: metadata
      - "${toVen(askForReport('r1', 'PT0S', 'PT0S', ''), pending('oadrCreatedReport', row[0], [])).merge({'replace': {'>pump<': '>fan<'}})}"
    expect: {R300: fail, R304: "${row[1]}"}

  - name: the cancellation of an unknown request gets ${row[0]}
    each: {row: "[[452, 'pass'], [200, 'fail']]"}
    exchanges: [{like: register}, {like: cancelReport}, "${replied(pending('oadrCanceledReport', row[0], []))}"]
    expect: {R336: "${row[1]}"}

  - name: the cancellation of a request from before the capture
    exchanges: [{like: cancelReport}, {like: confirmCancellation}]
    expect: {R336: none}

  - name: the answer to a report has another requestID
    exchanges: [{like: data, replace: {"q</p:requestID></ei:eiResponse>": "x</p:requestID></ei:eiResponse>"}}]
    expect: {R303: fail}

  - name: the reply to a polled request has another requestID
    exchanges: [{like: askPeriodic}, {like: acceptRequest, replace: {">ask<": ">mine<"}}]
    expect: {R303.polled: fail}

  - name: a second request is accepted, and the first is not listed though it runs for ${row[0]}
    each: {row: "[['PT0S', 'fail'], ['PT30M', 'pass']]"}
    exchanges:
      - ${polled(askForReport('r1', 'PT5M', 'PT5M', row[0]))}
      - like: acceptRequest
      - {like: askPeriodic, replace: {">r1<": ">r2<"}}
      - {like: acceptRequest, replace: {">r1<": ">r2<"}}
    expect: {R329: "${row[1]}"}

  - name: two requests under one requestID are answered in turn
    exchanges:
      - like: askPeriodic
      - {like: askPeriodic, replace: {">r1<": ">r2<"}}
      - like: acceptRequest
      - ${replied(pending('oadrCreatedReport', 200, ['r1', 'r2']))}
    expect: {R329: pass}

  - name: the answer to a report cancels ${row[0]}
    each: {row: "[['r1', 'pass'], ['r2', 'fail']]"}
    exchanges: [{like: data, replace: {"</oadrUpdatedReport>": "${tag('oadrCancelReport', cancelReport(row[0], false).inside)}</oadrUpdatedReport>"}}]
    expect: {R328: "${row[1]}"}

  - name: the last report never comes
    exchanges:
      - like: askPeriodic
      - like: acceptRequest
      - ${polled(cancelReport('r1', true))}
      - like: confirmCancellation
      - {like: poll, time: "2026-05-20T09:09:00Z", expect: {R345: none}}
      - {like: poll, time: "2026-05-20T09:15:00Z", expect: {R345: warn}}

  - name: new metadata takes the place of the last report
    exchanges:
      - like: askPeriodic
      - like: acceptRequest
      - ${polled(cancelReport('r1', true))}
      - like: metadata
      - {like: poll, time: "2026-05-20T09:15:00Z"}
    expect: {R345: none}

  - name: a request that could not be read may have ended any report
    exchanges:
      - like: askPeriodic
      - like: acceptRequest
      - {like: metadata, set: {request/cut: true}}
      - {like: askPeriodic, replace: {">r1<": ">r2<"}}
      - {like: acceptRequest, replace: {">r1<": ">r2<"}, expect: {R329: pass}}

  - name: reports go on after the cancellation
    exchanges: [{like: askPeriodic}, {like: acceptRequest}, {like: cancelReport}, {like: confirmCancellation}, {like: data, expect: {report.stops: warn}}]
