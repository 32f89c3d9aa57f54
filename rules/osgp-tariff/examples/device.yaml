# The device's link: what is sent, and which request it belongs to.

functions:
  # A frame that ended before the request which caused it, and so was recorded first.
  overtaken(frame, made): >-
    [frame.merge({'time': '2026-05-20T09:00:30.010Z'}), made.merge({'time': '2026-05-20T09:00:30Z'})]
  flipped(entries): "entries.map(entry, entry.merge({'high': !entry.high}))"

examples:
  - name: OK with nothing sent
    taps: [oslp]
    exchanges: ["${ask(tables.weekend, queued(1))}", "${collect(1, reported('OK'))}"]
    expect: {device.sent: fail}
    cases: {row-01: fail}
  - name: a device that is not on the route
    taps: [oslp]
    facts: {routed_devices: ssld-8}
    exchanges: ["${ask(tables.weekend, queued(1))}", "${collect(1, reported('OK'))}"]
    expect: {device.sent: none}
    cases: {row-01: pass}
  - name: a light schedule on the link is not the tariff schedule
    taps: [oslp]
    exchanges:
      - ${ask(tables.weekend, queued(1))}
      - ${changed(send(tables.weekend, 'OK'), '10001802', '10001801')}
      - ${collect(1, reported('OK'))}
    expect: {device.sent: fail, oslp.request: none}
  - name: another schedule is sent
    taps: [oslp]
    exchanges:
      - ${ask(tables.weekend, queued(1))}
      - ${send(tables.monday, 'OK')}
      - ${collect(1, reported('OK'))}
    expect: {device.sent: pass, device.schedule: fail}
  - name: another schedule is sent before the request is answered
    taps: [oslp]
    exchanges:
      - ${overtaken(send(tables.monday, 'OK'), ask(tables.weekend, queued(1)))}
      - ${collect(1, reported('OK'))}
    expect: {device.sent: pass, device.schedule: fail}
  - name: an entry is lost
    taps: [oslp]
    exchanges:
      - ${ask(tables.weekend + tables.monday, queued(1))}
      - ${send(tables.weekend, 'OK')}
      - ${collect(1, reported('OK'))}
    expect: {device.schedule: fail}

  - name: a reversed relay
    taps: [oslp]
    exchanges:
      - ${ask(tables.weekend + flipped(tables.monday), queued(1))}
      - ${send(flipped(tables.weekend) + tables.monday, 'OK')}
      - ${collect(1, reported('OK'))}
    expect: {device.schedule: pass}
  - name: a relay that is declared not to be reversed
    taps: [oslp]
    facts: {device_relay.ssld-7: TARIFF}
    exchanges:
      - ${ask(tables.weekend + flipped(tables.monday), queued(1))}
      - ${send(flipped(tables.weekend) + tables.monday, 'OK')}
      - ${collect(1, reported('OK'))}
    expect: {device.schedule: fail}
  - name: only one entry is reversed
    taps: [oslp]
    exchanges:
      - ${ask(tables.weekend + tables.monday, queued(1))}
      - ${send(tables.weekend + flipped(tables.monday), 'OK')}
      - ${collect(1, reported('OK'))}
    expect: {device.schedule: fail}

  - name: two pages, the second answered ${status}
    each: {status: "['OK', 'REJECTED']"}
    taps: [oslp]
    exchanges:
      - ${ask(sevenEntries, queued(1))}
      - ${sendPage(sevenEntries.slice(0, 5), 1, 'OK')}
      - ${sendPage(sevenEntries.slice(5), 2, status)}
      - ${collect(1, reported(status))}
    expect: {device.schedule: pass, device.result: pass, oslp.request: pass}
  - name: a failed first page ends the paging
    taps: [oslp]
    exchanges:
      - ${ask(sevenEntries, queued(1))}
      - ${sendPage(sevenEntries.slice(0, 5), 1, 'FAILURE')}
      - ${collect(1, reported('FAILURE'))}
    cases: {row-09: pass}
  - name: OK without the second page
    taps: [oslp]
    exchanges:
      - ${ask(sevenEntries, queued(1))}
      - ${sendPage(sevenEntries.slice(0, 5), 1, 'OK')}
      - ${collect(1, reported('OK'))}
    expect: {device.schedule: fail}
  - name: pages counted from 0
    exchanges: ["${sendPage(tables.monday, 0, 'OK')}"]
    expect: {oslp.request: fail}

  - name: a second attempt succeeds
    taps: [oslp]
    exchanges:
      - ${ask(tables.weekend, queued(1))}
      - ${send(tables.weekend, null)}
      - ${send(tables.weekend, 'OK')}
      - ${collect(1, reported('OK'))}
    cases: {row-01: pass}
  - name: OK from a device that did not answer
    taps: [oslp]
    exchanges:
      - ${ask(tables.weekend, queued(1))}
      - ${send(tables.weekend, null)}
      - ${collect(1, reported('OK'))}
    expect: {device.result: fail}
  - name: another message is taken for a failure
    taps: [oslp]
    exchanges:
      - ${ask(tables.weekend, queued(1))}
      - ${changed(send(tables.weekend, 'OK'), 'b2010208', '82020208')}
      - ${collect(1, reported('FAILURE'))}
    expect: {oslp.answer: fail, device.result: pass}
  - name: an answer out of sequence is discarded
    taps: [oslp]
    exchanges:
      - ${ask(tables.weekend, queued(1))}
      - ${changed(send(tables.weekend, 'OK'), '0029000a', '0099000a')}
      - ${collect(1, says('NOT OK', 'Invalid answer'))}
    expect: {oslp.answer: warn, device.result: inconclusive}
  - name: a start day that is no date
    exchanges: ["${send([{'day': 'ABSOLUTEDAY', 'start': '2026-13-45', 'time': '16:00:00', 'high': true}], 'OK')}"]
    expect: {oslp.request: fail}
  - name: bytes that are no frame
    exchanges: [{protocol: oslp, request: {body: hello}}]
    expect: {oslp.request: fail}

  - name: a quick device is not put down to the refused request before
    taps: [oslp]
    exchanges:
      - ${askPage(tables.monday, 1, refusal('401'))}
      - ${overtaken(send(tables.monday, 'FAILURE'), ask(tables.monday, queued(1)))}
      - ${collect(1, reported('FAILURE'))}
    expect: {request.page: fail}
    cases: {row-11: pass, row-09: pass}
  - name: a frame long after a refusal is not held against it
    taps: [oslp]
    facts: {device_status.ssld-7: unknown}
    exchanges:
      - ${ask(tables.monday, refusal('201'))}
      - "${send(tables.monday, 'OK').merge({'time': '2026-05-20T09:01:02Z'})}"
    expect: {device.not-sent: pass}
  - name: nor is a frame after many later refusals
    taps: [oslp]
    facts: {device_status.ssld-7: unknown}
    exchanges:
      - ${ask(tables.monday, refusal('201'))}
      - ${range(tables.link.others).map(id, ask(tables.weekend, refusal('201')))}
      - ${send(tables.monday, 'OK')}
    expect: {device.not-sent: pass}
  - name: the same schedule twice in a row
    taps: [oslp]
    exchanges:
      - ${ask(tables.monday, queued(1))}
      - ${send(tables.monday, 'FAILURE')}
      - ${ask(tables.monday, queued(2))}
      - ${send(tables.monday, 'REJECTED')}
      - ${collect(2, reported('REJECTED'))}
      - ${collect(1, reported('FAILURE'))}
    cases: {row-09: pass, row-10: pass}
  - name: the same schedule twice at once cannot be told apart
    taps: [oslp]
    exchanges:
      - ${ask(tables.monday, queued(1))}
      - ${ask(tables.monday, queued(2))}
      - ${send(tables.monday, 'REJECTED')}
      - ${send(tables.monday, 'FAILURE')}
      - ${collect(1, reported('FAILURE'))}
      - ${collect(2, reported('REJECTED'))}
    expect: {device.result: inconclusive}
  - name: a registration tells two devices apart
    taps: [oslp]
    exchanges:
      - ${register()}
      - ${changed(ask(tables.monday, queued(2)), '>ssld-7<', '>ssld-8<')}
      - ${ask(tables.monday, queued(1))}
      - ${send(tables.monday, 'REJECTED')}
      - ${collect(1, reported('OK'))}
    expect: {device.result: fail}
  - name: a declared UID keeps another device's frame out
    taps: [oslp]
    facts: {device_uid.ssld-8: "${tables.uid.base64}"}
    exchanges:
      - ${ask(tables.monday, queued(1))}
      - ${send(tables.monday, 'OK')}
      - ${collect(1, reported('OK'))}
    expect: {device.sent: fail}
  - name: more waiting requests than are followed
    taps: [oslp]
    exchanges:
      - ${range(tables.link.waiting).map(id, ask(tables.monday, queued(id + 2)))}
      - ${ask(tables.weekend, queued(1))}
      - ${collect(1, reported('OK'))}
    cases: {row-01: inconclusive}
  - name: a page that is out of range is queued and sent
    taps: [oslp]
    exchanges: ["${askPage(tables.weekend, 1, queued(1))}", "${send(tables.weekend, 'OK')}"]
    expect: {request.page: fail, refusal.page: fail, device.not-sent: fail}
