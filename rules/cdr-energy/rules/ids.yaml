# Whose data is served, and under what id.

rules:
  - id: service-point.asked
    title: The data is of the service points that were asked for
    source: Standards, Energy APIs
    party: server
    on: [shared, sdh]
    given: askedIds.size() > 0 && recordIds.size() > 0
    then: [{use: servesOnlyWhatWasAsked}]

  - id: service-point.id
    title: A service point's id is a token at the DH, and its NMI at the SDH
    source: Standards, ID Permanence and Endpoint Variations
    party: server
    on: [dh, sdh-list, sdh-detail]
    given: "(atDh ? namedPoints : recordIds).size() > 0"
    then:
      - each: {point: "resource == 'points' && !atDh ? records : []"}
        if: type(point.nationalMeteringId) == 'string' && type(point.servicePointId) == 'string'
        check: point.servicePointId == point.nationalMeteringId
        else: warn
        message: servicePointId is not the NMI
        at: point.servicePointId
        expected: ${point.nationalMeteringId}
        actual: ${point.servicePointId}
      - if: resource == 'points' && atDh
        let: {point: "namedRecords.find(point, showsItsNmi(point))"}
        check: point == null
        message: a service point's id gives away its NMI
        at: point.servicePointId
        expected: an id with no meaning of its own
        actual: ${point.servicePointId}
      - let: {nmi: "namedPoints.find(id, isKnownNmi(id))"}
        check: nmi == null
        message: a service point's id gives away its NMI
        at: nmi
        expected: an id with no meaning of its own
        actual: ${nmi}
      - if: resource == 'points' && atDh
        let: {point: "namedRecords.find(point, wasUsedAsId(point.nationalMeteringId))"}
        check: point == null
        message: an earlier answer used this service point's NMI as its id
        at: point.nationalMeteringId
        expected: ${point.servicePointId} on every endpoint
        actual: ${point.nationalMeteringId}

  - id: service-point.stays-invalid
    title: A service point that was called permanently invalid is not listed later
    source: Standards, Error Codes, Invalid Service Point
    party: server
    on: [dh-list, dh-bulk-usage, dh-bulk-der]
    given: recordIds.size() > 0
    then: [{use: listsNoInvalidId}]

  - id: service-point.stays-valid
    title: A service point that was just served is not called permanently invalid
    source: Standards, ID Permanence
    party: server
    on: [shared, sdh]
    given: subject.invalid in codes && askedIds.size() > 0
    then: [{use: refusesNoServedId}]

  - id: id.asked
    title: The data is of the accounts or the plan that were asked for
    source: Standards, Energy APIs
    party: server
    on: [accounts, plans]
    given: askedIds.size() > 0 && recordIds.size() > 0
    then: [{use: servesOnlyWhatWasAsked}]

  - id: id.stays-invalid
    title: An account that was called permanently invalid is not listed later
    source: Standards, Error Codes, Invalid Energy Account
    party: server
    on: [accounts]
    given: askedIds.size() == 0 && recordIds.size() > 0
    then: [{use: listsNoInvalidId}]

  - id: id.stays-valid
    title: An account or plan that was just served is not called permanently invalid
    source: Standards, ID Permanence
    party: server
    on: [accounts, plans]
    given: subject.invalid in codes && askedIds.size() > 0
    then: [{use: refusesNoServedId}]

  - id: id.account-number
    title: An account's id is not its number
    source: Standards, Energy APIs, EnergyAccountBaseV2; ID Permanence
    party: server
    on: [dh-accounts, dh-account-detail]
    given: namedRecords.size() > 0
    then:
      - each: {account: namedRecords}
        # A short number may be part of a token by chance.
        forbid: >-
          account.accountId == account.accountNumber
          || (account.accountNumber.size() >= 6 && account.accountId.contains(account.accountNumber))
        message: an account's id gives away its accountNumber
        at: account.accountId
        expected: an id with no meaning of its own
        actual: ${account.accountId}

  - id: id.permanent
    title: A service point or account keeps its id
    source: Standards, ID Permanence
    party: server
    on: [dh-list, dh-detail, dh-accounts, dh-account-detail]
    given: namedRecords.size() > 0
    then:
      - each: {record: namedRecords}
        check: formerId(record) == null
        # The former id may still stand on another page.
        else: "${isWholeList ? 'fail' : 'warn'}"
        message: the ${subject.noun} has another id than it had for this customer earlier
        at: record[subject.id]
        expected: ${formerId(record)}
        actual: ${record[subject.id]}

  - id: id.listed
    title: Bulk data uses the ids that the customer's list gave
    source: Standards, ID Permanence
    party: server
    on: [shared, accounts]
    let:
      wholeList: memory.wholeLists[endpoint.subject]
      stranger: recordIds.find(id, !(id in wholeList.ids))
    given: askedIds.size() == 0 && endpoint.name != subject.listed_by && recordIds.size() > 0 && isRecent(wholeList.time)
    then:
      - check: stranger == null
        else: warn
        message: the ${subject.noun} is not in the customer's list; unless it is new, its id has changed
        at: records.find(record, record[subject.id] == stranger)[subject.id]
        expected: ${wholeList.ids.slice(0, 5).join(' or ')}
        actual: ${stranger}
