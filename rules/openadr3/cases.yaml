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
  typesOf(objectKind): tables.enumerations[tables.kinds[objectKind].enumerations]
  # The ways in which a type's values can be wrong.
  faultsFor(row): >-
    (has(tables.counts[row.count].most) ? ['too-many'] : [])
    + (has(row.min) || has(row.length) ? ['out-of-range'] : [])
    + ['wrong-type']
  cellId(operation, name, class): "[operation, name, class].join('.')"
  requestLine(objectKind, action): >-
    tables.matrix.actions[action].method + ' /' + objectKind + 's' + tables.matrix.actions[action].path

cases:
  - each:
      objectKind: tables.matrix.kinds
      action: "['create', 'update']"
      name: typesOf(objectKind)
      class: "['valid'] + faultsFor(typesOf(objectKind)[name])"
    id: ${objectKind}s.${action}.${name}.${class}
    title: "${requestLine(objectKind, action)}: ${name}, ${tables.classes[class]}"
    groups: ["${objectKind}s", "${objectKind}s.${action}"]
    cell: ["${name}", "${tables.classes[class]}"]
    rules: "${class == 'valid' ? ['enum.request-valid', 'enum.valid-accepted'] : ['enum.invalid-rejected']}"
    hint: ${requestLine(objectKind, action)} with ${name} ${hintFor(typesOf(objectKind)[name], class)}

  - each:
      objectKind: tables.matrix.kinds
      action: "['list', 'read', 'delete']"
      name: typesOf(objectKind)
    id: ${objectKind}s.${action}.${name}.valid
    title: "${requestLine(objectKind, action)}: ${name}, valid"
    groups: ["${objectKind}s", "${objectKind}s.${action}"]
    cell: ["${name}", valid]
    rules: [enum.response-valid]
    hint: ${requestLine(objectKind, action)} where the ${objectKind} holds ${name}

credits:
  - on: [write]
    each: {name: writtenTypes}
    given: isAcceptanceDue
    case: cellId(endpoint.name, name, 'valid')
    # A refusal of several types at once does not show which was meant.
    outcome:
      first:
        - {when: succeeded, then: pass}
        - {when: size(writtenTypes) == 1 || name in blamedTypes, then: fail}
        - {else: inconclusive}

  # A refusal proves a cell only if nothing else could have earned it.
  - on: [write]
    each: {cell: writtenCells}
    given: cell[1] != 'too-few' && (succeeded || (size(writtenCells) == 1 && isRefusedForValues))
    case: cellId(endpoint.name, cell[0], cell[1])

  - on: [objects]
    each: {name: "isWrite ? [] : servedByType"}
    let:
      # Removing what should have been refused is no test of valid values.
      isCleanUp: endpoint.action == 'delete' && name in stored.badTypes
    given: rowOf(servedByType[name][0]) != null && !isCleanUp
    case: cellId(endpoint.name, name, 'valid')
    outcome: "${name in faultyServedTypes ? 'fail' : 'pass'}"

let:
  # The type and class of each written fault.
  writtenCells: writtenFaults.map(pair, [pair.type, faultOf(pair)]).distinct()
  faultyServedTypes: byType(servedFaults)
