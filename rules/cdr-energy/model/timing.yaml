# Response times: 95% of an hour's calls in each tier must be within the tier's threshold.
#
# The DH's time leaves out its wait for the SDH, and an SDH call is attended if the ADR's call is. The two
# legs may be stored in either order, so the later one puts the count of the earlier one right.

tables:
  # In milliseconds, for an attended call and for any other.
  tiers:
    high: {attended: 1000, other: 4000}
    low: {attended: 1500, other: 4000}
    large: {attended: 6000, other: 6000}
    public: {attended: 1500, other: 1500}
    public-high: {attended: 1000, other: 1000}
    secondary: {attended: 1000, other: 1500}
    large-secondary: {attended: 1500, other: 1500}
    sdh-secondary: {attended: 1500, other: 4500}
    sdh-large-secondary: {attended: 4500, other: 4500}
  # With fewer calls, one slow answer would be more than 5% by itself.
  least_calls: 20
  # How many of an hour's slow calls are kept, for a finding to point at.
  slow_calls_kept: 20

memory:
  # The holder is in the key, since an ADR's call can be what places an SDH's call in its tier.
  hours:
    per: ["'both legs'"]
    limit: 1000
  # By resource and interaction id: the last ADR call, and the SDH calls that await one.
  adrTimes:
    per: ["'both legs'"]
  sdhTimes:
    per: ["'both legs'"]

remember:
  - in: hours
    on: [api]
    each: {count: counts}
    key: count.hour
    value: count.tally
  - in: adrTimes
    on: [shared, sdh]
    given: "atDh ? timed : adrCall != null"
    key: pairKey
    value: "atDh ? ownCall : correctedAdrCall"
  - in: sdhTimes
    on: [shared, sdh]
    given: "!atDh || sdhCalls != null"
    key: pairKey
    value: "atDh ? null : sdhSpan.merge({'last': timed ? ownCall : null})"

functions:
  hourOf(call): "[call.holder, call.role, call.limit, int(floor(call.time / 3600))]"
  # How many milliseconds of a span lie between two times.
  overlapMs(span, start, end): "span == null ? 0 : 1000 * max([0, min([span.to, end]) - max([span.from, start])])"
  # The call's hour, and that hour's tally with the call in it. A call that is counted `again` was slow before.
  countOf(call, again):
    let:
      hour: hourOf(call)
      before: "memory.hours[hour].orValue({'calls': 0, 'slow': 0, 'slowIds': []})"
      slowIds: "call.took > call.limit ? [call.id] : []"
    result:
      call: call
      hour: hour
      again: again
      tally:
        calls: "before.calls + (again ? 0 : 1)"
        slow: "max([0, before.slow + slowIds.size() - (again ? 1 : 0)])"
        slowIds: (slowIds + before.slowIds.filter(id, id != call.id)).slice(0, tables.slow_calls_kept)

let:
  pairKey: [resource, traceId]
  sdhCalls: "isRecent(memory.sdhTimes[pairKey].to) ? memory.sdhTimes[pairKey] : null"
  adrCall: "isRecent(memory.adrTimes[pairKey].time) ? memory.adrTimes[pairKey] : null"
  # From the start of the first SDH call under this interaction id to the end of the last.
  sdhSpan: {from: "min([now, sdhCalls.from.orValue(now)])", to: "max([ended, sdhCalls.to.orValue(ended)])"}
  correctedAdrCall: >-
    adrCall.merge({'took': min([adrCall.took, adrCall.whole - overlapMs(sdhSpan, adrCall.time, adrCall.end)])})

  knownAttended: "atDh ? attended : facts.attended"
  tier: tables.tiers[endpoint.tier.orValue('low')]
  threshold: "knownAttended ? tier.attended : tier.other"
  # Calls above the traffic thresholds do not count, nor do those that gridtap answered or held up.
  timed: exchange.serverMs != null && now != null && exchange.answered && response.status != 429
  ownCall:
    holder: holder
    role: "atDh ? 'DH' : 'SDH'"
    limit: "!atDh && adrCall.attended ? tier.attended : threshold"
    attendedLimit: tier.attended
    attended: attended
    time: now
    end: ended
    whole: exchange.serverMs
    took: "exchange.serverMs - ('shared' in endpoint.tags ? overlapMs(sdhCalls, now, ended) : 0)"
    id: exchange.id

  # What this call shows about the one on the other leg, which has been counted already.
  recount:
    first:
      # The SDH's call was counted in the slower tier, and is counted in both.
      - when: atDh && endpoint.quick && attended && sdhCalls.last.limit > sdhCalls.last.attendedLimit
        then: "[countOf(sdhCalls.last.merge({'limit': sdhCalls.last.attendedLimit}), false)]"
      - when: "!atDh && adrCall.took > adrCall.limit && correctedAdrCall.took <= adrCall.limit"
        then: "[countOf(correctedAdrCall, true)]"
      - {else: "[]"}
  counts: "(timed ? [countOf(ownCall, false)] : []) + recount"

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
        given: count.again || tally.slow > 0 || tally.calls == tables.least_calls
        keys: [count.hour]
        data: {call: count.call, tally: tally}
        label: ${tally.slow} slow of ${tally.calls}
    keep: 1
    idle_seconds: 7200
