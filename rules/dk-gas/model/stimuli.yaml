# The faults that the negative cases put into the distribution company's messages. The supplier must refuse them.
# A fault has its `case`, `what` is wrong, and perhaps a `detail` with the values.
# It has `unless` where it rests on an inferred code or an undeclared limit; approving it is then inconclusive.
# It `isRecent` where its date is too near to show its case.

tables:
  # The test document gives no limits. From `sure` on, a message must be refused; from `possible` on, it may be.
  # An end date has long passed after `long` days.
  limits:
    correction_months: {sure: 35, possible: 18}
    end_date_days: {sure: 90, long: 31, possible: 1}

functions:
  # With several faults, refusing for any one is proper. The case is that of the first certain one.
  faultOf(message):
    let:
      faults: faultsOf(message).flatten()
    result: faults.find(fault, fault.unless == null).orValue(faults.first())
  # Another fault that would explain a refusal. A quantity outside the interval always leaves it unfilled too.
  secondFault(message):
    let:
      isOnlyOutside: message.fault.case == 'L2.45' && !message.lines.exists(line, line.malformed)
    result: faultsOf(message).flatten().find(fault, fault.case != message.fault.case && !(isOnlyOutside && fault.case == 'L2.41'))
  faultsOf(message):
    first:
      - when: message.kind == 'reply'
        then: [wrongReference(message)]
      - when: message.kind == 'base'
        then: [wrongSupplier(message), noValidity(message)]
      - when: message.kind == 'statement'
        then: [wrongProduct(message), unknownSite(message), gapOrOverlap(message), oldCorrection(message)]
      - when: isDaily(message)
        then: [periodOutside(message), wrongUnit(message), periodUnlike(message)]
      - when: isNotice(message)
        then: [oldEndDate(message)]
      - else: []

  wrongReference(reply):
    first:
      - when: isMisreferred(reply)
        then:
          case: "'L1.15'"
          what: "'it refers to another transaction than the request'"
          detail: "'it refers to transaction ' + reply.reference + ', but the request was ' + string(reply.request.id).orValue('without an id')"

  wrongSupplier(base):
    first:
      - when: has(base.supplier) && base.supplier != base.recipient
        then:
          case: "base.request == null ? 'L2.25' : null"
          what: "'it names another supplier than its recipient'"
          detail: "'it names the supplier ' + base.supplier + ', who is not its recipient'"

  noValidity(base):
    first:
      - when: base.cause == 'Z06' && base.validity == null
        then:
          case: "'L2.51'"
          what: "'it changes the physical status but has no validity start date'"

  # A product beside the right ones may be approved, since Danish statements add lines. Refused, it is the stimulus.
  wrongProduct(statement):
    first:
      - when: "!hasProducts(statement, tables.products.non_daily) || isRefusedForOtherProduct(statement)"
        then:
          case: "'L2.29'"
          what: "'it has the wrong products'"
          detail: "'it needs the products ' + listed(tables.products.non_daily) + ' and has [' + statement.products.join(', ') + ']'"
  isRefusedForOtherProduct(statement): >-
    size(statement.answers) > 0 && !statement.answers.exists(answer, answer.approves)
    && otherLines(statement).exists(line, !hasStatuses([line], tables.statuses.annual))

  unknownSite(statement):
    first:
      - when: isDeclaredForeign(statement)
        then:
          case: "'L2.30'"
          what: "'its site is not among the supplied_sites'"
      - when: endOfSupply(statement) != null
        then:
          case: "'L2.30'"
          what: "'the supply of its site had ended'"
          detail: "'the supply of its site ended on ' + endOfSupply(statement)"

  gapOrOverlap(statement):
    let:
      reading: "statement.function == '9' ? lastReading(statement) : null"
    result:
      first:
        - when: reading < statement.period.from && !opensSupply(statement) && !followsUnanswered(statement)
          then:
            case: "'L2.32'"
            what: "'it leaves a gap'"
            detail: "'it leaves a gap: ' + sinceReading(statement, reading)"
        - when: reading > statement.period.from
          then:
            case: "'L2.33'"
            what: "'it overlaps an approved period'"
            detail: "'it overlaps an approved period: ' + sinceReading(statement, reading)"
  sinceReading(statement, reading): >-
    'it starts at ' + clockOf(statement.period.from) + ', and the last reading was at ' + clockOf(reading)

  oldCorrection(statement):
    let:
      ended: dayOf(statement.period.to)
      limits: tables.limits.correction_months
      isPossible: addMonths(ended, facts.correction_months.orValue(limits.possible)) <= statement.today
      isSure: has(facts.correction_months) || addMonths(ended, limits.sure) <= statement.today
    result:
      first:
        - when: statement.function == '5' && isPossible
          then:
            case: "'L2.37'"
            what: "'it corrects a period that ended long ago'"
            detail: "'it corrects a period that ended on ' + ended"
            unless: "isSure ? null : 'it is still within the limit; declare correction_months'"
            isRecent: "!isSure"

  # Periods outside the interval do not fill it either, so this comes before periodUnlike.
  periodOutside(series):
    first:
      - when: series.lines.exists(line, line.outside)
        then:
          case: "'L2.45'"
          what: "'a quantity lies outside its interval'"
          detail: "'a quantity lies outside its interval, ' + spanOf(series.period)"

  periodUnlike(series):
    let:
      mayBeElsewhere: tables.codes.series_layout.inferred && series.lines.all(line, line.undated)
    result:
      first:
        - when: series.lines.exists(line, line.malformed)
          then:
            case: "'L2.41'"
            what: "'the period of a quantity is not a start and an end'"
            unless: "mayBeElsewhere ? 'a time series gives its periods elsewhere than mapping.yaml infers' : null"
        - when: series.lines.exists(line, line.unfilled)
          then:
            case: "'L2.41'"
            what: "'its quantities do not fill its interval'"
            detail: "'its quantities do not fill its interval, ' + spanOf(series.period)"

  wrongUnit(series):
    let:
      unknown: series.lines.filter(line, !isKnownUnit(line.unit))
      wrong: unknown.find(line, !mayBeRightUnit(line))
      doubt:
        first:
          - when: has(unknown.first().unit)
            then: "'this is the code for Nm3; declare volume_units'"
          - else: "'a time series gives its unit elsewhere than mapping.yaml infers'"
    result:
      first:
        - when: size(unknown) > 0
          then:
            case: "'L2.44'"
            what: "'its unit is wrong'"
            detail: "'its unit is ' + wrong.orValue(unknown.first()).unit.orValue('missing')"
            unless: "wrong == null ? doubt : null"
  mayBeRightUnit(line): >-
    line.unit == null ? tables.codes.series_layout.inferred == true
    : facts.volume_units == null && tables.codes.volume_units.inferred
      && line.product in tables.codes.volume_products && !(line.unit in tables.codes.other_units)

  oldEndDate(notice):
    let:
      days: daysUntil(notice.end, notice.today)
      limits: tables.limits.end_date_days
      isSure: has(facts.end_date_days) || days >= limits.sure
    result:
      first:
        - when: notice.cause == 'E03' && days >= facts.end_date_days.orValue(limits.possible)
          then:
            case: "'L3.13'"
            what: "'its end date had long passed'"
            detail: "'its end date, ' + notice.end + ', had passed ' + string(days) + ' days before'"
            unless: "isSure ? null : 'it is still within the limit; declare end_date_days'"
            isRecent: "!isSure && days <= limits.long"
