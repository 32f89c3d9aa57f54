# The decision table's "result" column: what the platform answers to the client.

rules:
  - id: schedule.queued
    title: A valid schedule for an active device is queued
    source: decision table, rows 1-5, 9, 10 and 12
    erratum: >-
      The table shows the result as the answer to the request. The platform answers with a
      correlation id, and gives the result to a later poll. Row 6 can be read to refuse an empty Time, which the
      schema allows.
    conversation: schedule
    party: server
    role: Platform
    about: requestStep
    let:
      isRightlyRefused: (requestStep.hasOddValue || requestStep.hasOddHeader) && isRefusedForItsForm
      followsRow6: requestStep.hasEmptyTime && isRefusedForItsForm
    given: isAcceptable && !needsStatus && !isRightlyRefused
    then:
      - use: answerIsKnown
      - forbid: isPreempted
        else: inconclusive
        message: >-
          the request was refused for a reason outside the table; one with an authorised organisation, its certificate
          and a tariff device would decide
        at: requestStep.answerPlace
        expected: SetScheduleAsyncResponse
        actual: ${requestStep.answerText}
      - forbid: followsRow6
        else: warn
        message: an empty Time was refused, as row 6 can be read, but the schema allows it
        at: requestStep.answerPlace
        expected: SetScheduleAsyncResponse
        actual: ${requestStep.answerText}
      - if: "!followsRow6"
        check: isQueued
        message: a valid schedule was not queued
        at: requestStep.answerPlace
        expected: SetScheduleAsyncResponse
        actual: ${requestStep.answerText}
      - if: isQueued
        check: requestStep.correlationId != null
        message: the answer has no CorrelationUid to poll with
        at: requestStep.answerPlace
        expected: AsyncResponse/CorrelationUid
        actual: none
      - if: isQueued
        check: requestStep.queuedFor == requestStep.device
        message: the answer's DeviceId is not the request's device
        at: requestStep.answerPlace
        expected: ${requestStep.device}
        actual: ${requestStep.queuedFor.orValue('none')}

  - id: schedule.result
    title: A poll gets the result that the device gave
    source: decision table, rows 1-5, 9, 10 and 12
    conversation: schedule
    party: server
    role: Platform
    about: resultPoll.orValue(requestStep)
    given: isAcceptable && isQueued && requestStep.correlationId != null && !lacksTariffRelays
    then:
      - check: resultPoll != null
        else: inconclusive
        message: no poll has got the result; a SetScheduleAsyncRequest that is answered with it would decide
        at: requestStep.answerPlace
        expected: a poll's result
        actual: "${size(polls) == 0 ? 'no poll' : polls.last().answerText}"
      - each: {poll: polls}
        check: poll.outcome != 'garbled'
        about: poll
        message: the answer to the poll is not a proper result
        at: poll.answerPlace
        expected: Result OK, NOT OK or NOT FOUND, or a fault
        actual: ${poll.answerText}
      # Where the device's answer was recorded, `device.result` compares with that.
      - if: deviceAnswer == null && declaredAnswer != null && !requestStep.hasOddValue
        check: resultPoll.outcome == declaredAnswer
        message: the result is not the answer that the device is declared to give
        at: resultPoll.answerPlace
        expected: ${tables.results[declaredAnswer]}
        actual: ${resultPoll.answerText}
      - if: tables.results[deviceAnswer] == null
        check: resultPoll.outcome != 'unexplained'
        else: inconclusive
        message: >-
          the schedule was not set, for a reason outside the table; the device's answer would decide
          (an OSLP route, or the fact device_answer.DEVICE)
        at: resultPoll.answerPlace
        expected: OK, or the device's FAILURE or REJECTED
        actual: ${resultPoll.answerText}

  - id: refusal.schema
    title: A request that does not fit the schema gets a validation error
    source: decision table, row 6
    conversation: schedule
    party: server
    role: Platform
    about: requestStep
    each: {reason: "['time', 'schema']"}
    given: mustRefuseFor(reason)
    then:
      - {use: refusedFor, with: {reason: "${reason}"}}

  - id: refusal.unknown-device
    title: A schedule for an unknown device gets fault 201
    source: decision table, row 7
    conversation: schedule
    party: server
    role: Platform
    about: requestStep
    given: mustRefuseFor('unknown')
    then:
      - {use: refusedFor, with: {reason: unknown}}

  - id: refusal.unregistered-device
    title: A schedule for an unregistered device gets fault 202 or 207
    source: decision table, row 8
    conversation: schedule
    party: server
    role: Platform
    about: requestStep
    given: mustRefuseFor('unregistered')
    then:
      - {use: refusedFor, with: {reason: unregistered}}

  - id: refusal.page
    title: A page that is out of range gets fault 401
    source: decision table, row 11
    erratum: >-
      Released platforms never read Page, and so fail this rule. It is judged as written, because
      nothing stops a platform from meeting it.
    conversation: schedule
    party: server
    role: Platform
    about: requestStep
    each: {reason: "['page', 'pageCount']"}
    given: mustRefuseFor(reason)
    then:
      - {use: refusedFor, with: {reason: "${reason}"}}

  - id: refusal.absolute-day
    title: An ABSOLUTEDAY entry with wrong days gets fault 401
    source: the platform's schedule validation
    conversation: schedule
    party: server
    role: Platform
    about: requestStep
    given: mustRefuseFor('day')
    then:
      - {use: refusedFor, with: {reason: day}}

  - id: refusal.headers
    title: A request without its headers gets a fault
    source: TariffSwitchingScheduleManagement.wsdl, soap:header
    conversation: schedule
    party: server
    role: Platform
    about: requestStep
    given: mustRefuseFor('header')
    then:
      - {use: refusedFor, with: {reason: header}}
