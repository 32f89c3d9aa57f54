functions:
  # A later version of the usual event.
  modified(number, changes): "listed([{'number': number, 'created': '09:00:0' + string(number)}.merge(changes)])"
  running(changes): "{'status': 'active', 'start': '08:15:00'}.merge(changes)"

samples:
  cancellation: "${modified(1, {'status': 'cancelled'})}"
  noEvents: ${listed([])}

examples:
  - name: an event is modified, draws near, and is cancelled
    exchanges:
      - like: noEvents
      - like: event
      - "${modified(2, {'values': [3, 3]})}"
      - "${modified(2, {'values': [3, 3], 'status': 'near', 'created': '09:00:03'})}"
      - "${modified(3, {'values': [3, 3], 'status': 'cancelled', 'created': '09:00:04'})}"
      - ${optIn(3)}
      - like: noEvents
    expect: {R4: pass, R5: pass, R10: pass, R13: pass, R115.renewed: pass, R50: pass, R50.cancelled: pass, R52: pass}

  - name: an event that is first seen modified counts only if a list lacked it
    exchanges:
      - "${modified(4, {}).merge({'expect': {'R4': 'none'}})}"
      - "${listed([{'number': 4}, {'id': 'late', 'number': 1}]).merge({'expect': {'R4': 'warn'}})}"

  - name: an event is moved under the same number
    exchanges: [{like: event}, "${modified(0, {'start': '13:00:00'})}"]
    expect: {R5: fail}

  - name: the same event is written differently
    exchanges: [{like: event}, {like: event, replace: {PT1H: PT60M, "<ei:value>1<": "<ei:value>1.0<", "12:00:00Z": "12:00:00.000Z"}}]
    expect: {R5: none}

  - name: another VEN, or the same after a new registration, has events of its own
    exchanges:
      - ${modified(3, {})}
      - {like: event, replace: {">barn<": ">shed<"}}
      - like: register
      - like: event
    expect: {R5: none}

  - name: a saved event has no history
    exchanges: [{document: "${document(pulledList([{'number': 3}]))}"}, {document: "${document(pulledList([{}]))}"}]
    expect: {R5: none, R41: pass}

  - name: a pushed event is followed like a pulled one
    exchanges: [{like: pushedEvent}, {like: pushedEvent, replace: {"12:00:00Z": "13:00:00Z", "08:59:00Z": "09:00:01Z"}}]
    expect: {R5: fail}

  - name: an event is cancelled under the same number
    exchanges: [{like: event}, "${modified(0, {'status': 'cancelled'})}"]
    expect: {R10: fail}

  - name: a status goes back
    exchanges: ["${listed([{'status': 'near'}])}", "${modified(0, {})}"]
    expect: {R13: fail}

  - name: a poll brings a buffered payload with an older status
    exchanges: ["${toVtn(askForEvents(), pulledList([{'status': 'near', 'created': '09:00:00'}]))}", {like: event}]
    expect: {R13: none}

  - name: an event that was near is put off
    exchanges: ["${listed([{'status': 'near'}])}", "${modified(1, {'start': '18:00:00'})}"]
    expect: {R13: none, R5: pass}

  - name: an active event is modified by ${row[0]}
    each: {row: "[[{'values': [1, 3]}, 'pass'], [{'values': [3, 2]}, 'fail'], [{'start': '08:20:00'}, 'fail']]"}
    exchanges: ["${listed([running({})])}", "${modified(1, running(row[0]))}"]
    expect: {R20: "${row[1]}"}

  - name: createdDateTime stays after ${row[0]}
    each: {row: "[[{'number': 1}, 'fail'], [{'status': 'near'}, 'warn']]"}
    exchanges: [{like: event}, "${listed([row[0]])}"]
    expect: {R115.renewed: "${row[1]}"}

  - name: an event is left out, and comes back
    exchanges: [{like: event}, {like: noEvents, expect: {R50: warn}}, {like: event, expect: {R50: fail}}]

  - name: an event may go once it has ended, or the VEN has opted out
    exchanges:
      - like: event
      - ${replied(answerTo('peak', 0, 200, 'optOut'))}
      - "${listed([{'id': 'late'}])}"
      - {like: noEvents, time: "2026-05-20T13:00:00Z"}
    expect: {R50: pass}

  - name: a list that is cut by replyLimit is not whole
    exchanges:
      - like: requestedEvents
      - "${toVtn(askForEvents(), pulledList([{}])).merge({'replace': limitedTo(1)})}"
      - like: requestedEvents
    expect: {R50: none}

  - name: a cancellation is sent again after its acknowledgement
    exchanges: [{like: cancellation}, "${optIn(1)}", {like: cancellation}]
    expect: {R50.cancelled: fail}

  - name: a cancellation goes before its acknowledgement
    exchanges: [{like: cancellation}, {like: noEvents}]
    expect: {R52: warn}

  - name: an event with a random start is gone at ${row[0]}
    each: {row: "[['13:05:00', 'fail'], ['13:20:00', 'pass']]"}
    exchanges: ["${listed([{'random': 'PT20M'}])}", "${at(row[0], listed([]))}"]
    expect: {R66: "${row[1]}"}
