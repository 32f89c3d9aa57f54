# The server's answer to each stimulus of stimuli.yaml. `refusal` takes the stimuli that a rule is
# about and the answer that the test document writes down, which only --literal demands.
# Each `given` starts with a cheap test, which spares a good request the wait for memory.

functions:
  refusal(names, written): >-
    due.size() == 0 ? null : demandOf(due.find(one, one in names), written)
  # As a loop of one item or none, which lets `given: faulty` be tested before anything else is set up.
  demands(names, written): "[refusal(names, written)].filter(demand, demand != null)"
  demandOf(stimulus, written): >-
    stimulus == null ? null : {
      'what': tables.refusals[stimulus].what,
      'documentOnly': literal && written != null && !(written in tables.refusals[stimulus].standard),
      'answers': literal && written != null ? [written] : tables.refusals[stimulus].standard,
      'miss': !literal && gave(mistakes(stimulus)) ? 'warn'
        : response.status >= 500 ? 'fail' : tables.refusals[stimulus].miss.orValue('fail')
    }
  wantedText(demand): "demand.answers.size() == 0 ? '200' : demand.answers.join(' or ')"
  refusalMessage(demand): >-
    demand.what + (served ? ', yet the request was served'
      : demand.answers.size() == 0 ? ', yet the request was refused for it'
      : ', and the refusal is not the right one')
    + (!literal && demand.miss == 'warn' && mistakenlyRefused.size() > 0
      ? '; this follows a mistake in the test document' : '')
    + (demand.documentOnly ? '; --literal demands the answer of the test document' : '')
  refusalPlace(demand): >-
    !demand.answers.exists(one, one.startsWith(answer[0])) ? place(response.status)
    : errors.size() > 0 ? place(errors[0].code) : place(response.body)

let:
  answerText: >-
    answer[0] + (codes.size() > 0 ? ' ' + codes.join(', ')
      : errors.size() > 0 ? ' with the non-standard code ' + toJson(errors[0].code)
      : response.status >= 400 && response.complete ? ' with no error code' : '')

rules:
  - id: A.CPG.002
    title: A page-size outside 1 to 1000 is refused
    source: Test documentation, A.CPG.002; Standards, Error Codes
    erratum: >-
      The document wants Field/InvalidPageSize for 0, -1 and text too. The standard keeps that code
      for sizes above 1000; the rest is Field/Invalid.
    party: server
    on: [paged]
    given: faulty
    each: {demand: "demands(['big-size', 'bad-size'], '400 Field/InvalidPageSize')"}
    then: &refused
      - &right_answer
        check: gave(demand.answers)
        else: ${demand.miss}
        message: ${refusalMessage(demand)}
        at: refusalPlace(demand)
        expected: ${wantedText(demand)}
        actual: ${answerText}
      - &error_list
        if: gave(demand.answers) && !(answer[0] in demand.answers)
        schema: ErrorList
        of: response.body

  - id: A.CPG.003
    title: A page that is not a positive integer is refused
    source: Test documentation, A.CPG.003
    party: server
    on: [paged]
    given: faulty
    each: {demand: "demands(['bad-page'], '400 Field/Invalid')"}
    then: *refused

  - id: A.CPG.004
    title: A page past the last is refused, and no other
    source: Test documentation, A.CPG.004; Standards, Pagination
    erratum: Read literally it refuses page 1 of an empty set, which the standard serves with no records.
    party: server
    on: [paged]
    let: {demand: "refusal(['past-end', 'first-page'], '422 Field/InvalidPage')"}
    given: pageParam != null && (demand != null || refusesKnownPage)
    then:
      - check: "!refusesKnownPage"
        message: page ${page} was called out of range, but the same query has just shown ${knownPages} pages
        at: response.status
        expected: "200"
        actual: ${answerText}
      - *right_answer
      - *error_list

  - id: A.CPG.005
    title: A page-size that is not a positive integer is refused
    source: Test documentation, A.CPG.005
    erratum: A.CPG.002 asks for another code for the same request. This one agrees with the standard.
    party: server
    on: [paged]
    given: faulty
    each: {demand: "demands(['bad-size'], '400 Field/Invalid')"}
    then: *refused

  - id: A.CVN.002
    title: An x-v that is out of range is refused
    source: Test documentation, A.CVN.002; Standards, Error Codes
    erratum: >-
      The document wants Field/Invalid. The standard wants Header/InvalidVersion for 0 and -1, and
      406 Header/UnsupportedVersion for 1001, which is a positive integer.
    party: server
    on: [api]
    let: {demand: "refusal(['version-value', 'huge-version'], '400 Field/Invalid')"}
    given: (faulty || version > 1000) && demand != null
    then: *refused

  - id: A.CVN.003
    title: An x-v that is not an integer is refused
    source: Test documentation, A.CVN.003; Standards, Error Codes
    erratum: The document wants Field/Invalid. The standard wants Header/InvalidVersion.
    party: server
    on: [api]
    given: faulty
    each: {demand: "demands(['version-format'], '400 Field/Invalid')"}
    then: *refused

  - id: A.CVN.004
    title: An unsupported x-v is refused, and no other
    source: Test documentation, A.CVN.004
    party: server
    on: [api]
    let: {demand: "refusal(['unsupported-version'], '406 Header/UnsupportedVersion')"}
    given: versionInQuestion && (demand != null || (refusesKnownVersion && minVersion == null))
    then: &version_refused
      - check: "!refusesKnownVersion"
        message: >-
          version ${supportedInRange.last()} was called unsupported, but
          ${declaredVersions != null ? 'the fact `versions` lists it' : 'this endpoint has served it'}
        at: response.status
        expected: "200"
        actual: ${answerText}
      - *right_answer
      - *error_list
      - if: declaredVersions == null
        check: lowestVersion > 1 || version < latestVersion
        else: warn
        message: every published version of the endpoint was refused; that is right only if it has a newer one
        at: response.status
        expected: "200"
        actual: ${answerText}

  - id: A.CVN.005
    title: A range with no supported version is refused, and no other
    source: Test documentation, A.CVN.005; Standards, HTTP Headers
    erratum: The document's range is empty when x-min-v is above x-v. The standard then ignores x-min-v.
    party: server
    on: [api]
    let: {demand: "refusal(['unsupported-range', 'reversed-range'], '406 Header/UnsupportedVersion')"}
    given: versionInQuestion && (demand != null || (refusesKnownVersion && minVersion != null))
    then: *version_refused

  - id: A.CVM.002
    title: An x-min-v that is not a positive integer is refused
    source: Test documentation, A.CVM.002; Standards, Error Codes
    erratum: The document wants Field/Invalid, and no case uses it. The standard wants Header/InvalidVersion.
    party: server
    on: [api]
    given: faulty
    each: {demand: "demands(['min-version'], '400 Field/Invalid')"}
    then: *refused

  - id: A.CFI.003
    title: An interaction id that is not a UUID is refused
    source: Test documentation, A.CFI.003
    erratum: &only_recommended >-
      The standard only recommends this refusal. A holder can satisfy both, so the document's demand stands.
    party: server
    on: [api]
    given: faulty
    each: {demand: "demands(['bad-interaction-id'], '400 Header/Invalid')"}
    then: *refused

  - id: A.CFA.002
    title: A call with no auth date is refused
    source: Test documentation, A.CFA.002
    erratum: *only_recommended
    party: server
    on: [dh]
    given: faulty
    each: {demand: "demands(['no-auth-date'], '400 Header/Missing')"}
    then: *refused

  - id: A.CFA.003
    title: A malformed auth date is refused
    source: Test documentation, A.CFA.003
    erratum: *only_recommended
    party: server
    on: [dh]
    given: faulty
    each: {demand: "demands(['bad-auth-date'], '400 Header/Invalid')"}
    then: *refused

  - id: A.CFC.002
    title: A call with no customer address is treated as unattended
    source: Test documentation, A.CFC.002; Standards, Definitions, Customer Present
    erratum: The document wants 400 Header/Missing. By the standard this is a legal unattended call.
    party: server
    on: [dh]
    let: {demand: "refusal(['no-customer-ip'], '400 Header/Missing')"}
    given: customerIp == null && (demand != null || servedUnattended)
    then:
      - {<<: *right_answer, if: demand != null}
      - *error_list

  - id: A.CFC.003
    title: A malformed customer address is refused
    source: Test documentation, A.CFC.003
    erratum: *only_recommended
    party: server
    on: [dh]
    given: faulty
    each: {demand: "demands(['bad-customer-ip'], '400 Header/Invalid')"}
    then: *refused

  - id: A.CCH.002
    title: An attended call without the customer's headers is refused
    source: Test documentation, A.CCH.002
    erratum: *only_recommended
    party: server
    on: [dh]
    given: faulty
    each: {demand: "demands(['no-client-headers'], '400 Header/Missing')"}
    then: *refused

  - id: A.CCH.003
    title: Customer headers that are not Base64 are refused
    source: Test documentation, A.CCH.003
    erratum: *only_recommended
    party: server
    on: [dh]
    given: faulty
    each: {demand: "demands(['bad-client-headers'], '400 Header/Invalid')"}
    then: *refused

  - id: A.CAI.002
    title: A call with no arrangement id is refused
    source: Test documentation, A.CAI.002
    erratum: *only_recommended
    party: server
    on: [sdh]
    given: faulty
    each: {demand: "demands(['no-arrangement'], '400 Header/Missing')"}
    then: *refused

  - id: A.CAI.003
    title: An empty arrangement id is refused
    source: Test documentation, A.CAI.003; Standards, Endpoint Variations
    erratum: >-
      Its precondition omits that the id is invalid, which its title and cases state. No format is
      defined and the SDH must not validate the consent, so only an empty value is invalid.
    party: server
    on: [sdh]
    let: {demand: "refusal(['bad-arrangement', 'odd-arrangement'], '400 Header/Invalid')"}
    given: (faulty || !served) && demand != null
    then: *refused

  - id: A.COD.002
    title: A malformed oldest-date is refused
    source: Test documentation, A.COD.002; Standards, Error Codes
    erratum: &date_code The document allows only Field/Invalid. Field/InvalidDateTime is right too.
    party: server
    on: [usage]
    given: faulty
    each: {demand: "demands(['bad-oldest'], '400 Field/Invalid')"}
    then: *refused

  - id: A.CND.002
    title: A malformed newest-date is refused
    source: Test documentation, A.CND.002; Standards, Error Codes
    erratum: *date_code
    party: server
    on: [usage]
    given: faulty
    each: {demand: "demands(['bad-newest'], '400 Field/Invalid')"}
    then: *refused

  - id: A.CBD.001
    title: A body that is not JSON is refused
    source: Test documentation, A.CBD.001
    party: server
    on: [post]
    given: faulty
    each: {demand: "demands(['not-json', 'no-body'], '400 Field/Invalid')"}
    then:
      # This assertion and the standard agree, so the 422 of A.EAR.009 is no excuse here.
      - {<<: *right_answer, else: fail}
      - *error_list

  - id: A.EAR.002
    title: The DH refuses an invalid service point, for good
    source: Test documentation, A.EAR.002
    party: server
    on: [dh-detail, dh-usage, dh-der]
    let: &invalid_id {demand: "refusal(['invalid-id'], '404 Authorisation/InvalidServicePoint')"}
    given: invalidStimulus != null && demand != null
    then: &id_refused
      - check: revivedIds.size() == 0
        message: ${revivedIds.first()} was called permanently invalid, and now it is served
        at: response.status
        expected: ${wantedText(demand)}
        actual: ${answerText}
      - *right_answer
      - *error_list

  - id: A.EAR.003
    title: The DH refuses an unavailable service point
    source: Test documentation, A.EAR.003
    party: server
    on: [dh-detail, dh-usage, dh-der]
    let: &unavailable_id {demand: "refusal(['unavailable-id'], '404 Authorisation/UnavailableServicePoint')"}
    given: unavailableStimulus != null && demand != null
    then: *refused

  - id: A.EAR.009
    title: The DH refuses a body with missing or bad values
    source: Test documentation, A.EAR.009; Standards, Error Codes
    erratum: >-
      The document wants 422 Field/Invalid for all of them. The standard wants 400 Field/Missing or
      Field/Invalid for a malformed body, and 422 with a service point code for a bad id.
    party: server
    on: [dh-specific-usage, dh-specific-der]
    let:
      demand: >-
        refusal(['no-field', 'bad-field', 'not-json', 'no-body', 'invalid-body-id', 'unavailable-body-id'],
                '422 Field/Invalid')
    given: demand != null
    then: *id_refused

  - id: A.EAS.002
    title: The SDH refuses an invalid NMI, for good
    source: Test documentation, A.EAS.002
    party: server
    on: [sdh-detail, sdh-usage, sdh-der]
    let: *invalid_id
    given: invalidStimulus != null && demand != null
    then: *id_refused

  - id: A.EAS.003
    title: The SDH refuses an unavailable NMI
    source: Test documentation, A.EAS.003
    party: server
    on: [sdh-detail, sdh-usage, sdh-der]
    let: *unavailable_id
    given: unavailableStimulus != null && demand != null
    then: *refused

  - id: A.EAS.009
    title: The SDH refuses a body with missing or malformed values
    source: Test documentation, A.EAS.009; Standards, Error Codes
    erratum: The document wants Field/Invalid for a missing field too. The standard has Field/Missing.
    party: server
    on: &sdh_posts [sdh-list, sdh-specific-usage, sdh-specific-der]
    given: faulty
    each: {demand: "demands(['no-field', 'bad-field', 'not-json', 'no-body'], '400 Field/Invalid')"}
    then: *refused

  - id: A.EAS.010
    title: The SDH refuses a body with an invalid NMI, for good
    source: Test documentation, A.EAS.010
    party: server
    on: *sdh_posts
    let: {demand: "refusal(['invalid-body-id'], '422 Authorisation/InvalidServicePoint')"}
    given: demand != null
    then: *id_refused

  - id: A.EAS.011
    title: The SDH refuses a body with an unavailable NMI
    source: Test documentation, A.EAS.011
    party: server
    on: *sdh_posts
    let: {demand: "refusal(['unavailable-body-id'], '422 Authorisation/UnavailableServicePoint')"}
    given: demand != null
    then: *refused

  # The standard's further refusals, which the test document leaves out.

  - id: refusal.token
    title: A call with no bearer token gets 401
    source: Standards, HTTP Response Codes
    party: server
    on: [dh]
    given: faulty
    each: {demand: "demands(['no-token'], null)"}
    then: *refused

  - id: refusal.method
    title: A wrong method gets 405
    source: Standards, HTTP Response Codes
    party: server
    on: [wrong-method]
    let: {demand: "refusal(['method'], null)"}
    # The SDH has no bulk endpoints, so to it their paths may be unknown or name a service point.
    given: >-
      demand != null
      && !(response.status == 404 && !atDh && request.method == 'GET' && !request.path.endsWith('/servicepoints'))
    then: *refused

  - id: refusal.accept
    title: A client that does not accept JSON gets 406
    source: Standards, HTTP Headers, Accept
    party: server
    on: [api]
    given: faulty
    each: {demand: "demands(['accept'], null)"}
    then: *refused

  - id: refusal.content-type
    title: A POST that is not labelled as JSON is refused
    source: Standards, HTTP Response Codes, 415
    party: server
    on: [post]
    given: faulty
    each: {demand: "demands(['content-type'], null)"}
    then: *refused

  - id: refusal.missing-header
    title: A call that lacks x-v, or an SDH call that lacks its interaction id, is refused
    source: Standards, Error Codes, Missing Required Header
    party: server
    on: [api]
    given: faulty
    each: {demand: "demands(['no-version', 'no-interaction-id'], null)"}
    then: *refused

  - id: refusal.interval-reads
    title: An unknown interval-reads value is refused
    source: Standards, Error Codes, Invalid Field
    party: server
    on: [usage]
    given: faulty
    each: {demand: "demands(['interval-reads'], null)"}
    then: *refused
