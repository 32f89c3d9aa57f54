# Whose data is served, and under what id.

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
    given: subject.invalid in codes && askedIds.size() > 0
    let:
      lost:
        first:
          - {when: namedInvalidIds.size() > 0, then: "namedInvalidIds.find(id, justServed(id))"}
          - {when: "askedIds.all(id, justServed(id))", then: "'each of these service points'"}
    then:
      - check: lost == null
        else: warn
        message: ${lost} was served to this customer moments ago; unless it has just left them, the refusal is wrong
        at: response.status
        expected: "200"
        actual: ${answerText}
