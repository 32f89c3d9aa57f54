# The replies that a VEN owes. They come in later requests, and other business may come between (annex C).

memory:
  # A list of {kind, id, due}. The id is an eventID, a requestID or a reportRequestID, or null for any.
  owed: {per: [session]}
  # The requestIDs that polls have brought, by the kind of their reply.
  polledIds: {per: [session]}

let:
  owed: memory.owed['all'].orValue([])
  settled: "isPushed ? [] : owed.filter(debt, settles(debt))"
  overdue: "isPushed || sent == null ? [] : owed.filter(debt, !settles(debt) && isOverdue(debt))"

  isProfileAPoll: sent.kind == 'oadrRequestEvent' && !sent.isProfileB
  replyDue: "endTime == null ? null : endTime + facts.reply_seconds"

  # A VEN need not answer what is malformed, and may have given up on an answer that gridtap held back.
  newlyOwed: >-
    seesReplies && isStatusOk && exchange.injected == null
    ? payloads.filter(payload, payload.role == 'VTN' && isValid(payload)).flatMap(payload, owedFor(payload))
    : []

functions:
  isValid(payload): payload.message.body.valid(modelOf(payload.message.body))

  owedFor(payload):
    first:
      - when: payload.kind == 'oadrDistributeEvent'
        then: events.filter(event, awaitsAnswer(event)).map(event, debtOf('oadrCreatedEvent', event.id, replyDue))
      - when: payload.kind == 'oadrRegisteredReport' && !payload.refuses && size(reportRequestsIn(payload)) > 0
        then: "[debtOf('oadrCreatedReport', null, replyDue)]"
        source: Section 8.3.2.1
      - when: sent.kind == 'oadrPoll' && payload.traits.reply != null
        then: "[debtOf(payload.traits.reply, payload.requestID, replyDue)] + finalReportsFor(payload)"
      - else: finalReportsFor(payload)

  # The last report may wait for its usual time.
  finalReportsFor(payload): >-
    reportsBefore(payload, 'VEN')
    .filter(report, replyDue != null && report.isRunning && report.id in cancelledIn(payload) && asksFinalReport(payload))
    .map(report, debtOf('oadrUpdateReport', report.id, replyDue + report.period))

  debtOf(kind, id, due): {kind: kind, id: id, due: due}

  settles(debt):
    first:
      - {when: sent.kind == 'oadrRegisterReport' && debt.kind == 'oadrUpdateReport', then: "true", source: Rule 306}
      - {when: sent.kind == 'oadrResponse' && sent.refuses, then: "true"}
      - {when: sent.kind != debt.kind, then: "false"}
      - {when: debt.kind == 'oadrCreatedEvent', then: "sent.refuses || answers.exists(answer, answer.id == debt.id)"}
      - {when: debt.kind == 'oadrUpdateReport', then: "debt.id in textsAt(sent.fields, 'oadr:oadrReport/ei:reportRequestID')"}
      - {else: "debt.id in [null, sent.returnedID] || memory.polledIds[[sent.kind, sent.returnedID]] == null"}

  isOverdue(debt): exchange.time > debt.due || isProfileAPoll

remember:
  - in: owed
    on: [http]
    let:
      standing: owed.filter(debt, !(debt in settled) && !(debt in overdue))
      added: newlyOwed.filter(debt, !standing.exists(old, old.kind == debt.kind && old.id == debt.id))
    given: size(settled) + size(overdue) + size(newlyOwed) > 0
    key: "'all'"
    value: (standing + added).slice(0, tables.limits.owed)
  - in: polledIds
    on: [http]
    given: sent.kind == 'oadrPoll'
    key: [delivered.traits.reply, delivered.requestID]
    value: true

tables:
  # How many replies and report requests are followed for one VEN.
  limits: {owed: 200, reports: 200}
