examples:
  - name: a schedule is replaced, and then cancelled
    exchanges:
      - {like: schedule, replace: {"<ei:eiTarget/>": "<ei:eiTarget/>${tag('oadrDeviceClass', deviceClass('EVSE'))}"}}
      - {like: schedule, replace: {night: day}}
      - ${optCancelled('night', 200)}
    expect: {R200: pass, R204: pass, R206: pass, R207: pass, opt.same-id: pass, R209: pass, R211: pass, R211.superseded: pass}

  - name: an opt with an empty requestID needs none back
    exchanges: [{like: schedule, replace: {">q<": "><"}}]
    expect: {R207: none}

  - name: ${row.rule} fails where ${row.old} becomes "${row.new}"
    each:
      row:
        - {rule: "'R200'", old: "'</x:properties>'", new: "tag('ei:x-eiRampUp', tag('x:duration', 'PT5M')) + '</x:properties>'"}
        - {rule: "'R204'", old: "'night'", new: "''"}
        - {rule: "'R206'", old: tables.xml.schedule, new: "''"}
        - {rule: "'R206'", old: "'<ei:eiTarget/>'", new: "version('peak', 0) + '<ei:eiTarget/>'"}
        - {rule: "'R207'", old: "result(200, 'q')", new: "result(200, '')"}
        - {rule: "'R209'", old: "'<ei:eiTarget/>'", new: "'<ei:eiTarget/><oadrDeviceClass/>'"}
    exchanges: [{like: schedule, replace: "${[[row.old, row.new]].toMap()}"}]
    expect: ${[[row.rule, 'fail']].toMap()}

  - name: an opt for an event that wants no answer
    exchanges: ["${listed([{'required': 'never'}])}", {like: eventOpt}]
    expect: {R206: fail}

  - name: the answer names another opt
    exchanges: [{like: schedule, replace: {"</ei:eiResponse><ei:optID>night": "</ei:eiResponse><ei:optID>day"}}]
    expect: {opt.same-id: warn}

  - name: an opt for a pending event is cancelled
    exchanges: [{like: event}, {like: eventOpt}, "${optCancelled('busy', 200)}"]
    expect: {R206: pass, R211: fail}

  - name: the cancellation of a replaced schedule is refused
    exchanges: [{like: schedule}, {like: schedule, replace: {night: day}}, "${optCancelled('night', 452)}"]
    expect: {R211.superseded: fail}
