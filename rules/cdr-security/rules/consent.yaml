# A consent as a whole. The rules of the other files judge each of its steps.

rules:
  - id: consent.one-grant
    title: Each pushed request of a consent gives tokens at most once
    source: Standards, Request Object Submission; Access Token
    conversation: consent
    let:
      grants: steps.filter(step, step.name == 'tokens' && step.served && has(step.request))
    given: size(grants) > 0
    party: server
    role: DH
    about: grants.last()
    then:
      # One code that is served twice is a finding of token.code-once.
      - forbid: size(grants.map(step, [step.request, step.code]).distinct()) > size(grants.map(step, step.request).distinct())
        message: a code was given, though its request_uri had been used
        at: grants.last().at
        expected: one code
        actual: ${size(grants)} grants of tokens
