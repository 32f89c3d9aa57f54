# What is known of a VEN's registration, and of its polling.

memory:
  registrations: {per: [pair, vtnRestart.exchange.orValue(0)]}
  # The venID that was registered under a client certificate.
  certificates: {per: [address]}
  # The messages that each role has started since the session began, by role and kind.
  started: {per: [session]}
  lastPolls: {per: [session]}

let:
  registration: memory.registrations['latest']
  lastPoll: memory.lastPolls['latest']

  isRegistering: sent.kind == 'oadrCreatePartyRegistration' && returned.kind == 'oadrCreatedPartyRegistration' && !returned.refuses
  isNewRegistration: isRegistering && textAt(sent.fields, 'ei:registrationID') == null
  registersForPush: isFalse(sent.fields.child('oadr:oadrHttpPullModel'))
  registersForPull: isTrue(sent.fields.child('oadr:oadrHttpPullModel'))
  endsRegistration: isRequestAccepted && payloadsOfKind('oadrCanceledPartyRegistration').exists(reply, !reply.refuses)

  # Whether the VEN asks for something other than registration, after its registration was cancelled.
  actsUnregistered: >-
    !isPushed && exchange.time > registration.cancelledAt
    && !sent.traits.isReply && !(sent.traits.service in ['EiRegisterParty', null])

  # Whether the request names another registration than the one that stands.
  namesOtherRegistration:
    let:
      id: textAt(sent.fields, 'ei:registrationID')
    result: "!sent.traits.isReply && id != null && registration.id != null && id != registration.id"

  # The VEN's certificate, if it is the one that the VTN saw.
  clientCertificate: request.tls.peer_certificates[0].thumbprint
  seenCertificate: "isStatusOk && clientCertificate == response.tls.presented.thumbprint ? clientCertificate : null"
  isCertificateReplaced: clientCertificate != null && seenCertificate == null
  certifiedVen: memory.certificates[seenCertificate]
  usesOtherVenId: >-
    !isPushed && certifiedVen.id != null && sent.venID != null && sent.venID != certifiedVen.id
    && sent.kind != 'oadrCreatePartyRegistration'

  # What the VTN starts in this exchange: by a push, or in answer to a poll.
  delivered:
    first:
      - {when: isPushed && !sent.traits.isReply, then: sent}
      - {when: sent.kind == 'oadrPoll' && !returned.refuses, then: returned}

functions:
  hasStarted(role, kind): memory.started[[role, kind]] != null

remember:
  - in: registrations
    on: [http]
    given: isRegistering
    key: "'latest'"
    value:
      id: textAt(returned.fields, 'ei:registrationID')
      vtnID: textAt(returned.fields, 'ei:vtnID')
      time: endTime
      isPush: registersForPush
      isPull: registersForPull
      isReportOnly: isTrue(sent.fields.child('oadr:oadrReportOnly'))
      pollSeconds: secondsAt(returned.fields, 'oadr:oadrRequestedOadrPollFreq/xcal:duration')
  - in: registrations
    on: [http]
    given: endsRegistration
    key: "'latest'"
    value: {cancelledAt: endTime}
  - in: registrations
    on: [http]
    given: isObscure && sent.traits.service == 'EiRegisterParty'
    key: "'latest'"
    value: null

  - in: certificates
    on: [http]
    given: seenCertificate != null && (isRegistering || endsRegistration && !isPushed)
    key: seenCertificate
    value: {id: "isRegistering ? returned.venID : null", isCancelled: endsRegistration}

  - in: started
    on: [http]
    each: {payload: payloads}
    given: "!payload.traits.isReply"
    key: [payload.role, payload.kind]
    value: true
  - in: started
    on: [http]
    given: vtnShouldSendMetadata
    key: ["'VTN'", "'anything'"]
    value: true

  - in: lastPolls
    on: [http]
    given: sent.kind == 'oadrPoll'
    key: "'latest'"
    value: {start: exchange.time, end: endTime, brought: "exchange.injected == null ? delivered.kind : null"}
