# The decision table's "result" column: what the platform answers to the client.

tables:
  # For each reason to refuse a request: the answers that do so, and the table's row.
  refusals:
    header:
      about: a request without its SOAP 1.1 headers
      answers: [schema, validation, fault, bad-request]
      expected: a fault
    time:
      about: a schedule without a time
      answers: [schema]
      expected: Client fault Validation error
      row: row-06
    schema:
      about: a request that does not fit the schema
      answers: [schema]
      expected: Client fault Validation error
    unknown:
      about: a schedule for an unknown device
      answers: [unknown]
      expected: fault 201 UNKNOWN_DEVICE
      row: row-07
    unregistered:
      about: a schedule for an unregistered device
      answers: [unregistered]
      expected: fault 202 UNREGISTERED_DEVICE or 207 INACTIVE_DEVICE
      row: row-08
    day:
      about: an ABSOLUTEDAY entry with wrong days
      answers: [validation]
      expected: fault 401 VALIDATION_ERROR
    page:
      about: a page that is out of range
      answers: [validation]
      expected: fault 401 VALIDATION_ERROR
      row: row-11
  results:
    OK: Result OK
    FAILURE: NOT OK, or a fault, that says "Device reports failure"
    REJECTED: NOT OK, or a fault, that says "Device reports rejected"

let:
  # The table takes an authorised organisation and a tariff device for granted.
  isPreempted: asked.answer in ['preempted', 'unsuited']
  isUnsuited: isAcceptable && result.unsuited && deviceAnswer == null
  isRefusedProperly: asked.due.exists(reason, asked.answer in tables.refusals[reason].answers)
  needsStatus: asked.status == null && asked.answer in ['unknown', 'unregistered']
  isRefusedForItsForm: asked.answer in tables.refusals.header.answers
  declaredAnswer: facts.device_answer[asked.device]

functions:
  toRefuse(reasons): >-
    isPreempted ? [] : (asked.due + (needsStatus ? [asked.answer] : [])).filter(reason, reason in reasons)

rules:
  - id: schedule.queued
    title: A valid schedule for an active device is queued
    source: decision table, rows 1-5, 9, 10 and 12
    erratum: >-
      The table shows the result as the answer to the request. The platform answers with a
      correlation id, and gives the result to a later poll.
    conversation: schedule
    party: server
    role: Platform
    about: asked
    given: isAcceptable && !isPreempted && !needsStatus && !((asked.excused || asked.oddHeader) && isRefusedForItsForm)
    then:
      - &answer-is-known
        check: "!(asked.answer in ['unread', 'misdirected'])"
        else: inconclusive
        message: >-
          ${asked.answer == 'unread' ? 'the answer was not recorded in full'
            : 'the request did not reach the service; check its URL and Content-Type'}
        at: asked.saidAt
        expected: a SOAP answer
        actual: ${asked.said}
      - check: isQueued
        else: "${asked.emptyTime && isRefusedForItsForm ? 'warn' : 'fail'}"
        message: >-
          ${asked.emptyTime && isRefusedForItsForm
            ? 'an empty Time was refused, as row 6 can be read, but the schema allows it'
            : 'a valid schedule' + (asked.status == 'active' ? ' for an active device' : '') + ' was not queued'}
        at: asked.saidAt
        expected: SetScheduleAsyncResponse
        actual: ${asked.said}
      - if: isQueued
        check: asked.correlation != null
        message: the answer has no CorrelationUid to poll with
        at: asked.saidAt
        expected: AsyncResponse/CorrelationUid
        actual: none
      - if: isQueued
        check: asked.queuedFor == asked.device
        message: the answer's DeviceId is not the request's device
        at: asked.saidAt
        expected: ${asked.device}
        actual: ${asked.queuedFor.orValue('none')}

  - id: schedule.result
    title: A poll gets the result that the device gave
    source: decision table, rows 1-5, 9, 10 and 12
    conversation: schedule
    party: server
    role: Platform
    about: result.orValue(asked)
    given: isAcceptable && isQueued && asked.correlation != null && !isUnsuited
    then:
      - check: result != null
        else: inconclusive
        message: no poll has got the result; a SetScheduleAsyncRequest that is answered with it would decide
        at: asked.saidAt
        expected: a poll's result
        actual: "${size(polls) == 0 ? 'no poll' : polls.last().said}"
      - each: {poll: polls}
        check: poll.outcome != 'garbled'
        about: poll
        message: the answer to the poll is not a proper result
        at: poll.saidAt
        expected: Result OK, NOT OK or NOT FOUND, or a fault
        actual: ${poll.said}
      # Where the device's answer was recorded, `device.result` compares with that.
      - if: deviceAnswer == null && declaredAnswer != null && !asked.excused
        check: result.outcome == declaredAnswer
        message: the device is declared to answer ${declaredAnswer}, but the result says otherwise
        at: result.saidAt
        expected: ${tables.results[declaredAnswer]}
        actual: ${result.said}
      - if: tables.results[deviceAnswer] == null
        check: result.outcome != 'unexplained'
        else: inconclusive
        message: >-
          the schedule was not set, for a reason outside the table; the device's answer would decide
          (an OSLP route, or the fact device_answer.${asked.device})
        at: result.saidAt
        expected: OK, or the device's FAILURE or REJECTED
        actual: ${result.said}

  - id: refusal.schema
    title: A request that does not fit the schema gets a validation error
    source: decision table, row 6
    conversation: schedule
    party: server
    role: Platform
    about: asked
    each: {reason: "toRefuse(['time', 'schema'])"}
    then: &refused
      - *answer-is-known
      - check: "!needsStatus"
        else: inconclusive
        message: >-
          the platform calls the device ${asked.answer}, which traffic cannot confirm;
          declare it with --set device_status.${asked.device}=${asked.answer} (or =active)
        at: asked.saidAt
        expected: the fact device_status.${asked.device}
        actual: ${asked.said}
      # With several faults in a request, to refuse it for any one of them is proper.
      - check: isRefusedProperly
        message: >-
          ${tables.refusals[reason].about} ${isQueued ? 'was accepted' : 'got the wrong answer'}${
            reason == 'page' && isQueued ? ' (a known deviation: released platforms never read Page)' : ''}
        at: asked.saidAt
        expected: ${tables.refusals[reason].expected}
        actual: ${asked.said}

  - id: refusal.unknown-device
    title: A schedule for an unknown device gets fault 201
    source: decision table, row 7
    conversation: schedule
    party: server
    role: Platform
    about: asked
    each: {reason: "toRefuse(['unknown'])"}
    then: *refused

  - id: refusal.unregistered-device
    title: A schedule for an unregistered device gets fault 202 or 207
    source: decision table, row 8
    conversation: schedule
    party: server
    role: Platform
    about: asked
    each: {reason: "toRefuse(['unregistered'])"}
    then: *refused

  - id: refusal.page
    title: A page that is out of range gets fault 401
    source: decision table, row 11
    erratum: >-
      Released platforms never read Page, and so fail this rule. It is judged as written, because
      nothing stops a platform from meeting it.
    conversation: schedule
    party: server
    role: Platform
    about: asked
    each: {reason: "toRefuse(['page'])"}
    then: *refused

  - id: refusal.absolute-day
    title: An ABSOLUTEDAY entry with wrong days gets fault 401
    source: the platform's schedule validation
    conversation: schedule
    party: server
    role: Platform
    about: asked
    each: {reason: "toRefuse(['day'])"}
    then: *refused

  - id: refusal.headers
    title: A request without its headers gets a fault
    source: TariffSwitchingScheduleManagement.wsdl, soap:header
    conversation: schedule
    party: server
    role: Platform
    about: asked
    each: {reason: "toRefuse(['header'])"}
    then: *refused
