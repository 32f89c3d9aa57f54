# What the examples are made of. Paths are under a 3.1 base unless they are whole URLs.
tables:
  stamps: {createdDateTime: "2026-05-20T09:00:01Z", modificationDateTime: "2026-05-20T09:00:01Z"}
  hour: {start: "2026-05-21T16:00:00Z", duration: PT1H}
  scopes:
    bl: read_all write_programs write_events write_vens
    ven: read_targets read_ven_objects write_reports write_vens write_subscriptions

functions:
  at30(path): "'https://vtn.example/openadr3/3.0.1' + path"
  atRoot(path): "'https://vtn.example/api' + path"
  # `line` is a method and a path or URL.
  call(line, body, code, reply):
    let:
      parts: line.split(' ')
    result:
      request:
        method: parts[0]
        url: "parts[1].startsWith('/') ? 'https://vtn.example/openadr3/3.1.0' + parts[1] : parts[1]"
        headers: {content-type: "body == null ? null : 'application/json'"}
        body: body
      response: {status: code, headers: {content-type: "'application/json'"}, body: reply}
  get(path, reply): call('GET ' + path, null, 200, reply)
  refuse(line, body, code, detail): "call(line, body, code, {'status': code, 'detail': detail})"
  stamp(subject, id, body): >-
    tables.stamps.merge(subject in ['program', 'event'] ? {} : {'clientID': 'ven-1'})
    .merge(body).merge({'id': id, 'objectType': subject.upperAscii()})
  create(subject, id, body): call('POST /' + subject + 's', body, 201, stamp(subject, id, body))
  update(subject, id, body): call('PUT /' + subject + 's/' + id, body, 200, stamp(subject, id, body))
  read(subject, id, body): get('/' + subject + 's/' + id, stamp(subject, id, body))
  delete(subject, id, body): call('DELETE /' + subject + 's/' + id, null, 200, stamp(subject, id, body))
  by(made, holder): >-
    made.merge({'request': made.request.merge({'headers': made.request.headers.merge({'authorization': 'Bearer token-of-' + holder})})})
  giving(made, rule, outcome): "made.merge({'expect': made.expect.merge({rule: outcome})})"
  login(client, role): >-
    {'like': 'token', 'replace': {'ven-1': client},
     'set': {'response/body/access_token': 'token-of-' + client, 'response/body/scope': tables.scopes[role]}}

  aProgram(name): "{'programName': name}"
  anEvent(name, values): >-
    {'programID': 'p1', 'intervalPeriod': tables.hour, 'intervals': [{'id': 0, 'payloads': [{'type': name, 'values': values}]}]}
  simple(level): anEvent('SIMPLE', [level])
  aReport(name, values): >-
    {'eventID': 'e1', 'clientName': 'site', 'resources': [{'resourceName': 'meter', 'intervals': anEvent(name, values).intervals}]}
  aVen(client, targets): "{'objectType': 'BL_VEN_REQUEST', 'clientID': client, 'venName': client, 'targets': targets}"
  aSubscription(target): >-
    {'clientName': 'site', 'objectOperations': [
      {'objects': ['EVENT'], 'operations': ['CREATE'], 'callbackUrl': target, 'bearerToken': 'token-of-hook'}]}
  subscribe(): create('subscription', 's1', aSubscription('https://ven.example/hook'))
  echo(path, code, reply): call('GET https://ven.example' + path + '?echo=k3x9', null, code, reply)
  notify(operation, event, code): >-
    call('POST https://ven.example/hook', {'objectType': 'EVENT', 'operation': operation, 'object': stamp('event', 'e1', event)}, code, null)
    .by('hook')

samples:
  token:
    request:
      method: POST
      url: https://vtn.example/openadr3/3.1.0/auth/token
      headers: {content-type: application/x-www-form-urlencoded}
      body: grant_type=client_credentials&client_id=ven-1&client_secret=s3
    response:
      status: 200
      headers: {content-type: application/json}
      body: {access_token: token-of-ven-1, token_type: Bearer}
