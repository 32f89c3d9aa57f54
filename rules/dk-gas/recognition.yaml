# Which case each message belongs to. No case id is on the wire.

tables:
  rejections:
    E10: [L1.12, L1.16]
    E22: [L1.13]
    E59: [L1.14]

let:
  # `leader` is the message that opens the case, where that is another one.
  judged: >-
    linked.map(message,
      cel.bind(fault, faultOf(message),
      cel.bind(leader, has(fault.case) ? null : leaderOf(message),
        message.merge({
          'fault': fault, 'leader': leader,
          'cases': has(fault.case) ? [fault.case] : narrowed(casesOf(leader.orValue(message)), message.site)}))))
  # Those that are not the stimulus of a negative case.
  sound: judged.filter(message, message.fault == null)

functions:
  leaderOf(message): >-
    has(message.request) ? message.request
    : message.kind == 'statement' ? changeBefore(message)
    : message.kind == 'base' ? changeFollowedBy(message)
    : null

  # Of cases that look alike, keeps those whose declared test site this is, or at least may be.
  narrowed(cases, site): >-
    size(cases) < 2 ? cases
    : [cases.filter(case, testSite(case) == site), cases.filter(case, testSite(case) == null), cases]
        .find(some, size(some) > 0)
  testSite(case): facts.test_sites[tables.plan[case].sites.first()]

  casesOf(message): >-
    message.kind == 'start' ? startCases(message)
    : message.kind == 'stop' ? ['L3.14']
    : message.kind == 'base' ? baseCases(message)
    : message.kind == 'statement' ? statementCases(message)
    : isDaily(message) ? dailyCases(message)
    : message.kind == 'series' ? aggregateCases(message)
    : isNotice(message) ? {'E03': ['L3.10'], 'E01': ['L3.17']}[message.cause].orValue([])
    : []

  startCases(request): >-
    cel.bind(reply, replyTo(request),
      request.cause == 'E01' ? (reply.status == '41' ? [] : ['L1.24'])
      : request.cause != 'E03' ? []
      : reply.status == '41'
        ? (has(reply.reason) ? tables.rejections[reply.reason].orValue([]) : tables.rejections.values().flatten())
      : size(followers(request, 'cancellation')) > 0 ? ['L1.21']
      : reply == null && size(followers(request, 'reply')) > 0 ? []
      : request.count > 1 ? ['L1.20']
      : followers(request, 'base').first().method == tables.codes.methods.daily ? []
      : reply == null ? [unrepliedCase(request)]
      : ['L1.11'])
  unrepliedCase(request): >-
    ['L1.12', 'L1.13', 'L1.14', 'L1.15', 'L1.21'].find(case, testSite(case) == request.site).orValue('L1.11')

  baseCases(base): >-
    base.cause == 'E32' ? (base.method == tables.codes.methods.daily ? [] : ['L2.10'])
    : base.cause == 'Z02' ? addressCases(base, lastBase(base, 'street'))
    : base.cause == 'Z03' ? ['L2.13']
    : base.cause == 'Z05' ? nameCases(base, lastBase(base, 'annual'))
    : isDisconnection(base) ? ['L2.49']
    : isChangeToDaily(base) ? ['L2.52']
    : []
  addressCases(base, before): >-
    !hasStreetCode(base) ? ['L2.12']
    : before == null ? ['L2.12', 'L2.19']
    : hasStreetCode(before) ? ['L2.12'] : ['L2.19']
  nameCases(base, before): >-
    base.annual == null ? ['L2.14']
    : before == null ? ['L2.14', 'L2.15']
    : numberOf(base.annual) == numberOf(before.annual) ? ['L2.14'] : ['L2.15']

  statementCases(statement): >-
    statement.function == '5' ? ['L2.36']
    : statement.function != '9' ? []
    : isFinal(statement) ? ['L3.11']
    : statement.readingReason == '3' ? ['L2.27']
    : statement.readingReason != '1' ? []
    : mayBeUnknownSite(statement) ? ['L2.26', 'L2.30']
    : ['L2.26']
  # The stimulus of L2.30 is a sound periodic statement, so only facts or history tell its refusal from a mistake.
  mayBeUnknownSite(statement): >-
    statement.kind == 'statement' && statement.function == '9' && statement.readingReason == '1'
    && size(statement.answers) > 0 && !statement.answers.exists(answer, answer.approves) && !isSupplied(statement)

  dailyCases(series): >-
    hoursOf(series.period) >= 47 ? []
    : isRepeatedDay(series) ? ['L2.46']
    : {23: ['L2.47'], 25: ['L2.48']}[hoursOf(gasDay(dayOf(series.period.from)))].orValue(['L2.39'])

  aggregateCases(series): >-
    size(linesOf(series, tables.products.market_share)) > 0 ? ['L2.55']
    : '3011' in series.products || '3012' in series.products ? ['L2.59']
    : isMonthly(series) ? monthlyCases(series)
    : hasProducts(series, tables.products.residual) ? ['L2.57']
    : []
  # The test document gives a product code for neither case.
  monthlyCases(series): >-
    cel.bind(codes, {'L2.56': facts.adjusted_product, 'L2.58': facts.monthly_product},
    cel.bind(declared, codes.filter(case, codes[case] != null && codes[case] in series.products),
      size(declared) > 0 ? declared : codes.filter(case, codes[case] == null)))
