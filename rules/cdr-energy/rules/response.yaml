# The headers of every answer, whatever its status.

rules:
  - id: A.CFI.001
    title: The client's interaction id is played back
    source: Test documentation, A.CFI.001; Standards, HTTP Headers
    party: server
    given: hasInteractionId && owesInteractionId
    then:
      - check: answeredId == interactionId || answeredId.lowerAscii() == interactionId.lowerAscii()
        message: "${answeredId == null ? 'the answer has no interaction id' : 'the answer has another interaction id'}"
        at: response.headers['x-fapi-interaction-id']
        expected: ${interactionId}
        actual: ${answeredId}

  - id: A.CFI.002
    title: A call with no interaction id is given a new one
    source: Test documentation, A.CFI.002; Standards, HTTP Headers
    party: server
    given: interactionId == null && owesInteractionId
    then:
      - check: isUuid(answeredId) || (literal && answeredId != null)
        message: "${answeredId == null ? 'the answer has no interaction id' : 'the interaction id is not a UUID'}"
        at: response.headers['x-fapi-interaction-id']
        expected: a UUID
        actual: ${answeredId}
      - if: "!literal"
        check: memory.issued[answeredId.lowerAscii()] == null
        message: the same interaction id was made up for an earlier call
        at: response.headers['x-fapi-interaction-id']
        expected: a new UUID
        actual: ${answeredId}

  - id: response.interaction-id
    title: The answer to a malformed interaction id still has one
    source: Standards, HTTP Headers, x-fapi-interaction-id
    party: server
    given: interactionIdFault == 'bad-interaction-id' && owesInteractionId
    then:
      - check: isUuid(answeredId) || answeredId == interactionId
        message: "${answeredId == null ? 'the answer has no interaction id' : 'the interaction id is not a UUID'}"
        at: response.headers['x-fapi-interaction-id']
        expected: a UUID, or the value that was sent
        actual: ${answeredId}

  - id: response.content-type
    title: A payload is labelled as JSON
    source: Standards, HTTP Headers, Content-Type
    party: server
    given: >-
      served || (isError && !refusedAtTls && (response.complete ? response.size > 0 : response.mediaType != null))
    then:
      - check: response.mediaType == 'application/json'
        message: the answer is not labelled application/json
        at: response.headers['content-type']
        expected: application/json
        actual: ${response.headers['content-type']}

  - id: response.retry-after
    title: A throttled client is told how long to wait
    source: Standards, HTTP Headers, Retry-After
    party: server
    given: response.status == 429
    then:
      - check: response.headers['retry-after'].matches('^[0-9]+$')
        else: warn
        message: the 429 does not say when to try again
        at: response.headers['retry-after']
        expected: a number of seconds
        actual: ${response.headers['retry-after']}
