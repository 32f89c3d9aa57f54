tables:
  queries:
    - {like: dh-invoices, query: oldest-date=2026-04-01&newest-date=2026-05-01, rule: list.period, outcome: pass}
    - {like: dh-invoices, query: oldest-date=2026-04-02, rule: list.period, outcome: fail}
    - {like: dh-bulk-invoices, query: newest-date=2026-04-30, rule: list.period, outcome: fail}
    - {like: dh-billing, query: "oldest-time=2026-05-11T08:00:00%2B10:00", rule: list.period, outcome: pass}
    - {like: dh-billing, query: "newest-time=2026-05-11T08:30:00%2B10:00", rule: list.period, outcome: fail}
    - {like: dh-billing, query: "oldest-time=2026-05-11T08:00:00+10:00", rule: request.filters, outcome: warn}
    - {like: dh-accounts, query: open-status=OPEN, rule: list.open-status, outcome: pass}
    - {like: dh-accounts, query: open-status=CLOSED, rule: list.open-status, outcome: fail}
    - {like: dh-accounts, query: open-status=ALL, rule: request.filters, outcome: pass}
    - {like: dh-plans, query: type=MARKET&fuelType=ALL&brand=Example, rule: list.plan-filters, outcome: pass}
    - {like: dh-plans, query: type=STANDING, rule: list.plan-filters, outcome: fail}
    - {like: dh-plans, query: fuelType=GAS, rule: list.plan-filters, outcome: fail}
    - {like: dh-plans, query: brand=other, rule: list.plan-filters, outcome: fail}
    - {like: dh-plans, query: effective=FUTURE, rule: list.plan-filters, outcome: fail}
    - {like: dh-plans, query: "updated-since=2026-04-01T00:00:00Z", rule: list.plan-filters, outcome: fail}

examples:
  - name: ${row.like} with ${row.query}
    each: {row: tables.queries}
    exchanges: ["${queried(row.like, row.query)}"]
    expect: "${{row.rule: row.outcome}}"

  - name: a plan's ${row[0]} is ${row[1]}, and no filter is given
    each: {row: "[['effectiveFrom', '2026-07-01T00:00:00Z', 'fail'], ['effectiveTo', '2026-05-01T00:00:00Z', 'warn']]"}
    exchanges: ["${withData('dh-plans', 'plans/0/' + row[0], row[1])}"]
    expect: {list.plan-filters: "${row[2]}"}

  - name: transactions are in order of their instants, whatever their offsets
    exchanges: [{like: dh-billing}]
    expect: {list.order: pass}

  - name: the oldest invoice comes first
    exchanges: ["${withData('dh-invoices', 'invoices/0/issueDate', '2026-03-01')}"]
    expect: {list.order: fail}
    cases: {invoices.plain: fail}

  - name: the least recently updated plan comes first
    let: {later: "tables.plan.merge({'planId': 'EX2@EME', 'lastUpdated': '2026-05-01T00:00:00Z'})"}
    exchanges: [{like: dh-plans, response: {body: "${listed(tables.base + '/energy/plans', 'plans', [tables.plan, later])}"}}]
    expect: {list.order: warn}
