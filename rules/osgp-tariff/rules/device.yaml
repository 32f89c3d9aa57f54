# The decision table's "message is sent" column. These rules apply only where an OSLP route was recorded.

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
    about: "size(pages) > 0 ? pages.first().exchange : resultPoll.orValue(requestStep).exchange"
    given: isToBeSent && !(literal && requestStep.asksForPageZero)
    then:
      - if: size(pages) == 0
        check: resultQuotesDevice
        else: inconclusive
        message: no message to the device has been recorded, and no result says that the device answered
        at: resultPoll.orValue(requestStep).answerPlace
        expected: a setScheduleRequest on the OSLP route
        actual: none
      - if: requestStep.asksForPageZero && resultPoll.outcome == 'OK'
        check: size(pages) > 0
        else: warn
        message: the result is OK, but no schedule was sent to the device, which follows a mistake in row 12
        at: resultPoll.answerPlace
        expected: a setScheduleRequest on the OSLP route
        actual: none
      - if: "!(requestStep.asksForPageZero && resultPoll.outcome == 'OK')"
        check: size(pages) > 0
        else: ${missOutcome}
        message: >-
          the result gives the device's answer, but no schedule was sent to it${mayBeMixedUp ? missCaveat
            : '; if its link bypasses gridtap, name the other devices in the fact routed_devices'}
        at: resultPoll.answerPlace
        expected: a setScheduleRequest on the OSLP route
        actual: none

  - id: device.not-sent
    title: Nothing is sent to the device for a request that is to be refused
    source: decision table, column ismessagesent
    conversation: schedule
    party: server
    role: Platform
    about: requestStep
    given: >-
      requestStep.isLinkRecorded && requestStep.answerKind != 'unread'
      && (!isAcceptable || !isQueued || literal && requestStep.asksForPageZero)
    then:
      - let:
          reason:
            first:
              - {when: "!isQueued", then: "'its request was refused'"}
              - {when: isAcceptable, then: "'row 12 says that it is not'"}
              - {else: "'its request should have been refused'"}
        forbid: size(pages) > 0
        else: "${memory.contested[requestStep.exchange] == null ? 'fail' : 'inconclusive'}"
        about: pages.first().exchange
        message: a schedule was sent to the device, although ${reason}
        at: "'request.body/setScheduleRequest'"
        expected: no message
        actual: the schedule of exchange ${requestStep.exchange}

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
        message: an entry differs from the request in ${field}${missCaveat}
        at: "pair.at + '/' + (field == 'relays' ? 'value' : field)"
        expected: ${pair.asked[field].orValue('none')}, as in entry ${pair.number} of the request
        actual: ${pair.sent[field].orValue('none')}
      # Not every release passes these on.
      - each: {pair: comparisons, field: "['index', 'isEnabled', 'minimumLightsOn']"}
        if: pair.sent[field] != null && pair.asked[field] != null
        check: pair.sent[field] == pair.asked[field]
        else: ${missOutcome}
        about: pair.exchange
        message: an entry differs from the request in ${field}${missCaveat}
        at: pair.at + '/' + field
        expected: ${pair.asked[field]}, as in entry ${pair.number} of the request
        actual: ${pair.sent[field]}
      - if: pages.last().page >= pages.last().pages || resultPoll.outcome == 'OK'
        check: size(comparisons) == size(requestStep.entries)
        else: ${missOutcome}
        message: the device did not get as many entries as the request had${missCaveat}
        at: "'request.body/setScheduleRequest/schedules'"
        expected: ${size(requestStep.entries)}
        actual: ${size(comparisons)}
      # `on` is the opposite of High, unless the relay is reversed. Where that is not declared,
      # a relay must at least be driven the same way round throughout.
      - each: {tariff: tariffs}
        let: {wiring: "facts.device_relay[requestStep.device]"}
        check: >-
          tariff.reversed == (wiring != null ? wiring == 'TARIFF_REVERSED'
            : tariffs.find(first, first.relay == tariff.relay).reversed)
        else: ${missOutcome}
        about: tariff.pair.exchange
        message: >-
          an entry has a relay's tariff the other way round from
          ${wiring == null ? 'its first entry' : 'what a ' + wiring + ' relay needs'}${missCaveat}
        at: tariff.at
        expected: ${!tariff.on}, for relay ${tariff.relay} in entry ${tariff.pair.number}
        actual: ${tariff.on}

  - id: device.result
    title: The device's answer becomes the result
    source: decision table, columns oslpresponse and result
    conversation: schedule
    party: server
    role: Platform
    about: resultPoll
    given: isToBeSent && deviceAnswer != null && resultPoll != null
    then:
      # gridtap holds no keys, so it cannot tell whether a signature was good.
      - if: deviceAnswer != 'nothing' && resultPoll.outcome == 'unexplained'
        check: "!lastPage.doubtful && !resultPoll.answerText.matches('(?i)signature|sequence')"
        else: inconclusive
        message: the platform may have been right to discard the device's answer; its log would decide
        at: resultPoll.answerPlace
        expected: ${tables.results[deviceAnswer]}
        actual: ${resultPoll.answerText}
      - check: "deviceAnswer == 'nothing' ? resultPoll.outcome != 'OK' : resultPoll.outcome == deviceAnswer"
        else: ${missOutcome}
        message: the result is not what the device answered${missCaveat}
        at: resultPoll.answerPlace
        expected: ${tables.results[deviceAnswer].orValue('NOT OK, or a fault')}, after exchange ${lastPage.exchange}
        actual: ${resultPoll.answerText}
