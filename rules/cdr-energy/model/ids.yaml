# What is known about each id, from facts and from earlier answers to the same customer.

tables:
  # What an endpoint's ids name.
  #   id, ids    the field of a record, and the list in a POST's body, whose schema is `body`
  #   invalid    the error code for one that is gone for good; `unavailable` is for now
  #   fault      ends the names of its faults in tables.refusals
  #   facts      ends the names of the facts that declare them
  subjects:
    servicePoint: {noun: service point, id: servicePointId, ids: servicePointIds, body: IdList, fault: id, facts: ids,
                   invalid: Authorisation/InvalidServicePoint, unavailable: Authorisation/UnavailableServicePoint}
    nmi: {noun: service point, id: servicePointId, ids: servicePointIds, body: IdList, fault: id, facts: nmis,
          invalid: Authorisation/InvalidServicePoint, unavailable: Authorisation/UnavailableServicePoint}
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

remember:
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
  stateOf(id): memory.idStates[[endpoint.subject, id]]
  justServed(id): type(stateOf(id)) != 'string' && isRecent(stateOf(id))
  # The ids of a subject that the user has declared `valid`, `invalid` or `unavailable`.
  declaredIds(subjectName, state):
    let:
      declared:
        servicePoint: {valid: facts.valid_ids, invalid: facts.invalid_ids, unavailable: facts.unavailable_ids}
        nmi: {valid: facts.valid_nmis, invalid: facts.invalid_nmis, unavailable: facts.unavailable_nmis}
    result: declared[subjectName][state].orValue([])
  idFault(state): "state + (posted ? '-body-' : '-') + subject.fault"

let:
  subject: tables.subjects[endpoint.subject]
  askedIds:
    first:
      - {when: params.id != null, then: [params.id]}
      - {when: hasGoodBody, then: "sentBody.data[subject.ids]"}
      - {else: "[]"}
  recordIds: records.map(record, record[subject.id]).distinct().filter(id, type(id) == 'string')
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
      message: ${revivedIds.first()} was called permanently invalid, and now it is served
      at: response.status
      expected: ${answers}
      actual: ${answerText}
