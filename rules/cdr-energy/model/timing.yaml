# Response times: 95% of an hour's calls in each tier must be within the tier's threshold.

tables:
  # In milliseconds, for an attended call and for any other.
  tiers:
    secondary: {attended: 1000, other: 1500}
    large-secondary: {attended: 1500, other: 1500}
    sdh-secondary: {attended: 1500, other: 4500}
    sdh-large-secondary: {attended: 4500, other: 4500}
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
  # The call's hour, and that hour's tally with the call in it.
  countOf(call):
    let: {hour: hourOf(call), before: "memory.hours[hour]", slow: call.took > call.limit}
    result:
      call: call
      hour: hour
      tally:
        calls: before.calls.orValue(0) + 1
        slow: "before.slow.orValue(0) + (slow ? 1 : 0)"
        lastSlow: "slow ? call.id : before.lastSlow"

let:
  knownAttended: "atDh ? attended : facts.attended"
  threshold: "tables.tiers[endpoint.tier][knownAttended ? 'attended' : 'other']"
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
  timedCalls:
    first:
      - {when: "!timed", then: "[]"}
      - {when: "!isRecent(partnerCall.time)", then: [ownCall]}
      - {when: atDh, then: [ownCall, "partnerCall.merge({'limit': 1500})"]}
      - {else: ["ownCall.merge({'limit': 1500})"]}
  counts: timedCalls.map(call, countOf(call))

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
