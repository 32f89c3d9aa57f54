# The interaction ids that a holder answers with.

memory:
  issued:
    per: [holder]

remember:
  - in: issued
    given: interactionId == null && isUuid(answeredId)
    key: answeredId.lowerAscii()
    value: "true"

let:
  answeredId: response.headers['x-fapi-interaction-id']
