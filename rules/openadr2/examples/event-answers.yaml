examples:
  - name: an event and its cancellation are each answered
    exchanges: [{like: event}, {like: answer}, {like: cancellation}, "${optIn(1)}"]
    expect: {R35: pass, R42: pass, R12: pass, R62: pass, R36: pass}

  - name: a pushed event is answered at the VTN
    exchanges: [{like: registerForPush}, {like: pushedEvent}, {like: answer, expect: {R42: pass, R62: pass}}]

  - name: an answer to an event from before the capture raises nothing
    exchanges: [{like: answer}]
    expect: {R42: pass, R12: none, R21.event-id: none}

  - name: a saved answer is judged by itself
    exchanges: [{like: event}, {document: "${document(answerTo('other', 0, 200, 'optIn'))}"}]
    expect: {R42: pass}

  - name: a push that is not captured may have brought the event again
    exchanges: [{like: requestedEvents}, {like: answer, replace: {">list<": ">pushed<"}}]
    expect: {R42: pass}

  - name: oadrCreatedEvent with no eventResponses and the code ${row[0]}
    each: {row: "[[200, 'fail'], [459, 'none']]"}
    exchanges: ["${replied(message('oadrCreatedEvent', tag('p:eiCreatedEvent', [result(row[0], 'list'), tables.xml.ven])))}"]
    expect: {R35: "${row[1]}"}

  - name: the outer requestID is filled in
    exchanges: [{like: answer, replace: {"<p:requestID></p:requestID>": "<p:requestID>list</p:requestID>"}}]
    expect: {R42: fail}

  - name: the answer has a requestID of the VEN's own
    exchanges: [{like: event}, {like: answer, replace: {">list<": ">mine<"}}]
    expect: {R42: fail}

  - name: an event that wants no answer gets one
    exchanges: ["${listed([{'required': 'never'}])}", {like: answer}]
    expect: {R12: fail}

  - name: an event stays unanswered
    exchanges: [{like: event}, {like: poll, expect: {R62: none}}, {like: poll, time: "2026-05-20T09:05:00Z", expect: {R62: warn}}]

  - name: a 2.0a VEN polls after answering, and then without
    exchanges: [{like: eventA}, {like: answerA}, {like: eventA, expect: {R64: pass}}, {like: eventA, expect: {R64: fail}}]

  - name: a cancellation that was sent twice is answered three times
    exchanges:
      - like: cancellation
      - like: cancellation
      - ${optIn(1)}
      - "${optIn(1).merge({'expect': {'R36': 'pass'}})}"
      - "${optIn(1).merge({'expect': {'R36': 'fail'}})}"

  - name: an event whose intervals are too short is answered with ${row[0]}
    each: {row: "[[459, 'pass'], [200, 'fail']]"}
    exchanges: ["${listed([{'length': 'PT2H'}])}", "${replied(answerTo('peak', 0, row[0], 'optOut'))}"]
    expect: {R33: "${row[1]}", R8: fail}

  - name: a VEN answers each push before it acknowledges it
    exchanges:
      - like: registerForPush
      - {like: answer, time: "2026-05-20T09:00:01.01Z"}
      - {like: pushedEvent, time: "2026-05-20T09:00:01Z"}
      - {like: answer, time: "2026-05-20T09:05:00.01Z", replace: {">list<": ">again<"}}
      - {like: pushedEvent, time: "2026-05-20T09:05:00Z", replace: {">list<": ">again<"}}
    expect: {R42: pass, R62: none}

  - name: a VEN acknowledges a pushed cancellation during the push
    exchanges:
      - like: registerForPush
      - ${at('09:00:01.01', optIn(1))}
      - "${at('09:00:01', toVen(pushedList([{'number': 1, 'status': 'cancelled'}]), null))}"
      - ${toVen(pushedList([]), null)}
    expect: {R52: pass}

  - name: a pushed event is answered with a requestID of the VEN's own
    exchanges: [{like: registerForPush}, {like: pushedEvent}, {like: answer, replace: {">list<": ">mine<"}}]
    expect: {R42: fail}

  - name: an event is refused with ${row[0]}
    each: {row: "[['optOut', 'pass'], ['optIn', 'fail']]"}
    exchanges: ["${replied(answerTo('peak', 0, 460, row[0]))}"]
    expect: {R48.opt-out: "${row[1]}"}

  - name: a number that went down is answered with ${row[0]}
    each: {row: "[[450, 'pass'], [200, 'warn']]"}
    exchanges: ["${modified(2, {})}", {like: event}, "${replied(answerTo('peak', 0, row[0], 'optOut'))}"]
    expect: {R58: "${row[1]}", R5: fail}

  - name: an event under another vtnID is answered with ${row[0]}
    each: {row: "[[452, 'pass'], [200, 'fail']]"}
    exchanges: [{like: register}, {like: event, replace: {">grid<": ">Grid<"}}, "${replied(answerTo('peak', 0, row[0], 'optOut'))}"]
    expect: {R21.vtn-id: "${row[1]}"}

  - name: an answer to an unknown event gets ${row[0]}
    each: {row: "[[452, 'pass'], [459, 'warn'], [200, 'fail']]"}
    exchanges: [{like: event}, "${toVtn(answerTo('other', 0, 200, 'optIn'), done(row[0]))}"]
    expect: {R21.event-id: "${row[1]}", R42: fail}

  - name: an answer with a wrong number gets ${row[0]}
    each: {row: "[[450, 'pass'], [200, 'warn']]"}
    exchanges: [{like: event}, "${toVtn(answerTo('peak', 5, 200, 'optIn'), done(row[0]))}"]
    expect: {R48.number: "${row[1]}"}
