# A good exchange on each endpoint, named after it. The other files change these.

tables:
  base: https://dh.example/retail/cds-au/v1
  dh: https://dh.example/retail/cds-au/v1/energy/electricity/servicepoints
  sdh: https://sdh.example/cds-au/v1/secondary/energy/electricity/servicepoints
  trace: 3f2b8c1e-5a47-4d09-9c63-7e1f0a2b4d68
  other_trace: 9d0c6a52-1b7e-4f38-8a24-c5e3f7b1906d
  nmi: "4999000011"
  site:
    distributionLossFactor: {code: X1, description: Low voltage, lossValue: "1.05"}
    relatedParticipants: [{party: Example Retail, role: FRMP}]
    location:
      addressUType: simple
      simple: {addressLine1: 1 Example Street, city: Example, state: VIC, postcode: "3999"}
  der:
    approvedCapacity: 5
    availablePhasesCount: 1
    installedPhasesCount: 1
    islandableInstallation: false
    acConnections:
      - connectionIdentifier: 1
        count: 1
        commissioningDate: "2022-09-12"
        status: ACTIVE
        derDevices: [{deviceIdentifier: 1, count: 10, type: SOLAR_PV, nominalRatedCapacity: 0.5}]
  account:
    accountId: ac-1
    accountNumber: "700123"
    creationDate: "2022-06-15"
    plans: [{servicePointIds: [sp-1], planOverview: {startDate: "2022-06-15"}}]
  direct_debit:
    paymentScheduleUType: directDebit
    directDebit: {bsb: "012345", accountNumber: "00987", paymentFrequency: P2W, calculationType: STATIC}
  concession: {type: FIXED_PERCENTAGE, displayName: Pensioner, percentage: "0.175", discountFrequency: P1Y}
  contacts:
    phoneNumbers: [{isPreferred: true, purpose: HOME, areaCode: "3", number: "55500100", fullNumber: +61-3-5550-0100}]
    emailAddresses: [{purpose: HOME, address: customer@example.com}]
    physicalAddresses: []
  outage: {outageTime: "2026-05-27T02:00:00+10:00", duration: PT1H30M, explanation: Upgrade}
  plan:
    planId: EX1@EME
    lastUpdated: "2026-04-01T00:00:00Z"
    effectiveFrom: "2026-04-02T00:00:00Z"
    type: MARKET
    fuelType: ELECTRICITY
    brand: example
    brandName: Example Retail
  contract:
    pricingModel: SINGLE_RATE
    isFixed: true
    paymentOption: [BPAY]
    fees: [{type: EXIT, term: FIXED, amount: "22.00"}]
    greenPowerCharges:
      - displayName: Green
        scheme: GREENPOWER
        type: PERCENT_OF_BILL
        tiers: [{percentGreen: "0.5", rate: "0.02"}, {percentGreen: "1", rate: "0.04"}]
    tariffPeriod:
      - displayName: Summer
        startDate: 11-01
        endDate: 03-31
        rateBlockUType: demandCharges
        demandCharges:
          - {displayName: Evening, amount: "0.21", startTime: "15:00", endTime: "21:00:00+10:00", minDemand: "2.00",
             maxDemand: "10.00", measurementPeriod: MONTH, chargePeriod: DAY}

functions:
  invoiceOn(day): >-
    {'accountId': 'ac-1', 'invoiceNumber': day, 'issueDate': day, 'balanceAtIssue': '0.00', 'servicePoints': ['sp-1'],
     'paymentStatus': 'PAID'}
  paymentAt(time): >-
    {'accountId': 'ac-1', 'executionDateTime': time, 'transactionUType': 'payment', 'payment': {'amount': '80.00', 'method': 'BPAY'}}
  customerWith(more): "{'customerUType': 'person', 'person': {'lastName': 'Example', 'middleNames': []}.merge(more)}"
  point(id): >-
    {'servicePointId': id, 'nationalMeteringId': tables.nmi, 'servicePointClassification': 'SMALL',
     'servicePointStatus': 'ACTIVE', 'jurisdictionCode': 'VIC', 'isGenerator': null,
     'validFromDate': '2021-03-01', 'lastUpdateDateTime': '2026-01-05T10:00:00+10:00'}
  site(id): "point(id).merge(tables.site)"
  readOn(id, day): >-
    {'servicePointId': id, 'registerSuffix': 'E1', 'readStartDate': day, 'readEndDate': null,
     'readUType': 'intervalRead', 'intervalRead': {'aggregateValue': 9.5}}
  derOf(id): "tables.der.merge({'servicePointId': id})"

  single(url, data): "{'data': data, 'links': {'self': url}}"
  listed(url, name, items): >-
    single(url, {name: items}).merge({'meta': {'totalRecords': items.size(), 'totalPages': min([items.size(), 1])}})
  usageOf(url, id): listed(url, 'reads', [readOn(id, '2026-05-19'), readOn(id, '2026-05-18')])
  # The sample of an endpoint, with a query or with one field of its data changed.
  queried(like, query): >-
    {'like': like, 'request': {'url': tables.base + pathOf(endpoints[like]).replace('{id}', 'ac-1') + '?' + query}}
  withData(like, at, value): "{'like': like, 'set': {'response/body/data/' + at: value}}"
  idList(ids): "{'data': {'servicePointIds': ids}}"
  # The response for an answer such as `400 Field/Invalid`, or `405` alone.
  refusing(text):
    let:
      parts: text.split(' ')
      listedErrors: "parts.slice(1, 9).map(code, {'code': urnOf(code), 'title': 'Refused', 'detail': 'sp-1'})"
    result: {status: "int(parts[0])", body: "parts.size() == 1 ? null : {'errors': listedErrors}"}

samples:
  dh-list:
    request:
      url: ${tables.dh}
      headers:
        authorization: Bearer customer-1
        accept: application/json
        x-v: "1"
        x-fapi-interaction-id: ${tables.trace}
        x-fapi-auth-date: Wed, 20 May 2026 08:55:00 GMT
        x-fapi-customer-ip-address: 192.0.2.7
        x-cds-client-headers: VXNlci1BZ2VudDogZXhhbXBsZQ==
    response:
      headers:
        content-type: application/json; charset=utf-8
        x-v: "1"
        x-fapi-interaction-id: ${tables.trace}
      body: ${listed(tables.dh, 'servicePoints', [point('sp-1')])}
  dh-detail:
    like: dh-list
    request: {url: "${tables.dh}/sp-1"}
    response: {body: "${single(tables.dh + '/sp-1', site('sp-1'))}"}
  dh-usage:
    like: dh-list
    request: {url: "${tables.dh}/sp-1/usage"}
    response: {body: "${usageOf(tables.dh + '/sp-1/usage', 'sp-1')}"}
  dh-bulk-usage:
    like: dh-list
    request: {url: "${tables.dh}/usage"}
    response: {body: "${usageOf(tables.dh + '/usage', 'sp-1')}"}
  dh-specific-usage:
    like: dh-bulk-usage
    request: {method: POST, body: "${idList(['sp-1'])}"}
    set: {request/headers/content-type: application/json}
  dh-der:
    like: dh-list
    request: {url: "${tables.dh}/sp-1/der"}
    response: {body: "${single(tables.dh + '/sp-1/der', derOf('sp-1'))}"}
  dh-bulk-der:
    like: dh-list
    request: {url: "${tables.dh}/der"}
    response: {body: "${listed(tables.dh + '/der', 'derRecords', [derOf('sp-1')])}"}
  dh-specific-der:
    like: dh-specific-usage
    request: {url: "${tables.dh}/der"}
    response: {body: "${listed(tables.dh + '/der', 'derRecords', [derOf('sp-1')])}"}

  dh-accounts:
    like: dh-list
    request: {url: "${tables.base}/energy/accounts"}
    response: {body: "${listed(tables.base + '/energy/accounts', 'accounts', [tables.account])}"}
    set: {request/headers/x-v: "2", response/headers/x-v: "2"}
  dh-account-detail:
    like: dh-list
    request: {url: "${tables.base}/energy/accounts/ac-1"}
    response: {body: "${single(tables.base + '/energy/accounts/ac-1', tables.account)}"}
    set:
      request/headers/x-v: "4"
      response/headers/x-v: "4"
      response/body/data/plans/0/planDetail: {fuelType: ELECTRICITY, electricityContract: "${tables.contract}"}
  dh-payment-schedule:
    like: dh-list
    request: {url: "${tables.base}/energy/accounts/ac-1/payment-schedule"}
    response: {body: "${single(tables.base + '/energy/accounts/ac-1/payment-schedule', {'paymentSchedules': [tables.direct_debit]})}"}
  dh-concessions:
    like: dh-list
    request: {url: "${tables.base}/energy/accounts/ac-1/concessions"}
    response: {body: "${single(tables.base + '/energy/accounts/ac-1/concessions', {'concessions': [tables.concession]})}"}
  dh-balance:
    like: dh-list
    request: {url: "${tables.base}/energy/accounts/ac-1/balance"}
    response: {body: "${single(tables.base + '/energy/accounts/ac-1/balance', {'balance': '-4.20'})}"}
  dh-bulk-balances:
    like: dh-list
    request: {url: "${tables.base}/energy/accounts/balances"}
    response: {body: "${listed(tables.base + '/energy/accounts/balances', 'balances', [{'accountId': 'ac-1', 'balance': '0.00'}])}"}
  dh-specific-balances:
    like: dh-bulk-balances
    request: {method: POST, body: {data: {accountIds: [ac-1]}}}
    set: {request/headers/content-type: application/json}
  dh-invoices:
    like: dh-list
    request: {url: "${tables.base}/energy/accounts/ac-1/invoices"}
    response: {body: "${listed(tables.base + '/energy/accounts/ac-1/invoices', 'invoices', [invoiceOn('2026-05-01'), invoiceOn('2026-04-01')])}"}
  dh-bulk-invoices:
    like: dh-list
    request: {url: "${tables.base}/energy/accounts/invoices"}
    response: {body: "${listed(tables.base + '/energy/accounts/invoices', 'invoices', [invoiceOn('2026-05-01'), invoiceOn('2026-04-01')])}"}
  dh-specific-invoices:
    like: dh-bulk-invoices
    request: {method: POST, body: {data: {accountIds: [ac-1]}}}
    set: {request/headers/content-type: application/json}
  dh-billing:
    like: dh-list
    request: {url: "${tables.base}/energy/accounts/ac-1/billing"}
    response: {body: "${listed(tables.base + '/energy/accounts/ac-1/billing', 'transactions', [paymentAt('2026-05-10T23:00:00Z'), paymentAt('2026-05-11T08:00:00+10:00')])}"}
    set: {request/headers/x-v: "3", response/headers/x-v: "3"}
  dh-bulk-billing:
    like: dh-list
    request: {url: "${tables.base}/energy/accounts/billing"}
    response: {body: "${listed(tables.base + '/energy/accounts/billing', 'transactions', [paymentAt('2026-05-10T23:00:00Z'), paymentAt('2026-05-11T08:00:00+10:00')])}"}
    set: {request/headers/x-v: "3", response/headers/x-v: "3"}
  dh-specific-billing:
    like: dh-bulk-billing
    request: {method: POST, body: {data: {accountIds: [ac-1]}}}
    set: {request/headers/content-type: application/json}
  dh-customer:
    like: dh-list
    request: {url: "${tables.base}/common/customer"}
    response: {body: "${single(tables.base + '/common/customer', customerWith({}))}"}
  dh-customer-detail:
    like: dh-list
    request: {url: "${tables.base}/common/customer/detail"}
    response: {body: "${single(tables.base + '/common/customer/detail', customerWith(tables.contacts))}"}
    set: {request/headers/x-v: "2", response/headers/x-v: "2"}

  dh-status:
    request: {url: "${tables.base}/discovery/status", headers: {x-v: "1"}}
    response:
      headers: {content-type: application/json, x-v: "1"}
      body: "${single(tables.base + '/discovery/status', {'status': 'OK', 'updateTime': '2026-05-20T08:59:00Z'})}"
  dh-outages:
    like: dh-status
    request: {url: "${tables.base}/discovery/outages"}
    response: {body: "${single(tables.base + '/discovery/outages', {'outages': [tables.outage]})}"}
  dh-plans:
    like: dh-status
    request: {url: "${tables.base}/energy/plans"}
    response: {body: "${listed(tables.base + '/energy/plans', 'plans', [tables.plan])}"}
  dh-plan-detail:
    like: dh-status
    request: {url: "${tables.base}/energy/plans/EX1@EME"}
    response: {body: "${single(tables.base + '/energy/plans/EX1@EME', tables.plan)}"}
    set:
      request/headers/x-v: "3"
      response/headers/x-v: "3"
      response/body/data/electricityContract: "${tables.contract.merge({'billFrequency': ['P3M'], 'coolingOffDays': 10})}"

  sdh-detail:
    request:
      url: ${tables.sdh}/${tables.nmi}
      headers:
        x-v: "1"
        x-fapi-interaction-id: ${tables.trace}
        x-cds-arrangement: arrangement-1
    response:
      headers: {content-type: application/json, x-v: "1", x-fapi-interaction-id: "${tables.trace}"}
      body: ${single(tables.sdh + '/' + tables.nmi, site(tables.nmi))}
  sdh-usage:
    like: sdh-detail
    request: {url: "${tables.sdh}/${tables.nmi}/usage"}
    response: {body: "${usageOf(tables.sdh + '/' + tables.nmi + '/usage', tables.nmi)}"}
  sdh-der:
    like: sdh-detail
    request: {url: "${tables.sdh}/${tables.nmi}/der"}
    response: {body: "${single(tables.sdh + '/' + tables.nmi + '/der', derOf(tables.nmi))}"}
  sdh-list:
    like: sdh-detail
    request: {method: POST, url: "${tables.sdh}", body: "${idList([tables.nmi])}"}
    response: {body: "${listed(tables.sdh, 'servicePoints', [point(tables.nmi)])}"}
    set: {request/headers/content-type: application/json}
  sdh-specific-usage:
    like: sdh-list
    request: {url: "${tables.sdh}/usage"}
    response: {body: "${usageOf(tables.sdh + '/usage', tables.nmi)}"}
  sdh-specific-der:
    like: sdh-list
    request: {url: "${tables.sdh}/der"}
    response: {body: "${listed(tables.sdh + '/der', 'derRecords', [derOf(tables.nmi)])}"}
