# The standard's error codes, and those that an answer holds.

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
  # The end of a standard URN, or null for any other text.
  standardCode(urn):
    let: {code: "urn.split(':').last()"}
    result: "code != null && tables.codes[code] != null && urn == urnOf(code) ? code : null"
  # A holder may use a code of its own, and then names the standard one in meta.urn.
  codeOf(error): standardCode(error.code).orValue(standardCode(error.meta.urn))
  fitsStatus(code): tables.codes[code].exists(status, status == response.status || status == response.status / 100)

let:
  isError: response.status >= 400
  errors: "isError && response.complete && type(response.body.errors) == 'list' ? response.body.errors : []"
  # The standard codes of the errors, each without the start of its URN.
  codes: errors.map(error, codeOf(error)).filter(code, code != null).distinct()
  errorIsAboutId: codes.exists(code, tables.codes[code] == [404, 422])

  # The answer as the rules write it: `400` alone, and `400 Field/Invalid` for each code.
  answerForms: "[string(response.status)] + codes.map(code, string(response.status) + ' ' + code)"
  answerText:
    let: {status: string(response.status)}
    result:
      first:
        - {when: codes.size() > 0, then: "status + ' ' + codes.join(', ')"}
        - {when: errors.size() > 0, then: "status + ' with the non-standard code ' + toJson(errors[0].code)"}
        - {when: isError && response.complete, then: "status + ' with no error code'"}
        - {else: status}
