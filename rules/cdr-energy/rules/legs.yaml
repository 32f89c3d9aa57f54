# What the DH owes between the two legs of a call.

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
        message: the SDH was called under another interaction id than the ADR's
        expected: ${adrStep.id}, as in exchange ${adrStep.exchange}
        at: "'request.headers/x-fapi-interaction-id'"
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
        at: "'response.body/links'"
        expected: a link to the DH
        actual: ${kept}

  - id: legs.sdh-error
    title: The DH flags an error of the SDH as the SDH's
    source: Standards, Error Response Structure, isSecondaryDataHolderError
    conversation: legs
    party: server
    role: DH
    about: adrStep
    let:
      failure: >-
        sdhStepsDuring(adrStep).filter(step, (isOutage(adrStep, step) || step.result == 'refused') && !wasRetried(step)).last()
      outage: isOutage(adrStep, failure)
    given: failure != null && adrStep.flagged != null
    then:
      - if: "outage ? adrStep.status >= 400 : adrStep.status == failure.status"
        check: adrStep.flagged
        # The DH may have had the same reason to refuse as the SDH.
        else: "${outage ? 'fail' : 'warn'}"
        message: the SDH's error is passed on as the DH's own
        at: "'response.body/errors/0/isSecondaryDataHolderError'"
        expected: true, since exchange ${failure.exchange} to the SDH failed
        actual: absent or false
      - forbid: outage && adrStep.status == 200
        else: warn
        message: the DH answered 200 though its call to the SDH failed; that is right only if it held the data already
        at: "'response.status'"
        expected: an error with isSecondaryDataHolderError
        actual: "200"

  - id: legs.error-flag
    title: An error that the DH flags as the SDH's is the SDH's
    source: Standards, Error Response Structure, isSecondaryDataHolderError
    conversation: flaggedError
    party: server
    role: DH
    each: {call: "steps.filter(step, step.name == 'adr')"}
    about: call
    given: call.excused || sdhStepsDuring(call).size() > 0
    then:
      - check: sdhStepsDuring(call).size() > 0
        else: inconclusive
        message: the DH says that the SDH failed; record the DH's call to the SDH to see who is at fault
        at: "'response.body/errors/0/isSecondaryDataHolderError'"
        expected: the call to the SDH
        actual: none recorded
      - check: sdhStepsDuring(call).exists(step, gaveNothingToServe(call, step))
        message: the DH blames the SDH, which served the call
        at: "'response.body/errors/0/isSecondaryDataHolderError'"
        expected: the data of exchange ${sdhStepsDuring(call).last().exchange}
        actual: an error flagged as the SDH's
