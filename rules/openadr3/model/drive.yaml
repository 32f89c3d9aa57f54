# The values and objects that `drive` sends.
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
  is31: saved.version == '3.1'
  runName: "'gridtap-' + run.id"
  createdId: "succeeded ? string(received.id) : null"
  # A year ahead, so that no device acts on it.
  futurePeriod: {start: "formatTime(run.now + 366 * 86400, '%Y-%m-%dT00:00:00Z', 'UTC')", duration: "'PT1H'"}

functions:
  # Good numbers lie on the edges of their range: the top for `valid`, the bottom for `lowest`.
  valueFor(row, class):
    first:
      - {when: class == 'wrong-type', then: "tables.wrongValues[row.of]"}
      - {when: class == 'out-of-range' && has(row.length), then: "'x'.repeat(row.length + 1)"}
      - {when: class == 'out-of-range', then: (row.max + 1).orValue(row.min - 1)}
      - {when: has(row.sample), then: row.sample}
      - {when: has(row.listed), then: "tables.names[row.listed][0]"}
      - {when: "class == 'lowest' && row.of in ['integer', 'number']", then: row.min.orValue(-1)}
      - {else: "row.max.orValue(tables.goodValues[row.of])"}
  valuesFor(row, class, allowsSeveral):
    let:
      value: valueFor(row, class)
      count: "class == 'too-many' ? maxCount(row, allowsSeveral) + 1 : max(tables.counts[row.count].least, 1)"
    result: range(count).map(index, value)
  # The values of a cell, in words.
  hintFor(row, class):
    first:
      - {when: class == 'too-many' && row.count == 'series', then: "'holding 2 values in 3.0, or 8761 in 3.1'"}
      - {when: class == 'out-of-range' && has(row.length), then: "'holding a string of ' + string(row.length + 1) + ' characters'"}
      - {else: "toJson(valuesFor(row, class, false))"}
  pairFor(objectKind, name, class):
    - {type: name, values: "valuesFor(typesOf(objectKind)[name], class, is31 && !literal)"}

  cellsOf(objectKind, name): >-
    tables.matrix.actions.flatMap(action, (['valid'] + (action in ['create', 'update'] ? faultsFor(typesOf(objectKind)[name]) : []))
      .map(class, cellId(objectKind + 's.' + action, name, class)))
  allCellsOf(objectKind): typesOf(objectKind).flatMap(name, cellsOf(objectKind, name))

  # `tag` makes the object's name unique, and lets a list find it.
  objectFor(objectKind, pairs, tag):
    let:
      intervals: [{id: "0", payloads: pairs}]
      resources: [{resourceName: runName, intervalPeriod: futurePeriod, intervals: intervals}]
    result:
      first:
        - when: objectKind == 'event'
          then: {programID: saved.program, eventName: tag, intervalPeriod: futurePeriod, intervals: intervals}
        - when: objectKind == 'report'
          then: >-
            {'eventID': saved.event, 'clientName': runName, 'resources': resources}.merge(is31 ? {} : {'programID': saved.program})
        - when: objectKind == 'program'
          then: >-
            {'programName': tag}.merge(size(pairs) > 0 ? {'attributes': pairs, 'targets': [tag]} : {})
        - when: objectKind == 'ven'
          then: >-
            {'venName': tag, 'attributes': pairs}.merge(is31 ? {'objectType': 'BL_VEN_REQUEST', 'clientID': tag} : {})
        - else: >-
            {'resourceName': tag, 'venID': saved.ven, 'attributes': pairs}
            .merge(is31 ? {'objectType': 'BL_RESOURCE_REQUEST', 'clientID': runName} : {})
  pathFor(objectKind): "(objectKind == 'resource' && !is31 ? '/vens/' + saved.ven : '') + '/' + objectKind + 's'"
  # The filter that finds the object with this tag.
  queryFor(objectKind, tag):
    first:
      - {when: objectKind == 'program', then: {targets: tag}}
      - {when: objectKind == 'event', then: {programID: saved.program}}
      - {when: objectKind == 'report', then: {eventID: saved.event}}
      - {else: "{objectKind + 'Name': tag}"}
  headersFor(objectKind):
    let:
      token: "objectKind == 'report' ? saved.venToken.orValue(saved.token) : saved.token"
    result: "token == null ? {} : {'authorization': 'Bearer ' + token}"
  # The kind and the path of the object that a POST made, or null.
  createdObject(objectKind):
    first:
      - when: succeeded
        then: {subject: objectKind, path: pathFor(objectKind) + '/' + urlEncode(string(received.id))}
  # Why the cells of a type cannot be sent, or null.
  skipReason(objectKind, name):
    first:
      - when: "!is31 && has(typesOf(objectKind)[name].since)"
        then: name + ' is new in OpenADR 3.1'
      - when: objectKind == 'report' && saved.event == null
        then: "'the VTN refused the event that reports must refer to'"
      - when: objectKind == 'resource' && saved.ven == null
        then: "'the VTN refused the ven that resources must belong to'"
      - when: objectKind == 'report' && saved.forbidden == objectKind
        then: "'this client may not write reports; set ven_client_id and ven_client_secret'"
      - when: saved.forbidden == objectKind
        then: "'this client may not write ' + objectKind + 's'"
