# The rules of every pack that is made from an OpenAPI document. model.yaml has their definitions.

rules:
  - id: openapi.method
    title: The method is one that the path has
    source: OpenAPI, Path Item Object
    party: client
    on: [operation, other-method]
    then:
      - if: has(endpoint.methods)
        check: request.method in endpoint.methods
        message: the document does not give the path this method

  - id: openapi.parameters
    title: Required parameters are sent, and all fit their schemas
    source: OpenAPI, Parameter Object
    party: client
    on: [operation]
    each: {parameter: endpoint.parameters}
    then:
      - use: parameterFits
        with: {parameter: "${parameter}", message: "${request}"}

  - id: openapi.request-body
    title: The request's body is of a documented type and fits its schema
    source: OpenAPI, Request Body Object
    party: client
    on: [operation]
    given: size(endpoint.body.content) > 0 && (endpoint.body.required || hasRequestBody)
    then:
      - check: hasRequestBody
        message: the required body is missing
        at: request.body
        expected: a body
        actual: none
      - check: requestBody != null
        message: the request's media type is not documented
        at: request.headers['content-type']
        expected: ${endpoint.body.content.keys().join(' or ')}
        actual: ${request.headers['content-type']}
      - use: bodyFits
        with: {body: "${requestBody}", message: "${request}"}

  - id: openapi.bad-request-refused
    title: A request that breaks the document is refused
    source: RFC 9110, 15.5 (OpenAPI itself does not oblige a server to check)
    party: server
    on: [operation, other-method]
    given: "!response.preempted && (has(endpoint.methods) || isBadRequest)"
    then:
      - check: isRefused
        else: warn
        message: a request that breaks the document was not refused
        at: response.status
        expected: 4xx
        actual: ${response.status}

  - id: openapi.status
    title: The status is documented
    source: OpenAPI, Responses Object
    party: server
    on: [operation]
    let:
      # These answers can be right for any operation, whether its document lists them or not.
      needsNoEntry: response.preempted || response.status == 304 || (isRefused && isBadRequest)
    given: size(endpoint.responses) > 0 && (statusKey != null || !needsNoEntry)
    then:
      - check: statusKey != null
        message: the status is not documented for the operation
        at: response.status
        expected: ${endpoint.responses.keys().join(', ')}
        actual: ${response.status}

  - id: openapi.response-headers
    title: Required response headers are sent, and all fit their schemas
    source: OpenAPI, Header Object
    party: server
    on: [operation]
    each: {header: documentedResponse.headers}
    then:
      - use: parameterFits
        with: {parameter: "${header}", message: "${response}"}

  - id: openapi.response-body
    title: The response's body is of a documented type and fits its schema
    source: OpenAPI, Response Object
    party: server
    on: [operation]
    given: size(documentedResponse.content) > 0 && request.method != 'HEAD' && !(response.status in [204, 304])
    then:
      - let:
          servedVersion: response.headers[endpoint.version.header]
        if: endpoint.version != null && int(servedVersion) != null && response.status < 300
        check: int(servedVersion) == int(endpoint.version.number)
        else: inconclusive
        message: the document describes another version of this endpoint; judge it with the document for that version
        at: servedVersion
      - check: hasResponseBody
        else: ${wrongBodyOutcome}
        message: the documented body is missing
        at: response.body
        expected: a body
        actual: none
      - if: hasResponseBody
        check: responseBody != null
        else: ${wrongBodyOutcome}
        message: the response's media type is not documented
        at: response.headers['content-type']
        expected: ${documentedResponse.content.keys().join(' or ')}
        actual: ${response.headers['content-type']}
      - use: bodyFits
        with: {body: "${responseBody}", message: "${response}"}

cases:
  - each: {row: tables.cases}
    id: ${row.operation}.${row.status}
    title: ${row.title} answers ${row.status}
    groups: ["${row.tag}", "${row.title}"]
    rules: [openapi.status, openapi.response-headers, openapi.response-body]
    hint: "a ${row.title} that gets ${row.status == 'default' ? 'a status with no entry of its own' : row.status}"

credits:
  - on: [operation]
    # A bad request does not show that a good one works.
    given: statusKey != null && (response.status >= 400 || !isBadRequest)
    case: endpoint.name + '.' + statusKey
