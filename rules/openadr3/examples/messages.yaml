# Requests and responses, one at a time.
examples:
  - name: a good event
    exchanges:
      - ${create('event', 'e1', simple(1))}
    expect: {request.body: pass, response.body: pass, response.status: pass, object.read-back: pass, object.identity: pass}
  - name: an event that starts now
    exchanges:
      - "${create('event', 'e1', simple(1).merge({'intervalPeriod': {'start': '0001-01-01', 'duration': 'P9999Y'}}))}"
    expect: {request.body: pass, response.body: pass}
  - name: a start that is no time is accepted
    exchanges:
      - "${create('event', 'e1', simple(1).merge({'intervalPeriod': {'start': 'tomorrow'}}))}"
    expect: {request.body: fail, request.refused: warn, response.body: fail}
  - name: a missing name is refused
    exchanges:
      - ${refuse('POST /programs', {}, 400, 'no name')}
    expect: {request.body: fail, request.refused: pass, response.problem: pass}
  - name: a missing name is accepted
    others: ignore
    exchanges:
      - ${create('program', 'p1', {})}
    expect: {request.refused: fail}
  - name: a body that is not JSON is refused
    exchanges:
      - ${refuse('POST /programs', '{oops', 400, 'not JSON')}
    expect: {request.body: fail, request.refused: pass}
  - name: a ven is served as a VEN
    exchanges:
      - ${create('ven', 'v1', aVen('ven-1', ['north']))}
    expect: {request.body: pass, response.body: pass}
  - name: a timestamp without a zone
    exchanges:
      - "${read('program', 'p1', aProgram('a').merge({'createdDateTime': '2026-05-20 09:00:01'}))}"
    expect: {response.body: fail}
  - name: a list in a wrapper
    exchanges:
      - "${get('/events', {'events': []})}"
    expect: {response.body: fail}
  - name: a list for one object
    exchanges:
      - ${get('/reports/r1', [])}
    expect: {response.body: fail}
  - name: 200 for a creation
    exchanges:
      - ${call('POST /programs', aProgram('a'), 200, stamp('program', 'p1', aProgram('a')))}
    expect: {response.status: fail}
  - name: 204 for a deletion
    exchanges:
      - ${call('DELETE /programs/p1', null, 204, null)}
    expect: {response.status: fail, response.body: none}
  - name: a 3.1 VTN without /auth/server
    exchanges:
      - ${refuse('GET /auth/server', null, 404, 'none')}
    expect: {response.status: fail, request.operation: pass}
  - name: notifiers and topics
    exchanges:
      - "${get('/notifiers', {'WEBHOOK': true})}"
      - "${get('/notifiers/mqtt/topics/vens/v1/events', {'topics': {'UPDATE': 'u', 'DELETE': 'd'}})}"
    expect: {response.body: pass}
  - name: PATCH
    exchanges:
      - ${refuse('PATCH /events/e1', simple(1), 405, 'no')}
    expect: {request.operation: warn, response.problem: pass}
  - name: a 3.0 path on a 3.1 VTN
    exchanges:
      - ${refuse('GET /vens/v1/resources', null, 404, 'no')}
    expect: {request.operation: warn}
  - name: a problem whose status is a string
    exchanges:
      - "${call('GET /events/e9', null, 404, {'status': '404'})}"
    expect: {response.problem: fail}
  - name: an error page
    exchanges:
      - ${call('GET /events/e9', null, 404, '<html>Not found</html>')}
    expect: {response.problem: fail}
  - name: a redirect
    exchanges:
      - ${call('GET /events', null, 302, null)}
    expect: {response.status: warn}
  - name: a gateway's 503
    exchanges:
      - ${call('GET /events', null, 503, '<html>Later</html>')}
    expect: {response.problem: none, response.status: none}
  - name: a good query
    exchanges:
      - ${get('/events?programID=p1&targets=a&targets=b&active=true&skip=0&limit=50', [])}
    expect: {request.query: pass}
  - name: a limit over 50 is refused
    exchanges:
      - ${refuse('GET /events?limit=51', null, 400, 'limit')}
    expect: {request.query: fail, request.query-refused: pass}
  - name: a negative skip is answered
    exchanges:
      - ${get('/events?skip=-1', [])}
    expect: {request.query: fail, request.query-refused: warn}
  - name: a 3.0 filter in 3.1
    exchanges:
      - ${get('/programs?targetType=GROUP', [stamp('program', 'p1', aProgram('a'))])}
    expect: {request.query: warn, list.filters: none}
  - name: a token
    exchanges:
      - {like: token}
    expect: {token.request: pass, token.response: pass}
  - name: a scope as an array
    exchanges:
      - {like: token, set: {response/body/scope: [read_all]}}
    expect: {token.response: fail}
  - name: another grant type
    exchanges:
      - {like: token, replace: {client_credentials: password}, response: {status: 400, body: {status: 400}}}
    expect: {token.request: fail, response.problem: pass}
  - name: credentials in a Basic header
    exchanges:
      - {like: token, replace: {"&client_id=ven-1&client_secret=s3": ""}, set: {request/headers/authorization: Basic YTpi}}
    expect: {token.request: warn}
  - name: a 3.0 token error is OAuth's, not a problem
    exchanges:
      - {like: token, replace: {3.1.0: 3.0.1}, response: {status: 400, body: {title: Bad}}}
    expect: {token.response: fail, response.problem: none}
  - name: 3.1 need not have a token endpoint
    exchanges:
      - {like: token, response: {status: 501, body: see /auth/server}}
    expect: {response.status: pass, response.problem: none}
  - name: a VTN without webhooks
    exchanges:
      - "${get('/notifiers', {'WEBHOOK': false})}"
    expect: {response.body: fail}
  - name: ${pair[0]} gets ${pair[1]} from a VTN that works
    each:
      pair: "[['GET /vens', 404], ['GET /vens', 400], ['GET /notifiers', 404], ['DELETE /reports/r1', 405], ['GET /reports', 501]]"
    exchanges:
      - ${get('/programs', []).giving('request.served', 'pass')}
      - ${refuse(pair[0], null, pair[1], 'no').giving('request.served', 'fail')}
  - name: a 404 under a base path that has never worked
    exchanges:
      - ${refuse('GET /vens', null, 404, 'no')}
    expect: {request.served: inconclusive}
  - name: a 404 for an unknown object is proper
    exchanges:
      - ${get('/programs', [])}
      - ${refuse('GET /events/e9', null, 404, 'no').giving('request.served', 'none')}
      - ${refuse('PUT /events/e9', simple(1), 404, 'no').giving('request.served', 'none').giving('enum.valid-accepted', 'none')}
  - name: a good program gets ${code}
    each: {code: "[400, 409, 415, 422]"}
    exchanges:
      - ${refuse('POST /programs', aProgram('a'), code, 'no')}
    expect: {request.served: inconclusive}
  - name: a name that a list has shown explains a 409
    exchanges:
      - ${get('/programs', [stamp('program', 'p1', aProgram('a'))])}
      - ${refuse('POST /programs', aProgram('a'), 409, 'no').giving('request.served', 'none').giving('name.unique', 'pass')}
  - name: a client comes back ${pair[1]} s after Retry-After ${pair[0]}
    each:
      pair: >-
        [['30', '10', 'warn'], ['30', '31', 'pass'],
         ['Wed, 20 May 2026 09:00:30 GMT', '10', 'warn'], ['Wed, 20 May 2026 09:00:30 GMT', '30', 'pass'], ['soon', '10', 'none']]
    exchanges:
      - >-
        ${refuse('GET /events', null, 503, 'busy').by('ven-1')
        .merge({'time': '2026-05-20T09:00:00Z', 'injected': 503, 'set': {'response/headers/retry-after': pair[0]}})}
      - "${get('/events', []).by('ven-2').merge({'time': '2026-05-20T09:00:05Z'}).giving('request.retry-after', 'none')}"
      - "${get('/programs', []).by('ven-1').merge({'time': '2026-05-20T09:00:' + pair[1] + 'Z'}).giving('request.retry-after', pair[2])}"
  - name: a request that was on its way owes no wait
    exchanges:
      - "${refuse('GET /events', null, 429, 'busy').merge({'took_ms': 3000, 'set': {'response/headers/retry-after': '30'}})}"
      - ${get('/events', [])}
    expect: {request.retry-after: none}
  - name: a VTN notifies again too soon
    exchanges:
      - "${notify('CREATE', simple(1), 429).merge({'set': {'response/headers/retry-after': '30'}})}"
      - ${notify('CREATE', simple(1), 200)}
    expect: {request.retry-after: warn}
