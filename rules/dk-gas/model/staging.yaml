# What a case stages, such as a date. Other traffic breaks no rule, but it does not exercise the case.
# With `--literal`, the staged dates are demands.

functions:
  isAsStaged(message):
    first:
      - {when: message.fault != null, then: "true"}
      - {when: message.kind == 'start' && 'L1.20' in message.cases, then: mayBeMixture(message)}
      - {when: message.kind == 'cancellation', then: "!(message.today >= message.request.start)", source: L1.21 step 8}
      - {when: message.kind == 'end' && has(message.request), then: "message.status in [null, '39']", source: L3.14 step 2}
      - {when: "'L2.13' in message.cases && message.method == tables.codes.methods.daily", then: "false"}
      - {when: message.kind == 'series' && !('L2.55' in message.cases) && coversOnlyPart(message), then: "false"}
      - {else: literal || hasStagedDates(message)}

  # The quantities are for less than the interval that the header gives.
  coversOnlyPart(series): series.lines.exists(line, line.unfilled && !line.malformed && !line.outside)

  # A date that is missing is a fault, which other rules report.
  hasStagedDates(message):
    first:
      - when: message.kind == 'start' && 'L1.24' in message.cases
        then: message.start in [null, stagedMoveIn(message)] || message.today == null
      - when: message.kind == 'base' && has(message.validity) && has(stagedValidity(message).day)
        then: message.validity == stagedValidity(message).day && (message.cause != 'Z04' || message.physical != 'E23')
      - when: isNotice(message) && has(message.end) && has(message.today)
        then: message.end == stagedEnd(message) && (message.cause != 'E03' || isSentAsStaged(message))
      - when: message.period == null || message.today == null
        then: "true"
      - when: "'L2.26' in message.cases"
        then: isAboutAYear(message.period)
      - when: "'L2.57' in message.cases"
        then: "!isGasDay(message.period) || samePeriod(message.period, previousGasDay(message))"
      - when: "'L2.59' in message.cases"
        then: isFifteenMonthsBack(message)
      - else: "true"

  # L1.24: the 10th of next month.
  stagedMoveIn(request): dayOfMonth(request.today, 1, 10)
  # The validity start date that a case stages, with its description.
  stagedValidity(base):
    first:
      - when: base.cases.exists(case, case in ['L2.12', 'L2.13', 'L2.14', 'L2.19'])
        then: {day: base.today, is: "'the date of the message'"}
      - when: isDisconnection(base)
        then: {day: "addDays(base.today, 2)", is: "'two days after the date of the message'"}
      - when: isChangeToDaily(base)
        then: {day: "dayOfMonth(base.today, 2, 1)", is: "'the 1st of the month after next'"}
      - when: "'L2.52' in base.cases"
        then: {day: base.leader.validity, is: "'the date of the change of method'"}
  # L3.10: the 1st of next month. L3.17: the 15th of this month.
  stagedEnd(notice): "notice.cause == 'E03' ? dayOfMonth(notice.today, 1, 1) : dayOfMonth(notice.today, 0, 15)"
  # L3.10: on the 6th, 7th or 8th business day of the month.
  isSentAsStaged(notice):
    let:
      lastMonthsEnd: dayOfMonth(notice.today, 0, 0)
    result: businessDay(lastMonthsEnd, 6, surelyClosed) <= notice.today && notice.today <= businessDay(lastMonthsEnd, 8, possiblyClosed)
  previousGasDay(series): gasDay(addDays(gasDayOf(series.sent), -1))
  isFifteenMonthsBack(series): >-
    addMonths(dayOf(series.period.from), 14) <= series.today && series.today < addMonths(dayOf(series.period.from), 17)

  # L1.20: the meter-reading methods of the changes of supplier in a message that were not rejected. Null is not known yet.
  methodsOf(request): >-
    byMessage[[request.sender, request.messageId]].filter(other, other.cause == 'E03' && replyTo(other).status != '41')
      .map(other, replyTo(other).status == '39' ? followers(other, 'base').first().method : null)
  countMethods(request, wanted): size(methodsOf(request).filter(method, method in wanted))
  isMixture(request): >-
    countMethods(request, [tables.codes.methods.daily]) >= 1 && countMethods(request, [tables.codes.methods.non_daily]) >= 2
  mayBeMixture(request): >-
    size(methodsOf(request)) >= 3 && countMethods(request, [null, tables.codes.methods.daily]) >= 1
    && countMethods(request, [null, tables.codes.methods.non_daily]) >= 2
