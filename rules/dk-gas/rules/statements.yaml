# L2 and L3: consumption statements for non-daily read sites (MSCONS Z01).

rules:
  - id: statement.complete
    title: A statement has a function, a period, a reading reason and final quantities
    source: Test cases for gas suppliers, checkpoint 1 of L2.26, L2.27 and L2.36
    conversation: site
    each: {statement: checkedMessages}
    given: statement.kind == 'statement'
    from: statement
    then:
      - check: statement.function in ['9', '5']
        message: ${nameOf(statement)} is neither an original nor a replacement
        at: statement.at
        continue: true
      - check: has(statement.period)
        message: ${nameOf(statement)} has no period with a start and an end
        at: statement.at
        expected: ${segmentName(tables.messages.MSCONS.period)}
        continue: true
      - check: has(statement.readingReason)
        message: ${nameOf(statement)} has no meter-reading reason
        at: statement.at
        expected: ${segmentName(tables.messages.MSCONS.item.readingReason)}
        continue: true
      - if: has(statement.readingReason)
        check: statement.readingReason in tables.reading_reasons
        else: "${int(statement.readingReason) != null ? 'inconclusive' : 'fail'}"
        message: the meter-reading reason in ${nameOf(statement)} is not a known code
        at: placeOf(statement, 'readingReason')
        expected: ${tables.reading_reasons.join(', ')}
        continue: true
      - each: {line: statementLines(statement)}
        if: has(statement.period) && !line.undated
        forbid: line.malformed
        message: the period of product ${line.product} is not a start and an end
        at: line.at
        expected: CCYYMMDDHHMMCCYYMMDDHHMM
        actual: another text
        continue: true
      - each: {line: statementLines(statement)}
        check: isKnownUnit(line.unit)
        else: "${has(line.unit) && mayBeRightUnit(line) ? 'inconclusive' : 'fail'}"
        message: the unit of product ${line.product} is neither kWh nor a volume; volume_units declares other codes
        at: line.at
        expected: ${([tables.codes.energy_unit] + volumeUnits).join(', ')}
        actual: ${line.unit.orValue('absent')}
        continue: true
      - each: {line: statementLines(statement)}
        check: line.numeric && hasStatuses([line], tables.statuses.final)
        message: product ${line.product} has no final quantity
        at: line.at
        expected: a number with status ${tables.statuses.final.join(', ')}
        actual: "${line.numeric ? 'status ' + line.statuses.join(', ') : 'not a number'}"

  - id: statement.yearly
    title: A periodic statement covers one year
    source: Test cases for gas suppliers, checkpoint 1 of L2.26 and L2.27
    erratum: L2.27 repeats the one-year interval of L2.26, though a non-periodic reading may fall on any day.
    conversation: site
    each: {statement: validMessages}
    given: has(statement.period) && ('L2.26' in statement.cases || literal && 'L2.27' in statement.cases)
    from: statement
    then:
      # The test document gives no tolerance.
      - check: isAboutAYear(statement.period)
        else: "${literal ? 'fail' : 'warn'}"
        erratum: "'L2.27' in statement.cases"
        message: ${nameOf(statement)} does not cover a year
        at: statement.at
        expected: 11 to 13 months
        actual: ${spanOf(statement.period)}

  - id: statement.correction
    title: A correction is periodic, and fits a reading that was approved
    source: Test cases for gas suppliers, L2.36, checkpoint 1
    conversation: site
    each: {statement: validMessages}
    given: "'L2.36' in statement.cases && has(statement.period)"
    from: statement
    then:
      - check: statement.readingReason == '1'
        message: the correction is not for a periodic reading
        at: placeOf(statement, 'readingReason')
        continue: true
      - check: followsReading(statement)
        message: the corrected period neither ends nor starts at an approved reading
        at: statement.at
        expected: ${spanOf(approvedStatements(statement).last().period)}
        actual: ${spanOf(statement.period)}

  - id: statement.closing
    title: A statement that closes a period is metered up to the date of the change
    source: Test cases for gas suppliers, L2.49 checkpoint 3, L2.52 checkpoint 2 and L3.11 checkpoint 1
    conversation: site
    each: {statement: validMessages}
    let:
      case: statement.cases.first()
      lines: statementLines(statement)
      units: lines.map(line, line.unit)
    given: statement.kind == 'statement' && case in tables.closing && has(statement.period)
    from: statement
    then:
      - check: endsOnClosingDate(statement)
        message: ${nameOf(statement)} does not end on the date of the change
        at: statement.at
        expected: ${closingDates(statement).last()}
        actual: ${dayOf(statement.period.to)}
        continue: true
      - if: tables.closing[case] != null
        check: statement.readingReason == tables.closing[case]
        message: ${nameOf(statement)} has the wrong meter-reading reason for ${case}
        at: placeOf(statement, 'readingReason')
        continue: true
      - each: {line: lines}
        check: hasStatuses([line], tables.statuses.metered)
        message: product ${line.product} is not a metered quantity
        at: line.at
        expected: status 136
        actual: status ${line.statuses.join(', ')}
        continue: true
      - each: {line: lines}
        if: case == 'L2.52' && line.unit == tables.codes.energy_unit
        check: line.whole
        message: product ${line.product} is not in whole kWh
        at: line.at
        expected: a whole number
        actual: ${line.decimals} decimals
      - if: case == 'L3.11'
        check: hasEnergyAndVolume(lines)
        else: >-
          ${tables.codes.energy_unit in units && lines.exists(line, has(line.unit) && !isKnownUnit(line.unit) && mayBeRightUnit(line))
            ? 'inconclusive' : 'fail'}
        message: the final consumption is not given both as energy and as volume; volume_units declares other codes
        at: statement.at
        expected: ${tables.codes.energy_unit}, and ${volumeUnits.join(' or ')}
        actual: ${units.join(', ')}
