# What a holder's headers commit it and its client to: interaction ids, and waits.

tables:
  # Recorded times are rounded, and are not taken at the client.
  wait_slack_seconds: 0.05

memory:
  # The Retry-After that the last try of a call was given.
  waits:
    per: [holder, customer]
  # The interaction ids that a holder has made up.
  issued:
    per: [holder]

remember:
  - in: issued
    given: interactionId == null && isUuid(answeredId)
    key: answeredId.lowerAscii()
    value: "true"
  - in: waits
    on: [api]
    given: retryAfterSeconds != null || lastWait != null
    key: callKey
    value: "retryAfterSeconds != null ? {'from': ended, 'seconds': retryAfterSeconds} : null"

let:
  callKey: [request.method, request.url, "posted ? askedKey : ''"]
  lastWait: memory.waits[callKey]
  retryAfterSeconds:
    let: {text: "response.headers['retry-after']"}
    result:
      first:
        - {when: "!(response.status in [429, 503])", then: "null"}
        - {when: isHttpDate(text), then: "timestamp(text) - timestamp(response.headers['date']).orValue(ended)"}
        - {else: positive(text)}
  owesInteractionId: "!isPublic && !refusedAtTls"
  answeredId: response.headers['x-fapi-interaction-id']
