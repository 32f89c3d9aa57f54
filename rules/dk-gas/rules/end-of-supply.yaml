# L3: the supplier's notice (432) and the distribution company's (406).

rules:
  - id: stop.dated
    title: The supplier's end of supply has its date
    source: Test cases for gas suppliers, L3.14, step 1
    erratum: Step 1 asks for ten business days' notice, and the special conditions set that aside. It is not judged.
    conversation: site
    each: {request: validMessages}
    given: request.kind == 'stop'
    from: request
    then:
      - check: has(request.end)
        else: ${outcomeOfMiss(tables.messages.UTILMD.item.end)}
        message: ${nameOf(request)} has no end date
        at: request.at
        expected: ${segmentName(tables.messages.UTILMD.item.end)}

  - id: stop.confirmed
    title: The reply to an end of supply confirms that transaction
    source: Test cases for gas suppliers, L3.14, step 2
    conversation: site
    each: {reply: validMessages}
    given: reply.kind == 'end' && has(reply.request)
    from: reply
    # The checkpoints list neither field.
    then:
      - if: has(reply.status)
        check: reply.status == '39'
        else: warn
        message: ${nameOf(reply)} does not confirm the end of supply
        at: placeOf(reply, 'status')
      - if: has(reply.reference)
        check: reply.reference == reply.request.id
        else: warn
        message: ${nameOf(reply)} refers to another transaction than the request's
        at: placeOf(reply, 'reference')

  - id: notice.staged
    title: A notice of end of supply has the end date that its case sets
    source: Test cases for gas suppliers, L3.10 step 9 and L3.17 checkpoint 1
    conversation: site
    each: {notice: validMessages}
    given: isNotice(notice) && size(notice.cases) > 0 && has(notice.today)
    let:
      eve: dayOfMonth(notice.today, 0, 0)
    from: notice
    then:
      - check: has(notice.end)
        else: ${outcomeOfMiss(tables.messages.UTILMD.item.end)}
        message: ${nameOf(notice)} has no end date
        at: notice.at
        expected: ${segmentName(tables.messages.UTILMD.item.end)}
      - if: notice.cause == 'E01'
        check: notice.end.endsWith('-15')
        message: the move out is not on the 15th of a month
        at: placeOf(notice, 'end')
        expected: the 15th of a month
      - if: notice.cause == 'E03'
        check: notice.end == dayOfMonth(notice.today, 1, 1)
        message: the supply does not end on the 1st of the following month
        at: placeOf(notice, 'end')
      - if: notice.cause == 'E03'
        check: businessDay(eve, 6, surelyClosed) <= notice.today && notice.today <= businessDay(eve, 8, possiblyClosed)
        else: warn
        message: the notice was not sent on the 6th, 7th or 8th business day of the month
        at: placeOf(notice, 'sent')
        expected: ${businessDay(eve, 6, surelyClosed)} to ${businessDay(eve, 8, possiblyClosed)}
        actual: ${notice.today}
