# Which requests the platform must refuse, and with what answer.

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
    pageCount:
      about: a page count or size of less than 1
      answers: [validation]
      expected: fault 401 VALIDATION_ERROR

let:
  isAcceptable: size(requestStep.reasonsToRefuse) == 0
  # The table takes an authorised organisation and a device with tariff relays for granted.
  isPreempted: requestStep.answerKind in ['preempted', 'unsuited']
  lacksTariffRelays: isAcceptable && resultPoll.lacksTariffRelays && deviceAnswer == null
  # The request's faults that would explain its answer. To refuse it for any one of them is proper.
  explainingReasons: requestStep.reasonsToRefuse.filter(reason, requestStep.answerKind in tables.refusals[reason].answers)
  isRefusedProperly: size(explainingReasons) > 0
  isRefusedForItsForm: requestStep.answerKind in tables.refusals.header.answers
  # The platform's answer is about the device's status, which no fact gives.
  needsStatus: requestStep.status == null && requestStep.answerKind in ['unknown', 'unregistered']

functions:
  mustRefuseFor(reason): >-
    !isPreempted && (reason in requestStep.reasonsToRefuse || needsStatus && reason == requestStep.answerKind)

checks:
  answerIsKnown:
    - forbid: requestStep.answerKind == 'unread'
      else: inconclusive
      message: the answer was not recorded in full
      at: requestStep.answerPlace
      expected: a SOAP answer
      actual: ${requestStep.answerText}
    - forbid: requestStep.answerKind == 'misdirected'
      else: inconclusive
      message: the request did not reach the service; check its URL and Content-Type
      at: requestStep.answerPlace
      expected: a SOAP answer
      actual: ${requestStep.answerText}

  refusedFor(reason):
    - use: answerIsKnown
    - forbid: needsStatus
      else: inconclusive
      message: >-
        the platform calls the device ${requestStep.answerKind}, which traffic cannot confirm;
        declare it with --set device_status.DEVICE=${requestStep.answerKind} (or =active)
      at: requestStep.answerPlace
      expected: the fact device_status.${requestStep.device}
      actual: ${requestStep.answerText}
    - check: isRefusedProperly
      erratum: isQueued
      message:
        first:
          - when: isQueued && reason in ['page', 'pageCount']
            then: "${tables.refusals[reason].about} was accepted (a known deviation: released platforms never read Page)"
          - when: isQueued
            then: ${tables.refusals[reason].about} was accepted
          - else: ${tables.refusals[reason].about} got the wrong answer
      at: requestStep.answerPlace
      expected: ${tables.refusals[reason].expected}
      actual: ${requestStep.answerText}
