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
