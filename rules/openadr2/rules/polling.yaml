# Section 8.6 and rule 500: polls, and the replies to what they bring.

let:
  settledReplies: settled.filter(debt, !(debt.kind in ['oadrCreatedEvent', 'oadrUpdateReport']))
  overdueReplies: overdue.filter(debt, !(debt.kind in ['oadrCreatedEvent', 'oadrUpdateReport']))

rules:
  - id: R500.direction
    title: Only a VEN polls, and only in the pull model
    source: Rules 500 and 51
    on: [http]
    given: sent.kind == 'oadrPoll' && knownServerRole != null
    from: sent
    then:
      - use: sentByItsRole
      - forbid: registration.isPush
        message: a VEN that registered for push polls
        at: sent.element
        expected: no oadrPoll
        actual: oadrPoll

  - id: R500.reply
    title: A VEN replies to what the VTN asks of it
    source: Rules 500 and 344. They set no deadline, so a late reply is only warned of
    on: [http]
    each: {debt: settledReplies + overdueReplies}
    from: sent
    then:
      - check: debt in settled
        else: warn
        message: the VEN goes on without sending the ${debt.kind} that it owes
        at: sent.element
        expected: ${debt.kind} within ${int(facts.reply_seconds)} seconds
        actual: ${sent.kind}

  - id: R500.acknowledgement
    title: A VTN takes the VEN's reply to what it asked
    source: Rule 500
    on: [http]
    given: sent.role == 'VEN' && sent.traits.isReply && returned.code != null && !mayBeRefused
    from: returned
    then:
      - forbid: returned.refuses
        else: warn
        message: ${sent.kind} was refused
        at: returned.fields.child('ei:eiResponse/ei:responseCode')
        expected: "200"
        actual: ${[returned.code, textAt(returned.fields, 'ei:eiResponse/ei:responseDescription')].join(' ')}

  - id: R500.interval
    title: A VEN polls again at once while the VTN has messages, and otherwise no faster than it was asked to
    source: Rule 500
    on: [http]
    given: sent.kind == 'oadrPoll' && lastPoll.brought != null && lastPoll.start != null && exchange.time != null && registration.pollSeconds > 0
    from: sent
    let:
      gap: exchange.time - lastPoll.start
    then:
      # The margins leave room for jitter (section 9.1.8).
      - if: lastPoll.brought == 'oadrResponse'
        check: gap >= registration.pollSeconds / 2.0
        else: warn
        message: the VEN polls faster than it was asked to
        at: sent.element
        expected: every ${registration.pollSeconds} seconds
        actual: after ${gap.round(1)} seconds
      - if: lastPoll.brought != 'oadrResponse'
        check: exchange.time - lastPoll.end < [registration.pollSeconds * 0.9, 1].max()
        else: warn
        message: the VEN waits for its next poll, though the last one brought a message
        at: sent.element
        expected: polls in a row until oadrResponse comes
        actual: after ${gap.round(1)} seconds
