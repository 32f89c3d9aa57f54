functions:
  span(start): dtstart(start) + length('PT5M')
  numbered(index): length('PT5M') + tag('x:uid', tag('x:text', index))
  readings(timings): timings.map(timing, reading(timing, float(1)))

examples:
  - name: a report that was asked for
    exchanges: [{like: metadata}, {like: askPeriodic}, {like: acceptRequest}, {like: data}]
    expect: {R313: pass, R314: pass, R315: pass, R331.data: pass, R300.data: pass, report.requested: pass, R306: pass}

  - name: a report whose request came before the capture
    exchanges: [{like: data}]
    expect: {R313: pass, R300.data: none, report.requested: none, R306: none}

  - name: ${row.rule} fails where ${row.old} becomes "${row.new}"
    each:
      row:
        - {rule: "'R313'", old: "'<oadrReport>' + dtstart('08:50:00')", new: "'<oadrReport>'"}
        - {rule: "'R313'", old: "'TELEMETRY_USAGE'", new: "'HISTORY_USAGE'"}
        - {rule: "'R314'", old: "'08:55:00'", new: "'08:45:00'"}
        - {rule: "'R314'", old: "dtstart('08:55:00')", new: "''"}
        - {rule: "'R314'", old: "'<oadrReport>' + dtstart('08:50:00')", new: "'<oadrReport>' + dtstart('08:00:00')"}
        - {rule: "'R315'", old: "dtstart('08:55:00')", new: "span('08:55:00')"}
        - {rule: "'R331.data'", old: "float(4)", new: tables.xml.status}
        - {rule: "'R300.data'", old: "'>pump<'", new: "'>fan<'"}
    exchanges: [{like: metadata}, {like: askPeriodic}, {like: data, replace: "${[[row.old, row.new]].toMap()}"}]
    expect: ${[[row.rule, 'fail']].toMap()}

  - name: a report of ten minutes says that it lasts ${row[0]}
    each: {row: "[['PT10M', 'pass'], ['PT1H', 'fail']]"}
    exchanges:
      - "${reported('TELEMETRY_USAGE', readings([span('08:50:00'), span('08:55:00')])).merge({'replace': {'<s:intervals>': length(row[0]) + '<s:intervals>'}})}"
    expect: {R315: "${row[1]}"}

  - name: intervals with no dtstart are numbered from ${row[0]}
    each: {row: "[[0, 'pass'], [1, 'fail']]"}
    exchanges: ["${reported('TELEMETRY_USAGE', readings([numbered(row[0]), numbered(row[0] + 1)]))}"]
    expect: {R316: "${row[1]}", R315: pass}

  - name: energy is reported with and without a duration
    exchanges:
      - like: historyMetadata
      - "${reported('HISTORY_USAGE', readings([span('08:50:00')])).merge({'expect': {'R342': 'pass'}})}"
      - "${reported('HISTORY_USAGE', readings([dtstart('08:50:00')])).merge({'expect': {'R342': 'warn'}})}"

  - name: the second status adds "${row[0]}"
    each: {row: "[['', 'pass'], [tag('oadrLoadControlState', tag('oadrCapacity', tag('oadrCurrent', 1))), 'fail']]"}
    let:
      second: tables.xml.status.replace('</oadrManualOverride>', '</oadrManualOverride>' + row[0])
    exchanges: ["${reported('TELEMETRY_STATUS', [reading(dtstart('08:50:00'), tables.xml.status), reading(dtstart('08:55:00'), second)])}"]
    expect: {R334: "${row[1]}", R342: pass}

  - name: a single report has one value, and then two
    exchanges:
      - ${polled(askForReport('r1', 'PT0S', 'PT0S', ''))}
      - "${reported('TELEMETRY_USAGE', readings([dtstart('08:50:00')])).merge({'expect': {'R324.single': 'pass'}})}"
      - {like: data, expect: {R324.single: fail}}

  - name: a report that nobody asked for gets ${row[0]}
    each: {row: "[[452, 'pass'], [200, 'warn']]"}
    exchanges: [{like: register}, {like: metadata}, {like: data, replace: {">200<": ">${row[0]}<"}}]
    expect: {report.requested: fail, R304.data: "${row[1]}"}

  - name: a report goes on after new metadata
    exchanges: [{like: askPeriodic}, {like: acceptRequest}, {like: metadata}, {like: data}]
    expect: {R306: warn}
