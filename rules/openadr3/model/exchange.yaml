# The parts of the exchange that every other file uses.
let:
  # The bodies, or null where they were cut. Recognition and memory use these, since they must
  # work without a body. Rules read request.body and response.body, so a cut one is inconclusive.
  sent: "request.complete ? request.body : null"
  received: "status != null && response.complete ? response.body : null"
  # Null if the server did not answer. A status that gridtap injected tells nothing about it.
  status: "exchange.answered && int(exchange.injected) == null ? response.status : null"
  succeeded: status >= 200 && status < 300
  isRefusedAsBad: response.status in [400, 422]
  # After no answer or a server error, a write may or may not have happened.
  isInDoubt: status == null || (status >= 500 && status != 503)

  # In a notification the VTN is the client and the VEN the server.
  isWebhook: endpoint.name == 'webhook.notification'
  isWrite: "'write' in endpoint.tags"
  # The kind of object that the exchange is about, such as `event`, and its row in tables.kinds.
  kind: "isWebhook ? sent.objectType.lowerAscii() : endpoint.kind"
  kindInfo: tables.kinds[kind]
  # Targets decide who may see a program or event. The other kinds belong to one client.
  isTargetedKind: kind in ['program', 'event']
  # The VTN's base URL, which keeps the memories of several VTNs apart.
  vtn: "isWebhook ? callback.vtn : request.origin + params.base"

  # The object that the client wrote, and the objects that the server answered with.
  written: "isWebhook ? request.body.object : request.body"
  served:
    first:
      - {when: "!succeeded", then: "[]"}
      - {when: type(response.body) == 'list', then: "response.body.filter(item, type(item) == 'map')"}
      - {else: "[response.body].filter(body, type(body) == 'map')"}

  # What a memory entry keeps of the exchange that wrote it, as `when`.
  now:
    exchange: exchange.id
    started: exchange.time
    ended: exchange.time + exchange.tookMs.orValue(0) / 1000.0

functions:
  # False while the exchange that wrote an entry overlapped this one, since either may have been served first.
  isSettled(entry): "!(exchange.time < entry.when.ended - 0.002) || exchange.time == entry.when.started"
  # After a minute an object may have expired, or have been changed by a writer that gridtap does not see.
  isRecent(entry): exchange.time - entry.when.ended <= 60
  # An entry, or null if the VTN has been reset since it was written.
  sinceReset(entry): "entry.when.exchange >= knownVtn.since.orValue(0) ? entry : null"
