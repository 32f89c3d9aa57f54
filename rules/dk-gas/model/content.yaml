# What the checkpoints ask of each kind of message.

tables:
  labels:
    id: transaction id
    cause: transaction cause
    end: end date
    start: start date of supply
    validity: validity start date
    method: meter-reading method
    physical: physical status
    annual: estimated annual consumption
    supplier: gas supplier
    consumer: consumer name
    contact: contact address
    street: meter location address
    address: coded meter location address
    nextReading: next meter-reading date
  # The form of each field, as a finding shows it.
  forms:
    id: at most 35 characters
    start: CCYYMMDDHHMM
    end: CCYYMMDDHHMM
    validity: CCYYMMDDHHMM
    nextReading: MMDD
    annual: a number that is not negative
    cause: a letter and two digits
    method: a letter and two digits
    physical: a letter and two digits
  reading_reasons: ["1", "2", "3", "9"]
  # The fields of a change. Any other cause calls for `all`, and the next reading date of a non-daily read site.
  base_fields:
    all: [start, validity, method, physical, annual, supplier, consumer, address]
    Z02: [validity, street]
    Z03: [validity, nextReading]
    Z05: [validity, consumer]
  # The statements that close a period, with their reading reason. They must be metered.
  closing: {L2.49: "3", L2.52: "9", L3.11: null}
  # The products and statuses of a time series, by case.
  series:
    L2.39: {products: daily, statuses: final}
    L2.41: {products: daily, statuses: final}
    L2.44: {products: daily, statuses: final}
    L2.45: {products: daily, statuses: final}
    L2.46: {products: daily, statuses: metered}
    L2.47: {products: clock_change, statuses: final}
    L2.48: {products: clock_change, statuses: final}
    L2.55: {products: market_share, statuses: annual}
    L2.57: {products: residual}
    L2.59: {products: reconciliation}

let:
  knownCodes:
    method: [tables.codes.methods.non_daily, tables.codes.methods.daily]
    physical: "['E22', 'E23']"

functions:
  nameOf(message): "'the ' + message.title"
  # Market shares and monthly sums belong to no metering site or portfolio that the test document names.
  needsGsrn(message): message.kind != 'series' || isDaily(message) || 'L2.57' in message.cases || 'L2.59' in message.cases
  # What a reply only repeats is the fault of the request. A rejection repeats the site of one that was not seen, too.
  repeats(message, field): message.sender != message.request.sender && has(message.request) && message[field] == message.request[field]
  repeatsSite(message): has(message.site) && (repeats(message, 'site') || message.request == null && message.status == '41')
  repeatsMalformed(message, field): repeats(message, field) && field in malformedFields(message.request)
  # L1.21 and L1.24 want the cause of the request in all that follows it.
  lacksCauseOfRequest(message): >-
    has(message.request) && message.cases.exists(case, case in ['L1.21', 'L1.24']) && message.cause != message.request.cause
  # The test document has the supplier send the E07 of L2.51.
  isAsInL251(message): message.fault.case == 'L2.51' && message.role == 'GS'
  # The tenth business day before the appointed date.
  deadlineOf(request, closed): businessDay(request.start, -10, closed)

  # A step holds null for a date that it could not read.
  hasForm(transaction, field):
    let:
      value: transaction[field]
    result:
      first:
        - {when: field == 'id', then: size(value) <= 35}
        - {when: "field in ['start', 'end', 'validity']", then: value != null}
        - {when: field == 'nextReading', then: "instantOf('2024' + value, 0) != null || instantOf(value, 0) != null"}
        - {when: field == 'annual', then: numberOf(value) >= 0}
        - else: value.matches(r'^[A-Z]\d\d$')
  malformedFields(transaction): tables.forms.filter(field, transaction.places[field] != null && !hasForm(transaction, field))
  unknownCodes(transaction): knownCodes.filter(field, hasForm(transaction, field) && !(transaction[field] in knownCodes[field]))

  # Base data.
  requiredFields(base):
    let:
      general: tables.base_fields.all.filter(field, field != 'consumer' || base.cause != 'E01')
    result:
      first:
        - {when: "base.cases == ['L2.15']", then: "['consumer']"}
        - {when: base.cause == 'Z06' && base.physical == 'E22', then: "['validity']"}
        - {when: base.cause in tables.base_fields, then: "tables.base_fields[base.cause]"}
        - {when: base.method == tables.codes.methods.non_daily, then: "general + ['nextReading']"}
        - {when: literal && base.cause == 'Z04', then: "general + ['nextReading']", source: L2.52 checkpoint 3}
        - {else: general}
  # The stimulus of L2.51 lacks its validity start date on purpose.
  dueFields(base): requiredFields(base).filter(field, !(field == 'validity' && base.fault.case == 'L2.51'))
  # Municipality, street, house number, floor and door. The lengths are maxima, and only the first may not be empty.
  isCodedAddress(text): text.matches(r'^\d{1,4};\d{0,4};[^;]{0,4}(;[^;]{0,2}(;[^;]{0,4})?)?$')

  # Statements.
  statementLines(statement): linesOf(statement, tables.products.non_daily)
  otherLines(statement): statement.lines.filter(line, !(line.product in tables.products.non_daily.flatten()))
  hasStatuses(lines, allowed): lines.all(line, line.count > 0 && line.statuses.all(status, status in allowed))
  isKnownUnit(unit): unit == tables.codes.energy_unit || unit in volumeUnits
  # A correction ends or starts where an approved statement ends, if any was seen.
  followsReading(statement): >-
    statement.function != '5' || size(approvedStatements(statement)) == 0
    || approvedStatements(statement).exists(other, other.period.to in [statement.period.to, statement.period.from])
  # A statement that closes a period ends on the date of its change, if that was seen.
  closingDates(statement): "'L3.11' in statement.cases ? endDates(statement) : [statement.leader.validity].flatten()"
  endsOnClosingDate(statement): size(closingDates(statement)) == 0 || dayOf(statement.period.to) in closingDates(statement)
  hasEnergyAndVolume(lines): lines.exists(line, line.unit == tables.codes.energy_unit) && lines.exists(line, line.unit in volumeUnits)
  isAboutAYear(period): >-
    addMonths(dayOf(period.from), 11) <= dayOf(period.to) && dayOf(period.to) <= addMonths(dayOf(period.from), 13)

  # Time series.
  demandsOn(series): tables.series[series.cases.first()]
  requiredProducts(series): tables.products[demandsOn(series).products].orValue([])
  requiredStatuses(series): tables.statuses[demandsOn(series).statuses]
  isGasDay(period): samePeriod(period, gasDay(dayOf(period.from)))
  startsAMonth(series): dayOf(series.start).endsWith('-01')
  # The outcome of a miss. L2.39 and its negative cases list no data, so the demands are borrowed from L2.46 and L2.47.
  seriesMiss(series):
    first:
      - {when: size(series.lines) == 0 || series.period == null, then: outcomeOfMiss(tables.codes.series_layout)}
      - {when: "'L2.39' in series.cases || has(series.fault)", then: "'warn'"}
      - {else: "'fail'"}

  # Answers. Every negative case calls for this refusal, and any other is wrong.
  isProperRefusal(answer): answer.function == '34' && answer.code == '42'
  verdictOf(answer): "answer.function == '27' ? 'function 27' : 'code ' + answer.code.orValue('absent')"
  # The outcome of a missing reference. L3.10 asks for the references only "if possible".
  referenceMiss(message, row): "'L3.10' in message.cases ? 'warn' : outcomeOfMiss(row)"
