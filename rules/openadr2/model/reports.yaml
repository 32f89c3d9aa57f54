# Reports: what each party offers in its metadata, what the other asks for, and what becomes of each request.
# The reporter is the party that offers and sends a report. Either role may be one.

tables:
  # The well-known reports of rule 331.
  reports:
    TELEMETRY_USAGE: {reportType: usage, readingType: Direct Read, hasUnit: true, value: "ei:payloadFloat"}
    HISTORY_USAGE: {reportType: usage, readingType: Direct Read, hasUnit: true, value: "ei:payloadFloat"}
    TELEMETRY_STATUS: {reportType: x-resourceStatus, readingType: x-notApplicable, value: "oadr:oadrPayloadResourceStatus"}
  usageUnits: [powerReal, energyReal, pulseCount]
  # The units of an amount that builds up over an interval.
  intervalUnits: [energyReal, energyApparent, energyReactive, pulseCount]
  statesAnsweredBy: {oadrCreatedReport: [asked], oadrCanceledReport: [cancelling, unknown]}

memory:
  # By reporter: its latest metadata, by reportSpecifierID.
  offers: {per: [session]}
  # By reporter: a list of the requests made of it, oldest first.
  reports: {per: [session]}

let:
  metadataReports: payloadsOfKind('oadrRegisterReport').flatMap(payload, reportsIn(payload))
  dataReports: payloadsOfKind('oadrUpdateReport').flatMap(payload, reportsIn(payload))
  reportRequests: payloads.flatMap(payload, reportRequestsIn(payload).map(element, requestOf(element, payload)))

  # The requests that are not for metadata, and whose reporter's metadata is known.
  checkableRequests: reportRequests.filter(ask, !ask.isMetadata && ask.offers != null)

functions:
  reportsIn(payload): payload.fields.children('oadr:oadrReport').map(element, reportOf(element, payload))
  reportOf(element, payload):
    payload: payload
    element: element
    id: textAt(element, 'ei:reportRequestID')
    specifier: textAt(element, 'ei:reportSpecifierID')
    name: textAt(element, 'ei:reportName')
    # The name of its data reports.
    dataName: textAt(element, 'ei:reportName').replace('METADATA_', '')
    descriptions: element.children('oadr:oadrReportDescription')
    intervals: intervalsOf(element)
    values: element.children('strm:intervals/ei:interval/oadr:oadrReportPayload')

  pointOf(value): textAt(value, 'ei:rID').orValue('')
  isTelemetry(name): name.startsWith('TELEMETRY_')
  isHistory(name): name.startsWith('HISTORY_')

  offersIn(payload): reportsIn(payload).map(report, [report.specifier, offerOf(report)]).toMap()
  offerOf(report):
    name: report.dataName
    seconds: secondsOf(report.element)
    points: report.descriptions.map(description, [pointOf(description), offeredPointOf(description)]).toMap()
  offeredPointOf(description):
    minSeconds: secondsAt(description, 'oadr:oadrSamplingRate/oadr:oadrMinPeriod')
    isAmount: unitOf(description).name() in tables.intervalUnits && textAt(description, 'ei:reportType') == 'usage'

  # A request may ride on the answer to the very metadata that it refers to (rule 344).
  offersOf(reporter): "sent.kind == 'oadrRegisterReport' && sent.role == reporter ? offersIn(sent) : memory.offers[reporter]"

  reportRequestsIn(payload): payload.fields.children('oadr:oadrReportRequest')
  requestOf(element, payload):
    let:
      specifier: element.child('ei:reportSpecifier')
      specifierId: textAt(specifier, 'ei:reportSpecifierID')
      offers: offersOf(otherRole(payload.role))
    result:
      payload: payload
      element: element
      specifier: specifier
      id: textAt(element, 'ei:reportRequestID')
      specifierId: specifierId
      isMetadata: specifierId == 'METADATA'
      offers: offers
      offer: offers[specifierId]
      points: specifier.children('ei:specifierPayload')
      granularity: secondsAt(specifier, 'xcal:granularity/xcal:duration')
      period: secondsAt(specifier, 'ei:reportBackDuration/xcal:duration')
      span: specifier.child('ei:reportInterval/xcal:properties')

  unofferedPoints(ask): ask.points.filter(point, ask.offer.points[pointOf(point)] == null)
  asksTooMuch(ask): isHistory(ask.offer.name) && ask.offer.seconds > 0 && secondsOf(ask.span) > ask.offer.seconds

  # A cancellation stands alone, or rides on an oadrUpdatedReport (rule 328).
  cancellationIn(payload): "payload.kind == 'oadrCancelReport' ? payload.fields : payload.fields.child('oadr:oadrCancelReport')"
  cancelledIn(payload): textsAt(cancellationIn(payload), 'ei:reportRequestID')
  asksFinalReport(payload): isTrue(cancellationIn(payload).child('pyld:reportToFollow'))

  # What is remembered of a request. Its state goes from asked to accepted, cancelling and cancelled. It may also be
  # refused, superseded (by new metadata), or unknown (named in a cancellation, but never asked for).
  recordOf(ask):
    id: ask.id
    state: "'asked'"
    askedIn: exchange.id
    # The requestID that its reply will return; null if that is not certain.
    replyId: "ask.payload.kind == 'oadrCreateReport' ? ask.payload.requestID : null"
    specifier: ask.specifierId
    name: ask.offer.name
    points: ask.points.map(point, pointOf(point))
    isMetadata: ask.isMetadata
    isUnoffered: "!ask.isMetadata && ask.offers != null && (ask.offer == null || size(unofferedPoints(ask)) > 0)"
    asksTooMuch: asksTooMuch(ask)
    period: ask.period
    isOnChange: ask.period > 0 && ask.granularity == 0
    end: "secondsOf(ask.span) > 0 ? addDuration(startOf(ask.span), durationOf(ask.span)) : null"

  # The requests made of `reporter`, as they stand before and after a payload.
  reportsBefore(payload, reporter):
    let:
      remembered: memory.reports[reporter].orValue([])
    result: "payload.party == 'server' && sent != null ? applied(remembered, sent, reporter) : remembered"
  reportsAfter(payload, reporter): applied(reportsBefore(payload, reporter), payload, reporter)

  applied(reports, payload, reporter):
    first:
      - when: payload.role == reporter
        then:
          let:
            answered: answeredAmong(reports, payload)
          result: reports.map(report, inState(report, stateAfter(report, payload, report in answered)))
      - when: cancellationIn(payload) != null
        then: withCancellations(reports, payload)
      - when: payload.refuses
        then: reports
      - else: withRequests(reports, reportRequests.filter(ask, ask.payload.party == payload.party))

  withRequests(reports, asks): >-
    reports.filter(report, !asks.exists(ask, ask.id == report.id)) + asks.map(ask, recordOf(ask))

  withCancellations(reports, payload):
    let:
      ids: cancelledIn(payload)
      unknownIds: "sawAllReports(reports) ? ids.filter(id, !reports.exists(report, report.id == id)) : []"
      changes: {askedIn: exchange.id, replyId: payload.requestID, wantsFinal: asksFinalReport(payload)}
    result: >-
      reports.map(report, report.id in ids ? inState(report.merge(changes), 'cancelling') : report)
      + unknownIds.map(id, {'id': id, 'state': 'unknown'}.merge(changes))

  stateAfter(report, payload, isAnswered):
    first:
      - when: payload.kind == 'oadrRegisterReport' && !(report.isMetadata && report.period > 0)
        then: "'superseded'"
        source: Rule 306
      - {when: "!isAnswered", then: report.state}
      - {when: payload.refuses || report.state == 'unknown', then: "'refused'"}
      - {when: report.state == 'asked', then: "'accepted'"}
      - {else: "'cancelled'"}

  inState(report, state): "report.merge({'state': state, 'isRunning': state == 'accepted' && report.period > 0})"

  # What a reply answers. A requestID may be empty or always the same, so the oldest message that fits is taken.
  answeredAmong(reports, reply):
    let:
      open: reports.filter(report, report.state in tables.statesAnsweredBy[reply.kind])
      oldest: open.find(report, report.replyId == reply.returnedID).orValue(open.find(report, report.replyId == null))
    result: open.filter(report, report.askedIn == oldest.askedIn)
  answeredBy(reply, state): answeredAmong(reportsBefore(reply, reply.role), reply).filter(report, report.state == state)

  recordFor(report): reportsBefore(report.payload, report.payload.role).find(record, record.id == report.id)
  sawAllReports(reports): sawSessionStart && size(reports) < tables.limits.reports

remember:
  - in: offers
    on: [http]
    each: {payload: payloadsOfKind('oadrRegisterReport')}
    key: payload.role
    value: "isRequestAccepted && isValid(payload) ? offersIn(payload) : null"
  - in: reports
    on: [http]
    each: {reporter: "['VEN', 'VTN']"}
    given: isStatusOk && payloads.exists(payload, payload.traits.service == 'EiReport' && payload.kind != 'oadrUpdateReport')
    key: reporter
    value: reportsAfter(payloads.last(), reporter).reverse().slice(0, tables.limits.reports).reverse()

conversations:
  report:
    title: Report request ${steps.first().id}
    steps:
      - name: requested
        on: [http]
        each: {ask: reportRequests}
        given: isStatusOk
        keys: [[session, otherRole(ask.payload.role), ask.id]]
        label: ${ask.specifierId} requested
        data: {id: ask.id}
      - name: answered
        on: [http]
        each: {reply: payloadsOfKind('oadrCreatedReport'), record: "answeredBy(reply, 'asked')"}
        keys: [[session, reply.role, record.id]]
        label: "${reply.refuses ? 'refused' : 'accepted'}"
        data: {id: record.id, refuses: reply.refuses}
      # A periodic report would fill the list, so only the first in each state is kept.
      - name: reported
        on: [http]
        each: {report: dataReports + metadataReports}
        let:
          id: "report.payload.kind == 'oadrUpdateReport' ? report.id : textAt(report.payload.fields, 'ei:reportRequestID')"
          record: reportsBefore(report.payload, report.payload.role).find(known, known.id == id)
        given: record != null
        keys: [[session, report.payload.role, id]]
        label: "${record.state == 'cancelled' ? 'report after the cancellation' : 'first report'}"
        once: "record.state == 'cancelled' ? [textAt(report.element, 'ei:createdDateTime'), startOf(report.element)] : 'first'"
        data:
          id: id
          party: report.payload.party
          role: report.payload.role
          isAfterCancellation: record.state == 'cancelled'
          wantsFinal: record.wantsFinal
          at: place(report.element.child('ei:reportRequestID'))
      - name: cancelled
        on: [http]
        each: {payload: payloads, id: cancelledIn(payload)}
        keys: [[session, otherRole(payload.role), id]]
        label: cancellation asked for
        data: {id: id}
      - name: stopped
        on: [http]
        each: {reply: payloadsOfKind('oadrCanceledReport'), record: "answeredBy(reply, 'cancelling')"}
        given: "!reply.refuses"
        keys: [[session, reply.role, record.id]]
        label: cancellation confirmed
        data: {id: record.id, party: reply.party, role: reply.role, wantsFinal: record.wantsFinal, period: record.period}
    needs: [requested]
    waiting:
      first:
        - {when: "steps.last().name == 'requested'", then: "'oadrCreatedReport'"}
        - {when: "steps.last().name == 'answered' && !steps.last().refuses && !steps.exists(step, step.name == 'reported')", then: "'the first report'"}
