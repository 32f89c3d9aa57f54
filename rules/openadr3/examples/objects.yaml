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
    exchanges:
      - >-
        ${call('POST /events', simple(1).merge({'acme': 1, 'eventName': null, 'reportDescriptors': [{'payloadType':
        'USAGE', 'repeat': 1, 'acme': 2}]}), 201, stamp('event', 'e1', simple(1).merge({'intervalPeriod': {'start':
        '2026-05-21T18:00:00+02:00', 'duration': 'P0Y0M0DT0H60M0S'}, 'reportDescriptors': [{'payloadType': 'USAGE',
        'historical': true}]})))}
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
      - ${refuse('GET /events/e1', null, 404, 'none')}
    expect: {object.kept: none}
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
