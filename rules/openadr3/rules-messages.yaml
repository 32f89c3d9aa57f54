# What each request and response must look like by itself.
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
  queryValues:
    skip: a whole number of 0 or more
    limit: a whole number from 0 to 50
    active: true or false
    objects: object types, such as EVENT
    programID: an object id
    eventID: an object id
    venID: an object id

let:
  requestSchema: schemaFor(model.title + 'Request', request.body)
  isLabelledJson: request.mediaType == null || isJson(request.mediaType)
  isWellFormed: >-
    isLabelledJson && (endpoint.name == 'webhook.notification'
      ? valid(request.body, schemaFor('Notification', request.body)) && valid(written, schemaFor(model.title, written))
      : valid(request.body, requestSchema))
  # Faults among the values are left to enum.invalid-rejected.
  shapeFaults: >-
    complaints(request.body, requestSchema).filter(c, size(writtenFaults) == 0 || !c.place.contains('/values'))

  filterNames: >-
    version != null ? tables.filters[version][kind] : tables.filters['3.0'][kind] + tables.filters['3.1'][kind]
  badQueryNames: request.query.keys().distinct().filter(name, isQueryName(name) && !isGoodQuery(name))
  isOffered: endpoint.name != 'undefined' && (ownVersion == null || ownVersion == version)

functions:
  isJson(mediaType): mediaType == 'application/json' || mediaType.endsWith('+json')
  isQueryName(name): name == 'skip' || name == 'limit' || name in filterNames
  # An array repeats its key, but some clients join the items with commas.
  queryItems(name): request.query.getAll(name).flatMap(text, text.split(','))
  isGoodQuery(name): >-
    cel.bind(text, request.query[name],
      name == 'skip' ? int(text) >= 0 && int(text) <= 2147483647
      : name == 'limit' ? int(text) >= 0 && int(text) <= 50
      : name == 'active' ? text.lowerAscii() in ['true', 'false']
      : name == 'objects' ? queryItems(name).all(item, valid(item, 'ObjectType'))
      : !name.endsWith('ID') || valid(text, 'Id'))

rules:
  - id: request.operation
    title: The client asks only for operations that OpenADR defines
    source: OpenAPI document, paths
    party: client
    role: ${clientRole}
    on: [vtn]
    given: endpoint.name == 'undefined' || ownVersion != null
    then:
      # A warning, since a VTN may have extensions and a client may be probing for the version.
      - check: isOffered
        else: warn
        message: OpenADR ${version.orValue('3')} has no ${request.method} ${request.path}
        at: request.url
        expected: an operation of OpenADR ${version.orValue('3')}
        actual: ${request.method} ${request.path}

  - id: request.body
    title: A written object has the right shape
    source: OpenAPI document, request bodies
    party: client
    role: ${clientRole}
    on: [write]
    then:
      - check: isLabelledJson
        message: the body is not labelled as JSON
        at: request.mediaType
        expected: application/json
        actual: ${request.mediaType}
        continue: true
      - schema: ${requestSchema}
        of: request.body

  - id: request.refused
    title: The VTN refuses a malformed object
    source: Definitions, Required and optional properties; Message validation
    party: server
    on: [write]
    let:
      missing: shapeFaults.find(c, c.actual == 'absent' || type(request.body) != 'map')
      fault: missing.orValue(shapeFaults[0])
    given: "!isPreempted && size(shapeFaults) > 0"
    then:
      - if: missing != null
        check: "!succeeded && response.status != 422"
        message: "400 is due for an incomplete object: ${fault.message}"
        at: fault.place
        expected: "400"
        actual: ${response.status}
      # Beyond required properties, the standard leaves checking to the VTN's choice.
      - check: "!succeeded"
        else: warn
        message: "accepted an object that breaks the schema: ${fault.message}"
        at: fault.place
        expected: "400"
        actual: ${response.status}
      - check: response.status < 500
        else: inconclusive
        message: status ${response.status} neither accepts nor refuses the object; send it again

  - id: request.query
    title: A list's query is one that the operation defines
    source: OpenAPI document, query parameters
    party: client
    role: ${clientRole}
    on: [list]
    given: size(request.query) > 0
    then:
      - each: {name: badQueryNames}
        check: isGoodQuery(name)
        message: ${name} must be ${tables.queryValues[name]}
        at: request.query[name]
        expected: ${tables.queryValues[name]}
        actual: ${request.query[name]}
        continue: true
      - each: {name: request.query.keys().distinct()}
        check: isQueryName(name)
        else: warn
        message: OpenADR ${version.orValue('3')} defines no ${name} for a list of ${kind}s, so the VTN may ignore it
        at: request.query[name]
        expected: one of ${(filterNames + ['skip', 'limit']).distinct().join(', ')}
        actual: ${name}

  - id: request.query-refused
    title: The VTN refuses a query with a bad value
    source: OpenAPI document, query parameters
    party: server
    on: [list]
    given: size(badQueryNames) > 0 && !isPreempted && response.status < 500
    then:
      - check: "!succeeded"
        else: warn
        message: answered a query whose ${badQueryNames[0]} is not ${tables.queryValues[badQueryNames[0]]}
        at: response.status
        expected: "400"
        actual: ${response.status}

  - id: response.status
    title: The VTN answers with the status of the operation
    source: Definitions, Response Codes and Errors; Token endpoint discovery
    party: server
    on: [vtn]
    let:
      due: "endpoint.action == 'create' ? 201 : 200"
    given: endpoint.name != 'undefined' && !(response.status in [429, 503])
    then:
      - if: succeeded
        check: response.status == due
        message: success is ${due} for this operation
      - if: endpoint.name == 'auth.server' && (facts.openadr_version != null || pathVersion != null || shownVersion != null) && isOffered
        check: "!(response.status in [404, 405, 501])"
        message: every 3.1 VTN must have /auth/server
        at: response.status
        expected: "200"
        actual: ${response.status}
      - check: response.status < 300 || response.status == 304 || response.status >= 400
        else: warn
        message: OpenADR lists no redirects, so a client may not follow this one
        at: response.status
        expected: ${due}
        actual: ${response.status}
      - check: response.status < 500 || (response.status == 501 && !has(endpoint.kind))
        else: warn
        message: the VTN failed to serve the request
        at: response.status
        expected: ${due}, or a refusal with a 4xx status
        actual: ${response.status}

  - id: response.body
    title: A served object has the right shape
    source: OpenAPI document, responses
    erratum: >-
      As published, no 3.1.0 ven or resource can be valid, because it needs two objectTypes. VEN and RESOURCE pass.
    party: server
    on: [objects, discovery]
    # A 204 has no body to judge, and response.status reports it.
    given: succeeded && response.status != 204
    then:
      - check: response.mediaType == null || isJson(response.mediaType)
        message: the body is not labelled as JSON
        at: response.mediaType
        expected: application/json
        actual: ${response.mediaType}
        continue: true
      - if: has(endpoint.schema)
        schema: ${endpoint.schema}
        of: response.body
      - if: endpoint.action == 'list'
        schema: List
        of: response.body
      - each: {object: "endpoint.action == 'list' ? response.body : has(endpoint.kind) ? [response.body] : []"}
        schema: ${schemaFor(model.title, object)}
        of: object

  - id: response.problem
    title: An error comes with a problem object
    source: Definitions, Problem
    party: server
    on: [vtn]
    # It is demanded for 40x and 500. Other errors often come from a gateway, with any body.
    given: >-
      response.status >= 400 && !isTokenError
      && (response.status < 410 || response.status == 500 || (response.status < 500 && response.format == 'json'))
      && !(endpoint.name == 'auth.token' && response.status in [404, 405])
    then:
      - schema: Problem
        of: response.body
      - if: has(response.body.status)
        check: response.body.status == response.status
        else: warn
        message: the problem's status is not the response's
      - check: "['title', 'detail', 'status', 'type', 'error'].exists(name, response.body[name] != null)"
        else: warn
        message: the body has none of a problem's properties, so a client learns nothing from it
        at: response.body
        expected: a title, status or detail
        actual: ${toJson(response.body)}

schemas:
  List: {type: array}
