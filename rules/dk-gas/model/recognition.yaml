# Which case each message belongs to. No case id is on the wire.

tables:
  rejections:
    E10: [L1.12, L1.16]
    E22: [L1.13]
    E59: [L1.14]

let:
  classified: linked.map(message, classify(message))
  # The messages that are not the stimulus of a negative case.
  validMessages: classified.filter(message, message.fault == null)
  # Those, and each stimulus that has a defect which its case does not call for.
  checkedMessages: classified.filter(message, message.fault == null || defectOf(message) != null)

functions:
  # A message with its `fault`, its `cases`, and the `leader` that opens those cases if that is another message.
  classify(message):
    let:
      fault: faultOf(message)
      leader: "has(fault.case) ? null : openingMessageOf(message)"
      cases: "has(fault.case) ? [fault.case] : casesForSite(casesOf(leader.orValue(message)), message.site)"
    result: "message.merge({'fault': fault, 'leader': leader, 'cases': cases})"

  openingMessageOf(message):
    first:
      - {when: has(message.request), then: message.request}
      - {when: message.kind == 'statement', then: changeBefore(message)}
      - {when: message.kind == 'base', then: changeFollowedBy(message)}

  # Of cases that look alike, keeps those whose declared test site this is, or at least may be.
  casesForSite(cases, site):
    let:
      declared: cases.filter(case, testSite(case) == site)
      undeclared: cases.filter(case, testSite(case) == null)
    result:
      first:
        - {when: size(declared) > 0, then: declared}
        - {when: size(undeclared) > 0, then: undeclared}
        - {else: cases}
  testSite(case): facts.test_sites[tables.plan[case].sites.first()]

  casesOf(message):
    first:
      - {when: message.kind == 'start', then: startCases(message)}
      - {when: message.kind == 'stop', then: "['L3.14']"}
      - {when: message.kind == 'base', then: baseCases(message)}
      - {when: message.kind == 'statement', then: statementCases(message)}
      - {when: isDaily(message), then: dailyCases(message)}
      - {when: message.kind == 'series', then: aggregateCases(message)}
      - {when: isNotice(message) && message.cause == 'E03', then: "['L3.10']"}
      - {when: isNotice(message) && message.cause == 'E01', then: "['L3.17']"}
      - {else: []}

  startCases(request):
    let:
      reply: replyTo(request)
      isRejected: reply.status == '41'
    result:
      first:
        - {when: request.cause == 'E01' && !isRejected, then: "['L1.24']"}
        - {when: request.cause != 'E03', then: []}
        - {when: isRejected && has(reply.reason), then: "tables.rejections[reply.reason].orValue([])"}
        - {when: isRejected, then: tables.rejections.values().flatten()}
        - {when: "size(followers(request, 'cancellation')) > 0", then: "['L1.21']"}
        # Its only reply is the stimulus of L1.15.
        - {when: "reply == null && size(followers(request, 'reply')) > 0", then: []}
        - {when: request.count > 1, then: "['L1.20']"}
        - {when: "followers(request, 'base').first().method == tables.codes.methods.daily", then: []}
        - {when: reply == null, then: [unrepliedCase(request)]}
        - {else: "['L1.11']"}
  unrepliedCase(request): >-
    ['L1.12', 'L1.13', 'L1.14', 'L1.15', 'L1.21'].find(case, testSite(case) == request.site).orValue('L1.11')

  baseCases(base):
    first:
      - {when: base.cause == 'E32' && base.method != tables.codes.methods.daily, then: "['L2.10']"}
      - {when: base.cause == 'Z02', then: "addressCases(base, lastBase(base, 'street'))"}
      - {when: base.cause == 'Z03', then: "['L2.13']"}
      - {when: base.cause == 'Z05', then: "nameCases(base, lastBase(base, 'annual'))"}
      - {when: isDisconnection(base), then: "['L2.49']"}
      - {when: isChangeToDaily(base), then: "['L2.52']"}
      - {else: []}
  # L2.19 adds a street code to an address that had none.
  addressCases(base, before):
    first:
      - {when: "!hasStreetCode(base) || hasStreetCode(before)", then: "['L2.12']"}
      - {when: before == null, then: "['L2.12', 'L2.19']"}
      - {else: "['L2.19']"}
  # L2.15 changes the annual consumption along with the name.
  nameCases(base, before):
    first:
      - {when: base.annual == null, then: "['L2.14']"}
      - {when: before == null, then: "['L2.14', 'L2.15']"}
      - {when: numberOf(base.annual) == numberOf(before.annual), then: "['L2.14']"}
      - {else: "['L2.15']"}

  statementCases(statement):
    first:
      - {when: statement.function == '5', then: "['L2.36']"}
      - {when: statement.function != '9', then: []}
      - {when: isFinal(statement), then: "['L3.11']"}
      - {when: statement.readingReason == '3', then: "['L2.27']"}
      - {when: mayBeUnknownSite(statement), then: "['L2.26', 'L2.30']"}
      - {when: statement.readingReason == '1', then: "['L2.26']"}
      - {else: []}
  # The stimulus of L2.30 is a sound periodic statement, so only facts or history tell its refusal from a mistake.
  mayBeUnknownSite(statement): >-
    statement.kind == 'statement' && statement.function == '9' && statement.readingReason == '1'
    && size(statement.answers) > 0 && !statement.answers.exists(answer, answer.approves) && !isSupplied(statement)

  dailyCases(series):
    let:
      hoursInDay: hoursOf(gasDay(dayOf(series.period.from)))
    result:
      first:
        - {when: hoursOf(series.period) >= 47, then: []}
        - {when: isRepeatedDay(series), then: "['L2.46']"}
        - {when: hoursInDay == 23, then: "['L2.47']"}
        - {when: hoursInDay == 25, then: "['L2.48']"}
        - {else: "['L2.39']"}

  aggregateCases(series):
    first:
      - {when: "size(linesOf(series, tables.products.market_share)) > 0", then: "['L2.55']"}
      - {when: "'3011' in series.products || '3012' in series.products", then: "['L2.59']"}
      - {when: isMonthlySum(series), then: monthlyCases(series)}
      - {when: "hasProducts(series, tables.products.residual) && !(hoursOf(series.period) >= 47)", then: "['L2.57']"}
      - {else: []}
  isMonthlySum(series): >-
    isMonthly(series) && startsAMonth(series) && series.products.exists(product, !(product in tables.products.non_daily.flatten()))
  # The test document gives a product code for neither case.
  monthlyCases(series):
    let:
      codes: {L2.56: facts.adjusted_product, L2.58: facts.monthly_product}
      declared: codes.filter(case, codes[case] != null && codes[case] in series.products)
    result: "size(declared) > 0 ? declared : codes.filter(case, codes[case] == null)"
