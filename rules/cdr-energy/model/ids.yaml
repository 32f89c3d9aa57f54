# What is known about each id, from facts and from earlier answers to the same customer.

tables:
  # What an endpoint's ids name.
  #   id, ids    the field of a record, and the list in a POST's body, whose schema is `body`
  #   known_as   the field that names the same thing in the real world
  #   listed_by  the endpoint that lists them
  #   invalid    the error code for one that is gone for good; `unavailable` is for now
  #   fault      ends the names of its faults in tables.refusals
  #   facts      ends the names of the facts that declare them
  subjects:
    servicePoint:
      {noun: service point, id: servicePointId, ids: servicePointIds, body: IdList, known_as: nationalMeteringId,
       listed_by: dh-list, fault: id, facts: ids,
       invalid: Authorisation/InvalidServicePoint, unavailable: Authorisation/UnavailableServicePoint}
    nmi:
      {noun: service point, id: servicePointId, ids: servicePointIds, body: IdList, fault: id, facts: nmis,
       invalid: Authorisation/InvalidServicePoint, unavailable: Authorisation/UnavailableServicePoint}
    account:
      {noun: account, id: accountId, ids: accountIds, body: AccountIdList, known_as: accountNumber,
       listed_by: dh-accounts, fault: account, facts: accounts,
       invalid: Authorisation/InvalidEnergyAccount, unavailable: Authorisation/UnavailableEnergyAccount}
    plan:
      {noun: plan, id: planId, listed_by: dh-plans, fault: plan, facts: plans,
       invalid: Resource/Invalid, unavailable: Resource/Unavailable}
  # The id that `drive` sends where it needs one that cannot exist.
  made_up_id: NOSUCHNMI0

memory:
  # When an id was last served, or `invalid` once the holder has called it so.
  idStates:
    per: [holder, customer]
    limit: 20000
  # The NMI of each of the DH's service point ids.
  nmis:
    per: [holder, customer]
    limit: 20000
  # The id that each NMI and account number was last served under.
  permanentIds:
    per: [holder, customer]
    limit: 20000
  # A customer's service points or accounts, where one page has listed them all.
  wholeLists:
    per: [holder, customer]
  # Every NMI that either holder has named.
  knownNmis:
    per: ["'both legs'"]
    limit: 20000
  # The service point ids that accounts, invoices and transactions have named.
  billedPoints:
    per: [holder, customer]
    limit: 20000

remember:
  - in: permanentIds
    on: [dh-list, dh-detail, dh-accounts, dh-account-detail]
    each: {record: namedRecords}
    key: [endpoint.subject, "record[subject.known_as]"]
    value: record[subject.id]
  - in: wholeLists
    on: [dh-list, dh-accounts]
    given: isWholeList
    key: endpoint.subject
    value: {time: now, ids: recordIds}
  - in: knownNmis
    on: [dh-list, dh-detail, sdh]
    each: {nmi: "atDh ? namedRecords.map(point, point.nationalMeteringId) : recordIds.filter(id, isNmi(id))"}
    key: nmi
    value: "true"
  - in: billedPoints
    on: [accounts]
    each: {id: namedPoints}
    key: id
    value: "true"
  - in: idStates
    on: [api]
    each: {id: servedIds}
    given: served
    key: [endpoint.subject, id]
    value: now
  - in: idStates
    on: [api]
    each: {id: namedInvalidIds}
    given: subject.invalid in codes
    key: [endpoint.subject, id]
    value: "'invalid'"
  - in: nmis
    on: [dh-list, dh-detail]
    each: {point: records}
    given: type(point.servicePointId) == 'string' && type(point.nationalMeteringId) == 'string'
    key: point.servicePointId
    value: point.nationalMeteringId

functions:
  # With or without its check digit.
  isNmi(id): id.matches('^[A-Za-z0-9]{10}[0-9]?$')
  isKnownNmi(id): memory.knownNmis[id] != null || (isNmi(id) && memory.knownNmis[id.substring(0, 10)] != null)
  wasUsedAsId(nmi): memory.billedPoints[nmi] != null || justServed(nmi)
  showsItsNmi(point): >-
    point.servicePointId == point.nationalMeteringId
    || (isNmi(point.nationalMeteringId) && point.servicePointId.contains(point.nationalMeteringId))
  # The id that a record had earlier, if it has a new one in its place.
  formerId(record):
    let: {earlier: "memory.permanentIds[[endpoint.subject, record[subject.known_as]]]"}
    result: "earlier != null && !(earlier in recordIds) && stateOf(record[subject.id]) == null ? earlier : null"
  stateOf(id): memory.idStates[[endpoint.subject, id]]
  justServed(id): type(stateOf(id)) != 'string' && isRecent(stateOf(id))
  # The ids of a subject that the user has declared `valid`, `invalid` or `unavailable`.
  declaredIds(subjectName, state):
    let:
      declared:
        servicePoint: {valid: facts.valid_ids, invalid: facts.invalid_ids, unavailable: facts.unavailable_ids}
        nmi: {valid: facts.valid_nmis, invalid: facts.invalid_nmis, unavailable: facts.unavailable_nmis}
        account: {valid: facts.valid_accounts, invalid: facts.invalid_accounts, unavailable: facts.unavailable_accounts}
        plan: {valid: facts.valid_plans, invalid: facts.invalid_plans}
    result: declared[subjectName][state].orValue([])
  idFault(state): "state + (posted ? '-body-' : '-') + subject.fault"

let:
  subject: tables.subjects[endpoint.subject.orValue('servicePoint')]
  # Some holders' ids hold a `%` of their own, which clients put in the path as it is.
  pathId:
    let: {written: "request.path.substring(params.base.size(), request.path.size()).split('/').find(one, one.contains('%'))"}
    result: "written != null && (stateOf(written) != null || (exchange.answered && written in recordIds)) ? written : params.id"
  askedIds:
    first:
      - {when: params.id != null, then: [pathId]}
      - {when: hasGoodBody, then: "sentBody.data[subject.ids]"}
      - {else: "[]"}
  strangeNmi: "atDh ? null : askedIds.find(id, !isNmi(id) && !isKnownNmi(id))"
  recordIds: records.map(record, record[subject.id]).distinct().filter(id, type(id) == 'string')
  # The records that have both an id and a name in the real world.
  namedRecords: records.filter(record, type(record[subject.id]) == 'string' && type(record[subject.known_as]) == 'string')
  isWholeList: hasTotals && records.size() == totalRecords && filterKey in ['', 'ALL']
  # The service point ids in an answer of the DH.
  namedPoints:
    let:
      named:
        first:
          - {when: endpoint.subject == 'servicePoint', then: recordIds}
          - when: resource == 'accounts'
            then: records.flatMap(account, listOf(account.plans)).flatMap(plan, listOf(plan.servicePointIds))
          - {when: resource == 'invoices', then: "records.flatMap(invoice, listOf(invoice.servicePoints))"}
          - {when: resource == 'billing', then: "records.map(one, one[string(one.transactionUType)].servicePointId)"}
          - {else: "[]"}
    result: named.filter(id, type(id) == 'string').distinct()
  servedIds: "askedIds.size() > 0 ? askedIds : recordIds"
  namedInvalidIds: >-
    askedIds.size() == 1 ? askedIds
    : errors.filter(error, codeOf(error) == subject.invalid && error.detail in askedIds).map(error, error.detail)
  # Served, though the holder has called them permanently invalid.
  revivedIds: "served ? servedIds.filter(id, stateOf(id) == 'invalid') : []"

  declaredValid: askedIds.all(id, id in declaredIds(endpoint.subject, 'valid'))
  declaredInvalid: askedIds.exists(id, id == tables.made_up_id || id in declaredIds(endpoint.subject, 'invalid'))
  declaredUnavailable: askedIds.exists(id, id in declaredIds(endpoint.subject, 'unavailable'))

  claimsUnavailable: codes.exists(code, code.startsWith('Authorisation/Unavailable') || code == 'Resource/Unavailable')
  # A 404 or 422 with no better explanation is about the id, whatever code it bears.
  claimsInvalid:
    first:
      - {when: subject.invalid in codes, then: "true"}
      - {when: faulty || hasClosingSlash || claimsUnavailable || 'Resource/NotImplemented' in codes, then: "false"}
      - {else: response.status == 404 || (response.status == 422 && posted && pageRangeFault == null)}
  invalidIdFault:
    first:
      - {when: askedIds.size() == 0, then: "null"}
      - {when: declaredInvalid || revivedIds.size() > 0, then: idFault('invalid')}
      - {when: declaredUnavailable && askedIds.size() == 1, then: "null"}
      - {when: claimsInvalid && !declaredValid, then: idFault('invalid')}
  unavailableIdFault:
    first:
      - {when: askedIds.size() == 0, then: "null"}
      - {when: declaredUnavailable, then: idFault('unavailable')}
      - {when: declaredInvalid && askedIds.size() == 1, then: "null"}
      - {when: claimsUnavailable, then: idFault('unavailable')}

checks:
  # The id is not one that the holder has called permanently invalid, and serves.
  staysInvalid(answers):
    - check: revivedIds.size() == 0
      message: the ${subject.noun} was called permanently invalid, and now it is served
      at: response.status
      expected: ${answers}
      actual: ${answerText} for ${revivedIds.first()}

  servesOnlyWhatWasAsked:
    - let: {stranger: "recordIds.find(id, !(id in askedIds))"}
      check: stranger == null
      message: the answer holds data of another ${subject.noun} than was asked for
      at: records.find(record, record[subject.id] == stranger)[subject.id]
      expected: ${askedIds.slice(0, 5).join(' or ')}
      actual: ${stranger}

  listsNoInvalidId:
    - check: revivedIds.size() == 0
      message: the ${subject.noun} was called permanently invalid, and now it is served
      at: records.find(record, record[subject.id] == revivedIds.first())[subject.id]
      expected: no record of it
      actual: ${revivedIds.first()}

  refusesNoServedId:
    - let:
        lost:
          first:
            - {when: namedInvalidIds.size() > 0, then: "namedInvalidIds.find(id, justServed(id))"}
            - {when: "askedIds.all(id, justServed(id))", then: "askedIds.slice(0, 5).join(', ')"}
      check: lost == null
      else: warn
      message: the ${subject.noun} was served moments ago; unless it has just gone, the refusal is wrong
      at: response.status
      expected: 200 for ${lost}
      actual: ${answerText}
