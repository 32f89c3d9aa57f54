# Telling OpenADR from other traffic, and one version from the other.
examples:
  - name: a lone ${lone.request.method} ${lone.request.url} is recognised
    each:
      lone:
        - "call('POST ' + atRoot('/programs'), aProgram('a'), 201, aProgram('a').merge({'id': '1'}))"
        - "call('POST ' + atRoot('/events'), simple(1), 201, simple(1).merge({'id': '1'}))"
        - "get('https://vtn.example/events/e1', stamp('event', 'e1', {'programID': 'p1'}))"
        - get(atRoot('/events?programID=p1'), [])
        - get(atRoot('/reports'), [stamp('report', 'r1', aReport('USAGE', [1]))])
        - get(atRoot('/vens?venName=site'), [])
        - "get(atRoot('/auth/server'), {'tokenURL': 'https://auth.example/token'})"
    named: false
    exchanges: ["${lone}"]
    expect: {response.body: pass}
  - name: an ordinary ${other.request.method} ${other.request.url} is left alone
    each:
      other:
        - "get(atRoot('/events'), [{'id': 1, 'eventName': 'Concert', 'duration': 90}])"
        - get(atRoot('/events'), [])
        - get(atRoot('/vens'), [])
        - get(atRoot('/vens/4/resources'), [])
        - "get(atRoot('/programs'), [{'id': 'x7', 'programName': 'Silver', 'retailerName': 'Shop'}])"
        - refuse('GET ' + atRoot('/reports?eventID=5'), null, 404, 'gone')
        - get('https://git.example/repos/someone/openadr3/events', [])
        - get('https://git.example/openadr3-tools/events', [])
        - get('https://git.example/repos/someone/openadr-3.1.0/events', [])
        - >-
          get('https://docs.example/guide/events', '<pre>{"payloadDescriptors": []}</pre>')
        - "get('https://git.example/openadr3/events', [{'actor': 'someone'}])"
        - "call('POST https://git.example/repos/someone/openadr3/issues', {'title': 'typo'}, 201, {})"
        - "{'like': 'token', 'replace': {'/openadr3/3.1.0': ''}, 'set': {'response/body/scope': 'read_all'}}"
        - "get(atRoot('/reports?eventID=3'), [{'eventID': 3, 'total': 12}])"
        - "get(atRoot('/programs/7'), {'id': 7, 'programName': 'Yoga'})"
        - "call('POST ' + atRoot('/programs'), {'programName': 'Loyalty', 'points': 5}, 200, {'ok': true})"
        - "call('POST ' + atRoot('/events'), {'objectType': 'invoice', 'operation': 'CREATE', 'object': {}}, 200, null)"
        - "call('POST ' + atRoot('/hooks'), {'objectType': 'SUBSCRIPTION', 'operation': 'RENEWED', 'objectId': 4}, 200, null)"
        - "call('POST ' + atRoot('/reports'), {'eventID': '5', 'clientName': 'Acme', 'notes': 'late'}, 201, {'ok': true})"
        - "get(atRoot('/events?page=1'), [{'programID': 3, 'intervals': [5, 10]}])"
        - "get(atRoot('/events?page=2'), {'data': [{'programID': 4, 'createdDateTime': '2026-01-01'}]})"
        - "get(atRoot('/events?page=3'), [{'objectType': 'EVENT', 'createdDateTime': '2026-01-01', 'title': 'Concert'}])"
        - "get(atRoot('/subscriptions/1'), {'plan': 'gold', 'intervalPeriod': 'month'})"
        - get(atRoot('/reports?eventID=4'), 'seat,price')
        - refuse('GET ' + atRoot('/subscriptions/9'), null, 404, 'gone')
        - get('https://shop.example/ping?echo=hello', 'pong')
        - "{'like': 'token', 'request': {'method': 'POST', 'url': atRoot('/auth/token')}}"
    named: false
    exchanges: ["${other}"]
    expect: {response.status: none, webhook.notification: none, webhook.echo-answered: none}
  - name: naming the pack does not claim another API's objects
    exchanges:
      - "${get(atRoot('/events'), [{'id': 1, 'title': 'Concert'}]).giving('response.body', 'none')}"
      - ${get(atRoot('/events'), []).giving('response.body', 'pass')}
  - name: a base path that has spoken OpenADR is remembered
    named: false
    exchanges:
      - ${get(atRoot('/events'), [stamp('event', 'e1', simple(1))])}
      - ${call('GET ' + atRoot('/reports/9'), null, 404, 'gone').giving('response.problem', 'fail')}
      - ${get('https://vtn.example/blog/events', []).giving('response.body', 'none')}
  - name: a default that the VTN fills in shows 3.0, which allows one price
    named: false
    exchanges:
      - "${call('POST ' + atRoot('/programs'), aProgram('a'), 201, stamp('program', 'p1', aProgram('a').merge({'country': null})))}"
      - ${refuse('POST ' + atRoot('/events'), anEvent('PRICE', [1, 2]), 400, 'one only')}
    expect: {enum.request-valid: fail}
  - name: a client's 3.0 targets do not change a 3.1 VTN
    named: false
    exchanges:
      - "${get(atRoot('/events'), [stamp('event', 'e1', {'programID': 'p1', 'targets': ['north']})])}"
      - >-
        ${refuse('POST ' + atRoot('/events'), simple(1).merge({'targets': [{'type': 'GROUP', 'values': ['north']}]}),
        400, 'targets')}
    expect: {request.body: fail, request.refused: pass}
  - name: a minimal object does not claim the rest of its API
    named: false
    exchanges:
      - "${call('POST ' + atRoot('/programs'), aProgram('a'), 201, aProgram('a').merge({'id': 'x7'}))}"
      - ${call('DELETE ' + atRoot('/subscriptions/4'), null, 204, null).giving('response.status', 'none')}
  - name: a property of ${pair[0]} that is handed back does not settle the version
    each:
      pair: >-
        [['3.0', {'retailerName': 'Power Co'}, ['north']], ['3.1', {'attributes': []}, [{'type': 'GROUP', 'values': ['north']}]]]
    let:
      program: aProgram('a').merge(pair[1])
      event: "simple(1).merge({'targets': pair[2]})"
    exchanges:
      - ${call('POST ' + atRoot('/programs'), program, 201, stamp('program', 'p1', program))}
      - ${call('POST ' + atRoot('/events'), event, 201, stamp('event', 'e1', event))}
    expect: {request.body: pass, response.body: pass}
  - name: a null that the client wrote does not settle the version
    let:
      program: "aProgram('a').merge({'country': null})"
      event: "simple(1).merge({'targets': ['north']})"
    exchanges:
      - ${call('POST ' + atRoot('/programs'), program, 201, stamp('program', 'p1', program))}
      - ${get(atRoot('/programs'), [stamp('program', 'p1', program)])}
      - ${call('POST ' + atRoot('/events'), event, 201, stamp('event', 'e1', event))}
    expect: {request.body: pass, response.body: pass}
  - name: scopes from ${issuer} show 3.1
    each: {issuer: "[atRoot('/auth/token'), 'https://login.example/oauth2/token']"}
    exchanges:
      - "${login('ven-1', 'ven').merge({'replace': {'https://vtn.example/openadr3/3.1.0/auth/token': issuer}})}"
      - ${get(atRoot('/events'), [stamp('event', 'e1', simple(1)).without('objectType')]).by('ven-1')}
    expect: {response.body: fail}
  - name: what the VTN serves outranks a gateway's version in the path
    exchanges:
      - "${get('https://vtn.example/api/v3.0/events', [stamp('event', 'e1', {'programID': 'p1', 'targets': ['north']})])}"
    expect: {response.body: pass}
  - name: a fact outranks the path
    facts: {openadr_version: "3.0"}
    exchanges:
      - "${refuse('POST /events', {'programID': 'p1'}, 400, 'no intervals')}"
    expect: {request.body: fail}
  - name: a long notification may start with its object
    named: false
    let:
      event: stamp('event', 'e1', simple(1))
    exchanges:
      - >-
        ${call('POST https://ven.example/hook', '{"object": {"note": "' + 'x'.repeat(9000) + '", ' + toJson(event).substring(1, size(toJson(event)))
        + ', "objectType": "EVENT", "operation": "CREATE"}', 200, null)}
    expect: {webhook.notification: pass}
  - name: a callback may end in /events
    exchanges:
      - "${notify('CREATE', simple(1), 200).merge({'replace': {'/hook': '/events'}})}"
    expect: {webhook.notification: pass, request.body: none}
