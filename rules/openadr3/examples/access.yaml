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
  - name: a VEN grants itself a target by an update
    let:
      ven: "{'objectType': 'VEN_VEN_REQUEST', 'venName': 'a', 'targets': ['north']}"
    exchanges:
      - ${read('ven', 'v1', ven)}
      - ${update('ven', 'v1', ven).giving('privacy.self-granted', 'pass')}
      - "${update('ven', 'v1', ven.merge({'targets': ['north', 'south']})).giving('privacy.self-granted', 'fail')}"
  - name: a VEN without a ven sees a targeted event
    let:
      event: "simple(1).merge({'targets': ['north']})"
    exchanges:
      - ${login('ven-1', 'ven')}
      - ${create('event', 'e1', event)}
      - ${get('/vens', []).by('ven-1')}
      - ${read('event', 'e1', event).by('ven-1').giving('privacy.targets', 'fail')}
      - ${create('ven', 'v1', aVen('ven-1', ['north']))}
      - ${read('event', 'e1', event).by('ven-1').giving('privacy.targets', 'pass')}
  - name: a VEN deletes another's ven, and makes one in another's name
    others: ignore
    exchanges:
      - ${login('ven-1', 'ven')}
      - ${create('ven', 'v1', aVen('ven-1', []))}
      - ${create('ven', 'v2', aVen('ven-2', []))}
      - ${call('DELETE /vens/v2', null, 204, null).by('ven-1').giving('privacy.own-objects', 'fail')}
      - ${create('ven', 'v3', aVen('ven-3', [])).by('ven-1').giving('privacy.own-objects', 'fail')}
  - name: a declared VEN deletes a program
    facts: {ven_clients: [ven-1]}
    exchanges:
      - {like: token}
      - ${delete('program', 'p1', aProgram('a')).by('ven-1')}
    expect: {auth.scope: fail}
  - name: a token with the scopes ${pair[0]} writes an event
    each:
      pair: >-
        [['api://vtn/write_events', 'none'], ['vtn:read_all,vtn:write_events', 'none'],
         ['openid vtn.write_reports', 'fail'], ['vtn-write_reports', 'fail'], ['read_all operator', 'inconclusive']]
    exchanges:
      - {like: token, set: {response/body/scope: "${pair[0]}"}}
      - ${create('event', 'e1', simple(1)).by('ven-1')}
    expect: {auth.scope: "${pair[1]}"}
  - name: 403 with "${pair[0]}"
    each:
      pair: >-
        [['JWT signature is not valid', 'warn'], ['Not authenticated', 'warn'], ['Signature verification failed', 'warn'],
         ['invalid scope in token', 'none'], ['the token grants no access to an unknown program', 'none'], ['not yours', 'none']]
    exchanges:
      - ${refuse('GET /events', null, 403, pair[0]).by('somebody')}
    expect: {auth.unauthorized: "${pair[1]}"}
  - name: an expired token gets ${pair[0]}
    each: {pair: "[[200, [], 'warn'], [401, {'status': 401}, 'pass']]"}
    exchanges:
      - {like: token, set: {response/body/expires_in: 60}}
      - "${call('GET /events', null, pair[0], pair[1]).by('ven-1').merge({'time': '2026-05-20T12:00:00Z'})}"
    expect: {auth.token-checked: "${pair[2]}"}
  - name: a VTN that uses tokens takes a write without one
    exchanges:
      - ${create('program', 'p1', aProgram('a')).giving('auth.token-checked', 'none')}
      - ${create('program', 'p2', aProgram('b')).by('bl-1')}
      - ${create('program', 'p3', aProgram('c')).giving('auth.token-checked', 'warn')}
  - name: a declared VEN is known by its JWT
    facts: {ven_clients: [ven-1]}
    exchanges:
      - "${create('event', 'e1', simple(1)).by('jwt').merge({'jwts': {'token-of-jwt': {'claims': {'sub': 'ven-1'}}}})}"
    expect: {auth.scope: fail}
  - name: a VEN's event may be refused as a bad request
    exchanges:
      - ${login('ven-1', 'ven')}
      - ${create('program', 'p1', aProgram('a'))}
      - ${refuse('POST /events', simple(1), 400, 'refused').by('ven-1')}
    expect: {enum.valid-accepted: none}
