# The filters and order of accounts, invoices, transactions and plans. The schema reports malformed
# dates, so these rules pass over them.

rules:
  - id: list.period
    title: Invoices and transactions lie within the period asked for
    source: Standards, Energy APIs, oldest-date, newest-date, oldest-time and newest-time
    party: server
    on: [invoices, billing]
    let:
      start: appliedFilter('oldest-date').orValue(appliedFilter('oldest-time'))
      end: appliedFilter('newest-date').orValue(appliedFilter('newest-time'))
    given: hasPage && (start != null || end != null)
    then:
      - each: {record: listed}
        let: {dated: "record[endpoint.sorted_by]"}
        if: isDate(dated) == (resource == 'invoices')
        forbid: timestamp(dated) < timestamp(start) || timestamp(dated) > timestamp(end)
        message: a record lies outside the period asked for
        at: record[endpoint.sorted_by]
        expected: from ${start.orValue('any time')} to ${end.orValue('now')}
        actual: ${dated}

  - id: list.order
    title: Invoices, transactions and plans are listed newest first
    source: Standards, Energy APIs, EnergyInvoiceListResponse, EnergyBillingListResponseV3 and Get Generic Plans
    party: server
    on: [invoices, billing, dh-plans]
    given: hasPage && listed.size() > 1
    let:
      two: listed.pairs().find(two, placeInOrder(two[0]).time < placeInOrder(two[1]).time)
    then:
      - check: two == null
        # The order of plans is only expected.
        else: "${resource == 'plans' ? 'warn' : 'fail'}"
        message: a record is newer than the one before it
        at: two[1][endpoint.sorted_by]
        expected: ${two[0][endpoint.sorted_by]} or earlier
        actual: ${two[1][endpoint.sorted_by]}

  - id: list.open-status
    title: The accounts listed are those that open-status asks for
    source: Standards, Energy APIs, Get Energy Accounts
    party: server
    on: [dh-accounts]
    given: hasPage && appliedFilter('open-status') in ['OPEN', 'CLOSED']
    then:
      - {use: keepsToWord, with: {name: open-status, field: openStatus, absent: OPEN}}

  - id: list.plan-filters
    title: The plans listed are those that the filters ask for
    source: Standards, Energy APIs, Get Generic Plans
    party: server
    on: [dh-plans]
    given: hasPage
    let:
      effective: appliedFilter('effective')
      # A cached list may lag behind the clock.
      dayAgo: now - 86400
      dayAhead: now + 86400
    then:
      - {use: keepsToWord, with: {name: type, field: type, absent: null}}
      - {use: keepsToWord, with: {name: fuelType, field: fuelType, absent: null}}
      - {use: keepsToWord, with: {name: brand, field: brand, absent: null}}
      - each: {plan: listed}
        forbid: timestamp(plan.lastUpdated) <= timestamp(appliedFilter('updated-since'))
        message: a record is listed that updated-since rules out
        at: plan.lastUpdated
        expected: after ${appliedFilter('updated-since')}
        actual: ${plan.lastUpdated}
        continue: true
      - each: {plan: listed}
        let: {start: timestamp(plan.effectiveFrom)}
        forbid: (effective == 'CURRENT' && start > dayAhead) || (effective == 'FUTURE' && start < dayAgo)
        message: a record is listed that effective rules out
        at: plan.effectiveFrom
        expected: "${effective == 'CURRENT' ? 'a time that has passed' : 'a time to come'}"
        actual: ${plan.effectiveFrom}
      - each: {plan: listed}
        forbid: effective in ['CURRENT', 'FUTURE'] && timestamp(plan.effectiveTo) < dayAgo
        else: warn
        message: a plan that has ended is listed as current or future
        at: plan.effectiveTo
        expected: a time to come
        actual: ${plan.effectiveTo}
