# Rules across exchanges.
examples:
  - name: an event is read back
    exchanges:
      - ${create('event', 'e1', simple(1))}
      - ${read('event', 'e1', simple(1))}
    expect: {object.read-back: pass, object.kept: pass}
  - name: a listed event has changed
    exchanges:
      - ${create('event', 'e1', simple(1))}
      - ${get('/events', [stamp('event', 'e1', simple(2))])}
    expect: {object.read-back: fail}
  - name: an update is lost
    exchanges:
      - ${create('event', 'e1', simple(1))}
      - ${update('event', 'e1', simple(2))}
      - ${read('event', 'e1', simple(1))}
    expect: {object.read-back: fail}
  - name: a read that overlaps an update may see the old event
    exchanges:
      - ${create('event', 'e1', simple(1))}
      - "${update('event', 'e1', simple(2)).merge({'took_ms': 5000})}"
      - ${read('event', 'e1', simple(1)).giving('object.read-back', 'none')}
  - name: an update without an answer may have happened
    exchanges:
      - ${create('event', 'e1', simple(1))}
      - ${update('event', 'e1', simple(2)).without('response')}
      - ${read('event', 'e1', simple(2)).giving('object.read-back', 'none')}
  - name: another writer has been at work
    exchanges:
      - ${create('event', 'e1', simple(1))}
      - "${read('event', 'e1', simple(2).merge({'modificationDateTime': '2026-05-20T09:00:02Z'}))}"
    expect: {object.read-back: inconclusive}
  - name: defaults, extensions and spellings may differ
    let:
      wrote: "{'acme': 1, 'eventName': null, 'reportDescriptors': [{'payloadType': 'USAGE', 'repeat': 1, 'acme': 2}]}"
      kept: >-
        {'intervalPeriod': {'start': '2026-05-21T18:00:00+02:00', 'duration': 'P0Y0M0DT0H60M0S'},
         'reportDescriptors': [{'payloadType': 'USAGE', 'historical': true}]}
    exchanges:
      - ${call('POST /events', simple(1).merge(wrote), 201, stamp('event', 'e1', simple(1).merge(kept)))}
    expect: {object.read-back: pass}
  - name: a known property is dropped
    exchanges:
      - "${call('POST /events', simple(1).merge({'priority': 1}), 201, stamp('event', 'e1', simple(1)))}"
    expect: {object.read-back: fail}
  - name: a new event is not found
    exchanges:
      - ${create('event', 'e1', simple(1))}
      - ${refuse('GET /events/e1', null, 404, 'none')}
    expect: {object.kept: fail}
  - name: an event may go with its program
    exchanges:
      - ${create('program', 'p1', aProgram('tariff'))}
      - ${create('event', 'e1', simple(1))}
      - ${delete('program', 'p1', aProgram('tariff'))}
      - ${refuse('GET /events/e1', null, 404, 'none').giving('object.kept', 'none')}
  - name: another object than the path names
    exchanges:
      - ${get('/events/e2', stamp('event', 'e1', simple(1)))}
    expect: {object.identity: fail}
  - name: the client's id is kept
    exchanges:
      - "${create('program', 'mine', aProgram('a').merge({'id': 'mine'}))}"
    expect: {object.identity: fail}
  - name: the creation time moves
    exchanges:
      - ${create('event', 'e1', simple(1))}
      - "${read('event', 'e1', simple(1).merge({'createdDateTime': '2026-05-20T10:00:00Z'}))}"
    expect: {object.identity: fail}
  - name: a deleted event is gone
    exchanges:
      - ${create('event', 'e1', simple(1))}
      - ${delete('event', 'e1', simple(1))}
      - ${refuse('GET /events/e1', null, 404, 'none')}
      - ${get('/events', [])}
    expect: {object.deleted: pass}
  - name: a deleted event is still served
    exchanges:
      - ${create('event', 'e1', simple(1))}
      - ${delete('event', 'e1', simple(1))}
      - ${read('event', 'e1', simple(1)).giving('object.deleted', 'fail')}
      - ${get('/events', [stamp('event', 'e1', simple(1))]).giving('object.deleted', 'fail')}
  - name: an id is used again
    exchanges:
      - ${create('event', 'e1', simple(1))}
      - ${delete('event', 'e1', simple(1))}
      - ${create('event', 'e1', simple(2))}
      - ${read('event', 'e1', simple(2))}
    expect: {object.deleted: none, object.read-back: pass}
  - name: an event refers to its program
    exchanges:
      - ${create('program', 'p1', aProgram('tariff'))}
      - ${create('event', 'e1', simple(1))}
    expect: {reference.exists: pass}
  - name: a program from before the capture
    exchanges:
      - ${create('event', 'e1', simple(1))}
    expect: {reference.exists: none}
  - name: a reference to a deleted program is refused
    exchanges:
      - ${create('program', 'p1', aProgram('tariff'))}
      - ${delete('program', 'p1', aProgram('tariff'))}
      - ${refuse('POST /events', simple(1), 400, 'no such program')}
    expect: {reference.exists: fail, reference.refused: pass}
  - name: a reference to a deleted program is stored
    exchanges:
      - ${create('program', 'p1', aProgram('tariff'))}
      - ${delete('program', 'p1', aProgram('tariff'))}
      - ${create('event', 'e1', simple(1))}
    expect: {reference.exists: fail, reference.refused: warn}
  - name: a VEN reports on an event that another has deleted
    exchanges:
      - ${create('event', 'e1', simple(1))}
      - ${delete('event', 'e1', simple(1)).by('bl-1')}
      - ${refuse('POST /reports', aReport('USAGE', [1]), 400, 'no such event').by('ven-1')}
    expect: {reference.exists: warn}
  - name: a second program of one name is refused
    exchanges:
      - ${create('program', 'p1', aProgram('tariff'))}
      - ${refuse('POST /programs', aProgram('tariff'), 409, 'taken')}
    expect: {name.unique: pass}
  - name: a second program of one name is made
    exchanges:
      - ${create('program', 'p1', aProgram('tariff'))}
      - ${create('program', 'p2', aProgram('tariff'))}
    expect: {name.unique: fail}
  - name: a name is free again after a deletion
    exchanges:
      - ${create('program', 'p1', aProgram('tariff'))}
      - ${delete('program', 'p1', aProgram('tariff'))}
      - ${create('program', 'p2', aProgram('tariff'))}
    expect: {name.unique: none}
  - name: a VTN that was wiped starts afresh
    exchanges:
      - ${create('program', 'p1', aProgram('tariff'))}
      - ${create('program', 'p2', aProgram('other'))}
      - ${create('program', 'p1', aProgram('tariff'))}
      - ${create('program', 'p3', aProgram('other'))}
    expect: {name.unique: none}
  - name: a report gives what was asked
    exchanges:
      - "${create('event', 'e1', simple(1).merge({'reportDescriptors': [{'payloadType': 'USAGE'}]}))}"
      - ${create('report', 'r1', aReport('USAGE', [1]))}
    expect: {report.answers-event: pass}
  - name: a report gives something else
    exchanges:
      - "${create('event', 'e1', simple(1).merge({'reportDescriptors': [{'payloadType': 'USAGE'}]}))}"
      - ${create('report', 'r1', aReport('DEMAND', [1]))}
    expect: {report.answers-event: warn}
  - name: a report invents an interval
    exchanges:
      - "${create('event', 'e1', simple(1).merge({'reportDescriptors': [{'payloadType': 'USAGE'}]}))}"
      - >-
        ${create('report', 'r1', aReport('USAGE', [1])).merge({'set': {'request/body/resources/0/intervals/0/id': 7,
        'response/body/resources/0/intervals/0/id': 7}})}
    expect: {report.answers-event: warn}
  - name: a new program is not found by ${method}
    each: {method: "['PUT', 'DELETE']"}
    exchanges:
      - ${create('program', 'p1', aProgram('a'))}
      - "${refuse(method + ' /programs/p1', method == 'PUT' ? aProgram('b') : null, 404, 'none')}"
    expect: {object.kept: fail}
  - name: a listed event is not found
    exchanges:
      - ${get('/events', [stamp('event', 'e1', simple(1))]).by('ven-1')}
      - ${refuse('GET /events/e1', null, 404, 'none').by('ven-2').giving('object.kept', 'none')}
      - ${refuse('GET /events/e1', null, 404, 'none').by('ven-1').giving('object.kept', 'fail')}
  - name: an answer that gridtap injected deletes nothing
    exchanges:
      - ${create('event', 'e1', simple(1))}
      - "${delete('event', 'e1', simple(1)).merge({'injected': 200})}"
      - ${read('event', 'e1', simple(1))}
    expect: {object.deleted: none}
  - name: sets may come back in another order
    let:
      pairs: "[{'type': 'SIMPLE', 'values': [1]}, {'type': 'PRICE', 'values': [2]}]"
      wrote: "simple(1).merge({'targets': ['b', 'a'], 'intervals': [{'id': 0, 'payloads': pairs}]})"
      kept: "simple(1).merge({'targets': ['a', 'b'], 'intervals': [{'id': 0, 'payloads': pairs.reverse()}]})"
    exchanges:
      - ${call('POST /events', wrote, 201, stamp('event', 'e1', kept)).giving('object.read-back', 'pass')}
      - "${call('POST /events', wrote, 201, stamp('event', 'e2', kept.merge({'targets': ['a', 'c']}))).giving('object.read-back', 'fail')}"
  - name: values keep their order
    exchanges:
      - ${call('POST /events', anEvent('PRICE', [1, 2]), 201, stamp('event', 'e1', anEvent('PRICE', [2, 1])))}
    expect: {object.read-back: fail}
  - name: a list holds one name twice
    exchanges:
      - ${get('/vens', [stamp('ven', 'v1', aVen('ven-1', [])), stamp('ven', 'v2', aVen('ven-1', []))])}
    expect: {name.unique: fail}
  - name: resources of two vens may share a name
    exchanges:
      - >-
        ${get('/resources', ['v1', 'v2'].map(ven, stamp('resource', 'r-' + ven, {'resourceName': 'pump', 'venID': ven})))}
    expect: {name.unique: pass}
  - name: a VEN may have to ask for the target of an event that it was listed
    exchanges:
      - "${get('/events?targets=north', [stamp('event', 'e1', simple(1).merge({'targets': ['north']}))]).by('ven-1')}"
      - ${refuse('GET /events/e1', null, 404, 'none').by('ven-1')}
    expect: {object.kept: none}
  - name: an event of p1, a program from before the capture, is not found by an update that names ${pair[0]}
    each: {pair: "[['p1', 'fail'], ['p2', 'none']]"}
    exchanges:
      - ${create('event', 'e1', simple(1))}
      - "${refuse('PUT /events/e1', simple(2).merge({'programID': pair[0]}), 404, 'none')}"
    expect: {object.kept: "${pair[1]}"}
  - name: another client does not find an event that is meant for all
    exchanges:
      - ${create('program', 'p1', aProgram('a')).by('bl-1')}
      - ${create('event', 'e1', simple(1)).by('bl-1')}
      - ${refuse('GET /events/e1', null, 404, 'none').by('ven-1').giving('object.kept', 'inconclusive')}
      - ${get('/events', []).by('ven-1').giving('list.complete', 'inconclusive')}
  - name: one name is served twice, in two answers
    exchanges:
      - ${read('program', 'p1', aProgram('a'))}
      - ${read('program', 'p1', aProgram('a')).giving('name.unique', 'none')}
      - ${read('program', 'p2', aProgram('a')).giving('name.unique', 'fail')}
      - ${get('/programs?skip=2', [stamp('program', 'p3', aProgram('a'))]).giving('name.unique', 'fail')}
