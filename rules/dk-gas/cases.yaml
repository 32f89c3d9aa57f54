# The 44 cases. `sites` are numbers in the test data, and `rules` names lists in `rule_sets`.

groups:
  L1: Start of supply
  L2: Operation
  L3: End of supply
  BS-201: Change of supplier
  BS-202: End of supply
  BS-203: Base data
  BS-205: Consumption, non-daily read sites
  BS-206: Consumption, daily read sites
  BS-207: Relocation, moving out
  BS-209: Relocation, moving in
  BS-210: Disconnection and reconnection
  BS-212: Change of meter-reading method
  BS-213: Market shares
  BS-215: Adjusted residual consumption
  BS-216: Aggregated consumption
  BS-217: Reconciliation

cases:
  - each: {id: tables.plan}
    let:
      case: tables.plan[id]
    id: ${id}
    title: ${case.title}
    groups: ["${id.substring(0, 2)}", "${case.name.substring(0, 6)}"]
    rules: ${(['every'] + case.rules).flatMap(set, tables.rule_sets[set]).distinct()}
    hint: "${case.hint} (${case.name}, test site ${case.sites.join(', ')})"
    steps: ${case.steps.map(step, tables.shared_steps[step].orValue(step))}
    by_hand: ${case.by_hand.orValue([])}

credits:
  - conversation: site
    each: {run: runs}
    given: size(run.first.cases) > 0 && run.isStaged
    case: run.first.cases
    about: run.steps
    note: ${caseNote(run, run.first.cases.last())}
    pending:
      first:
        - {when: has(run.awaits), then: "waiting for ${run.awaits}"}
        - {when: has(run.shortfall), then: "not shown: ${run.shortfall}"}

tables:
  rule_sets:
    every: [site.gsrn, transaction.form, transaction.sender]
    approval: [answer.arrives, answer.approves, answer.refuses, answer.refers, answer.described]
    refusal: [answer.arrives, answer.refuses, answer.refers, answer.described]
    request: [transaction.identified, flow.continues, reply.matches, reply.complete]
    deadline: [start.deadline]
    relocation: [start.relocation]
    mixture: [start.mixture]
    cancellation: [start.cancellation]
    base: [transaction.identified, base.complete, base.starts, base.staged]
    chain: [flow.continues]
    statement: [statement.complete, statement.yearly, statement.correction, statement.closing]
    daily: [series.products, series.gas-day]
    market_share: [series.products, series.market-share]
    monthly: [series.products]
    residual: [series.products, series.residual]
    reconciliation: [series.products, series.reconciliation]
    notice: [transaction.identified, notice.staged]
    stop: [transaction.identified, flow.continues, stop.dated, reply.matches, stop.confirmed]

  shared_steps:
    request: GS sends a UTILMD 392 with cause E03, by the tenth business day before the appointed date.
    confirm: DC confirms with a UTILMD 414 (status 39) that has the same site and date, the request's transaction id and the consumer's name.
    base: DC sends the site's full base data in a UTILMD E07, valid from the appointed date.
    approve: GS sends an APERAK with code 100 and a description. It refers to the message and to its transaction or series.
    refuse: GS sends an APERAK with function 34, code 42 and a description. It refers to the faulty message.
