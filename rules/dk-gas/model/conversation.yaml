# One conversation for each metering site between two parties. A step is one transaction, series or answer.

tables:
  # Messages are dated to the minute. Within a minute they follow the order of the business process.
  rank: {start: 0, stop: 0, reply: 1, end: 2, base: 3, statement: 4, series: 4, cancellation: 5}
  # A reply may be dated this many seconds before its request, since each party has its own clock.
  clock_skew: 600
  # This many transactions of a message share a conversation; a bulk message would join every site.
  joined_transactions: 10

let:
  messageSteps: gasMessages.filter(message, message.title in tables.kinds).flatMap(message, itemsOf(message))
  # An APERAK does not show its market. It counts once the message that it answers does.
  aperaks: >-
    readableInterchanges.flatMap(received, received.messages)
      .filter(message, message.type == 'APERAK' && (message.gas || named || isDanish(message)))

conversations:
  site:
    title: Metering site ${messages.map(message, message.site).distinct().sort().slice(0, 4).join(', ')}
    steps:
      - name: message
        each: {step: messageSteps}
        keys:
          - "[step.pair, step.site]"
          - "[step.pair, step.id]"
          - "[step.pair, step.reference]"
          - "[step.pair, 'message', step.index < tables.joined_transactions ? step.messageId : null]"
        data: storedFields(step)
        once: step.part
        order: step.order
        label: ${messageLabel(step)}
      - name: answer
        each: {aperak: aperaks, step: answersOf(aperak)}
        keys:
          - "[step.pair, step.series]"
          - "[step.pair, step.reference]"
          - "[step.pair, 'message', step.series == null ? step.messageReference : null]"
        data: storedFields(step)
        once: step.part
        order: step.order
        label: ${answerLabel(step)}
    needs: [message]
    waiting: runs.find(run, has(run.awaits)).awaits

functions:
  storedFields(step): step.without(step.filter(name, step[name] == null) + ['pair'])
  # `join` leaves out the parts that are null.
  messageLabel(step):
    let:
      parts:
        - "step.role + ': ' + [step.title, step.lines == null ? step.id : step.messageId].join(' ')"
        - "'cause ' + step.cause"
        - "'status ' + step.status"
        - "'reason ' + step.reason"
        - "step.count > 1 ? 'site ' + step.site : null"
        - dayOf(step.period.from) + ' to ' + dayOf(step.period.to)
        - "'sent ' + clockOf(step.sent)"
    result: parts.join(', ')
  answerLabel(step):
    let:
      sender: step.role.orValue(step.sender).orValue('?')
      verb: "step.approves ? 'approves' : 'refuses'"
      transaction: "step.series == null ? step.reference : null"
      answered: transaction.orValue(step.messageReference).orValue('an unnamed message')
    result: "[sender + ': APERAK ' + verb + ' ' + answered, 'sent ' + clockOf(step.sent)].join(', ')"
