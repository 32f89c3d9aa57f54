# Fills the matrix against a VTN. Each object is deleted as soon as its cells are done.
# model/drive.yaml builds the requests.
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
      send: {method: POST, path: /programs, headers: "${headersFor('program')}", json: "${objectFor('program', [], runName)}"}
      save: {program: createdId}
      stop:
        first:
          - when: status in [401, 403]
            then: >-
              'the VTN does not let this client create a program; '
              + 'pass the --client-id and --client-secret, or --token, of business logic'
          - when: "!(succeeded && has(received.id))"
            then: "'the VTN did not create a program; does --target end in its base path?'"
    # These stand inside steps that send nothing, so that their cases do not count as sent.
    - name: prepare for reports
      covers: allCellsOf('report')
      then:
        - name: create the event that reports refer to
          send:
            method: POST
            path: /events
            headers: ${headersFor('event')}
            json: ${objectFor('event', pairFor('event', 'SIMPLE', 'lowest'), runName)}
          save: {event: createdId}
    # Lists by programID and eventID must leave these out.
    - name: prepare another program
      covers: allCellsOf('event') + allCellsOf('report')
      then:
        - name: create another program
          send: {method: POST, path: /programs, headers: "${headersFor('program')}", json: "${objectFor('program', [], runName + '-other')}"}
          save: {otherProgram: createdId}
        - name: create an event in the other program
          given: saved.otherProgram != null
          send:
            method: POST
            path: /events
            headers: ${headersFor('event')}
            json: "${objectFor('event', pairFor('event', 'SIMPLE', 'lowest'), runName + '-other').merge({'programID': saved.otherProgram})}"
          save: {otherEvent: createdId}
        - name: create a report on the other event
          given: saved.otherEvent != null && saved.event != null
          send:
            method: POST
            path: /reports
            headers: ${headersFor('report')}
            json: >-
              ${objectFor('report', pairFor('report', 'USAGE', 'lowest'), runName)
              .merge({'eventID': saved.otherEvent}).merge(is31 ? {} : {'programID': saved.otherProgram})}
          save: {otherReport: createdId}
    - name: prepare for resources
      covers: allCellsOf('resource')
      then:
        - name: create the ven that resources belong to
          send: {method: POST, path: /vens, headers: "${headersFor('ven')}", json: "${objectFor('ven', [], runName)}"}
          save: {ven: createdId}

    - name: ${objectKind} with ${name}
      each: {objectKind: tables.matrix.kinds, name: typesOf(objectKind)}
      let:
        tag: runName + '-' + name
        headers: headersFor(objectKind)
      covers: cellsOf(objectKind, name)
      skip: skipReason(objectKind, name)
      send:
        method: POST
        path: ${pathFor(objectKind)}
        headers: ${headers}
        json: ${objectFor(objectKind, pairFor(objectKind, name, 'valid'), tag)}
      save:
        made: createdObject(objectKind)
        forbidden: "status == 403 ? objectKind : null"
      then:
        - name: read it
          given: saved.made != null
          send: {method: GET, path: "${saved.made.path}", headers: "${headers}"}
        - name: list it
          given: saved.made != null
          send: {method: GET, path: "${pathFor(objectKind)}", query: "${queryFor(objectKind, tag)}", headers: "${headers}"}
        # The good values go last, so that a VTN that takes bad ones still ends with a valid object.
        - name: "update it: ${tables.classes[class].orValue('valid')}"
          each: {class: "faultsFor(typesOf(objectKind)[name]) + ['lowest']"}
          given: saved.made != null
          send:
            method: PUT
            path: ${saved.made.path}
            headers: ${headers}
            json: ${objectFor(objectKind, pairFor(objectKind, name, class), tag)}
        - name: delete it
          given: saved.made != null
          send: {method: DELETE, path: "${saved.made.path}", headers: "${headers}"}
          save: {made: "null"}
        - name: "create another: ${tables.classes[class]}"
          each: {class: "faultsFor(typesOf(objectKind)[name])"}
          given: saved.forbidden != objectKind
          send:
            method: POST
            path: ${pathFor(objectKind)}
            headers: ${headers}
            json: ${objectFor(objectKind, pairFor(objectKind, name, class), tag)}
          save: {made: createdObject(objectKind)}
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
        json: "${objectFor('event', [{'type': 'SIMPLE', 'values': values}], runName + '-SIMPLE')}"
      save: {made: createdObject('event')}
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
            json: ${objectFor('program', [], runName)}
          save: {twin: createdId}
        - name: create a program without a name
          send: {method: POST, path: /programs, headers: "${headersFor('program')}", json: {}}
          save: {nameless: createdId}
        - name: list programs with ${toJson(query)}
          each: {query: "[{'limit': 0}, {'limit': 1}, {'skip': 1, 'limit': 1}, {'limit': 51}]"}
          send: {method: GET, path: /programs, query: "${query}", headers: "${headersFor('program')}"}
        - name: list the events of no program
          send: {method: GET, path: /events, query: {programID: "${runName}"}, headers: "${headersFor('event')}"}
        - name: list the reports of one program
          send: {method: GET, path: /reports, query: {programID: "${saved.program}"}, headers: "${headersFor('report')}"}
        - name: list subscriptions
          send: {method: GET, path: /subscriptions, headers: "${headersFor('subscription')}"}
        - name: list notifiers
          given: is31
          send: {method: GET, path: /notifiers, headers: "${headersFor('program')}"}
        - name: create a program to change and delete
          send:
            method: POST
            path: /programs
            headers: ${headersFor('program')}
            json: ${objectFor('program', [], runName + '-old')}
          save: {made: createdObject('program'), deletedProgram: createdId}
          then:
            - name: ${method} it
              each: {method: "['PUT', 'GET', 'DELETE', 'GET']"}
              given: saved.made != null
              send:
                method: ${method}
                path: ${saved.made.path}
                headers: ${headersFor('program')}
                json: "${method == 'PUT' ? objectFor('program', [], runName + '-new') : null}"
            - name: create an event in it
              given: saved.made != null
              send:
                method: POST
                path: /events
                headers: ${headersFor('event')}
                json: "${objectFor('event', [], runName + '-orphan').merge({'programID': saved.deletedProgram})}"
              save: {made: createdObject('event')}

  cleanup:
    - name: delete the last object
      given: saved.made != null
      send: {method: DELETE, path: "${saved.made.path}", headers: "${headersFor(saved.made.subject)}"}
    - name: delete ${entry[0]} ${entry[1]}
      each:
        entry: >-
          [['ven', saved.ven], ['report', saved.otherReport], ['event', saved.otherEvent], ['event', saved.event],
           ['program', saved.otherProgram], ['program', saved.twin], ['program', saved.nameless], ['program', saved.program]]
      given: entry[1] != null
      send: {method: DELETE, path: "/${entry[0]}s/${urlEncode(entry[1])}", headers: "${headersFor(entry[0])}"}
