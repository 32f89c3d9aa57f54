# What one oadrDistributeEvent must hold: rules 2 to 116.

checks:
  numberedFromZero(intervals):
    - each: {index: range(size(intervals))}
      let:
        uid: intervals[index].child('xcal:uid/xcal:text')
      check: int(uid.text()) == index
      message: "${uid == null ? 'interval has no uid' : 'the uids of the intervals do not count from 0'}"
      at: uid
      expected: ${index}
      actual: ${uid.text().orValue('absent')}

  fillDuration(intervals, period):
    - forbid: missesDuration(intervals, period)
      message: the durations of the intervals do not add up to the whole
      at: intervals.first().parent()
      expected: ${durationOf(period)}
      actual: ${int(endOfIntervals(intervals, period) - startOf(period).orValue(0))} seconds

rules:
  - id: R40
    title: A list of events that is pulled has an eiResponse
    source: Rule 40
    on: [http]
    given: returned.kind == 'oadrDistributeEvent'
    from: returned
    then:
      - {use: holds, with: {parent: "${returned.fields}", name: "ei:eiResponse"}}

  - id: R41
    title: A list of events has a requestID of its own
    source: Rule 41
    given: eventList != null && !eventList.refuses
    from: eventList
    then:
      - {use: holds, with: {parent: "${eventList.fields}", name: "pyld:requestID"}}

  - id: R27
    title: A list has no more events than replyLimit
    source: Rule 27
    on: [http]
    given: returned.kind == 'oadrDistributeEvent' && replyLimit != null
    from: returned
    then:
      - check: size(events) <= replyLimit
        # Generated code often sends 0 for "not set".
        else: "${replyLimit == 0 ? 'warn' : 'fail'}"
        message: the list has more events than replyLimit
        at: returned.element

  - id: R15
    title: Active events come first, by priority and then start, and pending events follow by start
    source: Rules 15 and 3
    each: {neighbours: "events.filter(event, isLive(event) && event.start != null).pairs()"}
    from: eventList
    then:
      - check: rankOf(neighbours[0]) <= rankOf(neighbours[1])
        message: the events are out of order
        at: neighbours[1].element
        expected: ${neighbours[1].id} before ${neighbours[0].id}
        actual: ${neighbours[0].id} before ${neighbours[1].id}

  - id: R70
    title: The events of a list have different eventIDs
    source: Rule 70
    given: size(events) > 1
    from: eventList
    then:
      - {use: distinct, with: {elements: "${events.flatMap(event, event.descriptor.children('ei:eventID'))}"}}

  - id: R115
    title: The events of a list have one createdDateTime
    source: Rule 115
    each: {event: events.slice(1)}
    given: eventList.isProfileB && event.created != null && events[0].created != null
    from: eventList
    then:
      - check: event.created == events[0].created
        message: createdDateTime differs between the events of one payload
        at: event.descriptor.child('ei:createdDateTime')
        expected: ${textAt(events[0].descriptor, 'ei:createdDateTime')}
        actual: ${textAt(event.descriptor, 'ei:createdDateTime')}

  - id: R105
    title: An event has x-eiNotification
    source: Rule 105
    each: {event: events}
    given: event.period != null
    from: eventList
    then:
      - {use: holds, with: {parent: "${event.period}", name: "ei:x-eiNotification"}}

  - id: R63
    title: An event targets at most one venID
    source: Rule 63
    each: {event: events}
    from: eventList
    let:
      vens: event.element.children('ei:eiTarget/ei:venID').filter(ven, isFilled(ven))
    then:
      - check: size(vens) <= 1
        message: eiTarget has more than one venID
        at: vens[1]

  - id: R7
    title: An event for a 2.0a VEN has one signal, which is SIMPLE
    source: Rule 7
    each: {signal: signals}
    given: "!eventList.isProfileB"
    from: eventList
    then:
      - check: signal.element == signal.element.parent().child('ei:eiEventSignal')
        message: a 2.0a event has more than one signal
        at: signal.element
        expected: "1"
        actual: ${size(signal.element.parent().children('ei:eiEventSignal'))}
      - check: signal.isSimple
        message: the signal of a 2.0a event is not SIMPLE
        at: signal.element.child('ei:signalName')
        expected: SIMPLE
        actual: ${signal.name}

  - id: R113
    title: A signal for a 2.0a VEN has currentValue
    source: Rule 113
    each: {signal: signals}
    given: "!eventList.isProfileB"
    from: eventList
    then:
      - {use: holds, with: {parent: "${signal.element}", name: "ei:currentValue"}}

  - id: R107
    title: The signals of an event have different signalIDs
    source: Rule 107
    each: {event: events}
    let:
      ids: event.element.children('ei:eiEventSignals/ei:eiEventSignal/ei:signalID')
    given: size(ids) > 1
    from: eventList
    then:
      - {use: distinct, with: {elements: "${ids}"}}

  - id: R2
    title: The intervals of a signal have the uids 0, 1, 2 and so on
    source: Rule 2
    each: {signal: signals}
    from: eventList
    then:
      - {use: numberedFromZero, with: {intervals: "${signal.intervals}"}}

  - id: R101
    title: The intervals of a baseline have the uids 0, 1, 2 and so on
    source: Rule 101
    each: {baseline: baselines}
    from: eventList
    then:
      - {use: numberedFromZero, with: {intervals: "${intervalsOf(baseline)}"}}

  - id: R8
    title: The intervals of a signal add up to the event's duration
    source: Rule 8. An event of duration 0 has no end (rule 47)
    each: {signal: signals}
    given: secondsOf(signal.event.period) > 0 && size(signal.intervals) > 0 && signal.intervals.all(interval, secondsOf(interval) != null)
    from: eventList
    then:
      - {use: fillDuration, with: {intervals: "${signal.intervals}", period: "${signal.event.period}"}}

  - id: R102
    title: Every interval has a duration, and those of a baseline add up to its own
    source: Rule 102
    each: {series: "signals.map(signal, signal.element) + baselines"}
    given: eventList.isProfileB
    from: eventList
    then:
      - each: {interval: intervalsOf(series)}
        use: holds
        with: {parent: "${interval}", name: "xcal:duration"}
      - if: series.is('ei:eiEventBaseline')
        use: fillDuration
        with: {intervals: "${intervalsOf(series)}", period: "${series}"}

  - id: R100
    title: An interval has one signalPayload, which holds a payloadFloat
    source: Rule 100
    each: {series: "signals.map(signal, signal.element) + baselines", interval: intervalsOf(series)}
    given: eventList.isProfileB
    from: eventList
    then:
      - {use: lacks, with: {parent: "${interval}", names: ["oadr:oadrReportPayload", "oadr:oadrGBPayload"]}}
      - check: size(interval.children('ei:signalPayload')) == 1
        message: interval does not have exactly one signalPayload
        at: interval
      - {use: holds, with: {parent: "${interval.child('ei:signalPayload')}", name: "ei:payloadFloat"}}

  - id: R103
    title: An interval of an event has no dtstart
    source: Rule 103
    each: {series: "signals.map(signal, signal.element) + baselines", interval: intervalsOf(series)}
    given: eventList.isProfileB
    from: eventList
    then:
      - {use: lacks, with: {parent: "${interval}", names: ["xcal:dtstart"]}}

  - id: R9
    title: A SIMPLE signal has the values 0, 1, 2 and 3 only
    source: Rule 9
    each: {signal: signals, interval: signal.intervals}
    given: signal.isSimple && valueElementOf(interval) != null
    from: eventList
    then:
      - check: valueOf(interval) in [0, 1, 2, 3]
        message: the value of a SIMPLE signal is not a level
        at: valueElementOf(interval)
        expected: 0, 1, 2 or 3
        actual: ${valueElementOf(interval).text()}

  - id: R116
    title: A SIMPLE signal in 2.0b has the type level
    source: Rule 116
    each: {signal: signals}
    given: eventList.isProfileB && signal.isSimple && signal.type != null
    from: eventList
    then:
      - check: signal.type == 'level'
        message: the type of a SIMPLE signal is not level
        at: signal.element.child('ei:signalType')

  - id: R14
    title: The currentValue of a SIMPLE signal is 0 unless the event is active
    source: Rule 14
    each: {signal: signals}
    given: signal.isSimple && signal.current != null && !(signal.event.status in ['active', null])
    from: eventList
    then:
      - check: signal.current == 0
        message: currentValue is not 0, though the event is not active
        at: signal.element.child('ei:currentValue/ei:payloadFloat/ei:value')

  - id: R29
    title: In an active event, currentValue is the value of the running interval
    source: Rule 29. A payload may be buffered (section 8.1), so any interval since its createdDateTime counts
    each: {signal: signals}
    let:
      times: "[signal.event.created, exchange.time.orValue(signal.event.end)].filter(time, time != null)"
      running: valuesBetween(signal, times.min() - signal.event.randomSeconds - facts.clock_seconds, times.max() + facts.clock_seconds)
    given: signal.event.status == 'active' && signal.current != null && size(times) > 0 && size(running) > 0
    from: eventList
    then:
      - check: signal.current in running
        message: currentValue is not the value of the running interval
        at: signal.element.child('ei:currentValue/ei:payloadFloat/ei:value')
        expected: ${running.join(' or ')}
        actual: ${signal.current}

  - id: R104
    title: A well-known signal has the type, unit and values of Table 1
    source: Rule 104 and section 8.2.2
    each: {signal: signals}
    let:
      types: "tables.signals[signal.isSimple ? 'SIMPLE' : signal.name]"
      # Rule 116 judges the type of a SIMPLE signal.
      row: "types[signal.isSimple ? 'level' : signal.type]"
      unit: unitOf(signal.element)
    given: eventList.isProfileB && types != null && signal.type != null
    from: eventList
    then:
      - check: row != null
        message: ${signal.name} has a signalType that does not go with it
        at: signal.element.child('ei:signalType')
        expected: ${types.keys().join(', ')}
        actual: ${signal.type}
      - check: "row.unit == null ? unit == null : isUnit(unit, row.unit)"
        message: "${signal.name} has ${unit == null ? 'no unit' : 'a unit that does not go with it'}"
        at: unit.orValue(signal.element)
        expected: "${row.unit == null ? 'no unit' : tables.units[row.unit].join(', ')}"
        actual: ${unit.name().orValue('no unit')}
        continue: true
      - each: {interval: signal.intervals}
        forbid: valueOf(interval) < row.min || valueOf(interval) > row.max
        message: a value of ${signal.name} is out of range
        at: valueElementOf(interval)
        expected: ${row.min} to ${row.max}
        actual: ${valueElementOf(interval).text()}
      - each: {interval: signal.intervals}
        if: row.whole && valueOf(interval) != null
        check: valueOf(interval) == floor(valueOf(interval))
        message: a value of ${signal.name} is not a whole number
        at: valueElementOf(interval)
        expected: a whole number
        actual: ${valueElementOf(interval).text()}

  - id: R111
    title: A signal's own eiTarget names device classes and nothing else
    source: Rule 111
    each: {signal: signals, target: "signal.element.children('ei:eiTarget')"}
    from: eventList
    then:
      - {use: namesDeviceClasses, with: {target: "${target}"}}
