# What a site's earlier messages show. Only what was seen counts, since a capture may start midway.

let:
  # A series is a correction if one for the same site and period was approved before it.
  seriesByPeriod: linked.filter(message, message.kind == 'series').groupBy(series, [series.site, series.period.from])

functions:
  approvedStatements(message): earlier(message, 'statement').filter(statement, statement.approved)
  # The approved statements whose readings still stand when this one comes.
  standingStatements(statement):
    let:
      approved: approvedStatements(statement)
      corrections: approved.filter(other, other.function == '5')
    result: approved.filter(other, !isUndoneBy(other, statement) && !isReplaced(other, corrections))
  isReplaced(statement, corrections): >-
    corrections.exists(correction, correction.order > statement.order && correction.period.from == statement.period.from)
  # L2.52 and L3.11 share a site, and the later case ends its supply a month before the earlier one's last reading.
  isUndoneBy(other, statement): other.readingReason == '9' && isFinal(statement) && statement.period.to < other.period.to
  isFinal(statement): statement.readingReason == '2' || dayOf(statement.period.to) in endDates(statement)
  lastReading(statement): standingStatements(statement).map(other, other.period.to).max(declaredReading(statement))
  # A declared reading has only a date, so any time of that day follows on from it.
  declaredReading(statement):
    let:
      day: facts.last_readings[statement.site]
    result:
      first:
        - when: day != null && !isDate(day)
          then: undecided('the fact last_readings.' + statement.site + ' must be a date, YYYY-MM-DD')
        - when: day != null && day == dayOf(statement.period.from)
          then: statement.period.from
        - else: gasDayStart(day)
  unanswered(statement): earlier(statement, 'statement').filter(other, size(other.answers) == 0)
  followsUnanswered(statement): unanswered(statement).exists(other, other.period.to == statement.period.from)

  # The start dates that the supplier has been given for the site.
  supplyStarts(message): >-
    (earlier(message, 'base').filter(base, base.approved)
     + earlier(message, 'reply').filter(reply, reply.status == '39')).map(other, other.start).flatten()
  opensSupply(statement): dayOf(statement.period.from) in supplyStarts(statement)
  wasStarted(message): >-
    earlier(message, 'reply').exists(reply,
      reply.status == '39' && !isMisreferred(reply) && size(followers(reply.request, 'cancellation')) == 0)
  isDeclaredForeign(message): has(facts.supplied_sites) && !(message.site in facts.supplied_sites) && !wasStarted(message)
  isSupplied(message): >-
    message.site in facts.supplied_sites || facts.last_readings[message.site] != null || wasStarted(message)
    || earlier(message, 'base').exists(base, base.approved) || size(approvedStatements(message)) > 0
    || endDates(message).exists(ended, ended >= dayOf(message.period.to))

  endDates(message): >-
    earlier(message, 'end').filter(end, isNotice(end) ? end.approved : end.status != '41').map(end, end.end).flatten()
  # The date on which supply ended, if the whole statement lies after it and supply has not started again.
  endOfSupply(statement): >-
    endDates(statement).filter(ended,
      ended <= dayOf(statement.period.from) && !supplyStarts(statement).exists(start, start >= ended)).max()

  lastBase(base, field): earlier(base, 'base').filter(other, other[field] != null && (other.approved || size(other.answers) == 0)).last()
  hasStreetCode(base): base.address.matches(r'^[^;]*;\d')
  isRepeatedDay(series): >-
    seriesByPeriod[[series.site, series.period.from]].exists(other,
      other.approved && other.order < series.order && other.messageId != series.messageId)

  isDisconnection(base): base.cause == 'Z06' && base.physical == 'E23' && has(base.validity)
  isChangeToDaily(base): base.cause == 'Z07' && base.method != tables.codes.methods.non_daily
  # The change of base data that a statement closes: it ends on the date of the change, or is the first with its reason.
  changeBefore(statement): >-
    earlier(statement, 'base').filter(base, statement.function == '9' && closes(statement, base)).last()
  closes(statement, base):
    let:
      reason: "base.cause == 'Z06' ? '3' : '9'"
    result: >-
      (isDisconnection(base) || isChangeToDaily(base))
      && (base.validity == dayOf(statement.period.to)
          || statement.readingReason == reason && !approvedStatements(statement).exists(other, other.order > base.order))
  # The change of base data that a reconnection or a new annual estimate follows up.
  changeFollowedBy(base): linkedAtSite[[base.site, 'base']].filter(other, other.sent <= base.sent && followsUp(base, other)).last()
  followsUp(base, change): >-
    base.cause == 'Z06' && base.physical == 'E22' && isDisconnection(change)
    || base.cause == 'Z04' && isChangeToDaily(change) && !(base.today > addMonths(change.validity, 1))
