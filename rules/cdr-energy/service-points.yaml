# What is known about each service point, from facts and from earlier answers to the same customer.

tables:
  # The id that `drive` sends where it needs one that cannot exist.
  made_up_id: NOSUCHNMI0

memory:
  # When it was last served, or `invalid` once the holder has called it so.
  points:
    per: &customer [holder, customer]
    limit: 20000
  nmis:
    per: *customer
    limit: 20000

remember:
  - in: points
    on: [api]
    each: {id: servedIds}
    given: served
    key: id
    value: now
  - in: points
    on: [api]
    each: {id: namedInvalidIds}
    given: refused && 'Authorisation/InvalidServicePoint' in codes
    key: id
    value: "'invalid'"
  - in: nmis
    on: [dh-list, dh-detail]
    each: {point: records}
    given: type(point.servicePointId) == 'string' && type(point.nationalMeteringId) == 'string'
    key: point.servicePointId
    value: point.nationalMeteringId

functions:
  justServed(id): type(memory.points[id]) != 'string' && isRecent(memory.points[id])

let:
  # The wire ties calls to one customer only by the access token or, at the SDH, the arrangement.
  customer: "atDh ? token : arrangement"
  firstId: records.first().servicePointId
  recordIds: >-
    type(firstId) == 'string' && records.all(record, record.servicePointId == firstId) ? [firstId]
    : records.map(record, record.servicePointId).distinct().filter(id, type(id) == 'string')
  servedIds: "askedIds.size() > 0 ? askedIds : recordIds"
  namedInvalidIds: >-
    askedIds.size() == 1 ? askedIds
    : errors.filter(e, codeOf(e) == 'Authorisation/InvalidServicePoint' && e.detail in askedIds).map(e, e.detail)

  declaredValid: "askedIds.all(id, id in (atDh ? facts.valid_ids : facts.valid_nmis))"
  declaredInvalid: >-
    askedIds.exists(id, id == tables.made_up_id || id in (atDh ? facts.invalid_ids : facts.invalid_nmis))
  declaredUnavailable: "askedIds.exists(id, id in (atDh ? facts.unavailable_ids : facts.unavailable_nmis))"
  revivedIds: "served ? servedIds.filter(id, memory.points[id] == 'invalid') : []"

  claimsUnavailable: >-
    codes.exists(code, code.startsWith('Authorisation/Unavailable') || code == 'Resource/Unavailable')
  # A 404 or 422 with no better explanation is about the service point, whatever code it bears.
  claimsInvalid: >-
    'Authorisation/InvalidServicePoint' in codes
    || (!faulty && !slashed && !claimsUnavailable && !('Resource/NotImplemented' in codes)
        && (response.status == 404 || (response.status == 422 && posted && pageStimulus == null)))
  invalidStimulus: >-
    askedIds.size() > 0
    && (declaredInvalid || revivedIds.size() > 0
        || (!served && claimsInvalid && !declaredValid && !(declaredUnavailable && askedIds.size() == 1)))
    ? (posted ? 'invalid-body-id' : 'invalid-id') : null
  unavailableStimulus: >-
    askedIds.size() > 0
    && (declaredUnavailable || (!served && claimsUnavailable && !(declaredInvalid && askedIds.size() == 1)))
    ? (posted ? 'unavailable-body-id' : 'unavailable-id') : null

rules:
  - id: service-point.asked
    title: The data is of the service points that were asked for
    source: Standards, Energy APIs
    party: server
    on: [api]
    given: askedIds.size() > 0 && recordIds.size() > 0
    let: {stranger: "recordIds.find(id, !(id in askedIds))"}
    then:
      - check: stranger == null
        message: the answer holds data of a service point that was not asked for
        at: records.find(record, record.servicePointId == stranger).servicePointId
        expected: ${askedIds.slice(0, 5).join(' or ')}
        actual: ${stranger}

  - id: service-point.id
    title: A service point's id is a token at the DH, and its NMI at the SDH
    source: Standards, ID Permanence and Endpoint Variations
    party: server
    on: [dh-list, dh-detail, sdh-list, sdh-detail]
    given: recordIds.size() > 0
    let:
      odd: >-
        records.find(point, type(point.nationalMeteringId) == 'string' && type(point.servicePointId) == 'string'
          && (point.servicePointId == point.nationalMeteringId) == atDh)
    then:
      - check: odd == null
        else: "${atDh ? 'fail' : 'warn'}"
        message: "servicePointId is ${atDh ? 'the NMI, which is the same for every recipient' : 'not the NMI'}"
        at: odd.servicePointId
        expected: "${atDh ? 'an id with no meaning of its own' : odd.nationalMeteringId}"
        actual: ${odd.servicePointId}

  - id: service-point.stays-invalid
    title: A service point that was called permanently invalid is not listed later
    source: Standards, Error Codes, Invalid Service Point
    party: server
    on: [dh-list, dh-bulk-usage, dh-bulk-der]
    given: recordIds.size() > 0
    then:
      - check: revivedIds.size() == 0
        message: ${revivedIds.first()} was called permanently invalid, and now it is served
        at: records.find(record, record.servicePointId == revivedIds.first()).servicePointId
        expected: no record of it
        actual: ${revivedIds.first()}

  - id: service-point.stays-valid
    title: A service point that was just served is not called permanently invalid
    source: Standards, ID Permanence
    party: server
    on: [api]
    given: "!served && 'Authorisation/InvalidServicePoint' in codes && askedIds.size() > 0"
    let:
      lost: >-
        namedInvalidIds.size() > 0 ? namedInvalidIds.find(id, justServed(id))
        : askedIds.all(id, justServed(id)) ? 'each of these service points' : null
    then:
      - check: lost == null
        else: warn
        message: ${lost} was served to this customer moments ago; unless it has just left them, the refusal is wrong
        at: response.status
        expected: "200"
        actual: ${answerText}
