# The faults that the negative cases put into the distribution company's messages. The supplier must refuse them.
# A fault has `unless` where it rests on an inferred code or an undeclared limit; approving it is then inconclusive.

tables:
  # The test document gives no limits. From `sure` on, a message must be refused; from `possible` on, it may be.
  limits:
    correction_months: {sure: 35, possible: 18}
    end_date_days: {sure: 90, possible: 1}

functions:
  # With several faults, refusing for any one is proper. The case is that of the first certain one.
  faultOf(message): >-
    cel.bind(faults, (
        message.kind == 'reply' ? [wrongReference(message)]
        : message.kind == 'base' ? [wrongSupplier(message), noValidity(message)]
        : message.kind == 'statement'
          ? [wrongProduct(message), unknownSite(message), gapOrOverlap(message), oldCorrection(message)]
        : isDaily(message) ? [periodOutside(message), wrongUnit(message), periodUnlike(message)]
        : isNotice(message) ? [oldEndDate(message)]
        : []).flatten(),
      faults.find(fault, fault.unless == null).orValue(faults.first()))

  wrongReference(reply): >-
    !isMisreferred(reply) ? null
    : {'case': 'L1.15',
       'what': 'it refers to transaction ' + reply.reference + ', but the request was ' + string(reply.request.id).orValue('without an id')}

  wrongSupplier(base): >-
    base.supplier == null || base.supplier == base.recipient ? null
    : {'case': base.request == null ? 'L2.25' : null,
       'what': 'it names the supplier ' + base.supplier + ', who is not its recipient'}

  noValidity(base): >-
    base.cause != 'Z06' || has(base.validity) ? null
    : {'case': 'L2.51', 'what': 'it changes the physical status but has no validity start date'}

  wrongProduct(statement): >-
    hasProducts(statement, tables.products.non_daily) ? null
    : {'case': 'L2.29',
       'what': 'it needs the products ' + listed(tables.products.non_daily) + ' and has [' + statement.products.join(', ') + ']'}

  unknownSite(statement): >-
    isDeclaredForeign(statement) ? {'case': 'L2.30', 'what': 'its site is not among the supplied_sites'}
    : endOfSupply(statement) != null
      ? {'case': 'L2.30', 'what': 'the supply of its site ended on ' + endOfSupply(statement)}
    : null

  gapOrOverlap(statement): >-
    cel.bind(reading, statement.function == '9' ? lastReading(statement) : null,
      reading < statement.period.from && !opensSupply(statement) && !followsUnanswered(statement)
        ? {'case': 'L2.32', 'what': 'it leaves a gap: ' + sinceReading(statement, reading)}
      : reading > statement.period.from
        ? {'case': 'L2.33', 'what': 'it overlaps an approved period: ' + sinceReading(statement, reading)}
      : null)
  sinceReading(statement, reading): >-
    'it starts at ' + clockOf(statement.period.from) + ', and the last reading was at ' + clockOf(reading)

  oldCorrection(statement): >-
    cel.bind(ended, dayOf(statement.period.to),
      statement.function == '5'
      && addMonths(ended, facts.correction_months.orValue(tables.limits.correction_months.possible)) <= statement.today
        ? {'case': 'L2.37', 'what': 'it corrects a period that ended on ' + ended,
           'unless': has(facts.correction_months) || addMonths(ended, tables.limits.correction_months.sure) <= statement.today
             ? null : 'it is still within the limit; declare correction_months'}
        : null)

  # Periods outside the interval do not fill it either, so this comes before periodUnlike.
  periodOutside(series): >-
    !series.lines.exists(line, line.outside) ? null
    : {'case': 'L2.45', 'what': 'a quantity lies outside its interval, ' + spanOf(series.period)}

  periodUnlike(series): >-
    series.lines.exists(line, line.malformed)
      ? {'case': 'L2.41', 'what': 'the period of a quantity is not a start and an end',
         'unless': tables.codes.series_layout.inferred && series.lines.all(line, line.undated)
           ? 'a time series gives its periods elsewhere than mapping.yaml infers' : null}
    : series.lines.exists(line, line.unfilled)
      ? {'case': 'L2.41', 'what': 'its quantities do not fill its interval, ' + spanOf(series.period)}
    : null

  wrongUnit(series): >-
    cel.bind(lines, series.lines.filter(line, line.unit != tables.codes.energy_unit && !(line.unit in volumeUnits)),
    cel.bind(sure, lines.find(line, !mayBeRightUnit(line)),
      size(lines) == 0 ? null
      : {'case': 'L2.44', 'what': 'its unit is ' + sure.orValue(lines.first()).unit.orValue('missing'),
         'unless': sure != null ? null
           : has(lines.first().unit) ? 'this is the code for Nm3; declare volume_units'
           : 'a time series gives its unit elsewhere than mapping.yaml infers'}))
  mayBeRightUnit(line): >-
    line.unit == null ? tables.codes.series_layout.inferred == true
    : facts.volume_units == null && tables.codes.volume_units.inferred
      && line.product in tables.codes.volume_products && !(line.unit in tables.codes.other_units)

  oldEndDate(notice): >-
    cel.bind(days, daysUntil(notice.end, notice.today),
      notice.cause == 'E03' && days >= facts.end_date_days.orValue(tables.limits.end_date_days.possible)
        ? {'case': 'L3.13', 'what': 'its end date, ' + notice.end + ', had passed ' + string(days) + ' days before',
           'unless': has(facts.end_date_days) || days >= tables.limits.end_date_days.sure
             ? null : 'it is still within the limit; declare end_date_days'}
        : null)
