samples:
  askMetadata:
    like: askPeriodic
    replace: {">meter<": ">METADATA<", ">pump<": ">0<", PT5M: PT0S, PT10M: PT0S}
  askedMetadata:
    like: metadata
    replace: {"</oadrRegisterReport>": "<ei:reportRequestID>r1</ei:reportRequestID></oadrRegisterReport>"}

examples:
  - name: good metadata
    exchanges: [{like: metadata, replace: {"<ei:reportType>": "${tag('ei:reportSubject', deviceClass('Irrigation_Pump'))}<ei:reportType>"}}]
    expect: {R305: pass, R307: pass, R308: pass, R311: pass, R312: pass, R331: pass, R333: pass}

  - name: ${row.rule} fails where ${row.old} becomes "${row.new}"
    each:
      row:
        - {rule: "'R305'", old: "'<oadrReport>'", new: "'<oadrReport>' + dtstart('08:00:00')"}
        - {rule: "'R305'", old: "tables.xml.point.replace('UNIT', tables.xml.watts)", new: "''"}
        - {rule: "'R307'", old: "'<ei:reportType>'", new: "tag('ei:reportSubject', tables.xml.ven) + '<ei:reportType>'"}
        - {rule: "'R308'", old: "'<ei:reportRequestID>'", new: "tables.xml.point.replace('UNIT', tables.xml.watts) + '<ei:reportRequestID>'"}
        - {rule: "'R311'", old: "'<ei:reportRequestID>0'", new: "'<ei:reportRequestID>'"}
        - {rule: "'R312'", old: "length('P1D')", new: "''"}
        - {rule: "'R312'", old: "'P1D'", new: "'PT10M'"}
        - {rule: "'R331'", old: "'METADATA_'", new: "''"}
        - {rule: "'R331'", old: "'>usage<'", new: "'>reading<'"}
        - {rule: "'R331'", old: tables.xml.watts, new: "''"}
        - {rule: "'R333'", old: "tables.xml.point.extract('(<oadrSamplingRate>.*</oadrSamplingRate>)')[0]", new: "''"}
    exchanges: [{like: metadata, replace: "${[[row.old, row.new]].toMap()}"}]
    expect: ${[[row.rule, 'fail']].toMap()}

  - name: a report of the VEN's own may hold anything
    exchanges: [{like: metadata, replace: {METADATA_TELEMETRY_USAGE: x-METADATA_FROST, ">usage<": ">reading<"}}]
    expect: {R331: none, R333: none}

  - name: metadata that was asked for names the request
    exchanges: [{like: register}, {like: askMetadata}, {like: acceptRequest}, {like: askedMetadata}]
    expect: {R311: pass, R327: pass}

  - name: metadata that was asked for does not name the request
    exchanges: [{like: askMetadata}, {like: acceptRequest}, {like: metadata}]
    expect: {R311: warn}

  - name: metadata names a request, which may date from before the capture
    exchanges: [{like: askedMetadata, expect: {R311: pass}}, {like: register}, {like: askedMetadata, expect: {R311: fail}}]
