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
    on: [api]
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
  unpairedId: >-
    otherLegCall.id != null && hasInteractionId && otherLegCall.id != traceId
    && (atDh ? liesWithin(otherLegCall.start, otherLegCall.end, now, ended)
             : liesWithin(now, ended, otherLegCall.start, otherLegCall.end))
    && memory.calls[['reached', atDh ? traceId : otherLegCall.id]] == null
    ? otherLegCall.id : null

  adrStep: steps.filter(step, step.name == 'adr').last()
  sdhSteps: steps.filter(step, step.name == 'sdh')

conversations:
  legs:
    title: Both legs of call ${adrStep.id}
    steps:
      - name: adr
        on: [dh]
        keys: [traceId, unpairedId]
        data: &call {id: traceId, origin: request.origin, links: "type(links) == 'map' ? links : null"}
        label: ADR to DH
      - name: sdh
        on: [sdh]
        keys: [traceId, unpairedId]
        data: *call
        label: DH to SDH
    needs: [adr, sdh]
    done: steps.size() > 1 && sdhSteps.exists(step, step.id == adrStep.id)
    idle_seconds: 120
    keep: 32

rules:
  - id: legs.interaction-id
    title: The DH passes the ADR's interaction id to the SDH
    source: Standards, Additional Requirements
    conversation: legs
    party: client
    role: DH
    about: sdhSteps.last()
    then:
      - check: sdhSteps.exists(call, steps.exists(step, step.name == 'adr' && step.id == call.id))
        message: this call was made while the DH answered exchange ${adrStep.exchange}, but under another id
        expected: ${adrStep.id}
        actual: ${sdhSteps.last().id}

  - id: legs.links
    title: The DH rewrites the SDH's links for the ADR
    source: Standards, Endpoint Variations
    conversation: legs
    party: server
    role: DH
    about: adrStep
    given: adrStep.links != null
    let:
      sdhOrigins: >-
        sdhSteps.flatMap(step, [step.origin, url(step.links.self).origin])
        .filter(origin, origin != null && origin != adrStep.origin)
      kept: >-
        adrStep.links.values().find(link, link.contains('/secondary/energy/') || url(link).origin in sdhOrigins)
    then:
      - check: kept == null
        message: a link still leads to the SDH
        expected: a link to the DH
        actual: ${kept}
