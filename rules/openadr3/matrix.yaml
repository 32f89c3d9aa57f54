# The test document's matrix: endpoint by enumeration type by class. An endpoint without a request
# body has only the valid column, since nobody can refuse what it serves.
tables:
  matrix:
    kinds: [program, event, report, ven, resource]
    actions:
      create: {method: POST, path: ""}
      update: {method: PUT, path: "/{id}"}
      list: {method: GET, path: ""}
      read: {method: GET, path: "/{id}"}
      delete: {method: DELETE, path: "/{id}"}

groups:
  programs.create: POST /programs
  programs.update: PUT /programs/{id}
  programs.list: GET /programs
  programs.read: GET /programs/{id}
  programs.delete: DELETE /programs/{id}
  events.create: POST /events
  events.update: PUT /events/{id}
  events.list: GET /events
  events.read: GET /events/{id}
  events.delete: DELETE /events/{id}
  reports.create: POST /reports
  reports.update: PUT /reports/{id}
  reports.list: GET /reports
  reports.read: GET /reports/{id}
  reports.delete: DELETE /reports/{id}
  vens.create: POST /vens
  vens.update: PUT /vens/{id}
  vens.list: GET /vens
  vens.read: GET /vens/{id}
  vens.delete: DELETE /vens/{id}
  resources.create: POST /resources
  resources.update: PUT /resources/{id}
  resources.list: GET /resources
  resources.read: GET /resources/{id}
  resources.delete: DELETE /resources/{id}

functions:
  typesOf(subject): tables.enumerations[tables.kinds[subject].enumerations]
  # The ways in which a type's values can be wrong.
  faultsFor(row): >-
    (has(tables.counts[row.count].most) ? ['too-many'] : [])
    + (has(row.min) || has(row.length) ? ['out-of-range'] : [])
    + ['wrong-type']
  cellId(operation, name, class): "[operation, name, class].join('.')"
  requestLine(subject, action): >-
    tables.matrix.actions[action].method + ' /' + subject + 's' + tables.matrix.actions[action].path

cases:
  - each:
      subject: tables.matrix.kinds
      action: "['create', 'update']"
      name: typesOf(subject)
      class: "['valid'] + faultsFor(typesOf(subject)[name])"
    id: ${subject}s.${action}.${name}.${class}
    title: "${requestLine(subject, action)}: ${name}, ${tables.classes[class]}"
    groups: ["${subject}s", "${subject}s.${action}"]
    cell: ["${name}", "${tables.classes[class]}"]
    rules: "${class == 'valid' ? ['enum.request-valid', 'enum.valid-accepted'] : ['enum.invalid-rejected']}"
    hint: ${requestLine(subject, action)} with ${name} ${hintFor(typesOf(subject)[name], class)}

  - each:
      subject: tables.matrix.kinds
      action: "['list', 'read', 'delete']"
      name: typesOf(subject)
    id: ${subject}s.${action}.${name}.valid
    title: "${requestLine(subject, action)}: ${name}, valid"
    groups: ["${subject}s", "${subject}s.${action}"]
    cell: ["${name}", valid]
    rules: [enum.response-valid]
    hint: ${requestLine(subject, action)} where the ${subject} holds ${name}

credits:
  - on: [write]
    each: {name: writtenTypes}
    given: isAcceptanceDue
    case: cellId(endpoint.name, name, 'valid')
    # A refusal of several types at once does not show which was meant.
    outcome: "${succeeded ? 'pass' : size(writtenTypes) == 1 || name in blamedTypes ? 'fail' : 'inconclusive'}"

  # A refusal proves a cell only if nothing else could have earned it.
  - on: [write]
    each: {cell: writtenCells}
    given: >-
      cell[1] != 'too-few' && (succeeded || isRefusedAsBad && size(writtenCells) == 1
        && complaints(request.body, requestSchema).all(c, c.place.contains('/values'))
        && !references.exists(reference, reference.entry.state in ['deleted', 'missing']))
    case: cellId(endpoint.name, cell[0], cell[1])

  - on: [objects]
    each: {name: "'write' in endpoint.tags ? [] : servedByType"}
    given: rowOf(servedByType[name][0]) != null
    case: cellId(endpoint.name, name, 'valid')
    outcome: "${name in faultyServedTypes ? 'fail' : 'pass'}"

let:
  writtenCells: writtenFaults.map(pair, [pair.type, faultOf(pair)]).distinct()
  faultyServedTypes: byType(servedFaults)
