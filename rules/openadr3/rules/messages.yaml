# What each request and response must look like by itself (the OpenAPI document; Definitions: General Usage).
rules:
  - id: request.operation
    title: The client asks only for operations that OpenADR defines
    source: OpenAPI document, paths
    party: client
    role: ${clientRole}
    on: [vtn]
    given: endpoint.name == 'undefined' || operationVersion != null
    then:
      # A warning, since a VTN may have extensions and a client may be probing for the version.
      - check: isDefinedOperation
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
      - {use: labelledAsJson, with: {message: "${request}"}}
      - schema: ${requestSchema}
        of: request.body

  - id: request.refused
    title: The VTN refuses a malformed object
    source: Definitions, Required and optional properties; Message validation
    party: server
    on: [write]
    let:
      missing: shapeFaults.find(fault, fault.actual == 'absent' || type(request.body) != 'map')
      fault: missing.orValue(shapeFaults[0])
    given: "!response.preempted && size(shapeFaults) > 0"
    then:
      - if: missing != null
        check: "!succeeded && response.status != 422"
        message: "400 is due for an incomplete object: ${fault.message}"
        at: fault.place
        expected: "400"
        actual: ${response.status}
      # Beyond required properties, the standard leaves checking to the VTN's choice.
      - forbid: succeeded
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
      - each: {name: queryNames}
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
    given: size(badQueryNames) > 0 && !response.preempted && response.status < 500
    then:
      - forbid: succeeded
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
      - if: endpoint.name == 'auth.server' && (facts.openadr_version != null || pathVersion != null || vtnVersion != null) && isDefinedOperation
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
      - {use: labelledAsJson, with: {message: "${response}"}}
      - if: has(endpoint.schema)
        schema: ${endpoint.schema}
        of: response.body
      - if: endpoint.action == 'list'
        schema: List
        of: response.body
      - if: has(endpoint.kind)
        each: {object: "endpoint.action == 'list' ? response.body : [response.body]"}
        schema: ${schemaFor(kindInfo.title, object)}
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
