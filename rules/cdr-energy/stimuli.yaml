# Why a request should be refused, and what the refusal should be.
#
# A stimulus is a fault in the request, or a state of the holder that the request runs into: a
# version that it lacks, a page past the end, a service point that is gone. The wire does not show
# such states, so the holder's word is taken unless a fact or an earlier exchange says otherwise.

tables:
  # An answer is a status, with the end of an error URN where one is demanded.
  #   standard  the right answers; none means that the request is good after all
  #   mistaken  what the test document asks for in error, which earns a warning (`at_dh`: on that leg only)
  #   miss      the outcome of any other answer short of a 5xx, if the standard only recommends the refusal
  #   kind      the row of the test plan that the stimulus belongs to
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
      what: the body lacks data.servicePointIds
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

functions:
  # Where the body was not recorded, the status alone picks the rule, which is then inconclusive.
  gave(answers): >-
    answers.exists(one, one in answer || (!response.complete && one.startsWith(answer[0])))
  mistakes(stimulus): >-
    tables.refusals[stimulus].mistaken.orValue([])
    + (atDh ? tables.refusals[stimulus].at_dh.orValue([]) : [])
  # The detail of a header error should be the header's name. One that names none may mean any.
  mayMean(header): >-
    errors.exists(e, e.detail.lowerAscii().contains(header))
    || !errors.exists(e, e.detail.matches('(?i)\\bx-(v|min-v|fapi-|cds-)'))

let:
  served: response.status == 200
  preempted: response.status in [401, 403, 429, 503]
  answer: "[string(response.status)] + codes.map(code, string(response.status) + ' ' + code)"

  unattendedStimulus: >-
    atDh && customerIp == null
    && (literal || (response.status == 400
        && (('Header/Missing' in codes && mayMean('customer-ip')) || errors.exists(e, e.detail.contains('customer-ip')))))
    ? 'no-customer-ip' : null
  arrangementStimulus: >-
    !atDh && response.status == 400 && arrangementFault == null && !isUuid(arrangement)
    && 'Header/Invalid' in codes && mayMean('arrangement') ? 'odd-arrangement' : null
  stimuli: >-
    faults + [unattendedStimulus, arrangementStimulus, versionStimulus, hugeVersionStimulus,
              pageStimulus, invalidStimulus, unavailableStimulus].filter(one, one != null)

  rightlyRefused: stimuli.filter(one, gave(tables.refusals[one].standard))
  mistakenlyRefused: stimuli.filter(one, gave(mistakes(one)))
  # Several problems may share one plain 400. A huge version is the same problem as an unsupported one.
  refusedTogether: >-
    response.status == 400 && stimuli.filter(one, one != 'huge-version').size() > 1
    && codes.exists(code, code == 'GeneralError/Expected'
         || (errors.size() > 1 && stimuli.exists(one, tables.refusals[one].standard.exists(a, a.endsWith(' ' + code)))))

  # The stimuli that the server answers for. Refusing for one of them leaves the others untested.
  due: >-
    stimuli.size() == 0 ? []
    : preempted ? stimuli.filter(one, one == 'no-token' && response.status in [401, 403])
    : literal ? stimuli
    : rightlyRefused.size() > 0 ? rightlyRefused
    : mistakenlyRefused.size() > 0 ? mistakenlyRefused
    : refusedTogether ? [] : stimuli
