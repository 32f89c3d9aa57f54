rules:
  - id: timing.percentile
    title: In each hour, 95% of calls are answered within their tier's threshold
    source: Standards, Performance Requirements
    conversation: hour
    party: server
    role: ${steps.last().call.role}
    about: steps.last().tally.slowIds.first().orValue(steps.last().call.id)
    let: {count: steps.last().tally, limit: steps.last().call.limit}
    then:
      - check: count.slow * 20 <= count.calls
        else: "${count.calls < tables.least_calls ? 'inconclusive' : 'fail'}"
        message:
          first:
            - when: count.calls < tables.least_calls
              then: a call was slow, and a 95th percentile needs ${tables.least_calls} calls in the hour
            - {else: more than 5% of an hour's calls were slower than their threshold}
        expected: 95% within ${limit} ms
        actual: ${count.calls - count.slow} of ${count.calls} (${round(100.0 * (count.calls - count.slow) / count.calls, 1)}%)
