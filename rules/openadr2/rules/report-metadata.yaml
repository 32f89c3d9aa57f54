# oadrRegisterReport: the reports that a party offers.

rules:
  - id: R305
    title: Metadata describes its data points, and has no data
    source: Rule 305
    erratum: The third element that the rule forbids is cut off after "ei". An earlier text has eiReportID, which is only warned of.
    each: {report: metadataReports}
    from: report.payload
    then:
      - {use: holds, with: {parent: "${report.element}", name: "oadr:oadrReportDescription"}}
      - {use: lacks, with: {parent: "${report.element}", names: ["xcal:dtstart", "strm:intervals"]}}
      - check: textAt(report.element, 'ei:eiReportID') == null
        else: warn
        message: metadata has an eiReportID
        at: report.element.child('ei:eiReportID')

  - id: R307
    title: reportSubject names device classes and nothing else
    source: Rule 307
    each: {report: metadataReports, target: "report.element.children('oadr:oadrReportDescription/ei:reportSubject')"}
    from: report.payload
    then:
      - {use: namesDeviceClasses, with: {target: "${target}"}}

  - id: R308
    title: The reports of one metadata payload have different reportSpecifierIDs, and the points of each different rIDs
    source: Rule 308
    each: {payload: payloadsOfKind('oadrRegisterReport')}
    given: payload.fields.child('oadr:oadrReport') != null
    from: payload
    then:
      - {use: distinct, with: {elements: "${payload.fields.children('oadr:oadrReport/ei:reportSpecifierID')}"}}
      - each: {report: "payload.fields.children('oadr:oadrReport')"}
        use: distinct
        with: {elements: "${report.children('oadr:oadrReportDescription/ei:rID')}"}

  - id: R311
    title: Each metadata report has the reportRequestID 0, and the payload has one only if it was asked for
    source: Rule 311
    each: {payload: payloadsOfKind('oadrRegisterReport')}
    from: payload
    let:
      outerId: textAt(payload.fields, 'ei:reportRequestID')
      records: reportsBefore(payload, payload.role)
      askedIds: records.filter(record, record.isMetadata).map(record, record.id)
      awaited: records.find(record, record.isMetadata && record.state == 'accepted' && record.period == 0)
    then:
      - each: {id: "payload.fields.children('oadr:oadrReport/ei:reportRequestID')"}
        check: id.text() == '0'
        message: the reportRequestID of a metadata report is not 0
        at: id
        continue: true
      # The request may date from before the capture, but hardly under the id 0.
      - if: outerId != null && (sawAllReports(records) || outerId == '0')
        check: outerId in askedIds
        else: "${sawAllReports(records) ? 'fail' : 'warn'}"
        message: metadata that was not asked for has a reportRequestID of its own
        at: payload.fields.child('ei:reportRequestID')
        expected: absent
        actual: ${outerId}
      # Metadata may also be sent unasked at any time.
      - if: awaited != null
        check: outerId != null
        else: warn
        message: metadata that was asked for has no reportRequestID of its own
        at: payload.fields.child('ei:reportRequestID')
        expected: ${awaited.id}
        actual: absent

  - id: R312
    title: Metadata says how much data is kept, which is at least the longest sampling period
    source: Rule 312
    each: {report: metadataReports}
    from: report.payload
    then:
      - {use: holds, with: {parent: "${report.element}", name: "xcal:duration"}}
      - each: {rate: "report.element.children('oadr:oadrReportDescription/oadr:oadrSamplingRate')"}
        forbid: secondsAt(rate, 'oadr:oadrMaxPeriod') > secondsOf(report.element)
        # Elsewhere a duration of 0 means "without end".
        else: "${secondsOf(report.element) == 0 ? 'warn' : 'fail'}"
        message: oadrMaxPeriod is longer than the report's duration
        at: rate.child('oadr:oadrMaxPeriod')
        expected: at most ${durationOf(report.element)}
        actual: ${textAt(rate, 'oadr:oadrMaxPeriod')}

  - id: R331
    title: The metadata of a well-known report has the name, type, unit and reading type defined for it
    source: Rules 331 and 305
    each: {report: metadataReports}
    let:
      row: tables.reports[report.dataName]
    given: row != null
    from: report.payload
    then:
      - check: report.name.startsWith('METADATA_')
        message: the reportName of metadata does not start with METADATA_
        at: report.element.child('ei:reportName')
        expected: METADATA_${report.dataName}
        actual: ${report.name}
        continue: true
      - each: {description: report.descriptions, name: "['reportType', 'readingType']"}
        let:
          element: description.child('ei:' + name)
        if: element != null
        check: element.text() == row[name]
        message: ${name} does not go with ${report.dataName}
        at: element
        continue: true
      - each: {description: report.descriptions}
        let:
          unit: unitOf(description)
        check: "row.hasUnit ? unit.name() in tables.usageUnits : unit == null"
        message: "a point of ${report.dataName} has ${unit == null ? 'no unit' : 'a unit that does not go with it'}"
        at: unit.orValue(description)
        expected: "${row.hasUnit ? tables.usageUnits.join(', ') : 'no unit'}"
        actual: ${unit.name().orValue('no unit')}

  - id: R333
    title: Each point of a VEN's telemetry has a sampling rate
    source: Rule 333
    each: {report: metadataReports, description: report.descriptions}
    given: isTelemetry(report.dataName) && report.payload.role == 'VEN'
    from: report.payload
    then:
      - {use: holds, with: {parent: "${description}", name: "oadr:oadrSamplingRate"}}
