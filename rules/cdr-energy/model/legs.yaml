# An ADR's call to the DH, paired by interaction id with the DH's call to the SDH.
#
# A DH that does not pass the id on leaves nothing to pair by. Its SDH call is then known by time:
# it lies within an ADR call for the same resource, and neither has a partner of its own.

memory:
  # The latest call on each leg for each resource, and the ids that have reached an SDH.
  # It has no owner because the two legs go to different servers.
  calls:
    per: ["'both legs'"]

remember:
  - in: calls
    on: [shared, sdh]
    key: [endpoint.suite, resource]
    value:
      id: "hasInteractionId && !(sameLegCall.end > now) ? traceId : null"
      start: now
      end: max([ended, sameLegCall.end.orValue(0)])
  - in: calls
    on: [sdh]
    given: traceId != null
    key: ["'reached'", traceId]
    value: "true"

functions:
  # The millisecond allows for rounding. It must not take in a quick call that follows the other.
  liesWithin(start, end, outerStart, outerEnd): outerStart < start && start < outerEnd && end <= outerEnd + 0.001

let:
  traceId: interactionId.orValue(answeredId).lowerAscii()
  ended: now + exchange.tookMs.orValue(0) / 1000.0
  # A call that overlaps another on its own leg is stored without its id, so nothing is guessed from it.
  sameLegCall: memory.calls[[endpoint.suite, resource]]
  otherLegCall: "memory.calls[[atDh ? 'EAS' : 'EAR', resource]]"
  nestsWithOtherLeg: >-
    atDh ? liesWithin(otherLegCall.start, otherLegCall.end, now, ended)
    : liesWithin(now, ended, otherLegCall.start, otherLegCall.end)
  # The id of the other leg's call, where only time shows that the two belong together.
  unpairedId:
    first:
      - {when: otherLegCall.id == null || !hasInteractionId || otherLegCall.id == traceId, then: "null"}
      - when: "nestsWithOtherLeg && memory.calls[['reached', atDh ? traceId : otherLegCall.id]] == null"
        then: otherLegCall.id
  objectLinks: "type(links) == 'map' ? links : null"

  adrStep: steps.filter(step, step.name == 'adr').last()
  sdhSteps: steps.filter(step, step.name == 'sdh')

conversations:
  legs:
    title: Both legs of call ${adrStep.id}
    steps:
      - name: adr
        on: [shared]
        keys: [traceId, unpairedId]
        data: {id: traceId, origin: request.origin, links: objectLinks}
        label: ADR to DH
      - name: sdh
        on: [sdh]
        keys: [traceId, unpairedId]
        data: {id: traceId, origin: request.origin, links: objectLinks}
        label: DH to SDH
    needs: [adr, sdh]
    done: steps.size() > 1 && sdhSteps.exists(step, step.id == adrStep.id)
    idle_seconds: 120
    keep: 32
