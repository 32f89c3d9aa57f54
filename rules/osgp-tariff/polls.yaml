# What the platform owes each poll, whichever schedule it is for.

rules:
  - id: poll.served
    title: A valid poll is not refused as invalid
    source: schedulemanagement-ws-tariffswitching.xsd, SetScheduleAsyncRequest
    party: server
    on: [poll]
    # The schema lets a platform refuse a correlation id of under 20 characters.
    given: >-
      size(headerFlaws + schemaFlaws) == 0 && !hasOddHeader && size(polled) >= 20
      && !(answer in ['preempted', 'misdirected'])
    then:
      - check: response.body == null || !(answer in ['schema', 'validation'])
        message: a valid poll was refused as invalid
        at: saidAt
        expected: a result, or that there is none yet
        actual: ${said}

  # The conversation has closed by then, so this goes by memory.
  - id: poll.same-result
    title: A later poll does not get another result
    source: decision table, column result
    party: server
    on: [poll]
    let: {earlier: "memory.results[polled]"}
    given: earlier != null && tables.results[outcome] != null
    then:
      - check: outcome == earlier.outcome
        message: the result for this correlation id has changed
        at: saidAt
        expected: ${earlier.said}, or no result
        actual: ${said}

memory:
  results: {per: [request.origin]}
remember:
  # An id that was given out twice may rightly have two results.
  - in: results
    on: [poll]
    given: memory.uses[polled] == 1 && memory.results[polled] == null && tables.results[outcome] != null
    key: polled
    value: {outcome: outcome, said: said}
  - in: results
    on: [set]
    given: memory.results[correlation] != null
    key: correlation
    value: "null"
