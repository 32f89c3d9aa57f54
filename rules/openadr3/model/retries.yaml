# How long a client has been asked to wait.
memory:
  # By client: the last 429 or 503 with a Retry-After that it got.
  waits:
    per: [request.origin]

remember:
  - in: waits
    on: [vtn, webhook.notification]
    given: retryTime != null || (pendingWait != null && !isTooEarly)
    key: waitKey
    value:
      first:
        - when: retryTime != null
          then: {until: retryTime, status: response.status, header: "response.headers['retry-after']", when: now}

let:
  # Clients without credentials cannot be told apart, so for them only the same request counts.
  waitKey:
    first:
      - {when: isWebhook, then: "['callback', request.path]"}
      - {when: caller != null, then: "['client', caller]"}
      - {when: endpoint.name == 'auth.token' && has(sent.client_id), then: "['client', sent.client_id]"}
      - {else: "[request.method, request.url]"}
  # The time that this answer tells the client to wait for, or null.
  retryTime:
    let:
      header: response.headers['retry-after'].trim()
      # A date is on the server's clock.
      serverNow: timestamp(response.headers.date).orValue(now.ended)
    result:
      first:
        - {when: "!exchange.answered || !(response.status in [429, 503])", then: "null"}
        - {when: int(header) >= 0, then: now.ended + int(header)}
        # A date has only whole seconds.
        - {when: isHttpDate(header), then: now.ended + (timestamp(header) - serverNow) - 1}
  # A request that was already on its way when the answer came owes no wait.
  pendingWait:
    let:
      wait: memory.waits[waitKey]
    result: "exchange.time >= wait.when.ended - 0.002 ? wait : null"
  # Timers may fire a little early.
  isTooEarly: exchange.time < pendingWait.until - 0.05
