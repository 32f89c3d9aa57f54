# The standard's rules for every error payload, whatever caused it.

rules:
  - id: error.payload
    title: An error payload is a list of errors
    source: Standards, Payload Conventions and Error Response Structure
    party: server
    given: isError && !refusedAtTls && (response.size > 0 || response.status in [403, 422])
    then:
      - check: response.size > 0
        else: warn
        message: the refusal does not say why
        at: response.body
        expected: a list of errors
        actual: no body
      - if: response.size > 0
        check: type(response.body) == 'map' && response.format == 'json'
        message: the error payload is not a JSON object
        at: response.problemAt.orValue(place(response.body))
        expected: a JSON object
        actual: "${response.problem.orValue(response.format == 'json' ? 'a JSON ' + type(response.body) : response.format)}"
      # Only the statuses that have error codes must carry the list.
      - if: response.size > 0 && (response.body.errors != null || response.status in [400, 404, 422])
        schema: ErrorList
        of: response.body

  - id: error.code
    title: Each error names a standard code, in `code` or in `meta.urn`
    source: Standards, Error Codes
    party: server
    given: errors.size() > 0
    then:
      - each: {error: errors}
        if: type(error.code) == 'string'
        let:
          named: error.meta.urn.orValue(error.code)
          meant: named.split(':').last().nearest(tables.codes.keys())
        check: codeOf(error) != null
        message: >-
          ${error.meta.urn != null ? 'meta.urn is not a standard error code'
            : 'the code is not a standard one, and no meta.urn says which it extends'}
        at: "error.meta.urn != null ? place(error.meta.urn) : place(error.code)"
        expected: "${meant != null ? urnOf(meant) : 'a standard URN'}"
        actual: ${named}

  - id: error.status
    title: The status fits the error code
    source: Standards, Error Codes and Processing Errors
    party: server
    given: codes.size() > 0
    then:
      # Several problems may share the most general status.
      - check: >-
          codes.exists(code, fitsStatus(code))
          || (response.status in [400, 500] && errors.size() > 1)
        else: "${mistakenlyRefused.size() > 0 ? 'warn' : 'fail'}"
        if: "!(literal && mistakenlyRefused.size() > 0)"
        erratum: mistakenlyRefused.size() > 0
        message: the status does not go with the error code
        at: response.status
        expected: "${tables.codes[codes[0]].map(s, s < 10 ? string(s) + 'xx' : string(s)).join(' or ')} for ${codes[0]}"
        actual: ${response.status}

  - id: error.id-place
    title: A bad id gets 404 in the path and 422 in the body
    source: Standards, HTTP Response Codes and Error Codes
    party: server
    on: [api]
    given: response.status in [404, 422] && errorIsAboutId && (posted || params.id != null)
    let: {wanted: "posted ? 422 : 404"}
    then:
      - check: response.status == wanted
        message: "an id in the ${posted ? 'body' : 'path'} was refused with ${response.status}"
        at: response.status
        expected: ${wanted}
        actual: ${response.status}

  - id: error.names-id
    title: The refusal of one id among several says which
    source: Standards, Error Codes, Invalid and Unavailable Service Point and Energy Account
    party: server
    on: [post]
    given: errorIsAboutId && askedIds.size() > 1
    then:
      - each: {error: "errors.filter(error, codeOf(error) in [subject.invalid, subject.unavailable])"}
        check: error.detail in askedIds || askedIds.exists(id, error.detail.contains(id))
        else: warn
        message: the detail does not name the ${subject.noun}
        at: error.detail
        expected: one of the ids in the request
        actual: ${error.detail}
