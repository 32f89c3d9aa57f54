rules:
  - id: timing.percentile
    title: In each hour, 95% of calls are answered within their tier's threshold
    source: Standards, Performance Requirements
    conversation: hour
    party: server
    role: ${steps.last().call.role}
    about: steps.last().tally.lastSlow.orValue(steps.last().call.id)
    let: {count: steps.last().tally, limit: steps.last().call.limit}
    then:
      - check: count.slow * 20 <= count.calls
        else: "${count.calls < tables.least_calls ? 'inconclusive' : 'fail'}"
        message: >-
          ${count.slow} of ${count.calls} calls in this hour took more than ${limit} ms${count.calls < tables.least_calls
            ? '; a 95th percentile needs ' + string(tables.least_calls) + ' calls' : ''}
        expected: 95% within ${limit} ms
        actual: ${round(100.0 * (count.calls - count.slow) / count.calls, 1)}%
