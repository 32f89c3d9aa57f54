# L2: time series (MSCONS 7) for daily read sites, and sums for the supplier's portfolio.

rules:
  - id: series.products
    title: A time series holds the products of its case, with the right status
    source: Test cases for gas suppliers, the checkpoints of L2.46 to L2.48, L2.55, L2.57 and L2.59
    conversation: site
    each: {series: checkedMessages}
    given: series.kind == 'series'
    let:
      statuses: requiredStatuses(series)
    from: series
    then:
      - check: size(series.lines) > 0
        else: ${seriesMiss(series)}
        message: ${nameOf(series)} holds no product
        at: series.at
        expected: ${tables.messages.MSCONS.line_opens}
        actual: absent
      - check: hasProducts(series, requiredProducts(series))
        else: ${seriesMiss(series)}
        message: ${nameOf(series)} lacks a product that ${series.cases.first()} calls for
        at: series.at
        expected: ${listed(requiredProducts(series))}
        actual: ${series.products.join(', ')}
        continue: true
      - each: {line: series.lines}
        if: line.count > 0 || line.product in requiredProducts(series).flatten()
        check: line.count > 0 && line.numeric
        message: product ${line.product} has no quantity, or one that is not a number
        at: line.at
        expected: numbers
        actual: "${line.count > 0 ? 'other text' : 'absent'}"
      - each: {line: "linesOf(series, requiredProducts(series))"}
        if: statuses != null
        check: hasStatuses([line], statuses)
        else: ${seriesMiss(series)}
        message: a quantity of product ${line.product} has the wrong status
        at: line.at
        expected: status ${statuses.join(', ')}
        actual: status ${line.statuses.join(', ')}
      # In a daily series, these two faults are the stimuli of L2.41 and L2.45.
      - each: {line: series.lines}
        if: "!isDaily(series) && !line.undated"
        forbid: line.malformed
        message: the period of product ${line.product} is not a start and an end
        at: line.at
        expected: CCYYMMDDHHMMCCYYMMDDHHMM
        actual: another text
      - each: {line: series.lines}
        if: "!isDaily(series)"
        forbid: line.outside
        else: ${outcomeOfMiss(tables.codes.series_layout)}
        message: a quantity of product ${line.product} lies outside the interval of the message
        at: line.at
        expected: ${spanOf(series.period)}
        actual: ${spanOf(line)}

  - id: series.gas-day
    title: A daily series is an original for one gas day, with a value for each of its 23, 24 or 25 hours
    source: Test cases for gas suppliers, checkpoint 1 of L2.46 to L2.48
    conversation: site
    each: {series: validMessages}
    given: isDaily(series) && size(series.cases) > 0
    from: series
    then:
      - check: series.function == '9'
        else: ${seriesMiss(series)}
        message: ${nameOf(series)} is not sent as an original, as even a correction must be
        at: series.at
        continue: true
      - check: has(series.period) && isGasDay(series.period)
        else: ${seriesMiss(series)}
        message: ${nameOf(series)} does not cover one gas day, Danish time
        at: series.at
        expected: ${spanOf(gasDay(dayOf(series.period.from))).orValue('06:00 to 06:00')}
        actual: ${spanOf(series.period).orValue('no period')}
      - each: {line: "linesOf(series, tables.products.daily)"}
        check: line.hourly
        else: ${seriesMiss(series)}
        message: product ${line.product} is not given hour by hour
        at: line.at
        expected: ${hoursOf(series.period)} hourly values
        actual: ${line.count} values

  - id: series.market-share
    title: Market shares start on the 1st of a month
    source: Test cases for gas suppliers, L2.55, checkpoint 1
    conversation: site
    each: {series: validMessages}
    given: "'L2.55' in series.cases"
    from: series
    then:
      - check: startsAMonth(series)
        else: "${has(series.start) ? 'fail' : outcomeOfMiss(tables.codes.series_layout)}"
        message: the period of the market shares does not start on the 1st of a month
        at: series.at
        expected: the 1st of a month
        actual: ${dayOf(series.start).orValue('no period')}

  - id: series.residual
    title: The residual consumption is one value in kWh for the previous gas day
    source: Test cases for gas suppliers, L2.57, checkpoint 1
    erratum: The previous gas day is set for the test. Other traffic is not at fault, but it does not exercise the case.
    conversation: site
    each: {series: validMessages}
    given: "'L2.57' in series.cases && has(series.sent)"
    let:
      previous: previousGasDay(series)
    from: series
    then:
      - check: has(series.period) && isGasDay(series.period)
        else: ${seriesMiss(series)}
        message: the residual consumption does not cover one gas day, Danish time
        at: series.at
        expected: 06:00 to 06:00
        actual: ${spanOf(series.period).orValue('no period')}
      - if: literal
        check: samePeriod(series.period, previous)
        else: ${seriesMiss(series)}
        message: the residual consumption is not for the gas day before the message
        at: series.at
        expected: ${spanOf(previous)}
        actual: ${spanOf(series.period).orValue('no period')}
        continue: true
      - each: {line: "linesOf(series, tables.products.residual)"}
        check: line.count == 1 && line.unit == tables.codes.energy_unit
        message: the residual consumption is not one value in kWh
        at: line.at
        expected: 1 in ${tables.codes.energy_unit}
        actual: ${line.count} in ${line.unit.orValue('no unit')}

  - id: series.reconciliation
    title: A reconciliation covers one month, 15 months back, in kWh with up to 3 decimals
    source: Test cases for gas suppliers, L2.59, step 4 and checkpoint 3
    erratum: The 15 months are set for the test. Other traffic is not at fault, but it does not exercise the case.
    conversation: site
    each: {series: validMessages}
    given: "'L2.59' in series.cases"
    let:
      start: dayOf(series.period.from)
    from: series
    then:
      - each: {line: "linesOf(series, tables.products.reconciliation)"}
        check: line.unit == tables.codes.energy_unit && !(line.decimals > 3)
        message: product ${line.product} is not in kWh with up to 3 decimals
        at: line.at
        expected: ${tables.codes.energy_unit}, up to 3 decimals
        actual: ${line.unit.orValue('no unit')}, ${line.decimals.orValue(0)} decimals
        continue: true
      - each: {line: "linesOf(series, [['3011', '3012']])"}
        check: line.count == 1
        message: product ${line.product} is not a single value
        at: line.at
        continue: true
      - check: isMonthly(series)
        else: ${seriesMiss(series)}
        message: the reconciliation does not cover one month
        at: series.at
        expected: one month
        actual: ${spanOf(series.period).orValue('no period')}
      - if: literal && has(series.today)
        check: isFifteenMonthsBack(series)
        else: warn
        message: the reconciled month is not about 15 months before the message
        at: series.at
        expected: about ${dayOfMonth(series.today, -15, 1)}
        actual: ${start}
