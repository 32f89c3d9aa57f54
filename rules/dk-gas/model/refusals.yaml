# Grounds for refusing a message that no negative case calls for. The sender's own rules report them.

functions:
  defectOf(message):
    first:
      - when: has(message.flaw)
        then: message.flaw
      - when: needsGsrn(message) && !isGsrn(message.site)
        then: "'its GSRN is invalid'"
      - when: message.sharesId || message.id == null
        then: "'it has no transaction id of its own'"
      - when: message.lines == null && size(malformedFields(message)) > 0
        then: "'its ' + tables.labels[malformedFields(message).first()] + ' is malformed'"
      - when: message.cause == null && (message.kind in ['start', 'stop', 'base'] || isNotice(message))
        then: "'it has no transaction cause'"
      - when: message.kind in ['start', 'stop'] && appointed(message) == null
        then: "'it has no appointed date'"
      - when: message.kind == 'start' && 'L1.24' in message.cases && message.consumer == null
        then: "'it has no consumer name'"
      - when: message.kind == 'base'
        then: baseDefect(message)
      - when: message.kind == 'statement'
        then: statementDefect(message)
      - when: message.kind == 'series'
        then: seriesDefect(message)
      - when: has(message.request)
        then: followUpDefect(message)
      - when: message.kind == 'end' && message.end == null
        then: "'it has no end date'"

  headerDefect(edifactMessage):
    first:
      - when: "!isIntact(edifactMessage.interchange, edifactMessage.message)"
        then: "'its envelope is faulty'"
      - when: size(missingFromHeader(edifactMessage)) > 0
        then: "'its header is incomplete'"
      - when: "!hasValidDates(edifactMessage.header)"
        then: "'a date in its header is malformed'"
      - when: "!glnsOf(edifactMessage).all(gln, isGln(gln))"
        then: "'it holds an invalid GLN'"
      - when: totalOf(edifactMessage) != null && !addsUp(edifactMessage)
        then: "'its control total is wrong'"

  # Of a reply or a cancellation.
  followUpDefect(message):
    let:
      request: message.request
      isComplete: message.status == '39' && has(message.consumer) || message.status == '41' && has(message.reason)
    result:
      first:
        - when: message.site != request.site || message.status != '41' && appointed(message) != appointed(request)
          then: "'its site or date is not that of the request'"
        - when: message.reference != request.id && !isMisreferred(message) && (message.kind != 'end' || has(message.reference))
          then: "'it does not refer to the request'"
        - when: message.kind == 'cancellation' && message.id == request.id
          then: "'it reuses the id of the request'"
        - when: message.kind == 'reply' && !isComplete
          then: "'its status, reason or consumer is missing'"
        - when: message.kind == 'reply' && message.status == '39' && lacksCauseOfRequest(message)
          then: "'its cause is not that of the request'"

  baseDefect(base):
    let:
      missing: dueFields(base).find(field, base[field] == null)
    result:
      first:
        - when: missing != null
          then: "'it has no ' + tables.labels[missing]"
        - when: has(base.address) && !isCodedAddress(base.address)
          then: "'its coded address is malformed'"
        - when: has(base.request) && (base.start != base.request.start || base.validity != base.start)
          then: "'its dates are not those of the request'"
        - when: lacksCauseOfRequest(base)
          then: "'its cause is not that of the request'"

  statementDefect(statement):
    let:
      lines: statementLines(statement)
    result:
      first:
        - when: "!(statement.function in ['9', '5'])"
          then: "'its message function is unknown'"
        - when: statement.period == null
          then: "'it has no period'"
        - when: "!(statement.readingReason in tables.reading_reasons)"
          then: "'it has no known meter-reading reason'"
        - when: lines.exists(line, line.malformed && !line.undated)
          then: "'the period of a quantity is malformed'"
        - when: "!lines.all(line, line.numeric)"
          then: "'a quantity is not a number'"
        - when: "!hasStatuses(lines, tables.statuses.final)"
          then: "'a quantity has the wrong status'"
        - when: "!lines.all(line, isKnownUnit(line.unit))"
          then: "'a unit is unknown'"
        - when: statement.cases.first() in tables.closing
          then: closingDefect(statement, statement.cases.first(), lines)
        - when: statement.fault.case != 'L2.37' && !followsReading(statement)
          then: "'it corrects no approved period'"
        - when: "'L2.36' in statement.cases && statement.readingReason != '1'"
          then: "'it corrects no periodic reading'"

  closingDefect(statement, case, lines):
    first:
      - when: "!endsOnClosingDate(statement)"
        then: "'it does not end on the date of the change'"
      - when: has(tables.closing[case]) && statement.readingReason != tables.closing[case]
        then: "'it has the wrong meter-reading reason'"
      - when: "!hasStatuses(lines, tables.statuses.metered)"
        then: "'a quantity is not metered'"
      - when: case == 'L2.52' && lines.exists(line, line.unit == tables.codes.energy_unit && !line.whole)
        then: "'it is not in whole kWh'"
      - when: case == 'L3.11' && !hasEnergyAndVolume(lines)
        then: "'it is not given both as energy and as volume'"

  seriesDefect(series):
    let:
      lines: linesOf(series, requiredProducts(series))
    result:
      first:
        - when: series.period == null
          then: "'it has no period'"
        - when: size(series.lines) == 0 || !series.lines.all(line, line.numeric && line.count > 0)
          then: "'a quantity is missing or not a number'"
        - when: "!hasProducts(series, requiredProducts(series))"
          then: "'a product is missing'"
        - when: requiredStatuses(series) != null && !hasStatuses(lines, requiredStatuses(series))
          then: "'a quantity has the wrong status'"
        - when: isDaily(series)
          then: dailyDefect(series)
        - else: aggregateDefect(series, lines)

  dailyDefect(series):
    let:
      hasStagedPeriods: series.fault.case in ['L2.41', 'L2.45']
      isHourlyGasDay: isGasDay(series.period) && series.lines.all(line, line.hourly)
    result:
      first:
        - when: series.function != '9'
          then: "'it is not an original'"
        - when: size(series.cases) > 0 && !isHourlyGasDay && !hasStagedPeriods
          then: "'it is not one gas day, hour by hour'"

  # Of a sum for the supplier's portfolio. `lines` are those that its case calls for.
  aggregateDefect(series, lines):
    first:
      - when: series.lines.exists(line, line.malformed && !line.undated)
        then: "'the period of a quantity is malformed'"
      - when: series.lines.exists(line, line.outside)
        then: "'a quantity lies outside its interval'"
      - when: "'L2.55' in series.cases && !startsAMonth(series)"
        then: "'it does not start on the 1st of a month'"
      - when: "'L2.57' in series.cases && !isGasDay(series.period)"
        then: "'it does not cover one gas day'"
      - when: "'L2.57' in series.cases && !lines.all(line, line.count == 1 && line.unit == tables.codes.energy_unit)"
        then: "'it is not one value in kWh'"
      - when: "'L2.59' in series.cases && !isMonthly(series)"
        then: "'it does not cover one month'"
      - when: "'L2.59' in series.cases && !lines.all(line, line.unit == tables.codes.energy_unit && !(line.decimals > 3))"
        then: "'it is not in kWh with up to 3 decimals'"
      - when: "'L2.59' in series.cases && lines.exists(line, line.product != '3053' && line.count != 1)"
        then: "'a product is not a single value'"

  # What a supplier may refuse, though the test document does not call it a fault.
  possibleGround(message):
    first:
      - when: (message.kind in ['base', 'end'] || isDaily(message)) && isDeclaredForeign(message)
        then: "'its site is not among the supplied_sites'"
      - when: message.kind == 'series' && hasOtherProduct(message)
        then: "'it has a product that the test document does not name'"
      - when: size(unknownCodes(message)) > 0
        then: "'it has a code that the test document does not name'"
  hasOtherProduct(series):
    let:
      wanted: "isDaily(series) ? tables.products.daily.flatten() : requiredProducts(series).flatten()"
    result: size(wanted) > 0 && series.products.exists(product, !(product in wanted))

  # Why refusing a message that looks sound may still be right.
  doubtAbout(message, answer):
    first:
      - when: "!concerns(answer, message)"
        then: "'the APERAK does not say which transaction it means'"
      - when: mayBeUnknownSite(message) && isProperRefusal(answer)
        then: "'nothing shows that the supplier supplies the site (L2.30); declare supplied_sites'"
      - when: message.kind == 'statement' && message.function == '9' && size(unanswered(message)) > 0
        then: "'it may clash with an earlier statement, whose APERAK is not in the capture'"
      - when: message.kind == 'series' && !message.products.exists(product, product in gasProducts)
        then: "'its product is not one that the test document names; declare adjusted_product or monthly_product'"
      - when: possibleGround(message) != null
        then: possibleGround(message)
      - when: message.kind == 'statement' && size(otherLines(message)) > 0
        then: "'it has a product that the test document does not name'"
      - when: message.kind in ['start', 'stop']
        then: "'the test document does not say when an APERAK may refuse a request'"
      - when: message.request == null && followsRequest(message)
        then: "'the request that it follows is not in the capture'"
      - when: isNotice(message) && daysUntil(message.end, message.today) > tables.limits.end_date_days.long
        then: "'its end date had long passed'"
      - when: message.kind == 'cancellation' && !(message.today <= deadlineOf(message.request, possiblyClosed))
        then: "'the cancellation period, which the test document does not give, may have run out'"
  followsRequest(message): >-
    message.kind in ['reply', 'end'] && !isNotice(message) || message.kind == 'base' && message.cause in ['E01', 'E03']

  # What to add where a sound message was refused.
  readingHint(message, answer):
    first:
      - when: "!isProperRefusal(answer)"
        then: "' (even a faulty one must get function 34 and code 42)'"
      - when: message.kind == 'statement' && message.function == '9' && lastReading(message) == null
        then: "' (if it clashes with a reading that was entered by hand, declare last_readings)'"
      - else: "''"
