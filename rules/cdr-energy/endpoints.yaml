# One row for each endpoint, under any holder path. The rules, the test plan and `drive` all follow the row.
#
# tags
#   api        every real endpoint
#   dh, sdh    an authenticated call to the DH, or a call to the SDH
#   public     a call that needs no token
#   shared     the DH gets the data from the SDH
#   paged, post, and for the rules on what they serve: usage, accounts, invoices, billing, plans
# with
#   suite      its suite in cases.yaml, and its `column` there if the test documentation numbers its cases
#   assertion  the test documentation's rule that it is served; default: `payload.served`
#   resource   what it serves; both legs of one call share it
#   subject    what its ids name (tables.subjects); default: servicePoint
#   schema     its 200 payload; `list` is the member of `data` that holds a page
#   versions   its schedule (tables.schedules); default: version 1 alone
#   filters    its query parameters, besides those of paging (tables.filters)
#   sorted_by  the date or time by which its records are listed, newest first
#   tier       its response times (tables.tiers); `quick` if they depend on the other leg's being attended
endpoints:
  # Service points, from the ADR to the DH.
  dh-list:
    title: Get Service Points
    method: GET
    path: /**/energy/electricity/servicepoints
    client: ADR
    server: DH
    tags: [api, dh, shared, paged]
    threshold_ms: threshold
    with: {suite: EAR, column: 0, assertion: A.EAR.004, resource: points, subject: servicePoint,
           schema: ServicePointList, list: servicePoints, versions: points, tier: secondary, quick: true}
  dh-detail:
    title: Get Service Point Detail
    method: GET
    path: /**/energy/electricity/servicepoints/{id}
    client: ADR
    server: DH
    tags: [api, dh, shared]
    threshold_ms: threshold
    with: {suite: EAR, column: 1, assertion: A.EAR.001, resource: points, subject: servicePoint,
           schema: ServicePointDetail, versions: points, tier: secondary, quick: true}
  dh-usage:
    title: Get Usage For Service Point
    method: GET
    path: /**/energy/electricity/servicepoints/{id}/usage
    client: ADR
    server: DH
    tags: [api, dh, shared, paged, usage]
    threshold_ms: threshold
    with: {suite: EAR, column: 2, assertion: A.EAR.005, resource: usage, subject: servicePoint, sorted_by: readStartDate,
           schema: UsageList, list: reads, filters: [oldest-date, newest-date, interval-reads], tier: large-secondary}
  dh-bulk-usage:
    title: Get Bulk Usage
    method: GET
    path: /**/energy/electricity/servicepoints/usage
    client: ADR
    server: DH
    tags: [api, dh, shared, paged, usage]
    threshold_ms: threshold
    with: {suite: EAR, column: 3, assertion: A.EAR.010, resource: usage, subject: servicePoint, sorted_by: readStartDate,
           schema: UsageList, list: reads, filters: [oldest-date, newest-date, interval-reads], tier: large-secondary}
  dh-specific-usage:
    title: Get Usage For Specific Service Points
    method: POST
    path: /**/energy/electricity/servicepoints/usage
    client: ADR
    server: DH
    tags: [api, dh, shared, paged, usage, post]
    threshold_ms: threshold
    with: {suite: EAR, column: 4, assertion: A.EAR.006, resource: usage, subject: servicePoint, sorted_by: readStartDate,
           schema: UsageList, list: reads, filters: [oldest-date, newest-date, interval-reads], tier: large-secondary}
  dh-der:
    title: Get DER For Service Point
    method: GET
    path: /**/energy/electricity/servicepoints/{id}/der
    client: ADR
    server: DH
    tags: [api, dh, shared]
    threshold_ms: threshold
    with: {suite: EAR, column: 5, assertion: A.EAR.007, resource: der, subject: servicePoint,
           schema: DerDetail, tier: secondary, quick: true}
  dh-bulk-der:
    title: Get Bulk DER
    method: GET
    path: /**/energy/electricity/servicepoints/der
    client: ADR
    server: DH
    tags: [api, dh, shared, paged]
    threshold_ms: threshold
    with: {suite: EAR, column: 6, assertion: A.EAR.011, resource: der, subject: servicePoint,
           schema: DerList, list: derRecords, tier: large-secondary}
  dh-specific-der:
    title: Get DER For Specific Service Points
    method: POST
    path: /**/energy/electricity/servicepoints/der
    client: ADR
    server: DH
    tags: [api, dh, shared, paged, post]
    threshold_ms: threshold
    with: {suite: EAR, column: 7, assertion: A.EAR.008, resource: der, subject: servicePoint,
           schema: DerList, list: derRecords, tier: large-secondary}

  # Service points, from the DH to the SDH.
  sdh-list:
    title: Get Service Points (SDH)
    method: POST
    path: /**/secondary/energy/electricity/servicepoints
    client: DH
    server: SDH
    tags: [api, sdh, paged, post]
    threshold_ms: threshold
    with: {suite: EAS, column: 0, assertion: A.EAS.004, resource: points, subject: nmi,
           schema: ServicePointList, list: servicePoints, versions: points, tier: sdh-secondary, quick: true}
  sdh-detail:
    title: Get Service Point Detail (SDH)
    method: GET
    path: /**/secondary/energy/electricity/servicepoints/{id}
    client: DH
    server: SDH
    tags: [api, sdh]
    threshold_ms: threshold
    with: {suite: EAS, column: 1, assertion: A.EAS.001, resource: points, subject: nmi,
           schema: ServicePointDetail, versions: points, tier: sdh-secondary, quick: true}
  sdh-usage:
    title: Get Usage For Service Point (SDH)
    method: GET
    path: /**/secondary/energy/electricity/servicepoints/{id}/usage
    client: DH
    server: SDH
    tags: [api, sdh, paged, usage]
    threshold_ms: threshold
    with: {suite: EAS, column: 2, assertion: A.EAS.005, resource: usage, subject: nmi, sorted_by: readStartDate,
           schema: UsageList, list: reads, filters: [oldest-date, newest-date, interval-reads], tier: sdh-large-secondary}
  sdh-specific-usage:
    title: Get Usage For Specific Service Points (SDH)
    method: POST
    path: /**/secondary/energy/electricity/servicepoints/usage
    client: DH
    server: SDH
    tags: [api, sdh, paged, usage, post]
    threshold_ms: threshold
    with: {suite: EAS, column: 3, assertion: A.EAS.006, resource: usage, subject: nmi, sorted_by: readStartDate,
           schema: UsageList, list: reads, filters: [oldest-date, newest-date, interval-reads], tier: sdh-large-secondary}
  sdh-der:
    title: Get DER For Service Point (SDH)
    method: GET
    path: /**/secondary/energy/electricity/servicepoints/{id}/der
    client: DH
    server: SDH
    tags: [api, sdh]
    threshold_ms: threshold
    with: {suite: EAS, column: 4, assertion: A.EAS.007, resource: der, subject: nmi,
           schema: DerDetail, tier: sdh-secondary, quick: true}
  sdh-specific-der:
    title: Get DER For Specific Service Points (SDH)
    method: POST
    path: /**/secondary/energy/electricity/servicepoints/der
    client: DH
    server: SDH
    tags: [api, sdh, paged, post]
    threshold_ms: threshold
    with: {suite: EAS, column: 5, assertion: A.EAS.008, resource: der, subject: nmi,
           schema: DerList, list: derRecords, tier: sdh-large-secondary}

  # Accounts.
  dh-accounts:
    title: Get Energy Accounts
    method: GET
    path: /**/energy/accounts
    client: ADR
    server: DH
    tags: [api, dh, accounts, paged]
    threshold_ms: threshold
    with: {suite: EAA, column: 0, assertion: A.EAA.0001, resource: accounts, subject: account,
           schema: AccountList, list: accounts, versions: accounts, filters: [open-status], tier: high}
  dh-account-detail:
    title: Get Energy Account Detail
    method: GET
    path: /**/energy/accounts/{id}
    client: ADR
    server: DH
    tags: [api, dh, accounts]
    threshold_ms: threshold
    with: {suite: EAA, column: 1, assertion: A.EAA.0002, resource: accounts, subject: account,
           schema: AccountDetail, versions: account-detail, tier: high}
  dh-payment-schedule:
    title: Get Agreed Payment Schedule
    method: GET
    path: /**/energy/accounts/{id}/payment-schedule
    client: ADR
    server: DH
    tags: [api, dh, accounts]
    threshold_ms: threshold
    with: {suite: EAA, column: 2, assertion: A.EAA.0005, resource: schedules, subject: account,
           schema: PaymentScheduleList, tier: low}
  dh-concessions:
    title: Get Concessions
    method: GET
    path: /**/energy/accounts/{id}/concessions
    client: ADR
    server: DH
    tags: [api, dh, accounts]
    threshold_ms: threshold
    with: {suite: EAA, column: 3, assertion: A.EAA.0006, resource: concessions, subject: account,
           schema: ConcessionList, tier: low}

  # Balances, invoices and billing.
  dh-balance:
    title: Get Balance For Energy Account
    method: GET
    path: /**/energy/accounts/{id}/balance
    client: ADR
    server: DH
    tags: [api, dh, accounts]
    threshold_ms: threshold
    with: {suite: balances, resource: balances, subject: account,
           schema: BalanceDetail, tier: high}
  dh-bulk-balances:
    title: Get Bulk Balances
    method: GET
    path: /**/energy/accounts/balances
    client: ADR
    server: DH
    tags: [api, dh, accounts, paged]
    threshold_ms: threshold
    with: {suite: balances, resource: balances, subject: account,
           schema: BalanceList, list: balances, tier: low}
  dh-specific-balances:
    title: Get Balances For Specific Energy Accounts
    method: POST
    path: /**/energy/accounts/balances
    client: ADR
    server: DH
    tags: [api, dh, accounts, paged, post]
    threshold_ms: threshold
    with: {suite: balances, resource: balances, subject: account,
           schema: BalanceList, list: balances, tier: low}
  dh-invoices:
    title: Get Invoices For Account
    method: GET
    path: /**/energy/accounts/{id}/invoices
    client: ADR
    server: DH
    tags: [api, dh, accounts, paged, invoices]
    threshold_ms: threshold
    with: {suite: invoices, resource: invoices, subject: account, sorted_by: issueDate,
           schema: InvoiceList, list: invoices, filters: [oldest-date, newest-date], tier: high}
  dh-bulk-invoices:
    title: Get Bulk Invoices
    method: GET
    path: /**/energy/accounts/invoices
    client: ADR
    server: DH
    tags: [api, dh, accounts, paged, invoices]
    threshold_ms: threshold
    with: {suite: invoices, resource: invoices, subject: account, sorted_by: issueDate,
           schema: InvoiceList, list: invoices, filters: [oldest-date, newest-date], tier: low}
  dh-specific-invoices:
    title: Get Invoices For Specific Accounts
    method: POST
    path: /**/energy/accounts/invoices
    client: ADR
    server: DH
    tags: [api, dh, accounts, paged, invoices, post]
    threshold_ms: threshold
    with: {suite: invoices, resource: invoices, subject: account, sorted_by: issueDate,
           schema: InvoiceList, list: invoices, filters: [oldest-date, newest-date], tier: low}
  dh-billing:
    title: Get Billing For Account
    method: GET
    path: /**/energy/accounts/{id}/billing
    client: ADR
    server: DH
    tags: [api, dh, accounts, paged, billing]
    threshold_ms: threshold
    with: {suite: billing, resource: billing, subject: account, sorted_by: executionDateTime,
           schema: TransactionList, list: transactions, versions: billing, filters: [oldest-time, newest-time], tier: low}
  dh-bulk-billing:
    title: Get Bulk Billing
    method: GET
    path: /**/energy/accounts/billing
    client: ADR
    server: DH
    tags: [api, dh, accounts, paged, billing]
    threshold_ms: threshold
    with: {suite: billing, resource: billing, subject: account, sorted_by: executionDateTime,
           schema: TransactionList, list: transactions, versions: billing, filters: [oldest-time, newest-time], tier: large}
  dh-specific-billing:
    title: Get Billing For Specific Accounts
    method: POST
    path: /**/energy/accounts/billing
    client: ADR
    server: DH
    tags: [api, dh, accounts, paged, billing, post]
    threshold_ms: threshold
    with: {suite: billing, resource: billing, subject: account, sorted_by: executionDateTime,
           schema: TransactionList, list: transactions, versions: billing, filters: [oldest-time, newest-time], tier: large}

  # The customer.
  dh-customer:
    title: Get Customer
    method: GET
    path: /**/common/customer
    client: ADR
    server: DH
    tags: [api, dh]
    threshold_ms: threshold
    with: {suite: CAC, column: 0, assertion: A.CAC.0001, resource: customer,
           schema: CustomerSummary, tier: high}
  dh-customer-detail:
    title: Get Customer Detail
    method: GET
    path: /**/common/customer/detail
    client: ADR
    server: DH
    tags: [api, dh]
    threshold_ms: threshold
    with: {suite: CAC, column: 1, assertion: A.CAC.0002, resource: customer,
           schema: CustomerDetail, versions: customer-detail, tier: high}

  # Public endpoints.
  dh-plans:
    title: Get Generic Plans
    method: GET
    path: /**/energy/plans
    client: ADR
    server: DH
    tags: [api, public, plans, paged]
    threshold_ms: threshold
    with: {suite: plans, resource: plans, subject: plan, sorted_by: lastUpdated,
           schema: PlanList, list: plans, filters: [type, fuelType, effective, updated-since, brand], tier: public}
  dh-plan-detail:
    title: Get Generic Plan Detail
    method: GET
    path: /**/energy/plans/{id}
    client: ADR
    server: DH
    tags: [api, public, plans]
    threshold_ms: threshold
    with: {suite: plans, resource: plans, subject: plan,
           schema: PlanDetail, versions: plan-detail, tier: public}
  dh-status:
    title: Get Status
    method: GET
    path: /**/discovery/status
    client: ADR
    server: DH
    tags: [api, public]
    threshold_ms: threshold
    with: {suite: CAA, column: 0, assertion: A.CAA.0001, resource: status,
           schema: StatusDetail, tier: public-high}
  dh-outages:
    title: Get Outages
    method: GET
    path: /**/discovery/outages
    client: ADR
    server: DH
    tags: [api, public]
    threshold_ms: threshold
    with: {suite: CAA, column: 1, assertion: A.CAA.0002, resource: outages,
           schema: OutageList, tier: public-high}

  # The same paths under any other method. HEAD and OPTIONS are outside the standard.
  dh-wrong-method:
    title: Wrong method
    path:
      - /**/energy/electricity/servicepoints
      - /**/energy/electricity/servicepoints/usage
      - /**/energy/electricity/servicepoints/der
      - /**/energy/electricity/servicepoints/{id}
      - /**/energy/electricity/servicepoints/{id}/usage
      - /**/energy/electricity/servicepoints/{id}/der
    given: request.method != 'HEAD' && request.method != 'OPTIONS'
    client: ADR
    server: DH
    tags: [wrong-method]
    with: {suite: EAR, subject: servicePoint, wrongMethod: true}
  dh-account-wrong-method:
    title: Wrong method (accounts and customer)
    path:
      - /**/energy/accounts
      - /**/energy/accounts/{id}
      - /**/energy/accounts/{id}/payment-schedule
      - /**/energy/accounts/{id}/concessions
      - /**/energy/accounts/{id}/balance
      - /**/energy/accounts/balances
      - /**/energy/accounts/{id}/invoices
      - /**/energy/accounts/invoices
      - /**/energy/accounts/{id}/billing
      - /**/energy/accounts/billing
      - /**/common/customer
      - /**/common/customer/detail
    given: request.method != 'HEAD' && request.method != 'OPTIONS'
    client: ADR
    server: DH
    tags: [wrong-method]
    with: {subject: account, wrongMethod: true}
  dh-public-wrong-method:
    title: Wrong method (public)
    path:
      - /**/energy/plans
      - /**/energy/plans/{id}
      - /**/discovery/status
      - /**/discovery/outages
    given: request.method != 'HEAD' && request.method != 'OPTIONS'
    client: ADR
    server: DH
    tags: [wrong-method, public]
    with: {subject: plan, wrongMethod: true}
  sdh-wrong-method:
    title: Wrong method (SDH)
    path:
      - /**/secondary/energy/electricity/servicepoints
      - /**/secondary/energy/electricity/servicepoints/usage
      - /**/secondary/energy/electricity/servicepoints/der
      - /**/secondary/energy/electricity/servicepoints/{id}
      - /**/secondary/energy/electricity/servicepoints/{id}/usage
      - /**/secondary/energy/electricity/servicepoints/{id}/der
    given: request.method != 'HEAD' && request.method != 'OPTIONS'
    client: DH
    server: SDH
    tags: [wrong-method]
    with: {suite: EAS, subject: nmi, wrongMethod: true}
