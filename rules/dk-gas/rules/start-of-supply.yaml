# L1: the supplier's request (392), the reply (414) and a cancellation.

checks:
  hasAppointedDate(request):
    - check: has(request.places.start)
      else: ${outcomeOfMiss(tables.codes.appointed_date)}
      message: ${nameOf(request)} has no appointed date${inferredNote(tables.codes.appointed_date)}
      at: request.at
      expected: ${segmentName(tables.messages.UTILMD.item.start)}
      actual: absent

rules:
  - id: start.deadline
    title: A change of supplier is reported by the tenth business day before its date
    source: Test cases for gas suppliers, step 1 of L1.11 to L1.21
    conversation: site
    each: {request: validMessages}
    given: request.kind == 'start' && request.cause == 'E03' && has(request.today) && !('start' in malformedFields(request))
    from: request
    then:
      - use: hasAppointedDate
        with: {request: "${request}"}
      - check: request.today <= deadlineOf(request, surelyClosed)
        message: the change of supplier was reported later than the tenth business day before its date
        at: placeOf(request, 'sent')
        expected: ${deadlineOf(request, surelyClosed)} at the latest
      - check: request.today <= deadlineOf(request, possiblyClosed)
        else: inconclusive
        message: >-
          the change of supplier was reported in time only if the market is open on the day after
          Ascension, 5 June, and 24 and 31 December; declare closed_days
        at: placeOf(request, 'sent')
        expected: ${deadlineOf(request, possiblyClosed)} or, at best, ${deadlineOf(request, surelyClosed)}

  - id: start.relocation
    title: A move in is for the 10th of next month, with the consumer's name and contact address
    source: Test cases for gas suppliers, L1.24, step 1 and checkpoint 1
    erratum: >-
      L1.24 twice calls the cause E01 a change of supplier. It means relocation, as in L3.17. The 10th is set for the
      test: another day is no fault, but it does not exercise the case.
    conversation: site
    each: {request: validMessages}
    given: request.kind == 'start' && 'L1.24' in request.cases
    let:
      rows: tables.messages.UTILMD.item
    from: request
    then:
      - use: hasAppointedDate
        with: {request: "${request}"}
      - if: literal
        check: request.start == stagedMoveIn(request)
        message: the move in is not for the 10th of the following month
        at: placeOf(request, 'start')
        continue: true
      - each: {field: "['consumer', 'contact']"}
        check: request[field] != null
        else: ${outcomeOfMiss(rows[field])}
        message: ${nameOf(request)} has no ${tables.labels[field]}${inferredNote(rows[field])}
        at: request.at
        expected: ${segmentName(rows[field])}, position ${rows[field].value}

  - id: start.mixture
    title: A request for several sites covers two non-daily read sites and a daily read one
    source: Test cases for gas suppliers, L1.20
    conversation: site
    each: {request: validMessages}
    given: request.kind == 'start' && 'L1.20' in request.cases && (isMixture(request) || literal && !mayBeMixture(request))
    from: request
    then:
      - check: isMixture(request)
        else: inconclusive
        message: the confirmed sites of this request are not the mixture that L1.20 calls for
        at: request.at
        expected: 2 non-daily and 1 daily
        actual: methods ${methodsOf(request).join(', ')}

  - id: reply.matches
    title: A reply repeats the site and appointed date of its request
    source: Test cases for gas suppliers, checkpoints 1 and 2 of L1.11 to L1.24 and of L3.14
    conversation: site
    each: {reply: validMessages}
    given: reply.kind in ['reply', 'end'] && has(reply.request)
    from: reply
    then:
      - check: reply.site == reply.request.site
        message: the ${reply.title} is for another site than the request that it refers to
        at: placeOf(reply, 'site')
        continue: true
      - if: reply.status != '41' && appointed(reply.request) != null
        check: appointed(reply) == appointed(reply.request)
        else: "${appointed(reply) != null ? 'fail' : outcomeOfMiss(tables.codes.appointed_date)}"
        message: ${nameOf(reply)} does not repeat the appointed date of the request
        at: "placeOf(reply, reply.kind == 'end' ? 'end' : 'start')"

  - id: reply.complete
    title: A 414 has its status and reference, a reason if it rejects, and the consumer if it confirms
    source: Test cases for gas suppliers, the checkpoints on the 414 in L1.11 to L1.24
    conversation: site
    each: {reply: validMessages}
    given: reply.kind == 'reply' && has(reply.request)
    let:
      rows: tables.messages.UTILMD.item
    from: reply
    then:
      - check: reply.reference == reply.request.id
        else: ${outcomeOfMiss(rows.reference)}
        message: ${nameOf(reply)} does not refer to the request's transaction in ${segmentName(rows.reference)}${inferredNote(rows.reference)}
        at: placeOf(reply, 'reference')
        continue: true
      - check: reply.status in ['39', '41']
        else: ${outcomeOfMiss(rows.status)}
        message: ${nameOf(reply)} has no reply status in ${segmentName(rows.status)}${inferredNote(rows.status)}
        at: placeOf(reply, 'status')
      - if: reply.status == '41'
        check: has(reply.reason)
        else: ${outcomeOfMiss(rows.reason)}
        message: ${nameOf(reply)} rejects the request and gives no reason${inferredNote(rows.reason)}
        at: placeOf(reply, 'status')
      - if: reply.status == '39'
        check: has(reply.consumer)
        else: ${outcomeOfMiss(rows.consumer)}
        message: ${nameOf(reply)} has no consumer name
        at: reply.at
        expected: ${segmentName(rows.consumer)}
        continue: true
      - if: reply.status == '39'
        forbid: lacksCauseOfRequest(reply)
        message: ${nameOf(reply)} does not repeat the cause of the request
        at: placeOf(reply, 'cause')
        expected: ${reply.request.cause}
        actual: ${reply.cause.orValue('absent')}

  - id: start.cancellation
    title: A cancellation is a new transaction that refers to the request, for the same site and date
    source: Test cases for gas suppliers, L1.21, checkpoint 5
    conversation: site
    each: {cancellation: validMessages}
    given: cancellation.kind == 'cancellation' && has(cancellation.request)
    let:
      original: cancellation.request
      row: tables.messages.UTILMD.item.reference
    from: cancellation
    then:
      - check: cancellation.id != original.id
        message: the cancellation reuses the transaction id of the request
        at: placeOf(cancellation, 'id')
        continue: true
      - check: cancellation.site == original.site
        message: the cancellation is for another site than the request that it refers to
        at: placeOf(cancellation, 'site')
        continue: true
      - check: cancellation.start == original.start
        else: "${has(cancellation.start) ? 'fail' : outcomeOfMiss(tables.codes.appointed_date)}"
        message: the cancellation does not repeat the appointed date of the request
        at: placeOf(cancellation, 'start')
        continue: true
      - check: cancellation.reference == original.id
        else: ${outcomeOfMiss(row)}
        message: the cancellation does not refer to the request's transaction in ${segmentName(row)}${inferredNote(row)}
        at: placeOf(cancellation, 'reference')
