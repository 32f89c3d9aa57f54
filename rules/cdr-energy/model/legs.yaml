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
  # The DH's calls to the SDH while it was answering an ADR's call.
  sdhStepsDuring(call): sdhSteps.filter(step, step.time + 0.002 >= call.time && step.time <= call.end)
  wasRetried(call): sdhSteps.exists(later, later.time > call.time && later.key == call.key && later.result == 'served')
  cameTooLate(call, step): step.end > call.end + 0.002
  # The SDH was down, or the DH gave up waiting for it.
  isOutage(call, step): step.result == 'down' || (call.status >= 500 && cameTooLate(call, step))
  gaveNothingToServe(call, step): step.result != 'served' || cameTooLate(call, step)

let:
  traceId: "(interactionId != null || !exchange.answered ? interactionId : answeredId).lowerAscii()"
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
  blamesSdh: "'shared' in endpoint.tags && errors.exists(error, error.isSecondaryDataHolderError == true)"
  # How the SDH met a call: `down`, `refused`, `garbled` or `served`.
  sdhResult:
    first:
      - {when: "!exchange.answered || response.status >= 500 || response.status == 429", then: "'down'"}
      - {when: "!served", then: "'refused'"}
      - {when: "response.complete && !valid(response.body, payloadSchema)", then: "'garbled'"}
      - {else: "'served'"}
  objectLinks: "exchange.answered && type(links) == 'map' ? links : null"
  answeredStatus: "exchange.answered ? response.status : null"

  adrStep: steps.filter(step, step.name == 'adr').last()
  sdhSteps: steps.filter(step, step.name == 'sdh')

conversations:
  legs:
    title: Both legs of call ${adrStep.id}
    steps:
      - name: adr
        on: [shared]
        keys: [traceId, unpairedId]
        data:
          id: traceId
          origin: request.origin
          links: objectLinks
          end: ended
          status: answeredStatus
          flagged: "exchange.answered && response.complete ? blamesSdh : null"
        label: ADR to DH
      - name: sdh
        on: [sdh]
        keys: [traceId, unpairedId]
        data:
          id: traceId
          origin: request.origin
          links: objectLinks
          end: ended
          status: answeredStatus
          key: callKey
          result: sdhResult
        label: DH to SDH
    needs: [adr, sdh]
    # In a file that is sorted by start, a retry of a failed call may be still to come.
    done: >-
      adrStep != null
      && sdhSteps.exists(step, step.id == adrStep.id && (step.result != 'down' || step.exchange < adrStep.exchange))
    idle_seconds: 120
    keep: 32

  flaggedError:
    title: The error that the DH blames on the SDH in call ${adrStep.id}
    steps:
      - name: adr
        on: [shared]
        given: blamesSdh
        keys: [traceId, unpairedId, "['exchange', exchange.id]"]
        # `excused`: only the flag keeps the answer from failing the DH.
        data: {id: traceId, end: ended, excused: isPreempted && !response.preempted}
        label: ADR to DH
      - name: sdh
        on: [sdh]
        keys: [traceId, unpairedId]
        data: {end: ended, result: sdhResult}
        label: DH to SDH
    needs: [adr]
    done: adrStep != null && sdhStepsDuring(adrStep).exists(step, gaveNothingToServe(adrStep, step))
    idle_seconds: 120
    keep: 32
