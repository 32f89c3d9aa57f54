examples:
  - name: a query, a registration and a request for events
    exchanges: [{like: query}, {like: register}, {like: requestEvents}]
    expect: {payload.structure: pass, R1: pass, R45: pass, R509: pass, R508: pass, R23: pass, R401: pass, R51: pass,
      message.pair: pass, message.request-id: pass, message.code: pass, message.accepted: pass}

  - name: a message needs no oadrPayload around it
    exchanges:
      - like: poll
        replace: {"<oadrPayload ": "<oadrPoll ei:schemaVersion='2.0b' ", '><oadrSignedObject><oadrPoll ei:schemaVersion="2.0b">': ">",
          "</oadrPoll></oadrSignedObject></oadrPayload>": "</oadrPoll>"}
        set: {response/status: 503}
    expect: {payload.structure: pass, R509: pass}

  - name: a saved event is judged
    named: false
    exchanges: [{document: "${document(pulledList([{'values': [1, 7]}]))}"}]
    expect: {payload.structure: pass, R9: fail, R53: none}

  - name: the answer is ${body}
    each: {body: "['<oadrPayload>', 'OK', '<oadrReportPayload/>']"}
    exchanges: [{like: poll, set: {response/body: "${body}"}}]
    expect: {payload.structure: fail, message.pair: none}

  - name: an answer that was cut decides nothing, and the request is still judged
    exchanges: [{like: event, set: {response/cut: true}}]
    expect: {payload.structure: inconclusive, R508: pass, R2: none}

  - name: a request that got no answer is still judged
    exchanges: [{like: poll, remove: [response], replace: {' ei:schemaVersion="2.0b"': ""}}]
    expect: {R509: fail, http.status: none}

  - name: Green Button data in a report is not passed
    let:
      feed: "'<feed xmlns=\"http://www.w3.org/2005/Atom\"><entry><content><UsagePoint xmlns=\"http://naesb.org/espi\"/></content></entry></feed>'"
    exchanges: ["${reported('HISTORY_GREENBUTTON', [tag('ei:interval', tag('oadrGBPayload', feed))])}"]
    expect: {payload.structure: inconclusive, R316: none}

  - name: ${row[0]} is written ${row[1]}
    each: {row: "[['12:00:00Z', '12:00:00', 'fail'], ['12:00:00Z', '12:00:00.250Z', 'pass'], ['PT2H', 'P2H', 'warn'], ['PT2H', '1W', 'pass']]"}
    exchanges: [{like: event, replace: "${[[row[0], row[1]]].toMap()}"}]
    expect: {R1: "${row[2]}", payload.structure: pass}

  - name: a duration with decimals
    exchanges: [{like: event, replace: {PT2H: PT1.5H}}]
    expect: {R1: fail, payload.structure: fail}

  - name: a schemaLocation
    exchanges: [{like: poll, replace: {"<oadrPoll ": "<oadrPoll xmlns:i='http://www.w3.org/2001/XMLSchema-instance' i:schemaLocation='a b' "}}]
    expect: {R45: fail, payload.structure: pass}

  - name: a schemaVersion of the sender's own
    exchanges: [{like: poll, replace: {'schemaVersion="2.0b"': 'schemaVersion="x-3"'}}]
    expect: {R509: fail}

  - name: metadata with no venID counts only once the roles are known
    exchanges:
      - {like: metadata, replace: {"<ei:venID>barn</ei:venID>": ""}, expect: {R508: none}}
      - like: poll
      - {like: metadata, replace: {"<ei:venID>barn</ei:venID>": ""}, expect: {R508: fail}}

  - name: a 2.0a request is answered in each profile
    exchanges:
      - {like: eventA, expect: {R506: pass, R509: none, R511: none}}
      - {like: answerA, set: {response/body: "${document(done(200))}"}, expect: {R506: fail}}

  - name: what only a VEN may send is pushed to one
    exchanges:
      - like: pushedEvent
      - {like: requestEvents, replace: {"https://grid.example": "https://barn.example/dr"}, expect: {R23: fail}}
      - {like: query, replace: {"https://grid.example": "https://barn.example/dr"}, expect: {R401: fail}}
    others: ignore

  - name: an event is pushed to a VEN that registered for pull
    exchanges: [{like: register}, {like: pushedEvent}]
    expect: {R51: fail}

  - name: ${row[0].kind} is answered by ${row[1].kind.orValue('nothing')}
    each:
      row:
        - [askForEvents(), done(200), "'fail'"]
        - ["message('oadrPoll', tables.xml.ven)", "null", "'fail'"]
        - ["pending('oadrCreatedReport', 200, [])", "null", "'warn'"]
    exchanges: ["${toVtn(row[0], row[1])}"]
    expect: {message.pair: "${row[2]}"}

  - name: a VTN may ignore a poll while it waits for a reply
    exchanges: [{like: askPeriodic}, {like: poll, set: {response/body: ""}, expect: {message.pair: none}}]

  - name: a pushed event is acknowledged without and with a body
    exchanges:
      - {like: pushedEvent, expect: {message.acknowledgement: pass}}
      - {like: pushedEvent, set: {response/body: OK}, expect: {message.acknowledgement: warn, payload.structure: pass}}

  - name: an error is told in the proper message, and in a plain oadrResponse
    exchanges:
      - {like: requestEvents, replace: {">200<": ">463<"}, expect: {R517.payload: pass, message.accepted: inconclusive}}
      - {like: register, set: {response/body: "${document(done(463))}"}, expect: {R517.payload: warn, message.pair: none, message.request-id: warn}}

  - name: a VEN is refused because of the certificate that gridtap presents
    exchanges: ["${secured(polled(done(463)), {}, {'thumbprint': 'gridtap'})}"]
    expect: {message.accepted: inconclusive}

  - name: a report with no dtstart is refused
    exchanges: [{like: data, replace: {"<oadrReport><x:dtstart><x:date-time>2026-05-20T08:50:00Z</x:date-time></x:dtstart>": "<oadrReport>", ">200<": ">459<"}}]
    expect: {R313: fail, message.accepted: pass}

  - name: the answer names the same VEN, and another
    exchanges:
      - {like: poll, expect: {message.ven-id: pass}}
      - {like: poll, replace: {"</ei:eiResponse><ei:venID>barn": "</ei:eiResponse><ei:venID>Barn"}, expect: {message.ven-id: warn}}

  - name: an HTTP status as the response code
    exchanges: ["${polled(done(404))}"]
    expect: {message.code: warn}
