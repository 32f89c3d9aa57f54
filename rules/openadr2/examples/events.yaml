functions:
  baseline(whole): tag('ei:eiEventBaseline', [dtstart('11:00:00'), length(whole), signalIntervals([5, 6]), tag('ei:baselineID', 'b'), tag('ei:baselineName', 'b')])
  limitedTo(count): "{'</p:eiRequestEvent>': tag('p:replyLimit', count) + '</p:eiRequestEvent>'}"
  deviceClass(name): tag('pw:endDeviceAsset', tag('pw:mrid', name))

samples:
  requestedEvents: "${toVtn(askForEvents(), pulledList([{}, {'id': 'late', 'start': '18:00:00'}]))}"

examples:
  - name: a good list of an active and a pending event
    exchanges:
      - >-
        ${listed([{'id': 'now', 'status': 'active', 'start': '08:15:00', 'current': 2},
          {'current': 0, 'more': signal('two', tables.usualEvent) + baseline('PT60M')}])}
    expect: {R40: pass, R41: pass, R15: pass, R70: pass, R115: pass, R105: pass, R63: pass, R107: pass, R2: pass, R101: pass,
      R8: pass, R102: pass, R100: pass, R103: pass, R9: pass, R116: pass, R14: pass, R29: pass, R104: pass}

  - name: a good 2.0a event
    exchanges: [{like: eventA}]
    expect: {payload.structure: pass, R7: pass, R113: pass, R2: pass, R8: pass, R116: none, R104: none}

  - name: ${row.rule} fails where ${row.old} becomes "${row.new}"
    each:
      row:
        - {rule: "'R40'", old: "result(200, '')", new: "''"}
        - {rule: "'R41'", old: "'>list<'", new: "'><'"}
        - {rule: "'R105'", old: "tag('ei:x-eiNotification', tag('x:duration', 'PT2H'))", new: "''"}
        - {rule: "'R63'", old: "'</ei:eiTarget>'", new: "'<ei:venID>shed</ei:venID></ei:eiTarget>'"}
        - {rule: "'R2'", old: "'<x:text>1<'", new: "'<x:text>2<'"}
        - {rule: "'R2'", old: "'<x:uid><x:text>0</x:text></x:uid>'", new: "''"}
        - {rule: "'R8'", old: "'PT1H'", new: "'PT61M'"}
        - {rule: "'R102'", old: "length('PT30M')", new: "''"}
        - {rule: "'R100'", old: "'</ei:interval>'", new: "tag('ei:signalPayload', float(1)) + '</ei:interval>'"}
        - {rule: "'R103'", old: "'<ei:interval>'", new: "'<ei:interval>' + dtstart('12:00:00')"}
        - {rule: "'R9'", old: "'<ei:value>2<'", new: "'<ei:value>1.5<'"}
        - {rule: "'R116'", old: "'>level<'", new: "'>delta<'"}
    exchanges: [{like: event, replace: "${[[row.old, row.new]].toMap()}"}]
    expect: ${[[row.rule, 'fail']].toMap()}

  - name: replyLimit is ${row[0]}
    each: {row: "[[2, 'pass'], [1, 'fail'], [0, 'warn']]"}
    exchanges: [{like: requestedEvents, replace: "${limitedTo(row[0])}"}]
    expect: {R27: "${row[1]}"}

  - name: ${row.name}
    each:
      row:
        - {name: "'pending events out of order'", outcome: "'fail'", events: "[{'start': '18:00:00'}, {}]"}
        - {name: "'a pending event before an active one'", outcome: "'fail'", events: "[{}, {'status': 'active'}]"}
        - {name: "'priority 0 is the lowest'", outcome: "'fail'", events: "[{'status': 'active'}, {'status': 'active', 'priority': 9}]"}
        - {name: "'priority does not order pending events'", outcome: "'pass'", events: "[{'priority': 5}, {'priority': 1, 'start': '18:00:00'}]"}
        - {name: "'a cancelled event keeps its place'", outcome: "'none'", events: "[{'status': 'cancelled', 'start': '18:00:00'}, {}]"}
    exchanges: ["${listed([row.events[0], row.events[1].merge({'id': 'second'})])}"]
    expect: {R15: "${row.outcome}"}

  - name: two events share an id, and differ in createdDateTime
    exchanges: ["${listed([{}, {'created': '08:59:30'}])}"]
    expect: {R70: fail, R115: fail}

  - name: a 2.0a event with another signal than SIMPLE, and no currentValue
    exchanges: ["${toVtnA(askForEvents(), pulledList([{'name': 'LOAD_CONTROL'}]))}"]
    expect: {R7: fail, R113: fail, payload.structure: fail}

  - name: two signals share an id
    exchanges: ["${listed([{'more': signal('one', tables.usualEvent)}])}"]
    expect: {R107: fail}

  - name: a baseline is too long, and misnumbered
    exchanges: ["${listed([{'more': baseline('PT2H').replace('<x:text>0', '<x:text>3')}])}"]
    expect: {R101: fail, R102: fail}

  - name: an event without an end
    exchanges: ["${listed([{'length': 'PT0S'}])}"]
    expect: {R8: none}

  - name: a month is as long as the calendar says
    exchanges: [{like: event, replace: {PT1H: P1M, PT30M: P15DT12H}}]
    expect: {R8: pass}

  - name: currentValue is set before the event
    exchanges: ["${listed([{'current': 1}])}"]
    expect: {R14: fail}

  - name: currentValue is that of an earlier interval, in a payload made at ${row[0]}
    each: {row: "[['08:59:00', 'fail'], ['08:20:00', 'pass']]"}
    exchanges: ["${listed([{'status': 'active', 'start': '08:15:00', 'current': 1, 'created': row[0]}])}"]
    expect: {R29: "${row[1]}"}

  - name: ${row[0]} as ${row[1]} with the values ${row[3]}
    each:
      row:
        - ["'ELECTRICITY_PRICE'", "'price'", tables.xml.price, "[0.3, 2.1]", "'pass'"]
        - ["'ELECTRICITY_PRICE'", "'price'", "''", "[1, 2]", "'fail'"]
        - ["'ELECTRICITY_PRICE'", "'setpoint'", tables.xml.price, "[1, 2]", "'fail'"]
        - ["'DEMAND_CHARGE'", "'price'", tables.xml.price, "[1, 2]", "'fail'"]
        - ["'LOAD_DISPATCH'", "'level'", tables.xml.watts, "[-10, 10]", "'pass'"]
        - ["'LOAD_DISPATCH'", "'level'", tables.xml.watts, "[1, 2.5]", "'fail'"]
        - ["'CHARGE_STATE'", "'multiplier'", "''", "[0.5, 80]", "'fail'"]
        - ["'x-FROST'", "'delta'", tables.xml.watts, "[1, 2]", "'none'"]
    exchanges: ["${listed([{'name': row[0], 'type': row[1], 'unit': row[2], 'values': row[3]}])}"]
    expect: {R104: "${row[4]}"}

  - name: a signal targets "${row[0]}"
    each: {row: "[[deviceClass('Sauna'), 'pass'], [deviceClass('x-Kiln'), 'pass'], [deviceClass('Kiln'), 'fail'], [tables.xml.ven, 'fail'], ['', 'fail']]"}
    exchanges: [{like: event, replace: {"<ei:signalName>": "${tag('ei:eiTarget', row[0])}<ei:signalName>"}}]
    expect: {R111: "${row[1]}"}
