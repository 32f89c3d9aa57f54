# The faults for which a request should be refused, and which of them an answer is about.
#
# A fault is in the request itself (model/request.yaml), or it is a state of the holder that the request
# runs into: a version that it lacks, a page past the end, an id that is gone. The wire does not show such
# states, so the holder's word is taken unless a fact or an earlier exchange says otherwise.

functions:
  # Whether the answer is one of these, each a status with the end of an error URN where one is demanded.
  # Where the body was not recorded the status is enough here, and reading the body is then inconclusive.
  answeredWith(answers): answers.exists(one, one in answerForms) || (!response.complete && hasStatusOf(answers))
  hasStatusOf(answers): answers.exists(one, one.startsWith(string(response.status)))
  # A server need not answer for a fault after a 401, 403, 429 or 503, or if it refused for another fault.
  isExcused(fault): "!(fault in testedFaults)"
  mistakenAnswers(fault): >-
    tables.refusals[fault].mistaken.orValue([]) + (endpoint.suite == 'EAR' ? tables.refusals[fault].at_dh.orValue([]) : [])
  isCodeOfAFault(code): allFaults.exists(fault, tables.refusals[fault].standard.exists(one, one.endsWith(' ' + code)))
  errorsName(header): errors.exists(error, error.detail.lowerAscii().contains(header))
  # The detail of a header error should be the header's name. One that names none may mean any.
  errorsMayMean(header): errorsName(header) || !errors.exists(error, error.detail.matches('(?i)\\bx-(v|min-v|fapi-|cds-)'))

let:
  # No faults by the standard, but the test document has them refused.
  refusesUnattended: >-
    response.status == 400 && (errorsName('customer-ip') || ('Header/Missing' in codes && errorsMayMean('customer-ip')))
  unattendedFault: "forCustomer && customerIp == null && (literal || refusesUnattended) ? 'no-customer-ip' : null"
  refusesArrangement: response.status == 400 && 'Header/Invalid' in codes && errorsMayMean('arrangement')
  arrangementFormatFault: >-
    !atDh && arrangementFault == null && !isUuid(arrangement) && refusesArrangement ? 'odd-arrangement' : null

  holderFaults:
    - unattendedFault
    - arrangementFormatFault
    - unsupportedVersionFault
    - hugeVersionFault
    - pageRangeFault
    - invalidIdFault
    - unavailableIdFault
  allFaults: requestFaults + holderFaults.filter(fault, fault != null)

  # Something came before the request's merits: 401, 403, 429 or 503, a failure of TLS, or one of the SDH.
  isPreempted: response.preempted || refusedAtTls || (blamesSdh && !faulty && rightlyRefused.size() == 0)
  rightlyRefused: allFaults.filter(fault, answeredWith(tables.refusals[fault].standard))
  mistakenlyRefused: allFaults.filter(fault, answeredWith(mistakenAnswers(fault)))
  # Several faults may share one plain 400. A huge version is the same fault as an unsupported one.
  refusedTogether: >-
    response.status == 400 && allFaults.filter(fault, fault != 'huge-version').size() > 1
    && codes.exists(code, code == 'GeneralError/Expected' || (errors.size() > 1 && isCodeOfAFault(code)))

  # The faults that the server answers for. Refusing for one of them leaves the others untested.
  testedFaults:
    first:
      - {when: "response.status in [401, 403] && tokenFault != null", then: "[tokenFault]"}
      - {when: isPreempted, then: "[]"}
      - {when: literal, then: allFaults}
      - {when: rightlyRefused.size() > 0, then: rightlyRefused}
      - {when: mistakenlyRefused.size() > 0, then: mistakenlyRefused}
      - {when: refusedTogether, then: "[]"}
      - {else: allFaults}

tables:
  # How to tell which fault an answer is about. The rules state what each demands.
  #   standard  the right answers; none means that the request is good after all
  #   mistaken  what the test document asks for in error, which earns a warning (`at_dh`: in suite EAR only)
  #   miss      the outcome of any other answer short of a 5xx, if the standard only recommends the refusal
  #   kind      the kind of case that the fault belongs to (cases.yaml)
  refusals:
    no-version:
      what: x-v is missing
      standard: [400 Header/Missing, 400 Header/InvalidVersion]
      miss: warn
    version-value:
      what: x-v is not above zero
      standard: [400 Header/InvalidVersion]
      mistaken: [400 Field/Invalid]
      kind: version-value
    version-format:
      what: x-v is not an integer
      standard: [400 Header/InvalidVersion]
      mistaken: [400 Field/Invalid]
      kind: version-format
    min-version:
      what: x-min-v is not a positive integer
      standard: [400 Header/InvalidVersion]
      mistaken: [400 Field/Invalid]
      kind: min-version
    huge-version:
      what: x-v is above 1000
      standard: [406 Header/UnsupportedVersion]
      mistaken: [400 Field/Invalid]
      kind: version-value
    unsupported-version:
      what: x-v is not a supported version
      standard: [406 Header/UnsupportedVersion]
      kind: unsupported-version
    unsupported-range:
      what: no version from x-min-v to x-v is supported
      standard: [406 Header/UnsupportedVersion]
      kind: unsupported-range
    reversed-range:
      what: x-min-v is above x-v, so it counts as absent
      standard: []
      mistaken: [406 Header/UnsupportedVersion]
      kind: unsupported-range

    bad-interaction-id:
      what: x-fapi-interaction-id is not a UUID
      standard: [400 Header/Invalid]
      kind: bad-interaction-id
    no-interaction-id: {what: x-fapi-interaction-id is missing, standard: [400 Header/Missing], miss: warn}
    no-auth-date: {what: x-fapi-auth-date is missing, standard: [400 Header/Missing], kind: no-auth-date}
    bad-auth-date:
      what: x-fapi-auth-date is not an HTTP date
      standard: [400 Header/Invalid]
      kind: bad-auth-date
    no-customer-ip:
      what: x-fapi-customer-ip-address is absent, as on any unattended call
      standard: []
      mistaken: [400 Header/Missing]
      kind: no-customer-ip
    bad-customer-ip:
      what: x-fapi-customer-ip-address is not an IP address
      standard: [400 Header/Invalid]
      kind: bad-customer-ip
    no-client-headers:
      what: x-cds-client-headers is missing from an attended call
      standard: [400 Header/Missing]
      kind: no-client-headers
    bad-client-headers:
      what: x-cds-client-headers is not Base64
      standard: [400 Header/Invalid]
      kind: bad-client-headers
    no-arrangement: {what: x-cds-arrangement is missing, standard: [400 Header/Missing], kind: no-arrangement}
    bad-arrangement: {what: x-cds-arrangement is empty, standard: [400 Header/Invalid], kind: bad-arrangement}
    odd-arrangement:
      what: x-cds-arrangement has no set format
      standard: []
      mistaken: [400 Header/Invalid]
      kind: bad-arrangement

    method: {what: the endpoint does not have this method, standard: ["405"]}
    no-token: {what: the call has no bearer token, standard: ["401"]}
    accept: {what: Accept rules out JSON, standard: ["406"]}
    content-type:
      what: the POST is not labelled application/json
      standard: ["415", 400 Header/Invalid, 400 Header/Missing]
      miss: warn

    bad-page: {what: page is not a positive integer, standard: [400 Field/Invalid], kind: bad-paging}
    bad-size:
      what: page-size is not a positive integer
      standard: [400 Field/Invalid]
      mistaken: [400 Field/InvalidPageSize]
      kind: bad-paging
    big-size: {what: page-size is above 1000, standard: [400 Field/InvalidPageSize], kind: bad-paging}
    past-end: {what: the page is past the last, standard: [422 Field/InvalidPage], kind: bad-paging}
    first-page:
      what: page 1 exists even in an empty set
      standard: []
      mistaken: [422 Field/InvalidPage]
      kind: bad-paging

    bad-oldest:
      what: oldest-date is not a date
      standard: [400 Field/Invalid, 400 Field/InvalidDateTime]
      kind: bad-oldest
    bad-newest:
      what: newest-date is not a date
      standard: [400 Field/Invalid, 400 Field/InvalidDateTime]
      kind: bad-newest
    bad-oldest-time:
      what: oldest-time is not a date-time
      standard: [400 Field/Invalid, 400 Field/InvalidDateTime]
      kind: bad-oldest-time
    bad-newest-time:
      what: newest-time is not a date-time
      standard: [400 Field/Invalid, 400 Field/InvalidDateTime]
      kind: bad-newest-time
    bad-updated-since:
      what: updated-since is not a date-time
      standard: [400 Field/Invalid, 400 Field/InvalidDateTime]
      kind: bad-updated-since
    bad-filter: {what: a filter is not a known value, standard: [400 Field/Invalid], kind: bad-filter}
    interval-reads: {what: interval-reads is not a known value, standard: [400 Field/Invalid]}

    not-json:
      what: the body is not JSON
      standard: [400 Field/Invalid]
      at_dh: [422 Field/Invalid]
      kind: body-format
    no-body:
      what: the POST has no body
      standard: [400 Field/Invalid, 400 Field/Missing]
      at_dh: [422 Field/Invalid]
      kind: body-format
    no-field:
      what: the body lacks its list of ids
      standard: [400 Field/Missing]
      mistaken: [400 Field/Invalid]
      at_dh: [422 Field/Invalid]
      kind: body-values
    bad-field:
      what: the body holds a value of the wrong type
      standard: [400 Field/Invalid]
      at_dh: [422 Field/Invalid]
      kind: body-values

    invalid-id:
      what: the service point is invalid
      standard: [404 Authorisation/InvalidServicePoint]
      kind: invalid-id
    unavailable-id:
      what: the service point is unavailable
      standard: [404 Authorisation/UnavailableServicePoint]
      kind: unavailable-id
    invalid-body-id:
      what: a service point in the body is invalid
      standard: [422 Authorisation/InvalidServicePoint]
      at_dh: [422 Field/Invalid]
      kind: invalid-body-id
    unavailable-body-id:
      what: a service point in the body is unavailable
      standard: [422 Authorisation/UnavailableServicePoint]
      at_dh: [422 Field/Invalid]
      kind: unavailable-body-id
    invalid-account:
      what: the account is invalid
      standard: [404 Authorisation/InvalidEnergyAccount]
      kind: invalid-account
    unavailable-account:
      what: the account is unavailable
      standard: [404 Authorisation/UnavailableEnergyAccount]
      kind: unavailable-account
    invalid-body-account:
      what: an account in the body is invalid
      standard: [422 Authorisation/InvalidEnergyAccount]
      kind: invalid-body-account
    unavailable-body-account:
      what: an account in the body is unavailable
      standard: [422 Authorisation/UnavailableEnergyAccount]
      kind: unavailable-body-account
    invalid-plan:
      what: the plan is invalid
      standard: [404 Resource/Invalid]
      kind: invalid-plan
    unavailable-plan: {what: the plan is unavailable, standard: [404 Resource/Unavailable]}
