# The standard's rules for every error payload, whatever caused it.

tables:
  # The end of each URN, with the statuses that it goes with. 4 and 5 stand for a whole class.
  codes:
    Field/Missing: [400]
    Field/Invalid: [400]
    Field/InvalidDateTime: [400]
    Field/InvalidPageSize: [400]
    Field/InvalidPage: [422]
    Header/Missing: [400]
    Header/Invalid: [400]
    Header/InvalidVersion: [400]
    Header/UnsupportedVersion: [406]
    Authorisation/AdrStatusNotActive: [403]
    Authorisation/RevokedConsent: [403]
    Authorisation/InvalidConsent: [403]
    Authorisation/InvalidArrangement: [422]
    Authorisation/InvalidServicePoint: [404, 422]
    Authorisation/UnavailableServicePoint: [404, 422]
    Authorisation/InvalidEnergyAccount: [404, 422]
    Authorisation/UnavailableEnergyAccount: [404, 422]
    Resource/NotFound: [404]
    Resource/NotImplemented: [404]
    Resource/Invalid: [404, 422]
    Resource/Unavailable: [404, 422]
    GeneralError/Expected: [4]
    GeneralError/Unexpected: [5]
    Service/Unavailable: [503]

functions:
  urnOf(code): >-
    'urn:au-cds:error:' + (code.matches('ServicePoint|EnergyAccount') ? 'cds-energy:' : 'cds-all:') + code
  standardCode(urn): >-
    cel.bind(code, urn.split(':').last(),
      code != null && tables.codes[code] != null && urn == urnOf(code) ? code : null)
  # A holder may use a code of its own, and then names the standard one in meta.urn.
  codeOf(error): standardCode(error.code).orValue(standardCode(error.meta.urn))
  fitsStatus(code): tables.codes[code].exists(status, status == response.status || status == response.status / 100)

let:
  refused: response.status >= 400
  errors: "refused && response.complete && type(response.body.errors) == 'list' ? response.body.errors : []"
  codes: "refused ? errors.map(error, codeOf(error)).filter(code, code != null).distinct() : []"
  aboutServicePoint: codes.exists(code, tables.codes[code] == [404, 422])

rules:
  - id: error.payload
    title: An error payload is a list of errors
    source: Standards, Payload Conventions and Error Response Structure
    party: server
    given: refused && (response.size > 0 || response.status in [403, 422])
    then:
      - check: response.size > 0
        else: warn
        message: a ${response.status} is expected to say why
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
    given: refused && errors.size() > 0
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
    given: refused && codes.size() > 0
    then:
      # Several problems may share the most general status.
      - check: >-
          codes.exists(code, fitsStatus(code))
          || (response.status in [400, 500] && errors.size() > 1)
        else: "${mistakenlyRefused.size() > 0 ? 'warn' : 'fail'}"
        if: "!(literal && mistakenlyRefused.size() > 0)"
        message: ${codes[0]} does not go with status ${response.status}
        at: response.status
        expected: "${tables.codes[codes[0]].map(s, s < 10 ? string(s) + 'xx' : string(s)).join(' or ')}"
        actual: ${response.status}

  - id: error.id-place
    title: A bad id gets 404 in the path and 422 in the body
    source: Standards, HTTP Response Codes and Error Codes
    party: server
    on: [api]
    given: refused && response.status in [404, 422] && aboutServicePoint && (posted || params.id != null)
    let: {wanted: "posted ? 422 : 404"}
    then:
      - check: response.status == wanted
        message: "an id in the ${posted ? 'body' : 'path'} was refused with ${response.status}"
        at: response.status
        expected: ${wanted}
        actual: ${response.status}

  - id: error.names-id
    title: The refusal of one id among several says which
    source: Standards, Error Codes, Invalid and Unavailable Service Point
    party: server
    on: [post]
    given: aboutServicePoint && askedIds.size() > 1
    then:
      - each: {error: "errors.filter(error, codeOf(error).endsWith('ServicePoint'))"}
        check: error.detail in askedIds || askedIds.exists(id, error.detail.contains(id))
        else: warn
        message: the detail does not name the service point
        at: error.detail
        expected: one of the ids in the request
        actual: ${error.detail}
