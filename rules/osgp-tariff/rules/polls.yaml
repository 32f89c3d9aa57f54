# What the platform owes each poll, whichever schedule it is for.

rules:
  - id: poll.served
    title: A valid poll is not refused as invalid
    source: schedulemanagement-ws-tariffswitching.xsd, SetScheduleAsyncRequest
    party: server
    on: [poll]
    # The schema lets a platform refuse a correlation id of under 20 characters.
    given: >-
      !lacksHeaders && operation.valid('soap') && !hasOddHeader && size(polledId) >= 20
      && !(answerKind in ['preempted', 'misdirected'])
    then:
      - check: response.body == null || !(answerKind in ['schema', 'validation'])
        message: a valid poll was refused as invalid
        at: answerPlace
        expected: a result, or that there is none yet
        actual: ${answerText}

  # The conversation has closed by then, so this goes by memory.
  - id: poll.same-result
    title: A later poll does not get another result
    source: decision table, column result
    party: server
    on: [poll]
    let: {earlier: "memory.results[polledId]"}
    given: earlier != null && tables.results[pollOutcome] != null
    then:
      - check: pollOutcome == earlier.outcome
        message: the result for this correlation id has changed
        at: answerPlace
        expected: ${earlier.answerText}, or no result
        actual: ${answerText}
