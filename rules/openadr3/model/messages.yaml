# What a request must look like by itself.
tables:
  # The query names of a list, beside skip and limit.
  filters:
    "3.0":
      program: [targetType, targetValues]
      event: [programID, targetType, targetValues]
      report: [programID, eventID, clientName]
      subscription: [programID, clientName, objects, targetType, targetValues]
      ven: [venName, targetType, targetValues]
      resource: [resourceName, targetType, targetValues]
    "3.1":
      program: [targets]
      event: [programID, targets, active]
      report: [programID, eventID, clientName]
      subscription: [programID, clientName, objects]
      ven: [venName, targets]
      resource: [resourceName, venID, targets]
  # What each query value must be, in words.
  queryValues:
    skip: a whole number of 0 or more
    limit: a whole number from 0 to 50
    active: true or false
    objects: object types, such as EVENT
    programID: an object id
    eventID: an object id
    venID: an object id

let:
  requestSchema: schemaFor(kindInfo.title + 'Request', request.body)
  isWellFormed:
    first:
      - when: "!isLabelledJson(request)"
        then: "false"
      - when: isWebhook
        then: valid(request.body, schemaFor('Notification', request.body)) && valid(written, schemaFor(kindInfo.title, written))
      - else: valid(request.body, requestSchema)
  # Faults among enumerated values are left to enum.invalid-rejected.
  shapeFaults: >-
    complaints(request.body, requestSchema).filter(fault, size(writtenFaults) == 0 || !fault.place.contains('/values'))

  # Whether the VTN's version has this operation.
  isDefinedOperation: endpoint.name != 'undefined' && (operationVersion == null || operationVersion == version)
  queryNames: request.query.keys().distinct()
  filterNames: >-
    version != null ? tables.filters[version][kind] : tables.filters['3.0'][kind] + tables.filters['3.1'][kind]
  # The defined names whose values are bad.
  badQueryNames: queryNames.filter(name, isQueryName(name) && !isGoodQuery(name))

functions:
  isJson(mediaType): mediaType == 'application/json' || mediaType.endsWith('+json')
  isLabelledJson(message): message.mediaType == null || isJson(message.mediaType)
  isQueryName(name): name == 'skip' || name == 'limit' || name in filterNames
  # An array repeats its key, but some clients join the items with commas.
  queryItems(name): request.query.getAll(name).flatMap(text, text.split(','))
  isGoodQuery(name):
    let:
      text: request.query[name]
    result:
      first:
        - {when: name == 'skip', then: int(text) >= 0 && int(text) <= 2147483647}
        - {when: name == 'limit', then: int(text) >= 0 && int(text) <= 50}
        - {when: name == 'active', then: "text.lowerAscii() in ['true', 'false']"}
        - {when: name == 'objects', then: "queryItems(name).all(item, valid(item, 'ObjectType'))"}
        - {when: name.endsWith('ID'), then: "valid(text, 'Id')"}
        - {else: "true"}

checks:
  labelledAsJson(message):
    - check: isLabelledJson(message)
      message: the body is not labelled as JSON
      at: message.headers['content-type']
      expected: application/json
      actual: ${message.mediaType}
      erratum: false
      continue: true
