# The definitions that rules.yaml uses. A `parameter` is a parameter, header or form field of the
# document, a `body` is one of its documented bodies, and a `message` is the request or the response.

tables:
  placeNames:
    path: path parameter
    query: query parameter
    header: header
    cookie: cookie
    form: form field

let:
  requestBody: documentedBody(endpoint.body.content, request)
  hasRequestBody: request.size > 0
  isBadRequest: >-
    !endpoint.parameters.all(parameter, isValidParameter(parameter, request))
    || (size(endpoint.body.content) > 0 && (hasRequestBody ? !isValidBody(requestBody, request) : endpoint.body.required))
  isRefused: response.status >= 400 && response.status < 500

  # The key of the Responses Object that applies, such as 200, 2XX or default.
  statusKey: >-
    [string(response.status), string(response.status / 100) + 'XX', 'default'].find(key, key in endpoint.responses)
  documentedResponse: endpoint.responses[statusKey]
  responseBody: documentedBody(documentedResponse.content, response)
  hasResponseBody: response.size > 0 || response.mediaType != null
  # A gateway in front of the server may give a 401, 403, 429 or 503 in a form of its own.
  wrongBodyOutcome: "response.preempted && statusKey == 'default' ? 'warn' : 'fail'"

functions:
  # Endpoints

  # A gateway may put more in front of the document's base path, and a mock server may drop it.
  isUnderBase():
    first:
      - when: facts.openapi_base != null
        then: segmentsOf(params.base) == segmentsOf(facts.openapi_base)
      - else: params.base == '' || endpoint.bases.exists(base, params.base.endsWith(base))
  segmentsOf(path): path.split('/').filter(segment, segment != '')
  isUndocumentedMethod(): "!(request.method in ['OPTIONS', 'HEAD']) && !(request.method in endpoint.methods)"

  # Parameters

  # The map in which a parameter's key is looked up.
  containerOf(parameter, message):
    first:
      - {when: parameter.place == 'header', then: message.headers}
      - {when: parameter.place == 'query', then: message.query}
      - {when: parameter.place == 'form', then: message.body}
      - {else: params}
  isSent(parameter, message):
    first:
      - when: parameter.place == 'cookie'
        then: message.headers.cookie.replace(',', ';').split(';').exists(pair, pair.trim().startsWith(parameter.key + '='))
      - when: containerOf(parameter, message)[parameter.key] != null
        then: "true"
      - else: parameter.hasBrackets && containerOf(parameter, message).exists(key, key.startsWith(parameter.key + '['))
  isValidParameter(parameter, message): >-
    (!parameter.required || isSent(parameter, message))
    && valuesOf(parameter, message).all(value, valid(value, parameter.schema))
  nameOf(parameter): "'the ' + tables.placeNames[parameter.place] + ' ' + parameter.name"
  placeOf(parameter, message):
    first:
      - {when: parameter.place == 'path', then: "'request.url'"}
      - {when: parameter.place == 'cookie', then: "'request.headers/cookie'"}
      - else: place(containerOf(parameter, message)[parameter.key])

  # The values that a parameter's schema must admit. A secret has none, since it cannot be seen.
  valuesOf(parameter, message):
    let:
      texts: containerOf(parameter, message).getAll(parameter.key).filter(text, !(parameter.mayBeEmpty && text == ''))
    result:
      first:
        - when: parameter.schema == null || size(texts) == 0
          then: "[]"
        - when: parameter.kind != 'json' && texts.exists(text, isHidden(text))
          then: "[]"
        - when: parameter.kind == 'array'
          then: "[texts.flatMap(text, itemsOf(text, parameter)).map(text, typed(text, parameter.item))]"
        - else: texts.filter(text, !text.startsWith('redacted-')).map(text, typed(text, parameter))
  isHidden(text): text.matches('redacted-[0-9a-f]{16}')
  itemsOf(text, parameter):
    first:
      - {when: parameter.separator == null, then: "[text]"}
      - {when: text == '', then: "[]"}
      - {when: parameter.place == 'header', then: "text.split(parameter.separator).map(item, item.trim())"}
      - {else: text.split(parameter.separator)}
  # Text is read as a number or a boolean only where the schema does not take it as text.
  typed(text, reading):
    first:
      - {when: reading.kind == 'json', then: parseJson(text).orValue(text)}
      - {when: "reading.kind == 'string' || valid(text, reading.schema)", then: text}
      - {else: guessed(text)}
  guessed(text): "text in ['true', 'false'] ? text == 'true' : int(text).orValue(double(text)).orValue(text)"

  # Bodies

  isJson(mediaType): mediaType.endsWith('/json') || mediaType.endsWith('+json')
  # The documented body that applies: that of the most specific media type. Where a message leaves
  # out the parameter that tells several apart, it may be any of them.
  documentedBody(content, message):
    let:
      mediaType: message.mediaType
      keys: "[mediaType, isJson(mediaType) ? 'application/json' : null, mediaType.split('/').first() + '/*', '*/*']"
      candidates: keys.map(key, bodiesFor(content[key], mediaTypeParameters(message))).find(bodies, size(bodies) > 0)
    result:
      first:
        - {when: size(candidates) > 1, then: "candidates.find(body, isValidBody(body, message)).orValue(candidates[0])"}
        - {else: "candidates[0]"}
  bodiesFor(bodies, stated):
    let:
      exact: bodies.filter(body, body.parameters.all(name, stated[name] == body.parameters[name]))
      possible: bodies.filter(body, body.parameters.all(name, stated[name] in [null, body.parameters[name]]))
    result: "size(exact) > 0 ? [exact.sortBy(body, size(body.parameters)).last()] : possible"
  mediaTypeParameters(message): >-
    message.headers['content-type'].lowerAscii().replace('"', '').split(';').slice(1)
    .map(parameter, parameter.split('=').map(part, part.trim())).toMap()

  isValidBody(body, message): >-
    body != null && body.form.fields.all(field, isValidParameter(field, message))
    && bodyValues(body, message).all(value, valid(value, schemaOf(body)))
  schemaOf(body): body.form.schema.orValue(body.schema)
  # The value that a body's schema must admit, in a list. It is empty where none can be read.
  bodyValues(body, message):
    first:
      - {when: body.form != null, then: "[formValue(body.form, message)]"}
      - {when: body.schema == null, then: "[]"}
      - {when: isJson(message.mediaType), then: "[message.body]"}
      - {when: isStructured(body), then: "[parseJson(message.text)].filter(value, type(value) in ['map', 'list'])"}
      - {when: message.text == null || isHidden(message.text), then: "[]"}
      - {when: body.kind == 'string', then: "[message.text]"}
      - {when: message.mediaType != 'text/plain', then: "[]"}
      - {else: "[typed(message.text.trim(), body)]"}
  isStructured(body): body.kind in ['object', 'array']

  # A form as an object. Where its schema leaves a field's type open, `5` is first tried as text
  # and then as a number.
  formValue(form, message):
    let:
      asText: formFields(form, message, false)
      asNumbers: formFields(form, message, true)
    result: "valid(asText, form.schema) ? asText : asNumbers"
  formFields(form, message, guess): message.body.keys().distinct().map(key, formEntry(form, message, key, guess)).toMap()
  # A field's name and value. The value is null where it is a secret or is spread over several keys.
  formEntry(form, message, key, guess):
    let:
      fields: form.fields + form.branchFields
      declared: fields.filter(field, field.key == key)
      isOpen: size(declared.map(field, field.kind).distinct()) != 1
      texts: "message.body.getAll(key).map(text, guess ? guessed(text) : text)"
    result:
      first:
        - when: form.spreadKeys[key] != null
          then: "[form.spreadKeys[key], null]"
        - when: size(declared) == 0 && key.contains('[')
          then: "[key.split('[').first(), null]"
        - when: isHidden(message.body[key])
          then: "[key, null]"
        - when: isOpen
          then: "[key, size(texts) == 1 ? texts[0] : texts]"
        - else: "[key, valuesOf(declared[0], message)[0]]"

checks:
  # A schema has a strict copy if one of its keywords could not be used.
  isDecidable(value, schema, at):
    - if: tables.strictSchemas[schema] != null && valid(value, schema)
      check: valid(value, tables.strictSchemas[schema])
      else: inconclusive
      message: the value depends on a schema keyword that gridtap cannot check; the warning at the start names it
      at: at
      expected: a usable keyword
      actual: ${toJson(value)}

  parameterFits(parameter, message):
    - if: parameter.required
      check: isSent(parameter, message)
      message: ${nameOf(parameter)} is missing
      at: placeOf(parameter, message)
      expected: present
      actual: absent
    - each: {value: "valuesOf(parameter, message)"}
      schema: ${parameter.schema}
      of: value
      message: ${nameOf(parameter)} does not fit its schema
      at: placeOf(parameter, message)
    - each: {value: "valuesOf(parameter, message)"}
      use: isDecidable
      with: {value: "${value}", schema: "${parameter.schema}", at: "${placeOf(parameter, message)}"}

  bodyFits(body, message):
    - each: {field: body.form.fields}
      use: parameterFits
      with: {parameter: "${field}", message: "${message}"}
    - if: isStructured(body)
      check: size(bodyValues(body, message)) > 0
      else: inconclusive
      message: gridtap applies the schema of an object or array only to JSON and forms
      at: message.headers['content-type']
      expected: JSON or a form
      actual: ${message.mediaType}
    - if: isJson(message.mediaType) && body.schema != null
      schema: ${body.schema}
      of: message.body
    - if: "!isJson(message.mediaType)"
      each: {value: "bodyValues(body, message)"}
      schema: ${schemaOf(body)}
      of: value
      at: message.body
    - each: {value: "bodyValues(body, message)"}
      use: isDecidable
      with: {value: "${value}", schema: "${schemaOf(body)}", at: "${place(message.body)}"}
