# The server's answer to each fault of model/faults.yaml. A request may have several faults, and refusing
# for any one is proper, so each rule applies only where its own fault is not excused.

rules:
  - id: A.CPG.002
    title: A page-size outside 1 to 1000 is refused
    source: Test documentation, A.CPG.002; Standards, Error Codes
    erratum: >-
      The document wants Field/InvalidPageSize for 0, -1 and text too. The standard keeps that code
      for sizes above 1000; the rest is Field/Invalid.
    party: server
    on: [paged]
    given: request.query['page-size'] != null && !(positive(request.query['page-size']) <= 1000) && !isExcused(sizeFault)
    then:
      - if: sizeFault == 'big-size'
        use: refused
        with: {fault: big-size, status: 400, code: Field/InvalidPageSize}
      - if: sizeFault == 'bad-size'
        use: refusedByStandard
        with: {fault: bad-size, answers: [400 Field/Invalid], document: 400 Field/InvalidPageSize}

  - id: A.CPG.003
    title: A page that is not a positive integer is refused
    source: Test documentation, A.CPG.003
    party: server
    on: [paged]
    given: request.query.page != null && positive(request.query.page) == null && !isExcused('bad-page')
    then:
      - use: refused
        with: {fault: bad-page, status: 400, code: Field/Invalid}

  - id: A.CPG.004
    title: A page past the last is refused, and no other
    source: Test documentation, A.CPG.004; Standards, Pagination
    erratum: Read literally it refuses page 1 of an empty set, which the standard serves with no records.
    party: server
    on: [paged]
    given: request.query.page != null && (!isExcused(pageRangeFault) || refusesKnownPage)
    then:
      - forbid: refusesKnownPage
        message: a page was called out of range, though the same query has just shown that it exists
        at: response.status
        expected: 200 for page ${page} of ${knownPages}
        actual: ${answerText}
      - if: pageRangeFault == 'past-end'
        use: refused
        with: {fault: past-end, status: 422, code: Field/InvalidPage}
      - if: pageRangeFault == 'first-page'
        use: notRefused
        with: {fault: first-page, document: 422 Field/InvalidPage}

  - id: A.CPG.005
    title: A page-size that is not a positive integer is refused
    source: Test documentation, A.CPG.005
    erratum: A.CPG.002 asks for another code for the same request. This one agrees with the standard.
    party: server
    on: [paged]
    given: request.query['page-size'] != null && positive(request.query['page-size']) == null && !isExcused('bad-size')
    then:
      - use: refusedWithOneOf
        with: {fault: bad-size, answers: [400 Field/Invalid]}

  - id: A.CVN.002
    title: An x-v that is out of range is refused
    source: Test documentation, A.CVN.002; Standards, Error Codes
    erratum: >-
      The document wants Field/Invalid. The standard wants Header/InvalidVersion for 0 and -1, and
      406 Header/UnsupportedVersion for 1001, which is a positive integer.
    party: server
    on: [api]
    given: (versionFault == 'version-value' && !isExcused('version-value')) || (version > 1000 && !isExcused('huge-version'))
    then:
      - if: version == null
        use: refusedByStandard
        with: {fault: version-value, answers: [400 Header/InvalidVersion], document: 400 Field/Invalid}
      - if: version > 1000
        use: refusedByStandard
        with: {fault: huge-version, answers: [406 Header/UnsupportedVersion], document: 400 Field/Invalid}

  - id: A.CVN.003
    title: An x-v that is not an integer is refused
    source: Test documentation, A.CVN.003; Standards, Error Codes
    erratum: The document wants Field/Invalid. The standard wants Header/InvalidVersion.
    party: server
    on: [api]
    given: request.headers['x-v'] != null && !request.headers['x-v'].matches('^-?[0-9]+$') && !isExcused('version-format')
    then:
      - use: refusedByStandard
        with: {fault: version-format, answers: [400 Header/InvalidVersion], document: 400 Field/Invalid}

  - id: A.CVN.004
    title: An unsupported x-v is refused, and no other
    source: Test documentation, A.CVN.004
    party: server
    on: [api]
    given: minVersion == null && ((lacksVersion && !isExcused('unsupported-version')) || refusesKnownVersion)
    then:
      - use: refusesNoKnownVersion
      - use: refused
        with: {fault: unsupported-version, status: 406, code: Header/UnsupportedVersion}
      - use: keepsBindingVersion

  - id: A.CVN.005
    title: A range with no supported version is refused, and no other
    source: Test documentation, A.CVN.005; Standards, HTTP Headers
    erratum: The document's range is empty when x-min-v is above x-v. The standard then ignores x-min-v.
    party: server
    on: [api]
    given: minVersion != null && (!isExcused(unsupportedVersionFault) || refusesKnownVersion)
    then:
      - use: refusesNoKnownVersion
      - if: lacksVersion
        use: refused
        with: {fault: unsupported-range, status: 406, code: Header/UnsupportedVersion}
      - if: "!lacksVersion"
        use: notRefused
        with: {fault: reversed-range, document: 406 Header/UnsupportedVersion}
      - use: keepsBindingVersion

  - id: A.CVM.002
    title: An x-min-v that is not a positive integer is refused
    source: Test documentation, A.CVM.002; Standards, Error Codes
    erratum: The document wants Field/Invalid. The standard wants Header/InvalidVersion.
    party: server
    on: [api]
    given: request.headers['x-min-v'] != null && positive(request.headers['x-min-v']) == null && !isExcused('min-version')
    then:
      - use: refusedByStandard
        with: {fault: min-version, answers: [400 Header/InvalidVersion], document: 400 Field/Invalid}

  - id: A.CFI.003
    title: An interaction id that is not a UUID is refused
    source: Test documentation, A.CFI.003
    erratum: The standard only recommends this refusal. A holder can satisfy both, so the document's demand stands.
    party: server
    on: [dh, sdh]
    given: interactionId != null && !isUuid(interactionId) && !isExcused('bad-interaction-id')
    then:
      - use: refused
        with: {fault: bad-interaction-id, status: 400, code: Header/Invalid}

  - id: A.CFA.002
    title: A call with no auth date is refused
    source: Test documentation, A.CFA.002
    erratum: The standard only recommends this refusal. A holder can satisfy both, so the document's demand stands.
    party: server
    on: [dh]
    given: authDate == null && !isExcused('no-auth-date')
    then:
      - use: refused
        with: {fault: no-auth-date, status: 400, code: Header/Missing}

  - id: A.CFA.003
    title: A malformed auth date is refused
    source: Test documentation, A.CFA.003
    erratum: The standard only recommends this refusal. A holder can satisfy both, so the document's demand stands.
    party: server
    on: [dh]
    given: authDate != null && !isHttpDate(authDate) && !isExcused('bad-auth-date')
    then:
      - use: refused
        with: {fault: bad-auth-date, status: 400, code: Header/Invalid}

  - id: A.CFC.002
    title: A call with no customer address is treated as unattended
    source: Test documentation, A.CFC.002; Standards, Definitions, Customer Present
    erratum: The document wants 400 Header/Missing. By the standard this is a legal unattended call.
    party: server
    on: [dh]
    given: customerIp == null && (servedUnattended || !isExcused('no-customer-ip'))
    then:
      - if: "!servedUnattended"
        use: notRefused
        with: {fault: no-customer-ip, document: 400 Header/Missing}

  - id: A.CFC.003
    title: A malformed customer address is refused
    source: Test documentation, A.CFC.003
    erratum: The standard only recommends this refusal. A holder can satisfy both, so the document's demand stands.
    party: server
    on: [dh]
    given: customerIp != null && !isIp(customerIp) && !isExcused('bad-customer-ip')
    then:
      - use: refused
        with: {fault: bad-customer-ip, status: 400, code: Header/Invalid}

  - id: A.CCH.002
    title: An attended call without the customer's headers is refused
    source: Test documentation, A.CCH.002
    erratum: The standard only recommends this refusal. A holder can satisfy both, so the document's demand stands.
    party: server
    on: [dh]
    given: attended && clientHeaders == null && !isExcused('no-client-headers')
    then:
      - use: refused
        with: {fault: no-client-headers, status: 400, code: Header/Missing}

  - id: A.CCH.003
    title: Customer headers that are not Base64 are refused
    source: Test documentation, A.CCH.003
    erratum: The standard only recommends this refusal. A holder can satisfy both, so the document's demand stands.
    party: server
    on: [dh]
    given: clientHeaders != null && (clientHeaders == '' || !isBase64(clientHeaders)) && !isExcused('bad-client-headers')
    then:
      - use: refused
        with: {fault: bad-client-headers, status: 400, code: Header/Invalid}

  - id: A.CAI.002
    title: A call with no arrangement id is refused
    source: Test documentation, A.CAI.002
    erratum: The standard only recommends this refusal. A holder can satisfy both, so the document's demand stands.
    party: server
    on: [sdh]
    given: arrangement == null && !isExcused('no-arrangement')
    then:
      - use: refused
        with: {fault: no-arrangement, status: 400, code: Header/Missing}

  - id: A.CAI.003
    title: An empty arrangement id is refused
    source: Test documentation, A.CAI.003; Standards, Endpoint Variations
    erratum: >-
      Its precondition omits that the id is invalid, which its title and cases state. No format is
      defined and the SDH must not validate the consent, so only an empty value is invalid.
    party: server
    on: [sdh]
    given: arrangement != null && !isExcused(arrangementFault.orValue(arrangementFormatFault))
    then:
      - if: arrangement.trim() == ''
        use: refused
        with: {fault: bad-arrangement, status: 400, code: Header/Invalid}
      - if: arrangement.trim() != ''
        use: notRefused
        with: {fault: odd-arrangement, document: 400 Header/Invalid}

  - id: A.COD.002
    title: A malformed oldest-date is refused
    source: Test documentation, A.COD.002; Standards, Error Codes
    erratum: The document allows only Field/Invalid. Field/InvalidDateTime is right too.
    party: server
    on: [usage, invoices]
    given: oldest != null && !isDate(oldest) && !isExcused('bad-oldest')
    then:
      - use: refusedByStandard
        with: {fault: bad-oldest, answers: [400 Field/Invalid, 400 Field/InvalidDateTime], document: 400 Field/Invalid}

  - id: A.CND.002
    title: A malformed newest-date is refused
    source: Test documentation, A.CND.002; Standards, Error Codes
    erratum: The document allows only Field/Invalid. Field/InvalidDateTime is right too.
    party: server
    on: [usage, invoices]
    given: newest != null && !isDate(newest) && !isExcused('bad-newest')
    then:
      - use: refusedByStandard
        with: {fault: bad-newest, answers: [400 Field/Invalid, 400 Field/InvalidDateTime], document: 400 Field/Invalid}

  - id: A.CBD.001
    title: A body that is not JSON is refused
    source: Test documentation, A.CBD.001
    party: server
    on: [post]
    given: bodyFault in ['not-json', 'no-body'] && !isExcused(bodyFault)
    then:
      # This assertion and the standard agree, so the 422 of A.EAR.009 is no excuse here.
      - forbid: response.status == 422
        message: ${refusalMessage(bodyFault, 'status')}
        at: response.status
        expected: 400 Field/Invalid
        actual: ${answerText}
      - if: bodyFault == 'not-json'
        use: refusedWithOneOf
        with: {fault: not-json, answers: [400 Field/Invalid]}
      - if: bodyFault == 'no-body'
        use: refusedByStandard
        with: {fault: no-body, answers: [400 Field/Invalid, 400 Field/Missing], document: 400 Field/Invalid}

  - id: A.EAR.002
    title: The DH refuses an invalid service point, for good
    source: Test documentation, A.EAR.002
    party: server
    on: [dh-detail, dh-usage, dh-der]
    given: invalidIdFault != null && !isExcused('invalid-id')
    then:
      - use: staysInvalid
        with: {answers: 404 Authorisation/InvalidServicePoint}
      - use: refused
        with: {fault: invalid-id, status: 404, code: Authorisation/InvalidServicePoint}

  - id: A.EAR.003
    title: The DH refuses an unavailable service point
    source: Test documentation, A.EAR.003
    party: server
    on: [dh-detail, dh-usage, dh-der]
    given: unavailableIdFault != null && !isExcused('unavailable-id')
    then:
      - use: refused
        with: {fault: unavailable-id, status: 404, code: Authorisation/UnavailableServicePoint}

  - id: A.EAR.009
    title: The DH refuses a body with missing or bad values
    source: Test documentation, A.EAR.009; Standards, Error Codes
    erratum: >-
      The document wants 422 Field/Invalid for all of them. The standard wants 400 Field/Missing or
      Field/Invalid for a malformed body, and 422 with a service point code for a bad id.
    party: server
    on: [dh-specific-usage, dh-specific-der]
    given: '[bodyFault, invalidIdFault, unavailableIdFault].exists(fault, !isExcused(fault))'
    then:
      - {if: bodyFault != null, use: refusesBody, with: {document: 422 Field/Invalid}}
      - if: "!isExcused('invalid-body-id')"
        use: staysInvalid
        with: {answers: 422 Authorisation/InvalidServicePoint}
      - if: "!isExcused('invalid-body-id')"
        use: refusedByStandard
        with: {fault: invalid-body-id, answers: [422 Authorisation/InvalidServicePoint], document: 422 Field/Invalid}
      - if: "!isExcused('unavailable-body-id')"
        use: refusedByStandard
        with: {fault: unavailable-body-id, answers: [422 Authorisation/UnavailableServicePoint], document: 422 Field/Invalid}

  - id: A.EAS.002
    title: The SDH refuses an invalid NMI, for good
    source: Test documentation, A.EAS.002
    party: server
    on: [sdh-detail, sdh-usage, sdh-der]
    given: invalidIdFault != null && !isExcused('invalid-id')
    then:
      - use: staysInvalid
        with: {answers: 404 Authorisation/InvalidServicePoint}
      - use: refused
        with: {fault: invalid-id, status: 404, code: Authorisation/InvalidServicePoint}

  - id: A.EAS.003
    title: The SDH refuses an unavailable NMI
    source: Test documentation, A.EAS.003
    party: server
    on: [sdh-detail, sdh-usage, sdh-der]
    given: unavailableIdFault != null && !isExcused('unavailable-id')
    then:
      - use: refused
        with: {fault: unavailable-id, status: 404, code: Authorisation/UnavailableServicePoint}

  - id: A.EAS.009
    title: The SDH refuses a body with missing or malformed values
    source: Test documentation, A.EAS.009; Standards, Error Codes
    erratum: The document wants Field/Invalid for a missing field too. The standard has Field/Missing.
    party: server
    on: [sdh-list, sdh-specific-usage, sdh-specific-der]
    given: bodyFault != null && !isExcused(bodyFault)
    then:
      - {use: refusesBody, with: {document: 400 Field/Invalid}}

  - id: A.EAS.010
    title: The SDH refuses a body with an invalid NMI, for good
    source: Test documentation, A.EAS.010
    party: server
    on: [sdh-list, sdh-specific-usage, sdh-specific-der]
    given: invalidIdFault != null && !isExcused('invalid-body-id')
    then:
      - use: staysInvalid
        with: {answers: 422 Authorisation/InvalidServicePoint}
      - use: refusedWithOneOf
        with: {fault: invalid-body-id, answers: [422 Authorisation/InvalidServicePoint]}

  - id: A.EAS.011
    title: The SDH refuses a body with an unavailable NMI
    source: Test documentation, A.EAS.011
    party: server
    on: [sdh-list, sdh-specific-usage, sdh-specific-der]
    given: unavailableIdFault != null && !isExcused('unavailable-body-id')
    then:
      - use: refusedWithOneOf
        with: {fault: unavailable-body-id, answers: [422 Authorisation/UnavailableServicePoint]}

  - id: A.EAA.0003
    title: The DH refuses an invalid account, for good
    source: Test documentation 2.4.0, A.EAA.0003
    party: server
    on: [accounts]
    given: invalidIdFault != null && !isExcused('invalid-account')
    then:
      - use: staysInvalid
        with: {answers: 404 Authorisation/InvalidEnergyAccount}
      - use: refused
        with: {fault: invalid-account, status: 404, code: Authorisation/InvalidEnergyAccount}

  - id: A.EAA.0004
    title: The DH refuses an unavailable account
    source: Test documentation 2.4.0, A.EAA.0004
    party: server
    on: [accounts]
    given: unavailableIdFault != null && !isExcused('unavailable-account')
    then:
      - use: refused
        with: {fault: unavailable-account, status: 404, code: Authorisation/UnavailableEnergyAccount}

  # The standard's further refusals, which the test document leaves out.

  - id: refusal.token
    title: A call with no bearer token gets 401
    source: Standards, HTTP Response Codes
    party: server
    on: [dh]
    given: tokenFault != null && !isExcused('no-token')
    then:
      - use: refusedWithOneOf
        with: {fault: no-token, answers: ["401"]}

  - id: refusal.method
    title: A wrong method gets 405
    source: Standards, HTTP Response Codes
    party: server
    on: [wrong-method]
    # The SDH has no bulk endpoints, so to it their paths may be unknown or name a service point.
    given: >-
      !isExcused('method')
      && !(response.status == 404 && !atDh && request.method == 'GET' && !request.path.endsWith('/servicepoints'))
    then:
      - use: refusedWithOneOf
        with: {fault: method, answers: ["405"]}

  - id: refusal.accept
    title: A client that does not accept JSON gets 406
    source: Standards, HTTP Headers, Accept
    party: server
    on: [api]
    given: acceptFault != null && !isExcused('accept')
    then:
      - use: refusedWithOneOf
        with: {fault: accept, answers: ["406"]}

  - id: refusal.content-type
    title: A POST that is not labelled as JSON is refused
    source: Standards, HTTP Response Codes, 415
    party: server
    on: [post]
    given: request.mediaType != 'application/json' && !isExcused('content-type')
    then:
      - use: refusedWithOneOf
        with: {fault: content-type, answers: ["415", 400 Header/Invalid, 400 Header/Missing]}

  - id: refusal.missing-header
    title: A call that lacks x-v, or an SDH call that lacks its interaction id, is refused
    source: Standards, Error Codes, Missing Required Header
    party: server
    on: [api]
    given: (request.headers['x-v'] == null && !isExcused('no-version')) || (interactionId == null && !isExcused('no-interaction-id'))
    then:
      - if: "!isExcused('no-version')"
        use: refusedWithOneOf
        with: {fault: no-version, answers: [400 Header/Missing, 400 Header/InvalidVersion]}
      - if: "!isExcused('no-interaction-id')"
        use: refusedWithOneOf
        with: {fault: no-interaction-id, answers: [400 Header/Missing]}

  - id: refusal.interval-reads
    title: An unknown interval-reads value is refused
    source: Standards, Error Codes, Invalid Field
    party: server
    on: [usage]
    given: intervalReads != null && !isWellFormed('interval-reads') && !isExcused('interval-reads')
    then:
      - use: refused
        with: {fault: interval-reads, status: 400, code: Field/Invalid}

  - id: refusal.filter
    title: An unknown value of a filter is refused
    source: Standards, Error Codes, Invalid Field
    party: server
    on: [dh-accounts, dh-plans]
    given: "'bad-filter' in filterFaults && !isExcused('bad-filter')"
    then:
      - use: refused
        with: {fault: bad-filter, status: 400, code: Field/Invalid}

  - id: refusal.time
    title: A malformed oldest-time, newest-time or updated-since is refused
    source: Standards, Error Codes, Invalid Field and Invalid Date
    party: server
    on: [billing, dh-plans]
    given: filterFaults.exists(fault, fault != 'bad-filter' && !isExcused(fault))
    then:
      - if: "!isExcused('bad-oldest-time')"
        use: refusedWithOneOf
        with: {fault: bad-oldest-time, answers: [400 Field/Invalid, 400 Field/InvalidDateTime]}
      - if: "!isExcused('bad-newest-time')"
        use: refusedWithOneOf
        with: {fault: bad-newest-time, answers: [400 Field/Invalid, 400 Field/InvalidDateTime]}
      - if: "!isExcused('bad-updated-since')"
        use: refusedWithOneOf
        with: {fault: bad-updated-since, answers: [400 Field/Invalid, 400 Field/InvalidDateTime]}

  - id: refusal.body
    title: A body with no good list of account ids is refused
    source: Standards, Error Codes, Missing Required Field and Invalid Field
    party: server
    on: [accounts]
    given: bodyFault in ['no-field', 'bad-field'] && !isExcused(bodyFault)
    then:
      - if: "!isExcused('no-field')"
        use: refusedWithOneOf
        with: {fault: no-field, answers: [400 Field/Missing]}
      - if: "!isExcused('bad-field')"
        use: refusedWithOneOf
        with: {fault: bad-field, answers: [400 Field/Invalid]}

  - id: refusal.body-account
    title: An invalid or unavailable account in a body gets 422
    source: Standards, Error Codes, Invalid and Unavailable Energy Account
    party: server
    on: [accounts]
    given: posted && !(isExcused('invalid-body-account') && isExcused('unavailable-body-account'))
    then:
      - use: staysInvalid
        with: {answers: 422 Authorisation/InvalidEnergyAccount}
      - if: "!isExcused('invalid-body-account')"
        use: refused
        with: {fault: invalid-body-account, status: 422, code: Authorisation/InvalidEnergyAccount}
      - if: "!isExcused('unavailable-body-account')"
        use: refused
        with: {fault: unavailable-body-account, status: 422, code: Authorisation/UnavailableEnergyAccount}

  - id: refusal.plan
    title: An invalid or unavailable plan gets 404
    source: Standards, Energy APIs, Get Generic Plan Detail
    party: server
    on: [dh-plan-detail]
    given: "!(isExcused('invalid-plan') && isExcused('unavailable-plan'))"
    then:
      - use: staysInvalid
        with: {answers: 404 Resource/Invalid}
      - if: "!isExcused('invalid-plan')"
        use: refused
        with: {fault: invalid-plan, status: 404, code: Resource/Invalid}
      - if: "!isExcused('unavailable-plan')"
        use: refused
        with: {fault: unavailable-plan, status: 404, code: Resource/Unavailable}
