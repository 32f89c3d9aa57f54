# Which side is the VEN, and which VEN of which VTN an exchange belongs to.

memory:
  # The role of the server at an address.
  servers: {per: ["'all'"]}
  # Which VEN of which VTN listens at an address.
  listeners: {per: ["'all'"]}
  # The address of the VTN that a venID last spoke to.
  vtnsByVen: {per: ["'all'"]}
  # The exchange at which gridtap last forgot what it knew of a VEN, or of all the VENs of a VTN.
  restarts: {per: ["'all'"]}

let:
  # The server's origin and path prefix.
  address: "isFile ? null : request.origin + request.path.extract(r'^(.*?)/*(?:OpenADR2/.*|[^/]*)$')[0]"

  requestTraits: tables.messages[requestMessage.name()]
  knownServerRole: memory.servers[address]
  serverRole:
    first:
      - {when: isFile, then: "tables.messages[responseMessage.name()].from.orValue('VTN')"}
      - {when: knownServerRole != null, then: knownServerRole}
      - {when: requestTraits.from == 'VTN' && !requestTraits.isReply, then: "'VEN'"}
      - {else: "'VTN'"}
  clientRole: otherRole(serverRole)
  isPushed: serverRole == 'VEN'

  # Whether the request is of a kind that only one role ever posts.
  requestShowsRoles: requestTraits.service != null && !requestTraits.either
  areRolesKnown: knownServerRole != null || requestShowsRoles

  # A pushed message need not name its VEN, but the VEN's answer does, and often an event's target.
  namedVen: sent.venID.orValue(returned.venID).orValue(textAt(sent.fields, '*:oadrEvent/ei:eiEvent/ei:eiTarget/ei:venID'))
  pushedTo:
    let:
      listener: memory.listeners[address]
      vtn: memory.vtnsByVen[namedVen]
    result: "vtn != null && listener[1] != namedVen ? [vtn, namedVen] : listener"

  # The VTN's address and the venID. A VEN that gridtap has only seen pushed to goes by its own address.
  pair:
    first:
      - {when: isFile, then: "null"}
      - {when: isPushed, then: "pushedTo.orValue(['pushed', address])"}
      - {when: isRegistering && returned.venID != null, then: "[address, returned.venID]"}
      - {else: "[address, sent.venID]"}

  # Whether the capture shows the VEN's own requests, and so would show its replies.
  seesReplies: "!isFile && (!isPushed || pushedTo != null)"

  # All that is remembered of a pair is filed under this. A restart makes it unreachable.
  session: "[pair, pairRestart.exchange.orValue(0), vtnRestart.exchange.orValue(0)]"
  pairRestart: memory.restarts[pair]
  vtnRestart: memory.restarts[pair.slice(0, 1)]

  # Whether gridtap has seen everything since the VEN's new registration.
  sawSessionStart: pairRestart.isRegistration && pairRestart.exchange > vtnRestart.exchange.orValue(0)

  # Something may have changed that the capture does not show.
  isObscure:
    first:
      - {when: "!request.readable", then: "true"}
      - {when: serverAnswered, then: isStatusOk && !response.readable}
      - {else: "exchange.injected == null && isPost && !(sent.kind in ['oadrPoll', 'oadrQueryRegistration'])"}

  # When this exchange ended. A request that started earlier may have crossed it.
  endTime: "exchange.time == null ? null : exchange.time + exchange.tookMs.orValue(0) / 1000.0"

functions:
  addressOf(base): "url(base) == null ? null : url(base).origin + url(base).path.extract(r'^(.*?)/*(?:OpenADR2/.*)?$')[0]"

remember:
  - in: servers
    on: [http]
    given: knownServerRole == null && requestShowsRoles && isRequestAccepted
    key: address
    value: serverRole
  - in: vtnsByVen
    on: [http]
    given: "!isPushed && pair[1] != null && areRolesKnown && isRequestAccepted"
    key: pair[1]
    value: address
  - in: listeners
    on: [http]
    given: isPushed && pushedTo != null
    key: address
    value: pushedTo
  - in: listeners
    on: [http]
    given: isRegistering && registersForPush
    key: addressOf(textAt(sent.fields, 'oadr:oadrTransportAddress'))
    value: pair

  # A new or cancelled registration erases what both parties knew (rules 406 and 407).
  - in: restarts
    on: [http]
    given: pair[1] != null && (isNewRegistration || endsRegistration)
    key: pair
    value:
      exchange: exchange.id
      # A registration that the VTN asked for needs no start-up (rules 405 and 406).
      isRegistration: isNewRegistration && !hasStarted('VTN', 'oadrRequestReregistration')
  - in: restarts
    on: [http]
    given: isObscure
    key: "pair[1] != null ? pair : [address]"
    value: {exchange: exchange.id}
