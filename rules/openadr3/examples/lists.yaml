# Filters and paging.
examples:
  - name: every filter is met
    exchanges:
      - >-
        ${get('/events?programID=p1&targets=north,south&active=true&limit=1', [stamp('event', 'e1',
        simple(1).merge({'targets': ['north']}))])}
    expect: {list.filters: pass, list.paging: pass}
  - name: an event of another program
    exchanges:
      - ${get('/events?programID=p2', [stamp('event', 'e1', simple(1))])}
    expect: {list.filters: fail}
  - name: an event with other targets
    exchanges:
      - "${get('/events?targets=south', [stamp('event', 'e1', simple(1).merge({'targets': ['north']}))])}"
    expect: {list.filters: fail}
  - name: a finished event among the active
    exchanges:
      - "${get('/events?active=true', [stamp('event', 'e1', simple(1))]).merge({'time': '2026-05-21T17:05:00Z'})}"
    expect: {list.filters: fail}
  - name: an event that repeats for ever is active
    exchanges:
      - >-
        ${get('/events?active=true', [stamp('event', 'e1', simple(1).merge({'duration': 'P9999Y'}))]).merge({'time':
        '2026-05-21T17:05:00Z'})}
    expect: {list.filters: pass}
  - name: a 3.1 report has the program of its event
    exchanges:
      - ${create('event', 'e1', simple(1))}
      - ${get('/reports?programID=p2', [stamp('report', 'r1', aReport('USAGE', [1]))])}
    expect: {list.filters: fail}
  - name: 3.0 targets are pairs, or the object's own name
    exchanges:
      - "${get(at30('/vens?targetType=VEN_NAME&targetValues=a'), [{'venName': 'a'}]).giving('list.filters', 'pass')}"
      - >-
        ${get(at30('/vens?targetType=GROUP&targetValues=a'), [{'venName': 'b', 'targets': [{'type': 'GROUP', 'values':
        ['a']}]}]).giving('list.filters', 'pass')}
      - "${get(at30('/vens?targetType=GROUP&targetValues=a'), [{'venName': 'a'}]).giving('list.filters', 'fail')}"
  - name: more than the limit
    exchanges:
      - ${get('/programs?limit=1', [stamp('program', 'p1', aProgram('p1')), stamp('program', 'p2', aProgram('p2'))])}
    expect: {list.paging: fail}
  - name: a limit of 0 is refused
    exchanges:
      - ${refuse('GET /programs?limit=0', null, 400, 'limit')}
    expect: {list.paging: fail}
  - name: one object twice
    exchanges:
      - ${get('/programs', [stamp('program', 'p1', aProgram('p1')), stamp('program', 'p1', aProgram('p1'))])}
    expect: {list.paging: fail}
  - name: skip is ignored
    exchanges:
      - ${get('/programs?limit=1', [stamp('program', 'p1', aProgram('p1'))])}
      - ${get('/programs?limit=1&skip=1', [stamp('program', 'p1', aProgram('p1'))])}
    expect: {list.paging: fail}
  - name: a write may shift the pages
    exchanges:
      - ${get('/programs?limit=1', [stamp('program', 'p1', aProgram('p1'))])}
      - ${create('program', 'p0', aProgram('p0'))}
      - ${get('/programs?limit=1&skip=1', [stamp('program', 'p1', aProgram('p1'))])}
    expect: {list.paging: pass}
  - name: a new event is left out of /events${pair[0]}
    each:
      pair: >-
        [['', 'fail'], ['?programID=p1', 'fail'], ['?active=true&limit=5', 'fail'],
         ['?programID=p2', 'none'], ['?targets=north', 'none'], ['?skip=1', 'none'], ['?limit=0', 'none']]
    exchanges:
      - ${create('event', 'e1', simple(1))}
      - ${get('/events' + pair[0], [])}
    expect: {list.complete: "${pair[1]}"}
  - name: a new event is listed
    exchanges:
      - ${create('event', 'e1', simple(1))}
      - ${get('/events', [stamp('event', 'e1', simple(1))])}
    expect: {list.complete: pass}
  - name: an event is left out at ${pair[0]}
    each: {pair: "[['2026-05-20T12:00:00Z', 'inconclusive'], ['2026-05-22T12:00:00Z', 'none']]"}
    exchanges:
      - ${create('event', 'e1', simple(1))}
      - "${get('/events', []).merge({'time': pair[0]})}"
    expect: {list.complete: "${pair[1]}"}
  - name: a VEN is not shown the event of its own target
    exchanges:
      - ${login('ven-1', 'ven')}
      - ${create('ven', 'v1', aVen('ven-1', ['north']))}
      - "${create('event', 'e1', simple(1).merge({'targets': ['north', 'south']}))}"
      - ${get('/events?targets=south', []).by('ven-1').giving('list.complete', 'none')}
      - ${get('/events?targets=north', []).by('ven-1').giving('list.complete', 'inconclusive')}
  - name: a new event from ${row[0]} for ${row[1]} is left out
    each:
      row: >-
        [['0001-01-01', 'PT1H', 'fail'], ['0001-01-01', 'PT0S', 'none'],
         ['2026-01-01T00:00:00Z', 'P9999Y', 'fail'], ['2026-01-01T00:00:00Z', 'P1M', 'none']]
    exchanges:
      - "${create('event', 'e1', simple(1).merge({'intervalPeriod': {'start': row[0], 'duration': row[1]}}))}"
      - ${get('/events', [])}
    expect: {list.complete: "${row[2]}"}
  - name: a filter is refused, before and after its program is deleted
    exchanges:
      - ${refuse('GET /events?programID=p1', null, 404, 'none').giving('request.served', 'inconclusive')}
      - ${delete('program', 'p1', aProgram('a'))}
      - ${refuse('GET /events?programID=p1', null, 404, 'none').giving('request.served', 'none')}
