# Asking for reports, cancelling them, and the replies to both.

let:
  pendingLists: payloads.filter(payload, payload.kind in ['oadrCreatedReport', 'oadrCanceledReport'] && !payload.refuses)

rules:
  - id: R300
    title: A request asks only for a report and points that were offered
    source: Rules 300 and 327, and section 8.3.2.2
    on: [http]
    each: {ask: checkableRequests}
    from: ask.payload
    then:
      - check: ask.offer != null
        message: the request names a report that was not offered
        at: ask.specifier.child('ei:reportSpecifierID')
        expected: ${(ask.offers.keys() + ['METADATA']).join(', ')}
        actual: ${ask.specifierId.orValue('empty')}
      - each: {point: unofferedPoints(ask)}
        forbid: "true"
        message: the request names a point that was not offered
        at: point.child('ei:rID')
        expected: ${ask.offer.points.keys().join(', ')}
        actual: ${pointOf(point)}

  - id: R327
    title: Metadata is asked for as METADATA, with the rID 0
    source: Rules 327 and 308
    each: {ask: reportRequests, point: ask.points}
    given: ask.isMetadata
    from: ask.payload
    then:
      - check: pointOf(point) == '0'
        message: the rID of a request for metadata is not 0
        at: point.child('ei:rID')

  - id: R317
    title: granularity is 0, or between the shortest sampling period and reportBackDuration; for history it is 0
    source: Rule 317
    each: {ask: reportRequests}
    let:
      element: ask.specifier.child('xcal:granularity/xcal:duration')
      shortest: ask.points.map(point, ask.offer.points[pointOf(point)].minSeconds.orValue(0)).max()
    given: "!ask.isMetadata && ask.granularity != null && (ask.period > 0 || isHistory(ask.offer.name))"
    from: ask.payload
    then:
      - if: isHistory(ask.offer.name)
        check: ask.granularity == 0
        message: the granularity of a history report is not 0
        at: element
        expected: PT0S
        actual: ${element.text()}
      - forbid: ask.granularity > ask.period
        message: granularity is longer than reportBackDuration
        at: element
        expected: at most ${ask.period} seconds
        actual: ${element.text()}
      - forbid: ask.granularity > 0 && ask.granularity < shortest
        message: granularity is shorter than the oadrMinPeriod that was offered
        at: element
        expected: at least ${shortest} seconds
        actual: ${element.text()}

  - id: R324
    title: History is asked for once, and history and periodic telemetry are asked for with a reportInterval
    source: Rule 324
    on: [http]
    each: {ask: checkableRequests}
    given: isHistory(ask.offer.name) || isTelemetry(ask.offer.name) && ask.period > 0
    from: ask.payload
    then:
      - forbid: isHistory(ask.offer.name) && ask.period > 0
        message: the reportBackDuration of a history report is not 0
        at: ask.specifier.child('ei:reportBackDuration/xcal:duration')
        expected: PT0S
        actual: ${textAt(ask.specifier, 'ei:reportBackDuration/xcal:duration')}
        continue: true
      - if: tables.reports[ask.offer.name] != null
        use: holds
        with: {parent: "${ask.specifier}", name: "ei:reportInterval"}

  - id: R321
    title: A request has no unit, tolerance, notification, ramp-up or recovery
    source: Rule 321
    each: {ask: reportRequests}
    from: ask.payload
    then:
      - {use: lacks, with: {parent: "${ask.span}", names: "${tables.eventOnlyProperties}"}}
      - each: {point: ask.points}
        check: unitOf(point) == null
        message: specifierPayload may not hold a unit
        at: unitOf(point)
        expected: absent
        actual: ${unitOf(point).name()}

  - id: R338
    title: The readingType of a request is x-notApplicable
    source: Rule 338
    each: {ask: reportRequests, element: "ask.specifier.children('ei:specifierPayload/ei:readingType')"}
    from: ask.payload
    then:
      - check: element.text() == 'x-notApplicable'
        message: the readingType of a request is not x-notApplicable
        at: element

  - id: R322
    title: Each request has a reportRequestID of its own
    source: Rule 322
    each: {payload: payloads}
    let:
      ids: payload.fields.children('oadr:oadrReportRequest/ei:reportRequestID')
      # A request may be tried again as it was (section 9.1.4).
      running: reportsBefore(payload, otherRole(payload.role)).filter(record, record.isRunning && !isOver(record))
    given: size(ids) > 0
    from: payload
    then:
      - {use: distinct, with: {elements: "${ids}"}}
      - each: {ask: "reportRequests.filter(ask, ask.payload.party == payload.party)"}
        forbid: running.exists(record, record.id == ask.id && termsOf(record) != termsOf(recordOf(ask)))
        message: reportRequestID is that of another report that is still running
        at: ask.element.child('ei:reportRequestID')
        expected: a new id
        actual: ${ask.id}

  - id: R340
    title: A request asks for no more history than is kept
    source: Rule 340
    on: [http]
    each: {ask: checkableRequests}
    given: isHistory(ask.offer.name) && secondsOf(ask.span) != null
    from: ask.payload
    then:
      - forbid: asksTooMuch(ask)
        else: warn
        message: the request asks for more history than is kept
        at: ask.span.child('xcal:duration/xcal:duration')
        expected: at most ${ask.offer.seconds} seconds
        actual: ${durationOf(ask.span)}

  - id: R340.refused
    title: A request for more history than is kept is refused with 454
    source: Rule 340
    on: [http]
    each: {reply: payloadsOfKind('oadrCreatedReport')}
    given: answeredBy(reply, 'asked').exists(record, record.asksTooMuch)
    from: reply
    then:
      - use: refusedWith
        with: {payload: "${reply}", codes: [454], what: a request for more history than is kept, ifAccepted: fail}

  - id: R304
    title: A request for a report or point that was not offered is refused with 452
    source: Rule 304
    on: [http]
    each: {reply: payloadsOfKind('oadrCreatedReport')}
    given: answeredBy(reply, 'asked').exists(record, record.isUnoffered)
    from: reply
    then:
      - {use: refusedWith, with: {payload: "${reply}", codes: [452], what: a request for what was not offered, ifAccepted: warn}}

  - id: R336
    title: The cancellation of a request that was never made is refused
    source: Rule 336
    on: [http]
    each: {reply: payloadsOfKind('oadrCanceledReport')}
    given: size(answeredBy(reply, 'unknown')) > 0
    from: reply
    then:
      - {use: refusedWith, with: {payload: "${reply}", codes: [], what: the cancellation of an unknown report, ifAccepted: fail}}

  - id: R303
    title: The answer to a message about reports returns its requestID
    source: Rule 303
    on: [http]
    given: sent.traits.service == 'EiReport' && sent.requestID != null && returned.code != null && isRequestValid
    from: returned
    then:
      - {use: returnsRequestId, with: {reply: "${returned}", wanted: "${sent.requestID}", outcome: fail}}

  - id: R303.polled
    title: A VEN's reply to a message about reports that a poll brought returns its requestID
    source: Rules 303 and 500
    on: [http]
    let:
      debts: owed.filter(debt, debt.kind == sent.kind)
    given: sent.traits.service == 'EiReport' && sent.traits.isReply && size(debts) > 0 && debts.all(debt, debt.id != null)
    from: sent
    then:
      - check: memory.polledIds[[sent.kind, sent.returnedID]] != null
        message: the answer does not return the requestID
        at: sent.fields.child('ei:eiResponse/pyld:requestID')
        expected: ${debts.map(debt, debt.id).join(' or ')}
        actual: ${sent.returnedID.orValue('empty')}

  - id: R329
    title: oadrPendingReports lists every periodic report that is still to come
    source: Rule 329. A VTN need not repeat its metadata (rule 510)
    on: [http]
    each: {reply: pendingLists, record: "reportsAfter(reply, reply.role)"}
    given: record.isRunning && !record.isMetadata && (record.end == null || exchange.time != null && !isOver(record))
    from: reply
    then:
      - check: record.id in textsAt(reply.fields, 'oadr:oadrPendingReports/ei:reportRequestID')
        message: oadrPendingReports leaves out a report that is running
        at: reply.fields.child('oadr:oadrPendingReports')
        expected: a list with ${record.id}
        actual: ${textsAt(reply.fields, 'oadr:oadrPendingReports/ei:reportRequestID')}

  - id: R328
    title: A cancellation in oadrUpdatedReport names only the reports that it answers
    source: Rule 328
    on: [http]
    each: {id: "returned.fields.children('oadr:oadrCancelReport/ei:reportRequestID')"}
    given: sent.kind == 'oadrUpdateReport'
    from: returned
    then:
      - check: id.text() in textsAt(sent.fields, 'oadr:oadrReport/ei:reportRequestID')
        message: oadrUpdatedReport cancels a report that it does not answer
        at: id

  - id: R345
    title: A VEN sends one last report where the cancellation asks for it
    source: Rule 345. It sets no deadline, so a late report is only warned of
    on: [http]
    each: {debt: settled + overdue}
    given: debt.kind == 'oadrUpdateReport' && sent.kind != 'oadrRegisterReport'
    from: sent
    then:
      - check: debt in settled
        else: warn
        message: the VEN goes on without sending the last report that was asked for
        at: sent.element
        expected: a report for ${debt.id}
        actual: ${sent.kind}

  - id: report.stops
    title: Reports stop once their cancellation is confirmed
    source: Section 8.3.2.4. A report may already be under way, or be sent again (rule 346), so this only warns
    conversation: report
    each: {stop: "steps.filter(step, step.name == 'stopped').slice(0, 1)"}
    let:
      later: steps.filter(step, step.name == 'reported' && step.isAfterCancellation)
    from: stop
    then:
      - each: {report: "later.slice(stop.wantsFinal ? 1 : 0)"}
        forbid: "true"
        else: warn
        message: a report was sent after its cancellation
        about: report
        at: report.at
        expected: no further report
        actual: a report for ${report.id}

functions:
  termsOf(record): "[record.specifier, record.points, record.period, record.end]"
