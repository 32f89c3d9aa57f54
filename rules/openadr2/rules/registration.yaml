# Section 8.4 and the 400s: registration, and what follows it.

let:
  # What a VEN may start only once it has finished starting up.
  startsBusiness: >-
    sent.role == 'VEN' && sent.kind in ['oadrCreateOpt', 'oadrCancelOpt', 'oadrCreateReport', 'oadrCancelReport', 'oadrUpdateReport']
  pollsLongAfterRegistering: sent.kind == 'oadrPoll' && exchange.time > registration.time + facts.reply_seconds

  # The VTN's first chance to send metadata. It may wait for the VEN's, and may first end or renew the registration.
  vtnShouldSendMetadata: >-
    sawSessionStart && delivered != null && !hasStarted('VTN', 'anything') && delivered.traits.service != 'EiRegisterParty'
    && (delivered.kind != 'oadrResponse' || pollsLongAfterRegistering)

rules:
  - id: R402
    title: A registration states the exchange model, an address for push, and both ids only when it is renewed
    source: Rule 402
    erratum: The rule writes simpleHTTP, but the schema's simpleHttp stands.
    each: {payload: payloadsOfKind('oadrCreatePartyRegistration')}
    from: payload
    let:
      renews: textAt(payload.fields, 'ei:registrationID') != null
    then:
      - if: textAt(payload.fields, 'oadr:oadrTransportName') == 'simpleHttp'
        use: holds
        with: {parent: "${payload.fields}", name: "oadr:oadrHttpPullModel"}
      - if: isFalse(payload.fields.child('oadr:oadrHttpPullModel'))
        use: holds
        with: {parent: "${payload.fields}", name: "oadr:oadrTransportAddress"}
      - if: renews
        use: holds
        with: {parent: "${payload.fields}", name: "ei:venID"}
      - forbid: renews && exchange.time > registration.cancelledAt
        message: a new registration has the registrationID of a cancelled one
        at: payload.fields.child('ei:registrationID')
        expected: absent
        actual: ${textAt(payload.fields, 'ei:registrationID')}

  - id: R403
    title: An accepted registration gets both ids, and for pull the poll frequency
    source: Rule 403
    on: [http]
    given: isRegistering
    from: returned
    then:
      - {use: holds, with: {parent: "${returned.fields}", name: "ei:registrationID"}}
      - {use: holds, with: {parent: "${returned.fields}", name: "ei:venID"}}
      - if: registersForPull && textAt(sent.fields, 'oadr:oadrTransportName') == 'simpleHttp'
        use: holds
        with: {parent: "${returned.fields}", name: "oadr:oadrRequestedOadrPollFreq"}

  - id: registration.same-id
    title: A renewed registration keeps its registrationID
    source: Section 8.4.1
    on: [http]
    given: isRegistering && registration.id != null && textAt(sent.fields, 'ei:registrationID') == registration.id
    from: returned
    then:
      - check: textAt(returned.fields, 'ei:registrationID') == registration.id
        else: warn
        message: a renewed registration got another registrationID
        at: returned.fields.child('ei:registrationID')

  - id: R404
    title: A VEN that is not registered gets no ids in answer to its query
    source: Rule 404. A query names no VEN, so this shows only by its certificate, after a cancellation
    on: [http]
    given: sent.kind == 'oadrQueryRegistration' && returned.kind == 'oadrCreatedPartyRegistration' && certifiedVen.isCancelled
    from: returned
    then:
      - each: {name: "['ei:registrationID', 'ei:venID']"}
        check: textAt(returned.fields, name) == null
        message: a VEN that is not registered was given a ${name.split(':').last()}
        at: returned.fields.child(name)

  - id: R400
    title: A wrong registrationID is refused with 452
    source: Rule 400
    on: [http]
    given: namesOtherRegistration && returned != null
    from: returned
    then:
      - {use: refusedWith, with: {payload: "${returned}", codes: [452], what: a wrong registrationID, ifAccepted: warn}}

  - id: R407
    title: A VEN whose registration was cancelled registers again before it does anything else
    source: Rules 407 and 405. It may have been registered out of band, so this only warns
    on: [http]
    given: "!isPushed && sent != null && exchange.time > registration.cancelledAt"
    from: sent
    then:
      - forbid: actsUnregistered
        else: warn
        message: the VEN goes on after its registration was cancelled
        at: sent.element
        expected: oadrCreatePartyRegistration
        actual: ${sent.kind}

  - id: R517.unregistered
    title: A VEN that is not registered is refused with 463
    source: Rules 517 and 407
    erratum: Rule 500 asks for 452 where a poll has a wrong venID, so both codes pass.
    on: [http]
    given: actsUnregistered && returned != null
    from: returned
    then:
      - use: refusedWith
        with: {payload: "${returned}", codes: [463, 452], what: a request after the cancellation of the registration, ifAccepted: fail}

  - id: R517.wrong-id
    title: A venID other than the one registered under the client's certificate is refused with 452
    source: Rules 517, 500 and 21. Section 10.5.1 only recommends one venID for a certificate, so this only warns
    on: [http]
    given: usesOtherVenId && registration.id == null && returned != null
    from: returned
    then:
      - use: refusedWith
        with: {payload: "${returned}", codes: [452, 463], what: a venID that was not registered under this certificate, ifAccepted: warn}

  - id: R309
    title: After a new registration, a VEN sends its metadata before other business
    source: Rules 309, 301 and 405
    on: [http]
    given: sawSessionStart && (startsBusiness || pollsLongAfterRegistering || sent.role == 'VEN' && sent.kind == 'oadrRegisterReport')
    from: sent
    then:
      - check: sent.kind == 'oadrRegisterReport' || hasStarted('VEN', 'oadrRegisterReport')
        else: "${startsBusiness ? 'fail' : 'warn'}"
        message: the VEN has sent no metadata since it registered
        at: sent.element
        expected: oadrRegisterReport
        actual: ${sent.kind}

  - id: R405
    title: After a new registration, a VEN asks for its events before other business
    source: Rule 405
    on: [http]
    # A single report that was asked for along with the metadata is due at once (rule 324).
    given: >-
      sawSessionStart && !registration.isReportOnly && sent.kind != 'oadrUpdateReport'
      && (startsBusiness || pollsLongAfterRegistering || sent.kind == 'oadrRequestEvent')
    from: sent
    then:
      - check: sent.kind == 'oadrRequestEvent' || hasStarted('VEN', 'oadrRequestEvent')
        else: "${startsBusiness ? 'fail' : 'warn'}"
        message: the VEN has not asked for its events since it registered
        at: sent.element
        expected: oadrRequestEvent
        actual: ${sent.kind}

  - id: R301
    title: After a new registration, a VTN sends its metadata first, even if it offers no report
    source: Rules 301 and 309
    on: [http]
    given: vtnShouldSendMetadata
    from: delivered
    then:
      - check: delivered.kind == 'oadrRegisterReport'
        else: warn
        message: the VTN has sent no metadata since the VEN registered
        at: delivered.element
        expected: oadrRegisterReport
        actual: ${delivered.kind}
