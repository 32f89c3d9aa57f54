# Scopes and object privacy.
examples:
  - name: no token gets 401
    exchanges:
      - ${refuse('GET /events', null, 401, 'no token')}
    expect: {auth.unauthorized: pass}
  - name: a bad token gets 403
    exchanges:
      - ${refuse('GET /events', null, 403, 'The token is invalid').by('nobody')}
    expect: {auth.unauthorized: warn}
  - name: a VEN may not write an event
    exchanges:
      - ${login('ven-1', 'ven')}
      - ${refuse('POST /events', simple(1), 403, 'scope').by('ven-1')}
    expect: {auth.scope: pass, auth.unauthorized: none}
  - name: a VEN writes an event
    exchanges:
      - ${login('ven-1', 'ven')}
      - ${create('event', 'e1', simple(1)).by('ven-1')}
    expect: {auth.scope: fail}
  - name: a VEN sees its own target
    exchanges:
      - ${login('ven-1', 'ven')}
      - ${create('ven', 'v1', aVen('ven-1', ['north']))}
      - "${get('/events', [stamp('event', 'e1', simple(1).merge({'targets': ['north']}))]).by('ven-1')}"
    expect: {privacy.targets: pass}
  - name: a VEN sees another's event
    exchanges:
      - ${login('ven-1', 'ven')}
      - ${create('ven', 'v1', aVen('ven-1', ['north']))}
      - "${get('/events', [stamp('event', 'e1', simple(1).merge({'targets': ['south']}))]).by('ven-1')}"
    expect: {privacy.targets: fail}
  - name: a VEN sees another's event with its targets hidden
    exchanges:
      - ${login('ven-1', 'ven')}
      - ${create('ven', 'v1', aVen('ven-1', ['north']))}
      - "${create('event', 'e1', simple(1).merge({'targets': ['south']}))}"
      - ${read('event', 'e1', simple(1)).by('ven-1')}
    expect: {privacy.targets: fail, object.read-back: pass}
  - name: a VEN learns another's target
    exchanges:
      - ${login('ven-1', 'ven')}
      - ${create('ven', 'v1', aVen('ven-1', ['north']))}
      - "${get('/events', [stamp('event', 'e1', simple(1).merge({'targets': ['north', 'south']}))]).by('ven-1')}"
    expect: {privacy.targets: fail}
  - name: a resource grants a target too
    exchanges:
      - ${login('ven-1', 'ven')}
      - ${create('ven', 'v1', aVen('ven-1', ['north']))}
      - >-
        ${create('resource', 'r1', {'objectType': 'BL_RESOURCE_REQUEST', 'clientID': 'ven-1', 'venID': 'v1',
        'resourceName': 'pump', 'targets': ['south']})}
      - "${get('/events?targets=south', [stamp('event', 'e1', simple(1).merge({'targets': ['south']}))]).by('ven-1')}"
    expect: {privacy.targets: pass}
  - name: a ven from before the capture may have resources
    exchanges:
      - ${login('ven-1', 'ven')}
      - ${update('ven', 'v1', aVen('ven-1', ['north']))}
      - "${get('/events', [stamp('event', 'e1', simple(1).merge({'targets': ['south']}))]).by('ven-1')}"
    expect: {privacy.targets: inconclusive}
  - name: business logic grants a target out of sight
    exchanges:
      - "${create('ven', 'v1', {'objectType': 'VEN_VEN_REQUEST', 'venName': 'ven-1'}).by('ven-1')}"
      - "${read('event', 'e1', simple(1).merge({'targets': ['south']})).by('ven-1').giving('privacy.targets', 'inconclusive')}"
      - ${read('ven', 'v1', aVen('ven-1', ['south'])).by('ven-1')}
      - "${read('event', 'e1', simple(1).merge({'targets': ['south']})).by('ven-1').giving('privacy.targets', 'pass')}"
  - name: nothing is known of the VEN's targets
    exchanges:
      - ${login('ven-1', 'ven')}
      - "${get('/events', [stamp('event', 'e1', simple(1).merge({'targets': ['south']}))]).by('ven-1')}"
    expect: {privacy.targets: none}
  - name: business logic sees everything
    exchanges:
      - ${login('ven-1', 'ven')}
      - ${create('ven', 'v1', aVen('ven-1', ['north']))}
      - ${login('bl-1', 'bl')}
      - "${get('/events', [stamp('event', 'e1', simple(1).merge({'targets': ['south']}))]).by('bl-1')}"
    expect: {privacy.targets: none}
  - name: a VEN reads its own ven, and another's
    exchanges:
      - ${login('ven-1', 'ven')}
      - ${create('ven', 'v1', aVen('ven-1', ['north']))}
      - ${read('ven', 'v1', aVen('ven-1', ['north'])).by('ven-1').giving('privacy.own-objects', 'pass')}
      - ${read('ven', 'v2', aVen('ven-2', [])).by('ven-1').giving('privacy.own-objects', 'fail')}
  - name: a VEN's own targets are dropped
    exchanges:
      - >-
        ${call('POST /vens', {'objectType': 'VEN_VEN_REQUEST', 'venName': 'a', 'targets': ['north']}, 201, stamp('ven',
        'v1', {'venName': 'a'}))}
    expect: {privacy.self-granted: pass, object.read-back: pass}
  - name: a VEN's own targets are kept
    exchanges:
      - "${create('ven', 'v1', {'objectType': 'VEN_VEN_REQUEST', 'venName': 'a', 'targets': ['north']})}"
    expect: {privacy.self-granted: fail}
