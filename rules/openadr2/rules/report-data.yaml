# oadrUpdateReport: the data itself.

let:
  # The reports for which gridtap knows that no request stands.
  unrequestedReports: >-
    dataReports.filter(report,
      recordFor(report) == null ? sawAllReports(reportsBefore(report.payload, report.payload.role)) : recordFor(report).state == 'superseded')

functions:
  withPart(intervals, name): intervals.filter(interval, isFilled(interval.child(name)))

  # Several points may each have their own run of intervals.
  seriesOf(report): report.intervals.groupBy(interval, pointOf(interval.child('oadr:oadrReportPayload'))).values()

  offerFor(report): memory.offers[report.payload.role][report.specifier]
  controlsOf(value): value.children('oadr:oadrPayloadResourceStatus/oadr:oadrLoadControlState/*').map(control, control.name())

checks:
  allOrNoneHave(intervals, name):
    - if: size(withPart(intervals, name)) > 0
      each: {interval: intervals}
      use: holds
      with: {parent: "${interval}", name: "${name}"}

rules:
  - id: R313
    title: A data report has dtstart, intervals and the name of its metadata without METADATA_, and no descriptions
    source: Rule 313
    each: {report: dataReports}
    from: report.payload
    let:
      wantedName: "offerFor(report).name.contains('METADATA') ? report.dataName : offerFor(report).name.orValue(report.dataName)"
    then:
      - each: {name: "['xcal:dtstart', 'strm:intervals', 'ei:reportName']"}
        use: holds
        with: {parent: "${report.element}", name: "${name}"}
      - {use: lacks, with: {parent: "${report.element}", names: ["oadr:oadrReportDescription"]}}
      - if: report.name != null
        check: report.name == wantedName
        message: reportName is not that of the metadata without METADATA_
        at: report.element.child('ei:reportName')

  - id: R314
    title: Intervals run from oldest to newest, the first from the report's dtstart, and all or none have a dtstart
    source: Rule 314
    each: {report: dataReports}
    given: size(withPart(report.intervals, 'xcal:dtstart')) > 0
    from: report.payload
    let:
      first: report.intervals.first()
    then:
      - {use: allOrNoneHave, with: {intervals: "${report.intervals}", name: "xcal:dtstart"}}
      - each: {series: seriesOf(report), neighbours: series.pairs()}
        forbid: startOf(neighbours[1]) < startOf(neighbours[0])
        message: the intervals are not in order of time
        at: neighbours[1].child('xcal:dtstart/xcal:date-time')
        expected: ${textAt(neighbours[0], 'xcal:dtstart/xcal:date-time')} or later
        actual: ${textAt(neighbours[1], 'xcal:dtstart/xcal:date-time')}
      - if: startOf(first) != null && startOf(report.element) != null
        check: startOf(first) == startOf(report.element)
        message: the report's dtstart is not that of its first interval
        at: report.element.child('xcal:dtstart/xcal:date-time')
        expected: ${textAt(first, 'xcal:dtstart/xcal:date-time')}
        actual: ${textAt(report.element, 'xcal:dtstart/xcal:date-time')}

  - id: R315
    title: All or no intervals have a duration, several with no dtstart all do, and the report's duration spans them
    source: Rule 315
    each: {report: dataReports}
    given: size(report.intervals) > 0
    from: report.payload
    let:
      isTimed: report.intervals.all(interval, startOf(interval) != null && secondsOf(interval) > 0)
      start: report.intervals.map(interval, startOf(interval)).min()
      end: report.intervals.map(interval, addDuration(startOf(interval), durationOf(interval))).max()
    then:
      - {use: allOrNoneHave, with: {intervals: "${report.intervals}", name: "xcal:duration"}}
      - if: size(report.intervals) > 1 && size(withPart(report.intervals, 'xcal:dtstart') + withPart(report.intervals, 'xcal:duration')) == 0
        use: holds
        with: {parent: "${report.intervals.first()}", name: "xcal:duration"}
      # A duration has no decimals, and a time may.
      - if: isTimed && secondsOf(report.element) != null
        check: abs(addDuration(start, durationOf(report.element)) - end) <= 1
        else: "${secondsOf(report.element) == 0 ? 'warn' : 'fail'}"
        message: the report's duration is not the span of its intervals
        at: report.element.child('xcal:duration/xcal:duration')
        expected: ${int(end - start)} seconds
        actual: ${durationOf(report.element)}

  - id: R316
    title: Intervals with no dtstart have the uids 0, 1, 2 and so on
    source: Rule 316. Green Button reports are exempt
    each: {report: dataReports}
    given: size(report.values) > 0 && size(withPart(report.intervals, 'xcal:dtstart')) == 0
    from: report.payload
    then:
      - {use: numberedFromZero, with: {intervals: "${report.intervals}"}}

  - id: R342
    title: The intervals of an amount over time have a duration, and those of a status have none
    source: Rule 342. It does not say which data is of which sort, so this only warns
    each: {report: dataReports}
    let:
      isStatus: report.name == 'TELEMETRY_STATUS'
      offer: offerFor(report)
      isAmount: offer != null && report.values.all(value, offer.points[pointOf(value)].isAmount)
    given: size(report.values) > 0 && (isStatus || isAmount)
    from: report.payload
    then:
      - if: isStatus
        each: {interval: report.intervals}
        forbid: secondsOf(interval) > 0
        else: warn
        message: an interval of a status has a duration
        at: interval.child('xcal:duration')
        expected: absent
        actual: ${durationOf(interval)}
      - if: "!isStatus"
        check: size(withPart(report.intervals, 'xcal:duration')) > 0
        else: warn
        message: the intervals of an amount over time have no duration
        at: report.intervals.first().child('xcal:duration')
        expected: xcal:duration
        actual: absent

  - id: R331.data
    title: A well-known report holds the kind of value defined for it
    source: Rule 331
    each: {report: dataReports}
    given: tables.reports[report.name] != null && size(report.intervals) > 0
    from: report.payload
    then:
      - each: {interval: report.intervals}
        use: lacks
        with: {parent: "${interval}", names: ["ei:signalPayload", "oadr:oadrGBPayload"]}
      - each: {value: report.values}
        use: holds
        with: {parent: "${value}", name: "${tables.reports[report.name].value}"}

  - id: R334
    title: In a status report, all intervals of a point have the same load controls
    source: Rule 334
    each: {report: dataReports, values: "report.values.groupBy(value, pointOf(value)).values()"}
    given: report.name == 'TELEMETRY_STATUS' && size(values) > 1
    from: report.payload
    then:
      - each: {value: values.slice(1)}
        check: controlsOf(value) == controlsOf(values[0])
        message: oadrLoadControlState has other children than in the first interval
        at: value

  - id: R300.data
    title: A report is the one that was asked for, and has a value for every point
    source: Rules 300 and 318. A report of changes may leave out what did not change (rule 317)
    on: [http]
    each: {report: dataReports}
    let:
      record: recordFor(report)
      points: dataReports.filter(other, other.id == report.id).flatMap(other, other.values.map(value, pointOf(value))).distinct()
    given: record.points != null && !record.isUnoffered && size(report.values) > 0
    from: report.payload
    then:
      - check: report.specifier == record.specifier
        message: reportSpecifierID is not that of the request
        at: report.element.child('ei:reportSpecifierID')
      - if: "!record.isOnChange"
        each: {point: record.points}
        check: point in points
        message: the report has no value for a point that was asked for
        at: report.element.child('strm:intervals')
        expected: a value for ${point}, if need be of a bad quality
        actual: ${points.join(', ')}

  - id: R324.single
    title: A single telemetry report has one interval for each point
    source: Rule 324
    on: [http]
    each: {report: dataReports}
    given: recordFor(report).period == 0 && isTelemetry(report.name)
    from: report.payload
    then:
      - each: {point: "repeats(report.values.flatMap(value, value.children('ei:rID')))"}
        forbid: "true"
        message: a single telemetry report has several values for one point
        at: point
        expected: one value
        actual: another for ${point.text()}

  - id: report.requested
    title: A report is sent only after it was asked for
    source: Section 8.3.2.3
    on: [http]
    each: {report: dataReports}
    given: recordFor(report) != null || report in unrequestedReports
    from: report.payload
    then:
      - check: recordFor(report) != null
        # A pushed request may be met before the push has ended and been recorded.
        else: "${registration.isPush ? 'warn' : 'fail'}"
        message: a report was sent that was not asked for
        at: report.element.child('ei:reportRequestID')
        expected: the id of a request
        actual: ${report.id.orValue('empty')}

  - id: R306
    title: New metadata ends the reports that were asked for before it
    source: Rule 306. A report may already be under way, so this only warns
    on: [http]
    each: {report: dataReports}
    given: recordFor(report) != null && memory.offers[report.payload.role] != null
    from: report.payload
    then:
      - forbid: recordFor(report).state == 'superseded'
        else: warn
        message: a report was sent for a request that new metadata had cancelled
        at: report.element.child('ei:reportRequestID')
        expected: a request made after the metadata
        actual: ${report.id}

  - id: R304.data
    title: A report that was not asked for is refused with 452
    source: Rule 304
    on: [http]
    given: sent.kind == 'oadrUpdateReport' && returned != null && unrequestedReports.exists(report, recordFor(report) == null)
    from: returned
    then:
      - {use: refusedWith, with: {payload: "${returned}", codes: [452], what: a report that was not asked for, ifAccepted: warn}}
