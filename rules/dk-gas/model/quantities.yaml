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
  # The fields of a series. A statement's period is that of its quantities, and a time series' that of its header.
  seriesOf(edifactMessage, fields, segments):
    let:
      kind: tables.kinds[edifactMessage.title].kind
      interval:
        from: instantOf(edifactMessage.header.from, edifactMessage.offset)
        to: instantOf(edifactMessage.header.to, edifactMessage.offset)
      lines: >-
        segments.splitAt(segment, segment.tag == edifactMessage.layout.line_opens)
          .map(line, lineOf(edifactMessage, line, interval))
      covered:
        from: lines.map(line, line.from).min()
        to: lines.map(line, line.to).max()
      periods: "kind == 'statement' ? [covered, interval] : [interval, covered]"
      summary:
        kind: kind
        id: fields.site
        start: interval.from.orValue(covered.from)
        period: periods.find(period, period.from < period.to)
        lines: lines
        products: lines.map(line, line.product)
    result: fields.merge(summary)

  # One product of a series, with what the rules ask of its quantities.
  lineOf(edifactMessage, segments, interval):
    let:
      layout: edifactMessage.layout
      quantities: >-
        segments.splitAt(segment, segment.tag == layout.quantity.tag).map(section, quantityOf(edifactMessage, section))
      # An annual estimate needs no period.
      timed: quantities.filter(quantity, !(quantity.status in tables.statuses.annual) || has(quantity.written))
      periods: timed.filter(quantity, quantity.from < quantity.to).sortBy(quantity, quantity.from)
    result:
      at: place(segments.first())
      product: valueOf(segments, layout.product)
      unit: valueOf(segments, layout.unit)
      count: size(quantities)
      statuses: "(size(timed) > 0 ? timed : quantities).map(quantity, quantity.status).distinct()"
      numeric: quantities.all(quantity, numberOf(quantity.value) != null)
      whole: quantities.all(quantity, !quantity.value.matches(r'[.,]0*[1-9]'))
      decimals: quantities.map(quantity, size(quantity.value.extract(r'[.,](\d+)')[0].orValue(''))).max()
      from: periods.first().from
      to: periods.map(period, period.to).max()
      hourly: periods.all(period, period.to - period.from == 3600)
      undated: size(timed) > 0 && timed.all(quantity, quantity.written == null)
      malformed: size(periods) < size(timed)
      outside: periods.exists(period, period.from < interval.from || period.to > interval.to)
      unfilled: size(timed) > 0 && has(interval.from) && has(interval.to) && !fills(periods, interval)
  fills(periods, interval): >-
    periods.first().from == interval.from && periods.last().to == interval.to
    && periods.pairs().all(pair, pair[0].to == pair[1].from)

  quantityOf(edifactMessage, segments):
    let:
      layout: edifactMessage.layout
      period: segmentOf(segments, layout.period)
      written: period[layout.period.value]
      isInstant: period[layout.period.format] in tables.codes.instant_formats
      ends: >-
        isInstant ? null : written.extract(r'^(\d{12})(\d{12})$')
    result:
      status: segments.first()[layout.quantity.status]
      value: segments.first()[layout.quantity.value]
      written: written
      from: instantOf(ends[0], edifactMessage.offset)
      to: instantOf(ends[1], edifactMessage.offset)

  hasProducts(message, wanted): wanted.all(choice, choice.exists(product, product in message.products))
  linesOf(message, wanted): message.lines.filter(line, line.product in wanted.flatten())
  listed(wanted): wanted.map(choice, choice.join('/')).join(' + ')
  isMonthly(series): has(series.period) && dayOf(series.period.to) == addMonths(dayOf(series.period.from), 1)
  # A series for a daily read site, even if its products are wrong.
  isDaily(message):
    first:
      - {when: message.kind != 'series', then: "false"}
      - {when: "size(linesOf(message, tables.products.daily)) > 0", then: "true"}
      - else: hoursOf(message.period) <= 25 && !message.products.exists(product, isPortfolioProduct(product))
  isPortfolioProduct(product): product in gasProducts && !(product in tables.products.non_daily.flatten())
