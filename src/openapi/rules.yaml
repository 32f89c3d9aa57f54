# The rules of every pack that is made from an OpenAPI document.

functions:
  # A gateway may put more in front of the document's base path, and a mock server may drop it.
  isUnderBase(): >-
    facts.openapi_base != null
    ? params.base.split('/').filter(part, part != '') == facts.openapi_base.split('/').filter(part, part != '')
    : params.base == '' || endpoint.bases.exists(base, params.base.endsWith(base))

  holder(row, message): >-
    row.place == 'header' ? message.headers : row.place == 'query' ? message.query
    : row.place == 'form' ? message.body : params
  isSent(row, message): >-
    row.place == 'cookie'
    ? message.headers.cookie.replace(',', ';').split(';').exists(pair, pair.trim().startsWith(row.key + '='))
    : holder(row, message)[row.key] != null
  # Text is read as a number or a flag only where the schema does not take it as text.
  scalar(text, row): >-
    row.kind == 'json' ? parseJson(text).orValue(text)
    : row.kind == 'string' || valid(text, row.schema) ? text
    : text in ['true', 'false'] ? text == 'true' : int(text).orValue(double(text)).orValue(text)
  # The values of a parameter that its schema must admit.
  readings(row, message): >-
    cel.bind(texts, holder(row, message).getAll(row.key).filter(text, !(row.may_be_empty && text == '')),
      row.schema == null || texts.size() == 0 ? []
      : row.kind != 'array' ? texts.map(text, scalar(text, row))
      : [texts.flatMap(text, row.separator == null ? [text] : text == '' ? [] : text.split(row.separator))
          .map(text, scalar(row.place == 'header' ? text.trim() : text, row.item))])
  isSound(row, message): >-
    (!row.required || isSent(row, message)) && readings(row, message).all(value, valid(value, row.schema))
  called(row): >-
    row.place == 'header' ? 'the header ' + row.name : row.place == 'cookie' ? 'the cookie ' + row.name
    : row.place == 'form' ? 'the form field ' + row.name : 'the ' + row.place + ' parameter ' + row.name
  placeOf(row, message): >-
    row.place == 'path' ? 'request.url' : row.place == 'cookie' ? 'request.headers/cookie'
    : place(holder(row, message)[row.key])

  isJson(mediaType): mediaType.endsWith('/json') || mediaType.endsWith('+json')
  # The most specific entry that fits. A type that ends in +json is also JSON.
  entryFor(content, mediaType): >-
    content[mediaType].orValue(isJson(mediaType) ? content['application/json'] : null)
    .orValue(content[mediaType.split('/').first() + '/*']).orValue(content['*/*'])

let:
  sent: entryFor(endpoint.body.content, request.mediaType)
  hasBody: request.size > 0
  isBadRequest: >-
    !endpoint.parameters.all(row, isSound(row, request))
    || (endpoint.body.content.size() > 0 && (hasBody ? !isSoundBody : endpoint.body.required))
  isSoundBody: >-
    sent != null && sent.fields.all(row, isSound(row, request))
    && (sent.schema == null || !isJson(request.mediaType) || valid(request.body, sent.schema))
  isPreempted: response.status in [401, 403, 429, 503]
  isRefused: response.status >= 400 && response.status < 500
  statusKey: >-
    [string(response.status), string(response.status / 100) + 'XX', 'default'].find(key, key in endpoint.responses)
  documented: endpoint.responses[statusKey]
  # A gateway in front of the server may give these answers in a form of its own.
  bodyMiss: "isPreempted && statusKey == 'default' ? 'warn' : 'fail'"
  received: entryFor(documented.content, response.mediaType)

rules:
  - id: openapi.method
    title: The method is one that the path has
    source: OpenAPI, Path Item Object
    party: client
    on: [operation, other-method]
    then:
      - if: has(endpoint.methods)
        check: request.method in endpoint.methods
        message: the document gives ${endpoint.title} no ${request.method}

  - id: openapi.parameters
    title: Required parameters are sent, and all fit their schemas
    source: OpenAPI, Parameter Object
    party: client
    on: [operation]
    each: {row: endpoint.parameters}
    then:
      - &present
        if: row.required
        check: isSent(row, request)
        message: ${called(row)} is missing
        at: placeOf(row, request)
        expected: present
        actual: absent
      - &fits
        each: {value: "readings(row, request)"}
        schema: ${row.schema}
        of: value
        message: ${called(row)} does not fit its schema
        at: placeOf(row, request)

  - id: openapi.request-body
    title: The request's body is of a documented type and fits its schema
    source: OpenAPI, Request Body Object
    party: client
    on: [operation]
    given: endpoint.body.content.size() > 0 && (endpoint.body.required || hasBody)
    then:
      - check: hasBody
        message: the required body is missing
        expected: a body
        actual: none
      - check: sent != null
        message: the request's media type is not documented
        at: request.headers['content-type']
        expected: ${endpoint.body.content.keys().join(' or ')}
        actual: ${request.headers['content-type']}
      - if: sent.schema != null && isJson(request.mediaType)
        schema: ${sent.schema}
        of: request.body
      - {<<: *present, each: {row: sent.fields}, continue: true}
      - {<<: *fits, each: {row: sent.fields, value: "readings(row, request)"}}

  - id: openapi.bad-request-refused
    title: A request that breaks the document is refused
    source: RFC 9110, 15.5 (OpenAPI itself does not oblige a server to check)
    party: server
    on: [operation, other-method]
    given: "!isPreempted && (has(endpoint.methods) || isBadRequest)"
    then:
      - check: isRefused
        else: warn
        message: a request that breaks the document was not refused
        expected: 4xx

  - id: openapi.status
    title: The status is documented
    source: OpenAPI, Responses Object
    party: server
    on: [operation]
    # These answers can be right for any operation, whether its document lists them or not.
    given: >-
      endpoint.responses.size() > 0
      && (statusKey != null || !(isPreempted || response.status == 304 || (isRefused && isBadRequest)))
    then:
      - check: statusKey != null
        message: ${endpoint.title} has no documented answer ${response.status}
        at: response.status
        expected: ${endpoint.responses.keys().join(', ')}
        actual: ${response.status}

  - id: openapi.response-headers
    title: Required response headers are sent, and all fit their schemas
    source: OpenAPI, Header Object
    party: server
    on: [operation]
    each: {row: documented.headers}
    then:
      - {<<: *present, check: "isSent(row, response)", at: "placeOf(row, response)"}
      - {<<: *fits, each: {value: "readings(row, response)"}, at: "placeOf(row, response)"}

  - id: openapi.response-body
    title: The response's body is of a documented type and fits its schema
    source: OpenAPI, Response Object
    party: server
    on: [operation]
    given: documented.content.size() > 0 && request.method != 'HEAD' && !(response.status in [204, 304])
    then:
      - if: endpoint.version != null && int(response.headers['x-v']) != null && response.status < 300
        check: int(response.headers['x-v']) == int(endpoint.version)
        else: inconclusive
        message: the document describes another version of this endpoint; judge it with the document for that version
      - check: response.size > 0 || response.mediaType != null
        else: ${bodyMiss}
        message: the documented body is missing
        expected: a body
        actual: none
      - if: response.size > 0 || response.mediaType != null
        check: received != null
        else: ${bodyMiss}
        message: the response's media type is not documented
        at: response.headers['content-type']
        expected: ${documented.content.keys().join(' or ')}
        actual: ${response.headers['content-type']}
      - if: received.schema != null && isJson(response.mediaType)
        schema: ${received.schema}
        of: response.body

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
