# Response times: 95% of an hour's calls in each tier must be within the tier's threshold.

tables:
  # With fewer calls, one slow answer would be more than 5% by itself.
  least_calls: 20

memory:
  # The holder is in the key, since an ADR's call can be what places an SDH's call in its tier.
  hours:
    per: ["'both legs'"]
    limit: 1000
  # For pairing by interaction id: an attended ADR call, or an SDH call that awaits one.
  tiers:
    per: ["'both legs'"]

remember:
  - in: hours
    on: [api]
    each: {count: counts}
    key: count.hour
    value: count.tally
  - in: tiers
    on: [dh-list, dh-detail, dh-der, sdh-list, sdh-detail, sdh-der]
    given: timed && traceId != null && (attended || !atDh)
    key: [endpoint.suite, resource, traceId]
    value: ownCall

functions:
  hourOf(call): "[call.holder, call.role, call.limit, int(floor(call.time / 3600))]"
  tallyWith(call, before): >-
    call.took > call.limit
    ? {'calls': before.calls.orValue(0) + 1, 'slow': before.slow.orValue(0) + 1, 'lastSlow': call.id}
    : before == null ? {'calls': 1, 'slow': 0}
    : {'calls': before.calls + 1, 'slow': before.slow, 'lastSlow': before.lastSlow}

let:
  quickTier: "endpoint.quick && (atDh ? attended : facts.attended)"
  threshold: "atDh ? (quickTier ? 1000 : 1500) : (quickTier ? 1500 : 4500)"
  # Calls above the traffic thresholds do not count.
  timed: exchange.tookMs != null && now != null && exchange.answered && response.status != 429
  ownCall:
    holder: holder
    role: "atDh ? 'DH' : 'SDH'"
    limit: threshold
    time: now
    took: exchange.tookMs
    id: exchange.id

  # A call to the SDH bears no sign of being attended; only the ADR's call shows it. One that is
  # stored before the ADR's has been counted in the slower tier already, and is counted in both.
  partnerCall: >-
    endpoint.quick && !facts.attended && (attended || !atDh)
    ? memory.tiers[[atDh ? 'EAS' : 'EAR', resource, traceId]] : null
  timedCalls: >-
    !timed ? []
    : partnerCall == null || !isRecent(partnerCall.time) ? [ownCall]
    : atDh ? [ownCall, partnerCall.merge({'limit': 1500})] : [ownCall.merge({'limit': 1500})]
  counts: >-
    timedCalls.map(call, cel.bind(hour, hourOf(call),
      {'call': call, 'hour': hour, 'tally': tallyWith(call, memory.hours[hour])}))

conversations:
  hour:
    title: >-
      ${steps.last().call.role} calls due in ${steps.last().call.limit} ms, in the hour from
      ${formatTime(steps.last().call.time, '%Y-%m-%d %H:00 UTC', 'UTC')}
    steps:
      - name: call
        on: [api]
        each: {count: counts}
        let: {tally: count.tally}
        # An hour with no slow call needs judging only once.
        given: tally.slow > 0 || tally.calls == tables.least_calls
        keys: [count.hour]
        data: {call: count.call, tally: tally}
        label: ${tally.slow} slow of ${tally.calls}
    keep: 1
    idle_seconds: 7200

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
