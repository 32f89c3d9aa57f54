# Fills the matrix against a VTN. Each object is deleted as soon as its cells are done.
tables:
  # The test document's own values for SIMPLE.
  simpleValues:
    valid: [[0], [1], [2], [3]]
    too-many: [[0, 1, 2, 3]]
    out-of-range: [[999], [4], [1.4], [2.5], [-1], [-2], [-3]]
    wrong-type: [["0"], ["1"], ["2"], ["3"], [three], [five]]
  goodValues: {number: 0.5, string: gridtap, boolean: true, point: {x: 1, y: 2}, any: 21}
  wrongValues: {integer: "1", number: "0.5", string: 1, boolean: "true", point: 1, any: null}

let:
  isLater: saved.version == '3.1'
  label: "'gridtap-' + run.id"
  period: {start: "formatTime(run.now + 366 * 86400, '%Y-%m-%dT00:00:00Z', 'UTC')", duration: "'PT1H'"}

functions:
  # Good numbers lie on the edges of their range: the top for `valid`, the bottom for `lowest`.
  valueFor(row, class): >-
    class == 'wrong-type' ? tables.wrongValues[row.of]
    : class == 'out-of-range' ? (has(row.length) ? 'x'.repeat(row.length + 1) : (row.max + 1).orValue(row.min - 1))
    : has(row.sample) ? row.sample
    : has(row.listed) ? tables.names[row.listed][0]
    : class == 'lowest' && row.of in ['integer', 'number'] ? row.min.orValue(-1)
    : row.max.orValue(tables.goodValues[row.of])
  valuesFor(row, class, packing): >-
    cel.bind(value, valueFor(row, class),
      range(class == 'too-many' ? mostOf(row, packing) + 1 : max(tables.counts[row.count].least, 1)).map(i, value))
  hintFor(row, class): >-
    class == 'too-many' && row.count == 'series' ? 'holding 2 values in 3.0, or 8761 in 3.1'
    : class == 'out-of-range' && has(row.length) ? 'holding a string of ' + string(row.length + 1) + ' characters'
    : toJson(valuesFor(row, class, false))
  cellsOf(subject, name): >-
    tables.matrix.actions.flatMap(action, (['valid'] + (action in ['create', 'update'] ? faultsFor(typesOf(subject)[name]) : []))
      .map(class, cellId(subject + 's.' + action, name, class)))
  allCellsOf(subject): typesOf(subject).flatMap(name, cellsOf(subject, name))
  pairFor(subject, name, class): >-
    [{'type': name, 'values': valuesFor(typesOf(subject)[name], class, isLater && !literal)}]

  # `tag` makes the object's name unique, and lets a list find it.
  objectFor(subject, pairs, tag): >-
    cel.bind(intervals, [{'id': 0, 'payloads': pairs}],
      subject == 'event' ? {'programID': saved.program, 'eventName': tag, 'intervalPeriod': period, 'intervals': intervals}
      : subject == 'report' ? {
          'eventID': saved.event, 'clientName': label,
          'resources': [{'resourceName': label, 'intervalPeriod': period, 'intervals': intervals}]
        }.merge(isLater ? {} : {'programID': saved.program})
      : subject == 'program' ? {'programName': tag}.merge(size(pairs) > 0 ? {'attributes': pairs, 'targets': [tag]} : {})
      : subject == 'ven' ? {'venName': tag, 'attributes': pairs}
        .merge(isLater ? {'objectType': 'BL_VEN_REQUEST', 'clientID': tag} : {})
      : {'resourceName': tag, 'venID': saved.ven, 'attributes': pairs}
        .merge(isLater ? {'objectType': 'BL_RESOURCE_REQUEST', 'clientID': label} : {}))
  pathFor(subject): "(subject == 'resource' && !isLater ? '/vens/' + saved.ven : '') + '/' + subject + 's'"
  queryFor(subject, tag): >-
    subject == 'program' ? {'targets': tag}
    : subject == 'event' ? {'programID': saved.program}
    : subject == 'report' ? {'eventID': saved.event}
    : {subject + 'Name': tag}
  headersFor(subject): >-
    cel.bind(held, subject == 'report' ? saved.venToken.orValue(saved.token) : saved.token,
      held == null ? {} : {'authorization': 'Bearer ' + held})
  # The object that a POST made, as the path that deletes it.
  made(subject): "succeeded ? {'subject': subject, 'path': pathFor(subject) + '/' + urlEncode(string(received.id))} : null"
  obstacle(subject, name): >-
    !isLater && has(typesOf(subject)[name].since) ? name + ' is new in OpenADR 3.1'
    : subject == 'report' && saved.event == null ? 'the VTN refused the event that reports must refer to'
    : subject == 'resource' && saved.ven == null ? 'the VTN refused the ven that resources must belong to'
    : saved.forbidden != subject ? null
    : subject == 'report' ? 'this client may not write reports; set ven_client_id and ven_client_secret'
    : 'this client may not write ' + subject + 's'

drive:
  writes: creates, changes and deletes programs, events, reports, vens and resources, some with bad values
  steps:
    - name: take the version from the fact or the path
      save:
        token: run.token
        version: >-
          facts.openadr_version.substring(0, 3).orValue(versionIn(url(run.target).path))
    - name: ask for the token endpoint, which only 3.1 has
      given: saved.version != '3.0'
      send: {method: GET, path: /auth/server}
      save:
        version: "saved.version.orValue(has(received.tokenURL) ? '3.1' : '3.0')"
        tokenUrl: received.tokenURL
      stop: "exchange.answered ? null : 'the VTN did not answer'"

    # Without credentials it tries ones that suit the sandbox, and goes on without a token if they fail.
    - name: get a token
      given: run.token == null
      send:
        method: POST
        path: /auth/token
        form:
          grant_type: client_credentials
          client_id: ${run.client_id.orValue('bl-gridtap')}
          client_secret: ${run.client_secret.orValue('gridtap')}
      save: {token: received.access_token}
      stop: >-
        has(received.access_token) || (run.client_id == null && exchange.answered) ? null
        : 'the VTN gave no token; check --client-id and --client-secret, or get one from '
          + saved.tokenUrl.orValue('its authorisation server') + ' and pass --token'
    - name: get a VEN's token, for reports
      given: facts.ven_client_id != null || (run.token == null && run.client_id == null && saved.token != null)
      send:
        method: POST
        path: /auth/token
        form:
          grant_type: client_credentials
          client_id: ${facts.ven_client_id.orValue('ven-gridtap')}
          client_secret: ${facts.ven_client_secret.orValue('gridtap')}
      save: {venToken: received.access_token}

    - name: create the program that events refer to
      send: {method: POST, path: /programs, headers: "${headersFor('program')}", json: "${objectFor('program', [], label)}"}
      save: {program: "succeeded ? string(received.id) : null"}
      stop: >-
        succeeded && has(received.id) ? null
        : status in [401, 403] ? 'the VTN does not let this client create a program; '
          + 'pass the --client-id and --client-secret, or --token, of business logic'
        : 'the VTN did not create a program; does --target end in its base path?'
    # These stand inside steps that send nothing, so that their cases do not count as sent.
    - name: prepare for reports
      covers: allCellsOf('report')
      then:
        - name: create the event that reports refer to
          send:
            method: POST
            path: /events
            headers: ${headersFor('event')}
            json: ${objectFor('event', pairFor('event', 'SIMPLE', 'lowest'), label)}
          save: {event: "succeeded ? string(received.id) : null"}
    - name: prepare for resources
      covers: allCellsOf('resource')
      then:
        - name: create the ven that resources belong to
          send: {method: POST, path: /vens, headers: "${headersFor('ven')}", json: "${objectFor('ven', [], label)}"}
          save: {ven: "succeeded ? string(received.id) : null"}

    - name: ${subject} with ${name}
      each: {subject: tables.matrix.kinds, name: typesOf(subject)}
      let:
        tag: label + '-' + name
        headers: headersFor(subject)
      covers: cellsOf(subject, name)
      skip: obstacle(subject, name)
      send:
        method: POST
        path: ${pathFor(subject)}
        headers: ${headers}
        json: ${objectFor(subject, pairFor(subject, name, 'valid'), tag)}
      save:
        made: made(subject)
        forbidden: "status == 403 ? subject : null"
      then:
        - name: read it
          given: saved.made != null
          send: {method: GET, path: "${saved.made.path}", headers: "${headers}"}
        - name: list it
          given: saved.made != null
          send: {method: GET, path: "${pathFor(subject)}", query: "${queryFor(subject, tag)}", headers: "${headers}"}
        # The good values go last, so that a VTN that takes bad ones still ends with a sound object.
        - name: "update it: ${tables.classes[class].orValue('valid')}"
          each: {class: "faultsFor(typesOf(subject)[name]) + ['lowest']"}
          given: saved.made != null
          send:
            method: PUT
            path: ${saved.made.path}
            headers: ${headers}
            json: ${objectFor(subject, pairFor(subject, name, class), tag)}
        - name: delete it
          given: saved.made != null
          send: {method: DELETE, path: "${saved.made.path}", headers: "${headers}"}
          save: {made: "null"}
        - name: "create another: ${tables.classes[class]}"
          each: {class: "faultsFor(typesOf(subject)[name])"}
          given: saved.forbidden != subject
          send:
            method: POST
            path: ${pathFor(subject)}
            headers: ${headers}
            json: ${objectFor(subject, pairFor(subject, name, class), tag)}
          save: {made: made(subject)}
          then:
            - name: delete what should have been refused
              given: saved.made != null
              send: {method: DELETE, path: "${saved.made.path}", headers: "${headers}"}
              save: {made: "null"}

    - name: event with SIMPLE ${toJson(values)}
      each: {class: tables.simpleValues, values: "tables.simpleValues[class]"}
      covers: cellId('events.create', 'SIMPLE', class)
      send:
        method: POST
        path: /events
        headers: ${headersFor('event')}
        json: "${objectFor('event', [{'type': 'SIMPLE', 'values': values}], label + '-SIMPLE')}"
      save: {made: made('event')}
      then:
        - name: delete it
          given: saved.made != null
          send: {method: DELETE, path: "${saved.made.path}", headers: "${headersFor('event')}"}
          save: {made: "null"}

    - name: go beyond the matrix, for the other rules
      given: run.everything
      then:
        - name: create a second program of the same name
          send:
            method: POST
            path: /programs
            headers: ${headersFor('program')}
            json: ${objectFor('program', [], label)}
          save: {twin: "succeeded ? string(received.id) : null"}
        - name: create a program without a name
          send: {method: POST, path: /programs, headers: "${headersFor('program')}", json: {}}
          save: {nameless: "succeeded ? string(received.id) : null"}
        - name: list programs with ${toJson(query)}
          each: {query: "[{'limit': 0}, {'limit': 1}, {'skip': 1, 'limit': 1}, {'limit': 51}]"}
          send: {method: GET, path: /programs, query: "${query}", headers: "${headersFor('program')}"}
        - name: list the events of no program
          send: {method: GET, path: /events, query: {programID: "${label}"}, headers: "${headersFor('event')}"}
        - name: create a program to change and delete
          send:
            method: POST
            path: /programs
            headers: ${headersFor('program')}
            json: ${objectFor('program', [], label + '-old')}
          save: {made: made('program'), brief: "succeeded ? string(received.id) : null"}
          then:
            - name: ${method} it
              each: {method: "['PUT', 'GET', 'DELETE', 'GET']"}
              given: saved.made != null
              send:
                method: ${method}
                path: ${saved.made.path}
                headers: ${headersFor('program')}
                json: "${method == 'PUT' ? objectFor('program', [], label + '-new') : null}"
            - name: create an event in it
              given: saved.made != null
              send:
                method: POST
                path: /events
                headers: ${headersFor('event')}
                json: "${objectFor('event', [], label + '-orphan').merge({'programID': saved.brief})}"
              save: {made: made('event')}

  cleanup:
    - name: delete the last object
      given: saved.made != null
      send: {method: DELETE, path: "${saved.made.path}", headers: "${headersFor(saved.made.subject)}"}
    - name: delete ${entry[0]} ${entry[1]}
      each:
        entry: >-
          [['ven', saved.ven], ['event', saved.event],
           ['program', saved.twin], ['program', saved.nameless], ['program', saved.program]]
      given: entry[1] != null
      send: {method: DELETE, path: "/${entry[0]}s/${urlEncode(entry[1])}", headers: "${headersFor(entry[0])}"}
