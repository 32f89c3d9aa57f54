# Response times: 95% of an hour's calls in each tier must be within the tier's threshold.

tables:
  # With fewer calls, one slow answer would be more than 5% by itself.
  least_calls: 20

memory:
  hours:
    per: [request.origin, params.base]
    limit: 1000

remember:
  - in: hours
    on: [api]
    given: timed
    key: hourKey
    value: tally

let:
  # A call to the SDH bears no sign of being attended, so only the fact can put it in the faster tier.
  quickTier: "endpoint.quick && (atDh ? attended : facts.attended)"
  threshold: "atDh ? (quickTier ? 1000 : 1500) : (quickTier ? 1500 : 4500)"
  # Calls above the traffic thresholds do not count.
  timed: exchange.tookMs != null && exchange.time != null && exchange.answered && response.status != 429
  hour: int(floor(exchange.time / 3600))
  hourKey: "[endpoint.suite, threshold, hour]"
  tally: >-
    cel.bind(before, memory.hours[hourKey], cel.bind(slow, exchange.tookMs > threshold, {
      'calls': before.calls.orValue(0) + 1,
      'slow': before.slow.orValue(0) + (slow ? 1 : 0),
      'lastSlow': slow ? exchange.id : before.lastSlow
    }))

conversations:
  hour:
    title: >-
      ${steps.last().role} calls due in ${steps.last().limit} ms, in the hour from
      ${formatTime(steps.last().hour * 3600, '%Y-%m-%d %H:%M UTC', 'UTC')}
    steps:
      - name: call
        on: [api]
        # An hour with no slow call needs judging only once.
        given: timed && (tally.slow > 0 || tally.calls == tables.least_calls)
        keys: ["[request.origin, params.base] + hourKey"]
        data: {tally: tally, limit: threshold, hour: hour, role: "atDh ? 'DH' : 'SDH'"}
        label: ${tally.slow} slow of ${tally.calls}
    keep: 1
    idle_seconds: 7200

rules:
  - id: timing.percentile
    title: In each hour, 95% of calls are answered within their tier's threshold
    source: Standards, Performance Requirements
    conversation: hour
    party: server
    role: ${steps.last().role}
    about: steps.last().tally.lastSlow.orValue(steps.last().exchange)
    let: {count: steps.last().tally, limit: steps.last().limit}
    then:
      - check: count.slow * 20 <= count.calls
        else: "${count.calls < tables.least_calls ? 'inconclusive' : 'fail'}"
        message: >-
          ${count.slow} of ${count.calls} calls in this hour took more than ${limit} ms${count.calls < tables.least_calls
            ? '; a 95th percentile needs ' + string(tables.least_calls) + ' calls' : ''}
        expected: 95% within ${limit} ms
        actual: ${round(100.0 * (count.calls - count.slow) / count.calls, 1)}%
