# The VEN's oadrCreatedEvent, and how the VTN takes it.

rules:
  - id: R35
    title: oadrCreatedEvent has eventResponses, unless it reports an error
    source: Rule 35
    given: eventAnswer != null && !eventAnswer.refuses
    from: eventAnswer
    then:
      - {use: holds, with: {parent: "${eventAnswer.fields}", name: "ei:eventResponses"}}

  - id: R42
    title: Each eventResponse has the requestID of the list that it answers, and the outer requestID is empty
    source: Rule 42
    given: size(answers) > 0
    from: eventAnswer
    then:
      - check: eventAnswer.returnedID == null
        message: the requestID of eiResponse is not empty, though there are eventResponses
        at: eventAnswer.fields.child('ei:eiResponse/pyld:requestID')
        expected: empty
        actual: ${eventAnswer.returnedID}
        continue: true
      # A later change of mind may go back to a list from before the capture.
      - each: {answer: answers}
        if: >-
          answer.event.seesAllLists && answer.event.listId != null && answer.number == answer.event.number
          && (answer.event.unanswered > 0 || sawSessionStart && !answer.event.wasPushed)
        check: answer.requestID == answer.event.listId || memory.listIds[answer.requestID] != null
        message: the requestID of eventResponse is not that of the list of events
        at: answer.element.child('pyld:requestID')
        expected: ${answer.event.listId}
        actual: ${answer.requestID.orValue('empty')}
        continue: true
      - each: {answer: strayAnswers}
        forbid: "true"
        message: eventResponse answers an event that was not sent
        at: answer.element.child('ei:qualifiedEventID/ei:eventID')
        expected: an event of the list ${answer.requestID}
        actual: ${answer.id}

  - id: R12
    title: A VEN does not answer an event whose oadrResponseRequired is never
    source: Rules 12 and 62
    on: [http]
    each: {answer: answers}
    given: answer.event != null && answer.number == answer.event.number
    from: eventAnswer
    then:
      - forbid: answer.event.forbidsAnswer && answer.event.unanswered == 0
        message: an event whose oadrResponseRequired is never was answered
        at: answer.element
        expected: no eventResponse
        actual: an answer to ${answer.id}

  - id: R62
    title: A VEN answers every event whose oadrResponseRequired is always, also if it is unchanged, cancelled or unknown
    source: Rules 62, 12, 36 and 60. They set no deadline, so a late answer is only warned of
    on: [http]
    each: {debt: settled + overdue}
    given: debt.kind == 'oadrCreatedEvent' && !isProfileAPoll
    from: sent
    then:
      - check: debt in settled
        else: warn
        message: the VEN goes on without answering an event
        at: sent.element
        expected: an answer to ${debt.id} within ${int(facts.reply_seconds)} seconds
        actual: ${sent.kind}

  - id: R64
    title: A 2.0a VEN answers all events before it polls again
    source: Rule 64
    on: [http]
    given: isProfileAPoll && size(lastList) > 0
    from: sent
    then:
      - each: {debt: overdue}
        forbid: debt.kind == 'oadrCreatedEvent'
        message: the VEN polls again without answering an event
        at: sent.element
        expected: an answer to ${debt.id}
        actual: ${sent.kind}

  - id: R36
    title: A VEN acknowledges a cancellation only as often as it is sent
    source: Rule 36
    on: [http]
    each: {answer: answers}
    given: answer.event.status == 'cancelled' && answer.event.needsAnswer && answer.event.seesAllLists
    from: eventAnswer
    then:
      - forbid: exchange.time > answer.event.cancellationAcknowledgedAt && answer.event.unanswered == 0
        message: a cancellation that was acknowledged is answered again
        at: answer.element
        expected: no eventResponse
        actual: an answer to ${answer.id}

  - id: R33
    title: A VEN refuses an event whose durations do not add up
    source: Rules 33 and 48
    on: [http]
    each: {answer: answers}
    given: answer.event.isIllogical && answer.number == answer.event.number
    from: eventAnswer
    then:
      - check: isError(answer.code) || eventAnswer.refuses
        message: an event whose durations do not add up was accepted
        at: answer.element.child('ei:responseCode')
        expected: an error code, such as 459
        actual: ${answer.code}

  - id: R48.opt-out
    title: A VEN opts out of an event that it refuses
    source: Rule 48
    each: {answer: answers}
    given: answer.code.startsWith('4') && answer.optType != null
    from: eventAnswer
    then:
      - check: answer.optType == 'optOut'
        message: an event is refused with an error code, but not opted out of
        at: answer.element.child('ei:optType')

  - id: R58
    title: A VEN answers a modificationNumber that went down with 450
    source: Rule 58
    on: [http]
    each: {answer: answers}
    given: answer.event.wentBack && answer.number == answer.event.number
    from: eventAnswer
    then:
      - check: "'450' in [answer.code, eventAnswer.code]"
        else: warn
        message: a modificationNumber that went down was not answered with 450
        at: answer.element.child('ei:responseCode')
        expected: "450"
        actual: ${answer.code}

  - id: R21.vtn-id
    title: A VEN refuses events under another vtnID than the one that it registered with
    source: Rules 21 and 512
    on: [http]
    each: {answer: answers}
    given: answer.event.hasOtherVtnId && answer.requestID == answer.event.listId
    from: eventAnswer
    then:
      - check: isError(answer.code) || eventAnswer.refuses
        message: an event under an unexpected vtnID was accepted
        at: answer.element.child('ei:responseCode')
        expected: an error code, such as 452
        actual: ${answer.code}

  - id: R21.event-id
    title: A VTN refuses an answer to an event that it did not send, with 452
    source: Rules 21 and 48
    on: [http]
    given: size(strayAnswers) > 0 && returned != null && !eventAnswer.refuses
    from: returned
    then:
      - use: refusedWith
        with:
          payload: ${returned}
          codes: "${size(outdatedAnswers) > 0 ? [] : [452]}"
          what: an answer to an unknown event
          ifAccepted: fail

  - id: R48.number
    title: A VTN refuses an answer with another modificationNumber than the event's, with 450
    source: Rule 48
    on: [http]
    given: size(outdatedAnswers) > 0 && size(strayAnswers) == 0 && returned != null && !eventAnswer.refuses
    from: returned
    then:
      - use: refusedWith
        with: {payload: "${returned}", codes: [450], what: an answer with the wrong modificationNumber, ifAccepted: warn}
