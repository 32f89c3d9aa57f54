# Joins the steps of a conversation: each APERAK to what it answers, and each follow-up to its request.

let:
  messages: steps.filter(step, step.name == 'message')
  byMessage: messages.groupBy(message, [message.sender, message.messageId])
  byInterchange: messages.groupBy(message, [message.sender, message.interchangeId])
  byItem: messages.groupBy(message, [message.sender, message.messageId, message.id])
  byTransaction: messages.filter(message, message.lines == null).groupBy(message, [message.sender, message.id])

  pairings: >-
    steps.filter(step, step.name == 'answer')
      .flatMap(answer, answeredBy(answer).map(message, {'part': message.part, 'answer': answer}))
      .groupBy(pairing, pairing.part)
  unmatchedAnswers: >-
    steps.filter(step, step.name == 'answer' && size(answeredBy(step)) == 0)
      .groupBy(answer, [answer.recipient, answer.series])
  # Each message with its `answers`, and whether the last of them `approved` it.
  answered: messages.map(message, withAnswers(message))
  answeredAtSite: answered.groupBy(message, [message.site, message.kind])

  # Each message with the `request` that it follows, or null.
  linked: "answered.map(message, message.merge({'request': requestOf(message)}))"
  linkedAtSite: linked.groupBy(message, [message.site, message.kind])
  byRequest: linked.groupBy(message, message.request.part)

functions:
  withAnswers(message):
    let:
      answers: pairings[message.part].map(pairing, pairing.answer)
    result: "message.merge({'answers': answers, 'approved': answers.last().approves == true})"

  # The messages that an answer is for. An answer with one wrong reference is still tied by the other.
  answeredBy(answer):
    let:
      reference: [answer.recipient, answer.messageReference]
      exact: answer.mentions.distinct().flatMap(id, byItem[reference + [id]])
      sameId: byTransaction[[answer.recipient, answer.reference]]
      sameMessage: byMessage[reference].orValue(byInterchange[reference])
      namesNoItem: answer.reference == null && answer.series == null
    result:
      first:
        - when: size(exact) > 0
          then: exact
        - when: has(answer.reference) && size(sameId) == 1 && !(answer.sent < sameId[0].sent)
          then: sameId
        - when: answer.messageReference == null && has(answer.series)
          then: "[latestSeries(answer)].flatten()"
        - else: sameMessage.filter(message, namesNoItem || concerns(answer, message))
  latestSeries(answer): >-
    messages.filter(message, has(message.lines) && message.site == answer.series
      && message.sender == answer.recipient && !(answer.sent < message.sent)).last()
  # False where an answer names a message of several transactions, but not which of them.
  concerns(answer, message): >-
    message.count == 1 || answer.function == '27' || message.id in answer.mentions || message.site in answer.mentions

  requestOf(message):
    first:
      - when: message.kind == 'reply'
        then: referredTo(message, 'start').orValue(openRequest(message, 'start')).orValue(requestDatedLater(message))
      - when: message.kind == 'end'
        then: referredTo(message, 'stop').orValue(openRequest(message, 'stop'))
      - when: message.kind == 'cancellation'
        then: referredTo(message, 'start').orValue(startBefore(message))
      - when: message.kind == 'base'
        then: startOfBase(message)

  # The request whose transaction id a message refers to.
  referredTo(message, kind):
    let:
      requester: "message.kind == 'cancellation' ? message.sender : message.recipient"
      requests: byTransaction[[requester, message.reference]].filter(request, has(message.reference) && request.kind == kind)
      before: requests.filter(request, request.site == message.site && request.order < message.order)
    result: before.last().orValue(requests.first())

  # Without a reference that fits, a reply is paired by its site, and by its date if it refers to something else.
  openRequest(reply, kind): >-
    answeredAtSite[[reply.site, kind]]
      .filter(request, request.order < reply.order && mayReplyTo(reply, request) && !hadReply(request, reply)).last()
  # A 406 with no status or reference, and another cause, is a notice instead.
  mayReplyTo(reply, request): >-
    (reply.reference == null || appointed(request) == appointed(reply))
    && (request.kind == 'start' || has(reply.status) || has(reply.reference) || reply.cause in [null, request.cause])
  hadReply(request, reply): >-
    answeredAtSite[[reply.site, reply.kind]].exists(other, other.reference == request.id && other.order < reply.order)

  # The request of a confirmation that is dated just before it, by the distribution company's clock.
  requestDatedLater(reply): >-
    answeredAtSite[[reply.site, 'start']].find(request,
      reply.status == '39' && request.start == reply.start && isJustAfter(request, reply) && size(repliesTo(request)) == 0)
  isJustAfter(request, message): request.order > message.order && request.sent - message.sent <= tables.clock_skew
  repliesTo(request): answeredAtSite[[request.site, 'reply']].filter(reply, reply.reference == request.id)

  # Whatever its date, a request came before all that follows its reply.
  startBefore(message):
    let:
      requests: answeredAtSite[[message.site, 'start']].filter(request, cameBefore(request, message))
    result: requests.filter(request, request.start == message.start).last().orValue(requests.last())
  cameBefore(request, message): >-
    request.order < message.order
    || isJustAfter(request, message) && repliesTo(request).exists(reply, reply.order < message.order)

  # Base data follow a start of supply if their cause says so, or if they take effect on its date.
  startOfBase(base):
    let:
      request: startBefore(base)
    result:
      first:
        - when: base.cause in ['E01', 'E03']
          then: request
        - when: base.cause in [null, 'E32'] && base.validity == request.start && !hasOtherBase(request, base)
          then: request
  hasOtherBase(request, base): >-
    answeredAtSite[[base.site, 'base']].exists(other,
      other.order > request.order && other.part != base.part && (other.cause in ['E01', 'E03'] || other.order < base.order))

  appointed(message): "message.kind in ['stop', 'end'] ? message.end : message.start"
  followers(request, kind): byRequest[request.part].filter(message, message.kind == kind)
  # A message that is sent again under the same id is not its own history.
  earlier(message, kind): >-
    linkedAtSite[[message.site, kind]].filter(other, other.order < message.order && other.messageId != message.messageId)
  isMisreferred(reply): >-
    reply.kind == 'reply' && reply.status == '39' && has(reply.request)
    && has(reply.reference) && reply.reference != reply.request.id
  replyTo(request): >-
    followers(request, request.kind == 'start' ? 'reply' : 'end').filter(reply, !isMisreferred(reply)).last()
  # A 406 is either the reply to a 432 or a notice of the distribution company's own.
  isNotice(message): message.kind == 'end' && message.request == null && message.status == null && message.reference == null
  placeOf(step, field): step.places[field].orValue(step.at)
