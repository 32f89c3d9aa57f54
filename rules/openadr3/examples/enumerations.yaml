# The four demands of the test document, and the matrix.
tables:
  refusalsOfGoodValues:
    fail:
      - Bad Request
      - Validation failed
      - value out of range
      - Invalid value for SIMPLE in program p1
      - Unknown payload type SIMPLE
      - "Client error: SIMPLE out of range"
      - payloads[0].values[0] is too high
    inconclusive:
      - Invalid API key
      - payload too large
      - date range too far ahead
      - Invalid value for interval id
      - SIMPLE events need a payloadDescriptor
      - Invalid value for programID
      - Maintenance window
      - SIMPLE is not sold in this region
      - Programm ist geschlossen

examples:
  - name: "SIMPLE ${toJson(values)} (${class}) is ${accepted ? 'accepted' : 'refused'}"
    each: {class: tables.simpleValues, values: "tables.simpleValues[class]", accepted: "[true, false]"}
    let:
      event: anEvent('SIMPLE', values)
      verdict: "accepted == (class == 'valid') ? 'pass' : 'fail'"
      sender: "class == 'valid' ? 'pass' : 'fail'"
    exchanges:
      - "${accepted ? create('event', 'e1', event) : refuse('POST /events', event, 400, 'bad SIMPLE')}"
    expect:
      enum.request-valid: ${sender}
      enum.response-valid: "${accepted ? sender : 'none'}"
      enum.valid-accepted: "${class == 'valid' ? verdict : 'none'}"
      enum.invalid-rejected: "${class == 'valid' ? 'none' : verdict}"
    cases: "${{cellId('events.create', 'SIMPLE', class): verdict}}"
  - name: 2.0 is an integer, and 1 a number
    exchanges:
      - ${create('event', 'e1', simple(2.0))}
      - ${create('event', 'e2', anEvent('PRICE', [1]))}
    expect: {enum.request-valid: pass}
  - name: no value at all
    exchanges:
      - ${refuse('POST /events', anEvent('SIMPLE', []), 400, 'empty')}
    expect: {enum.request-valid: fail, enum.invalid-rejected: pass}
  - name: a private type may hold anything
    exchanges:
      - ${create('event', 'e1', anEvent('ACME_CAPACITY_LIMIT', [9, 'a', true]))}
    expect: {enum.request-valid: pass, enum.invalid-rejected: none}
  - name: ${name} is a near miss
    each: {name: "['simple', 'SIMPEL', 'Export-Price', 'PRICES']"}
    exchanges:
      - ${create('event', 'e1', anEvent(name, [9]))}
    expect: {enum.request-valid: warn, enum.invalid-rejected: none}
  - name: a prefix makes a private name, not a near miss
    exchanges:
      - ${create('event', 'e1', anEvent('X_PRICE', [9]))}
    expect: {enum.request-valid: pass}
  - name: a unit in the wrong case is a near miss, and another unit is private
    exchanges:
      - >-
        ${create('event', 'e1', simple(1).merge({'reportDescriptors': [{'payloadType': 'USAGE', 'units':
        'kWh'}]})).giving('enum.request-valid', 'warn')}
      - >-
        ${create('event', 'e2', simple(1).merge({'reportDescriptors': [{'payloadType': 'USAGE', 'units':
        'MWH'}]})).giving('enum.request-valid', 'pass')}
  - name: an unlisted operating state may be private
    exchanges:
      - ${create('report', 'r1', aReport('OPERATING_STATE', ['DEFROSTING']))}
    expect: {enum.request-valid: warn, enum.invalid-rejected: none}
  - name: several prices in 3.1
    exchanges:
      - ${create('event', 'e1', anEvent('PRICE', [0.1, 0.2]))}
    expect: {enum.request-valid: pass, enum.response-valid: pass}
  - name: several prices, by the letter of the 3.1.0 schemas
    literal: true
    exchanges:
      - ${refuse('POST /events', anEvent('PRICE', [0.1, 0.2]), 400, 'one PRICE only')}
    expect: {enum.request-valid: fail, enum.invalid-rejected: pass}
  - name: several prices refused in 3.1
    exchanges:
      - ${refuse('POST /events', anEvent('PRICE', [0.1, 0.2]), 400, 'one PRICE only')}
    expect: {enum.request-valid: pass, enum.valid-accepted: warn}
  - name: several prices in 3.0
    exchanges:
      - ${refuse('POST ' + at30('/events'), anEvent('PRICE', [0.1, 0.2]), 400, 'one value only')}
    expect: {enum.request-valid: fail}
    cases: {events.create.PRICE.too-many: pass}
  - name: SIMPLE_LEVEL is never packed
    exchanges:
      - ${refuse('POST /reports', aReport('SIMPLE_LEVEL', [1, 2]), 400, 'one only')}
    expect: {enum.request-valid: fail}
  - name: a type of 3.1 is private in 3.0
    exchanges:
      - >-
        ${call('POST ' + at30('/events'), anEvent('CONTROL_LEVEL_OFFSET', [99]), 201, stamp('event', 'e1',
        anEvent('CONTROL_LEVEL_OFFSET', [99])))}
    expect: {enum.request-valid: pass}
  - name: a resource inside a 3.0 ven
    exchanges:
      - >-
        ${get(at30('/vens/v1'), {'venName': 'v', 'resources': [{'resourceName': 'r', 'attributes': [{'type': 'LOCATION',
        'values': [1, 200]}]}]})}
    expect: {enum.response-valid: fail}
    cases: {vens.read.LOCATION.valid: fail}
  - name: one bad type in a list leaves the other's cell alone
    exchanges:
      - ${get('/events', [stamp('event', 'e1', anEvent('PRICE', [1])), stamp('event', 'e2', simple(4))])}
    expect: {enum.response-valid: fail}
    cases: {events.list.PRICE.valid: pass, events.list.SIMPLE.valid: fail}
  - name: 403 says nothing about the values
    others: ignore
    exchanges:
      - ${refuse('POST /events', simple(1), 403, 'no')}
      - ${refuse('POST /events', simple(9), 403, 'no')}
    expect: {enum.valid-accepted: none, enum.invalid-rejected: none}
    cases: {events.create.SIMPLE.valid: unseen, events.create.SIMPLE.out-of-range: unseen}
  - name: 500 is not a refusal
    exchanges:
      - ${refuse('POST /events', simple(9), 500, 'oops')}
    expect: {enum.request-valid: fail, enum.invalid-rejected: inconclusive, response.status: warn}
  - name: a refusal for another fault is proper, but proves no cell
    others: ignore
    exchanges:
      - ${refuse('POST /events', simple(9).without('programID'), 400, 'no program')}
    expect: {enum.invalid-rejected: pass}
    cases: {events.create.SIMPLE.out-of-range: unseen}
  - name: a bad value refused with "${detail}" proves no cell while the program is unknown
    each: {detail: "['Invalid value for programID', 'no such program', 'Programm unbekannt']"}
    exchanges:
      - ${refuse('POST /events', simple(9), 400, detail)}
    expect: {enum.request-valid: fail, enum.invalid-rejected: pass}
    cases: {events.create.SIMPLE.out-of-range: unseen}
  - name: once the program is known, a refusal in any words proves the cell
    exchanges:
      - ${create('program', 'p1', aProgram('tariff'))}
      - ${refuse('POST /events', simple(9), 400, 'Stufe zu hoch')}
    expect: {enum.request-valid: fail}
    cases: {events.create.SIMPLE.out-of-range: pass}
  - name: a name that is taken explains a refusal
    let:
      ven: "aVen('ven-1', []).merge({'attributes': [{'type': 'LOCATION', 'values': [1, 200]}]})"
    exchanges:
      - ${create('ven', 'v1', aVen('ven-1', []))}
      - ${refuse('POST /vens', ven, 400, 'Bad Request')}
    expect: {enum.request-valid: fail}
    cases: {vens.create.LOCATION.out-of-range: unseen}
  - name: deleting what should have been refused is no test of valid values
    exchanges:
      - ${create('event', 'e1', simple(9))}
      - ${delete('event', 'e1', simple(9))}
    expect: {enum.request-valid: fail, enum.invalid-rejected: fail, enum.response-valid: fail}
    cases: {events.create.SIMPLE.out-of-range: fail, events.delete.SIMPLE.valid: unseen}
  - name: a bare refusal may be of the program, until that is known to exist
    exchanges:
      - ${refuse('POST /events', simple(1), 400, 'invalid').giving('enum.valid-accepted', 'inconclusive')}
      - ${create('program', 'p1', aProgram('tariff'))}
      - ${refuse('POST /events', simple(1), 400, 'invalid').giving('enum.valid-accepted', 'fail')}
      - ${refuse('POST /events', simple(1), 400, 'the start is in the past').giving('enum.valid-accepted', 'inconclusive')}
      - ${refuse('POST /events', simple(1), 409, 'invalid').giving('enum.valid-accepted', 'inconclusive')}
  - name: good values are refused with "${detail}"
    each:
      verdict: "['fail', 'inconclusive']"
      detail: tables.refusalsOfGoodValues[verdict]
    exchanges:
      - ${create('program', 'p1', aProgram('tariff'))}
      - ${refuse('POST /events', simple(1), 400, detail)}
    expect: {enum.valid-accepted: "${verdict}"}
  - name: a VEN takes a bad notification
    named: false
    exchanges:
      - ${notify('CREATE', simple(4), 200)}
    expect: {enum.request-valid: fail, enum.invalid-rejected: fail}
  - name: a VEN refuses a bad notification
    exchanges:
      - ${notify('CREATE', simple(4), 400)}
    expect: {enum.request-valid: fail, enum.invalid-rejected: pass, response.problem: none}
  - name: a cut body passes nothing
    exchanges:
      - "${create('event', 'e1', simple(1)).merge({'set': {'request/cut': true, 'response/cut': true}})}"
    expect: {enum.request-valid: inconclusive, enum.response-valid: inconclusive, request.body: inconclusive}
  - name: a refusal with "${row[1]}" leaves the cell ${row[2]}
    each:
      row: >-
        [['PRICE', 'the program is closed', 'unseen'], ['PRICE', 'PRICE is not supported', 'unseen'],
         ['ACME', 'refused', 'unseen'], ['ACME', 'SIMPLE is too high', 'pass']]
    let:
      payloads: "[{'type': 'SIMPLE', 'values': [9]}, {'type': row[0], 'values': [1]}]"
    exchanges:
      - ${create('program', 'p1', aProgram('a'))}
      - "${refuse('POST /events', simple(9).merge({'intervals': [{'id': 0, 'payloads': payloads}]}), 400, row[1])}"
    expect: {enum.request-valid: fail}
    cases: {events.create.SIMPLE.out-of-range: "${row[2]}"}
