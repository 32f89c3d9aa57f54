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
  strayAnswers: >-
    steps.filter(step, step.name == 'answer' && size(answeredBy(step)) == 0)
      .groupBy(answer, [answer.recipient, answer.series])
  answered: >-
    messages.map(message, cel.bind(answers, pairings[message.part].map(pairing, pairing.answer),
      message.merge({'answers': answers, 'approved': answers.last().approves == true})))
  answeredAtSite: answered.groupBy(message, [message.site, message.kind])

  linked: "answered.map(message, message.merge({'request': requestOf(message)}))"
  linkedAtSite: linked.groupBy(message, [message.site, message.kind])
  byRequest: linked.groupBy(message, message.request.part)

functions:
  # The best match first. An answer with one wrong reference is still tied by the other.
  answeredBy(answer): >-
    cel.bind(exact, answer.mentions.distinct().flatMap(id, byItem[[answer.recipient, answer.messageReference, id]]),
      size(exact) > 0 ? exact
      : cel.bind(sameId, byTransaction[[answer.recipient, answer.reference]],
          has(answer.reference) && size(sameId) == 1 && !(answer.sent < sameId[0].sent) ? sameId
          : answer.messageReference == null && has(answer.series) ? [latestSeries(answer)].flatten()
          : byMessage[[answer.recipient, answer.messageReference]]
              .orValue(byInterchange[[answer.recipient, answer.messageReference]])
              .filter(message, answer.reference == null && answer.series == null || concerns(answer, message))))
  latestSeries(answer): >-
    messages.filter(message, has(message.lines) && message.site == answer.series
      && message.sender == answer.recipient && !(answer.sent < message.sent)).last()
  # False where an answer names a message of several transactions, but not which of them.
  concerns(answer, message): >-
    message.count == 1 || answer.function == '27' || message.id in answer.mentions || message.site in answer.mentions

  requestOf(message): >-
    message.kind == 'reply' ? referredTo(message, 'start').orValue(openRequest(message, 'start')).orValue(skewedRequest(message))
    : message.kind == 'end' ? referredTo(message, 'stop').orValue(openRequest(message, 'stop'))
    : message.kind == 'cancellation' ? referredTo(message, 'start').orValue(startBefore(message))
    : message.kind == 'base' ? startOfBase(message)
    : null

  referredTo(message, kind): >-
    cel.bind(requests,
      byTransaction[[message.kind == 'cancellation' ? message.sender : message.recipient, message.reference]]
        .filter(request, has(message.reference) && request.kind == kind),
      requests.filter(request, request.site == message.site && request.order < message.order).last()
        .orValue(requests.first()))

  # Without a reference that fits, a reply is paired by its site, and by its date if it refers to something else.
  openRequest(reply, kind): >-
    answeredAtSite[[reply.site, kind]].filter(request,
      request.order < reply.order
      && (reply.reference == null || appointed(request) == appointed(reply))
      && (kind == 'start' || has(reply.status) || has(reply.reference) || reply.cause in [null, request.cause])
      && !answeredAtSite[[reply.site, reply.kind]].exists(other,
            other.reference == request.id && other.order < reply.order)).last()

  skewedRequest(reply): >-
    answeredAtSite[[reply.site, 'start']].find(request,
      reply.status == '39' && request.start == reply.start && isJustAfter(request, reply) && size(repliesTo(request)) == 0)
  isJustAfter(request, message): request.order > message.order && request.sent - message.sent <= tables.clock_skew
  repliesTo(request): answeredAtSite[[request.site, 'reply']].filter(reply, reply.reference == request.id)

  # Whatever its date, a request came before all that follows its reply.
  startBefore(message): >-
    cel.bind(requests, answeredAtSite[[message.site, 'start']].filter(request,
        request.order < message.order
        || isJustAfter(request, message) && repliesTo(request).exists(reply, reply.order < message.order)),
      requests.filter(request, request.start == message.start).last().orValue(requests.last()))

  # Base data follow a start of supply if their cause says so, or if they take effect on its date.
  startOfBase(base): >-
    cel.bind(request, startBefore(base),
      base.cause in ['E01', 'E03'] || base.cause in [null, 'E32'] && base.validity == request.start
          && !answeredAtSite[[base.site, 'base']].exists(other,
                other.order > request.order && other.part != base.part
                && (other.cause in ['E01', 'E03'] || other.order < base.order))
        ? request : null)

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
