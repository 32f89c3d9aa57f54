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
      - check: has(request.places.end)
        else: ${outcomeOfMiss(tables.messages.UTILMD.item.end)}
        message: ${nameOf(request)} has no end date
        at: request.at
        expected: ${segmentName(tables.messages.UTILMD.item.end)}

  - id: stop.confirmed
    title: The reply to an end of supply confirms or rejects that transaction
    source: Test cases for gas suppliers, L3.14, step 2
    conversation: site
    each: {reply: validMessages}
    given: reply.kind == 'end' && has(reply.request)
    from: reply
    # The checkpoints list neither field.
    then:
      - if: has(reply.status)
        check: reply.status in ['39', '41']
        else: warn
        message: ${nameOf(reply)} neither confirms nor rejects the end of supply
        at: placeOf(reply, 'status')
      - if: has(reply.reference)
        check: reply.reference == reply.request.id
        else: warn
        message: ${nameOf(reply)} refers to another transaction than the request's
        at: placeOf(reply, 'reference')

  - id: notice.staged
    title: A notice of end of supply has the end date that its case sets
    source: Test cases for gas suppliers, L3.10 step 9 and L3.17 checkpoint 1
    erratum: These dates are set for the test. Other traffic is not at fault, but it does not exercise the case.
    conversation: site
    each: {notice: validMessages}
    given: isNotice(notice) && size(notice.cases) > 0 && has(notice.today)
    from: notice
    then:
      - check: has(notice.places.end)
        else: ${outcomeOfMiss(tables.messages.UTILMD.item.end)}
        message: ${nameOf(notice)} has no end date
        at: notice.at
        expected: ${segmentName(tables.messages.UTILMD.item.end)}
      - if: literal
        check: notice.end == stagedEnd(notice)
        message: "the supply does not end on ${notice.cause == 'E03' ? 'the 1st of next month' : 'the 15th of this month'}"
        at: placeOf(notice, 'end')
      - if: literal && notice.cause == 'E03'
        check: isSentAsStaged(notice)
        else: warn
        message: the notice was not sent on the 6th, 7th or 8th business day of the month
        at: placeOf(notice, 'sent')
        expected: the 6th, 7th or 8th business day
        actual: ${notice.today}
