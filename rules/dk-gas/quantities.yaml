# Sums up one series of an MSCONS, so that its step need not keep the values.

tables:
  # Of each inner list, one product must be there.
  products:
    non_daily: [["3002"], ["3004", "3006"]]
    daily: [["3001"], ["3003", "3005"]]
    clock_change: [["3001"], ["3003"]]
    market_share: [["3013"], ["3014"]]
    residual: [["3050"]]
    reconciliation: [["3011"], ["3012"], ["3053"]]
  statuses: {final: ["136", "99", Z01], metered: ["136"], annual: ["31"]}

let:
  gasProducts: tables.products.values().flatten().flatten() + [facts.adjusted_product, facts.monthly_product].flatten()
  volumeUnits: facts.volume_units.orValue(tables.codes.volume_units.codes)

functions:
  seriesOf(letter, fields, segments): >-
    cel.bind(kind, tables.kinds[letter.title].kind,
    cel.bind(interval, {
        'from': instantOf(letter.header.from, letter.offset), 'to': instantOf(letter.header.to, letter.offset)},
    cel.bind(lines, segments.splitAt(segment, segment.tag == letter.layout.line_opens)
      .map(line, lineOf(letter, line, interval)),
    cel.bind(covered, {'from': lines.map(line, line.from).min(), 'to': lines.map(line, line.to).max()},
      fields.merge({
        'kind': kind, 'id': fields.site, 'start': interval.from.orValue(covered.from),
        'lines': lines, 'products': lines.map(line, line.product),
        'period': (kind == 'statement' ? [covered, interval] : [interval, covered])
          .find(period, period.from < period.to)})))))

  lineOf(letter, segments, interval): >-
    cel.bind(all, segments.splitAt(segment, segment.tag == letter.layout.quantity.tag)
      .map(run, quantityOf(letter, run)),
    cel.bind(timed, all.filter(quantity, !(quantity.status in tables.statuses.annual) || has(quantity.written)),
    cel.bind(periods, timed.filter(quantity, quantity.from < quantity.to).sortBy(quantity, quantity.from), {
      'at': place(segments.first()),
      'product': valueOf(segments, letter.layout.product),
      'unit': valueOf(segments, letter.layout.unit),
      'count': size(all),
      'statuses': (size(timed) > 0 ? timed : all).map(quantity, quantity.status).distinct(),
      'numeric': all.all(quantity, numberOf(quantity.value) != null),
      'whole': all.all(quantity, !quantity.value.matches(r'[.,]0*[1-9]')),
      'decimals': all.map(quantity, size(quantity.value.extract(r'[.,](\d+)')[0])).max(),
      'from': periods.first().from,
      'to': periods.map(quantity, quantity.to).max(),
      'hourly': periods.all(quantity, quantity.to - quantity.from == 3600),
      'undated': size(timed) > 0 && timed.all(quantity, quantity.written == null),
      'malformed': timed.find(quantity, !(quantity.from < quantity.to)) != null,
      'outside': periods.exists(quantity, quantity.from < interval.from || quantity.to > interval.to),
      'unfilled': size(timed) > 0 && has(interval.from) && has(interval.to)
        && (periods.first().from != interval.from || periods.last().to != interval.to
            || periods.pairs().exists(pair, pair[0].to != pair[1].from))})))

  quantityOf(letter, segments): >-
    cel.bind(period, segmentOf(segments, letter.layout.period),
    cel.bind(written, period[letter.layout.period.value],
    cel.bind(ends, period[letter.layout.period.format] in tables.codes.instant_formats
        ? null : written.extract(r'^(\d{12})(\d{12})$'), {
      'status': segments.first()[letter.layout.quantity.status],
      'value': segments.first()[letter.layout.quantity.value],
      'written': written,
      'from': instantOf(ends[0], letter.offset),
      'to': instantOf(ends[1], letter.offset)})))

  hasProducts(message, wanted): wanted.all(choice, choice.exists(product, product in message.products))
  linesOf(message, wanted): message.lines.filter(line, line.product in wanted.flatten())
  listed(wanted): wanted.map(choice, choice.join('/')).join(' + ')
  isMonthly(message): hoursOf(message.period) >= 27 * 24
  # A series for a daily read site, even if its products are wrong.
  isDaily(message): >-
    message.kind == 'series'
    && (size(linesOf(message, tables.products.daily)) > 0
        || hoursOf(message.period) <= 25
           && !message.products.exists(product, product in gasProducts && !(product in tables.products.non_daily.flatten())))
