# The decision table's "message is sent" column. These rules apply only where an OSLP route was recorded.

let:
  frames: >-
    (asked.early + steps.filter(step, step.name == 'message').map(step, step.frame))
    .filter(frame, !steps.exists(step, step.name == 'correction' && step.frame == frame.exchange))
  # The last attempt at each page. A guess counts only where nothing sure was sent.
  pages: >-
    frames.groupBy(frame, frame.page).values()
    .map(attempts, attempts.filter(frame, frame.sure).last().orValue(attempts.last()))
    .sortBy(frame, frame.page)
  # The first answer that is not OK ends the paging.
  lastPage: pages.find(frame, frame.status != 'OK').orValue(pages.last())
  deviceAnswer: >-
    lastPage == null ? null
    : lastPage.status != 'OK' ? lastPage.status.orValue('nothing')
    : isComplete(pages) ? 'OK' : null

  isToBeSent: asked.watched && isAcceptable && isQueued && !isUnsuited
  isFromDevice: tables.results[result.outcome] != null
  # A miss proves nothing where the frames may be another request's.
  isContested: >-
    !asked.tracked || memory.contested[asked.exchange] != null
    || !isFromDevice && pages.exists(frame, !frame.sure && frame.device == null)
  missOutcome: "isContested ? 'inconclusive' : 'fail'"
  missCaveat: >-
    isContested ? ', unless messages were mixed up; send one schedule at a time, or declare device_uid' : ''

  # Each entry on the link, beside the one that the client asked for.
  comparisons: >-
    pages.flatMap(frame, range(size(frame.entries)).map(index,
      cel.bind(number, max([0, frame.page - 1]) * frame.pageSize + index, {
        'exchange': frame.exchange,
        'number': number + 1,
        'at': 'request.body/setScheduleRequest/schedules/' + string(index),
        'sent': frame.entries[index],
        'asked': asked.entries[number]})))
  tariffs: >-
    comparisons.filter(pair, pair.sent.relays == pair.asked.relays).flatMap(pair,
      range(size(pair.sent.relays)).map(index, {
        'pair': pair,
        'at': pair.at + '/value/' + string(index) + '/on',
        'relay': pair.sent.relays[index],
        'on': !pair.sent.high[index],
        'reversed': pair.sent.high[index] != pair.asked.high[index]}))

rules:
  - id: device.sent
    title: A queued schedule is sent to the device
    source: decision table, column ismessagesent
    erratum: >-
      Row 12 expects OK with no message sent, which no platform does and which would make the OK untrue.
      Sending passes and not sending is a warning; with --literal the row stands as written.
    conversation: schedule
    party: server
    role: Platform
    about: "size(pages) > 0 ? pages.first().exchange : result.orValue(asked).exchange"
    given: isToBeSent && !(literal && asked.paged)
    then:
      - if: size(pages) == 0
        check: isFromDevice
        else: inconclusive
        message: no message to the device has been recorded, and no result says that the device answered
        at: result.orValue(asked).saidAt
        expected: a setScheduleRequest on the OSLP route
        actual: none
      - check: size(pages) > 0
        else: "${asked.paged && result.outcome == 'OK' ? 'warn' : missOutcome}"
        message: >-
          the result speaks for the device, but no tariff schedule was sent to it${
            asked.paged && result.outcome == 'OK' ? ', which follows a mistake in row 12'
            : isContested ? missCaveat
            : '; if its link bypasses gridtap, name the other devices in the fact routed_devices'}
        at: result.saidAt
        expected: a setScheduleRequest on the OSLP route
        actual: none

  - id: device.not-sent
    title: Nothing is sent to the device for a request that is to be refused
    source: decision table, column ismessagesent
    conversation: schedule
    party: server
    role: Platform
    about: asked
    given: >-
      asked.watched && asked.answer != 'unread' && (!isAcceptable || !isQueued || literal && asked.paged)
    then:
      - each: {frame: "pages.slice(0, 1)"}
        check: "false"
        else: "${memory.contested[asked.exchange] == null ? 'fail' : 'inconclusive'}"
        about: frame.exchange
        message: >-
          the schedule of exchange ${asked.exchange} was sent to the device, although
          ${!isQueued ? 'that request was refused'
            : isAcceptable ? 'row 12 says that it is not' : 'that request should have been refused'}
        at: "'request.body/setScheduleRequest'"
        expected: no message
        actual: a setScheduleRequest

  - id: device.schedule
    title: The schedule sent to the device is the one that was asked for
    source: oslp.proto, Schedule and LightValue
    conversation: schedule
    party: server
    role: Platform
    about: pages.last().exchange
    given: isToBeSent && size(pages) > 0
    then:
      - each: {pair: comparisons, field: "['weekday', 'startDay', 'endDay', 'time', 'relays']"}
        if: pair.asked != null
        check: pair.sent[field] == pair.asked[field]
        else: ${missOutcome}
        about: pair.exchange
        message: entry ${pair.number} differs from the request in ${field}${missCaveat}
        at: "pair.at + '/' + (field == 'relays' ? 'value' : field)"
        expected: ${pair.asked[field].orValue('none')}
        actual: ${pair.sent[field].orValue('none')}
      # Not every release passes these on.
      - each: {pair: comparisons, field: "['index', 'isEnabled', 'minimumLightsOn']"}
        if: pair.sent[field] != null && pair.asked[field] != null
        check: pair.sent[field] == pair.asked[field]
        else: ${missOutcome}
        about: pair.exchange
        message: entry ${pair.number} differs from the request in ${field}${missCaveat}
        at: pair.at + '/' + field
      - if: pages.last().page >= pages.last().pages || result.outcome == 'OK'
        check: size(comparisons) == size(asked.entries)
        else: ${missOutcome}
        message: the device did not get as many entries as the request had${missCaveat}
        at: "'request.body/setScheduleRequest/schedules'"
        expected: ${size(asked.entries)}
        actual: ${size(comparisons)}
      # `on` is the opposite of High, unless the relay is reversed. Where that is not declared,
      # a relay must at least be driven the same way round throughout.
      - each: {tariff: tariffs}
        let: {wiring: "facts.device_relay[asked.device]"}
        check: >-
          tariff.reversed == (wiring != null ? wiring == 'TARIFF_REVERSED'
            : tariffs.find(first, first.relay == tariff.relay).reversed)
        else: ${missOutcome}
        about: tariff.pair.exchange
        message: >-
          entry ${tariff.pair.number} has the tariff of relay ${tariff.relay} the other way round from
          ${wiring == null ? 'its first entry' : 'what a ' + wiring + ' relay needs'}${missCaveat}
        at: tariff.at
        expected: ${!tariff.on}
        actual: ${tariff.on}

  - id: device.result
    title: The device's answer becomes the result
    source: decision table, columns oslpresponse and result
    conversation: schedule
    party: server
    role: Platform
    about: result
    given: isToBeSent && deviceAnswer != null && result != null
    then:
      # gridtap holds no keys, so it cannot tell whether a signature was good.
      - if: deviceAnswer != 'nothing' && result.outcome == 'unexplained'
        check: "!lastPage.doubtful && !result.said.matches('(?i)signature|sequence')"
        else: inconclusive
        message: the platform may have been right to discard the device's answer in exchange ${lastPage.exchange}
        at: result.saidAt
        expected: ${tables.results[deviceAnswer]}
        actual: ${result.said}
      - check: "deviceAnswer == 'nothing' ? result.outcome != 'OK' : result.outcome == deviceAnswer"
        else: ${missOutcome}
        message: >-
          the device ${deviceAnswer == 'nothing' ? 'gave no usable answer' : 'answered ' + deviceAnswer}
          in exchange ${lastPage.exchange}, but the result says otherwise${missCaveat}
        at: result.saidAt
        expected: ${tables.results[deviceAnswer].orValue('NOT OK, or a fault')}
        actual: ${result.said}
