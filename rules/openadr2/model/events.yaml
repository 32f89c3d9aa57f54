# The events in an oadrDistributeEvent, the VEN's answers, and what is remembered of both.

tables:
  # Table 1 of the specification, by signal name and type. With no `unit`, the signal has none.
  signals:
    SIMPLE: {level: {}}
    ELECTRICITY_PRICE: {price: {unit: currencyPerKWh}, priceRelative: {unit: currencyPerKWh}, priceMultiplier: {}}
    ENERGY_PRICE: {price: {unit: currencyPerKWh}, priceRelative: {unit: currencyPerKWh}, priceMultiplier: {}}
    DEMAND_CHARGE: {price: {unit: currencyPerKW}, priceRelative: {unit: currencyPerKW}, priceMultiplier: {}}
    BID_PRICE: {price: {unit: currency}}
    BID_LOAD: {setpoint: {unit: power}}
    BID_ENERGY: {setpoint: {unit: energy}}
    CHARGE_STATE: {setpoint: {unit: energy}, delta: {unit: energy}, multiplier: {min: 0, max: 1}}
    LOAD_DISPATCH:
      setpoint: {unit: power}
      delta: {unit: power}
      multiplier: {}
      level: {unit: power, min: -10, max: 10, whole: true}
    LOAD_CONTROL:
      x-loadControlCapacity: {min: 0, max: 1}
      x-loadControlLevelOffset: {whole: true}
      x-loadControlSetpoint: {}
      x-loadControlPercentOffset: {}

  # The elements that stand for each `unit` above.
  units:
    currencyPerKWh: [currencyPerKWh]
    currencyPerKW: [currencyPerKW]
    currency: [currency, currencyPerKWh, currencyPerKW, currencyPerThm]
    power: [powerReal, powerApparent, powerReactive]
    energy: [energyReal, energyApparent, energyReactive]

  statusOrder: {far: 1, near: 2, active: 3, completed: 4}

  # These may change while the modificationNumber stays (rule 5), or tell of the modification itself.
  notContent: [createdDateTime, eventStatus, modificationNumber, modificationDateTime]

memory:
  # Each event as it was last sent, and how the VEN has answered it.
  events: {per: [session]}
  # The eventIDs of the last whole list.
  lastLists: {per: [session]}
  # By its requestID: whether a list was pulled, and its eventIDs, which tell a forgotten event from one that was never sent.
  listIds: {per: [session]}
  # When the answer to an eventID and modificationNumber was last begun.
  answerTimes: {per: [session]}

let:
  eventList: payloadsOfKind('oadrDistributeEvent').first()
  events: eventList.fields.children('*:oadrEvent').map(element, eventOf(element))
  signals: events.flatMap(event, event.element.children('ei:eiEventSignals/ei:eiEventSignal').map(element, signalOf(element, event)))
  baselines: events.flatMap(event, event.element.children('ei:eiEventSignals/ei:eiEventBaseline'))
  eventIds: events.map(event, event.id)

  replyLimit: wholeAt(sent.fields, 'pyld:replyLimit')
  isWholeList: eventList != null && !eventList.refuses && isValid(eventList) && !(size(events) >= replyLimit)
  lastList: memory.lastLists['latest']

  # The events of the last list that this one lacks, though they were not complete.
  vanished: >-
    isWholeList ? lastList.filter(id, !(id in eventIds)).map(id, memory.events[id]).filter(known, known != null) : []

  # A VEN that asks for its events once may get the later lists by a push that is not captured.
  seesAllLists: >-
    seesReplies && (sent.kind != 'oadrRequestEvent' || !sent.isProfileB || registration.isPull || lastPoll != null)

  eventAnswer: payloadsOfKind('oadrCreatedEvent').first()
  answers: eventAnswer.fields.children('ei:eventResponses/ei:eventResponse').map(element, answerOf(element))

  # Answers to an event that was in no list, and to another version than the latest. A pushed event may be
  # answered before the push has ended and been recorded, so there only an older version is certain.
  strayAnswers: >-
    answers.filter(answer, answer.event == null && !registration.isPush
      && memory.listIds[answer.requestID].wasPulled && !(answer.id in memory.listIds[answer.requestID].eventIds))
  outdatedAnswers: >-
    answers.filter(answer,
      answer.number < answer.event.number || answer.number > answer.event.number && answer.event.seesAllLists && !answer.event.wasPushed)

functions:
  eventOf(wrapper):
    let:
      element: wrapper.child('ei:eiEvent')
      descriptor: element.child('ei:eventDescriptor')
      period: element.child('ei:eiActivePeriod/xcal:properties')
    result:
      element: element
      descriptor: descriptor
      period: period
      id: textAt(descriptor, 'ei:eventID')
      number: wholeAt(descriptor, 'ei:modificationNumber')
      status: textAt(descriptor, 'ei:eventStatus')
      created: timeAt(descriptor, 'ei:createdDateTime')
      start: startOf(period)
      # Null if it is open-ended (rule 47).
      end: "secondsOf(period) > 0 ? addDuration(startOf(period), durationOf(period)) : null"
      randomSeconds: secondsAt(period, 'xcal:tolerance/xcal:tolerate/xcal:startafter').orValue(0)
      needsAnswer: textAt(wrapper, '*:oadrResponseRequired') == 'always'
      forbidsAnswer: textAt(wrapper, '*:oadrResponseRequired') == 'never'

  signalOf(element, event):
    element: element
    event: event
    name: textAt(element, 'ei:signalName')
    type: textAt(element, 'ei:signalType')
    isSimple: textAt(element, 'ei:signalName').upperAscii() == 'SIMPLE'
    intervals: intervalsOf(element)
    current: numberAt(element, 'ei:currentValue/ei:payloadFloat/ei:value')

  answerOf(element):
    element: element
    id: textAt(element, 'ei:qualifiedEventID/ei:eventID')
    number: wholeAt(element, 'ei:qualifiedEventID/ei:modificationNumber')
    requestID: textAt(element, 'pyld:requestID')
    code: textAt(element, 'ei:responseCode')
    optType: textAt(element, 'ei:optType')
    event: memory.events[textAt(element, 'ei:qualifiedEventID/ei:eventID')]

  intervalsOf(parent): parent.children('strm:intervals/ei:interval')
  valueElementOf(interval): interval.child('ei:signalPayload/ei:payloadFloat/ei:value')
  valueOf(interval): numberAt(interval, 'ei:signalPayload/ei:payloadFloat/ei:value')

  # A unit is the one child that describes an item.
  unitOf(parent): parent.children('*').find(child, child.child('*:itemUnits') != null || child.is('oadr:oadrGBDataDescription'))
  # The schema lets any currency element say in its description what it is per.
  isUnit(element, wanted): >-
    element.name() in tables.units[wanted]
    || element.name() in tables.units.currency && textAt(element, 'oadr:itemDescription') in tables.units[wanted]

  isAnsweredDuringPush(event): isPushed && memory.answerTimes[[event.id, event.number]] >= exchange.time
  awaitsAnswer(event): event.needsAnswer && !isAnsweredDuringPush(event)

  # Where intervals that begin with `period` end. Months and days are counted on the calendar.
  endOfIntervals(intervals, period): intervals.fold(interval, time, startOf(period).orValue(0), addDuration(time, durationOf(interval)))
  missesDuration(intervals, period):
    let:
      end: endOfIntervals(intervals, period)
    result: size(intervals) > 0 && end != null && secondsOf(period) > 0 && end != addDuration(startOf(period).orValue(0), durationOf(period))

  signalsOf(event): signals.filter(signal, signal.event.element == event.element)

  isLive(event): event.status in ['far', 'near', 'active']
  isOver(event): exchange.time + facts.clock_seconds >= event.end

  # Where an event belongs in a list (rule 15). Priority 0 is the lowest.
  rankOf(event):
    let:
      priority: wholeAt(event.descriptor, 'ei:priority').orValue(0)
    result: "event.status == 'active' ? [0, priority == 0, priority, event.start] : [1, false, 0, event.start]"

  # The values of the intervals that run at some time from `from` to `to`.
  valuesBetween(signal, from, to): >-
    signal.intervals.fold(interval, scan, {'time': signal.event.start, 'values': []}, scanned(scan, interval, from, to)).values
  scanned(scan, interval, from, to):
    let:
      end: "secondsOf(interval) == 0 ? to : addDuration(scan.time, durationOf(interval))"
      runs: scan.time <= to && end >= from
    result:
      time: end
      values: "runs && !(valueOf(interval) in scan.values) ? scan.values + [valueOf(interval)] : scan.values"

  # A digest of what a modification changes. Numbers, times and durations count by their value.
  contentOf(event): >-
    event.element.descendants('*').filter(element, isContent(element)).map(element, [element.name(), meaningOf(element.text())]).digest()
  isContent(element): >-
    element.text() != '' && !(element.name() in tables.notContent) && !element.parent().parent().is('ei:currentValue')
  meaningOf(text): double(text).orValue(timestamp(text)).orValue(duration(text)).orValue(text)

  stateOf(event): "[event.number, event.status, contentOf(event)]"

  # How many of the intervals, each [seconds, value], have ended after `seconds`.
  countEnded(intervals, seconds): >-
    intervals.fold(interval, scan, [0, seconds],
      interval[0] > 0 && interval[0] <= scan[1] ? [scan[0] + 1, scan[1] - interval[0]] : [scan[0], -1])[0]

remember:
  - in: events
    on: [http]
    each: {event: events}
    let:
      known: memory.events[event.id]
    given: event.id != null
    key: event.id
    value:
      id: event.id
      number: event.number
      status: event.status
      state: stateOf(event)
      end: event.end
      randomSeconds: event.randomSeconds
      needsAnswer: event.needsAnswer
      forbidsAnswer: event.forbidsAnswer
      seesAllLists: seesAllLists
      wasPushed: isPushed
      listId: eventList.requestID
      unanswered: "known.unanswered.orValue(0) + (awaitsAnswer(event) ? 1 : 0)"
      isOptedOut: known.isOptedOut
      cancellationAcknowledgedAt:
        first:
          - {when: event.status == 'cancelled' && isAnsweredDuringPush(event), then: endTime}
          - {when: event.number == known.number, then: known.cancellationAcknowledgedAt}
      isIllogical: event.status != 'cancelled' && signalsOf(event).exists(signal, missesDuration(signal.intervals, event.period))
      wentBack: event.number < known.number
      hasOtherVtnId: registration.vtnID != null && textAt(eventList.fields, 'ei:vtnID') != registration.vtnID
  - in: events
    on: [http]
    each: {answer: answers}
    let:
      acknowledgesCancellation: answer.event.status == 'cancelled' && answer.number == answer.event.number && !isError(answer.code)
      changes:
        unanswered: "[answer.event.unanswered - 1, 0].max()"
        isOptedOut: answer.optType == 'optOut'
        cancellationAcknowledgedAt: "answer.event.cancellationAcknowledgedAt.orValue(acknowledgesCancellation ? endTime : null)"
    given: answer.event != null && isRequestAccepted
    key: answer.id
    value: answer.event.merge(changes)
  - in: events
    on: [http]
    given: optedEvent != null && isRequestAccepted
    key: optedEvent.id
    value: "optedEvent.merge({'isOptedOut': optedEvent.isOptedOut || textAt(sent.fields, 'ei:optType') == 'optOut'})"

  - in: lastLists
    on: [http]
    given: eventList != null
    key: "'latest'"
    value: "isWholeList ? eventIds : null"
  - in: listIds
    on: [http]
    given: eventList != null
    key: eventList.requestID
    value: {wasPulled: "!isPushed", eventIds: eventIds}
  - in: answerTimes
    on: [http]
    each: {answer: answers}
    key: [answer.id, answer.number]
    value: exchange.time

conversations:
  event:
    title: Event ${steps.first().id}
    steps:
      - name: sent
        on: [http]
        each: {event: events}
        given: event.number != null && stateOf(event) != memory.events[event.id].state
        keys: [[session, event.id]]
        label: ${event.status}, modification ${event.number}
        data:
          party: eventList.party
          role: eventList.role
          isProfileB: eventList.isProfileB
          id: event.id
          number: event.number
          status: event.status
          cameBy: sent.kind
          content: contentOf(event)
          created: event.created
          start: event.start
          needsAnswer: event.needsAnswer && seesReplies
          intervals: >-
            signalsOf(event)
            .map(signal, [textAt(signal.element, 'ei:signalID'), signal.intervals.map(interval, [secondsOf(interval), valueOf(interval)])])
            .toMap()
          numberAt: place(event.descriptor.child('ei:modificationNumber'))
          statusAt: place(event.descriptor.child('ei:eventStatus'))
          createdAt: place(event.descriptor.child('ei:createdDateTime'))
          startAt: place(event.period.child('xcal:dtstart/xcal:date-time'))
          signalsAt: place(event.element.child('ei:eiEventSignals'))
      - name: answered
        on: [http]
        each: {answer: answers}
        keys: [[session, answer.id]]
        label: ${answer.optType} to modification ${answer.number}
        once: [answer.number, answer.optType, answer.code]
        data: {id: answer.id, number: answer.number}
      - name: opted
        on: [http]
        given: optedEvent != null
        keys: [[session, optedEvent.id]]
        label: ${textAt(sent.fields, 'ei:optType')} by oadrCreateOpt
        data: {id: optedEvent.id}
    needs: [sent]
    waiting:
      let:
        latest: steps.filter(step, step.name == 'sent').last()
        isAnswered: steps.exists(step, step.name == 'answered' && step.number == latest.number)
      result: "latest.needsAnswer && !isAnswered ? 'the answer of the VEN' : null"
