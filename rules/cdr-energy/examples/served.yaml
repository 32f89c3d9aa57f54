tables:
  # A change to a good payload, and whether the schema allows it.
  payloads:
    - {like: dh-usage, at: reads/0/readStartDate, value: 20/05/2026}
    - {like: dh-usage, at: reads/0/readStartDate, value: "2026-05-19T00:00:00Z"}
    - {like: dh-usage, at: reads/0/registerSuffix, value: null}
    - {like: dh-usage, at: reads/0/intervalRead, value: null}
    - {like: dh-usage, at: reads/0/readUType, value: basicRead}
    - {like: dh-usage, at: reads/0/intervalRead/aggregateValue, value: "9.5"}
    - {like: dh-usage, at: reads/0, value: 7}
    - {like: dh-usage, at: reads, value: {}}
    - {like: dh-usage, at: reads/0/basicRead, value: null, legal: true}
    - {like: dh-usage, at: reads/0/ACME-tariff, value: 3, legal: true}
    - {like: dh-list, at: servicePoints/0/jurisdictionCode, value: WA}
    - {like: dh-list, at: servicePoints/0/lastUpdateDateTime, value: "2026-01-05T10:00:00"}
    - {like: dh-list, at: servicePoints/0/servicePointId, value: "é"}
    - {like: dh-list, at: servicePoints/0/consumerProfile, value: {threshold: null}, legal: true}
    - {like: dh-list, at: servicePoints/0/lastConsumerChangeDate, value: soon, legal: true}
    - {like: dh-detail, at: location/addressUType, value: paf}
    - {like: dh-detail, at: location/simple/postcode, value: null}
    - {like: dh-detail, at: location/simple/state, value: Victoria}
    - like: dh-detail
      at: location/simple
      value: {addressLine1: 1 Example Road, city: Example, state: Otago, country: NZL}
      legal: true
    - {like: dh-der, at: hasCentralProtectionControl, value: true}
    - {like: dh-der, at: availablePhasesCount, value: 4}
    - {like: dh-der, at: acConnections/0/equipmentType, value: INVERTER}
    - {like: dh-der, at: acConnections/0/derDevices/0/type, value: STORAGE}
    - {like: dh-der, at: protectionMode, value: null, legal: true}
    - {like: dh-accounts, at: accounts/0/creationDate, value: null}
    - {like: dh-accounts, at: accounts/0/plans/0/planOverview, value: null}
    - {like: dh-accounts, at: accounts/0, value: {accountId: ac-1, openStatus: CLOSED, plans: [{servicePointIds: []}]}, legal: true}
    - {like: dh-account-detail, at: plans/0/planDetail, value: null}
    - {like: dh-account-detail, at: plans/0/planDetail/fuelType, value: DUAL}
    - {like: dh-payment-schedule, at: paymentSchedules/0/directDebit/bsb, value: 012-345}
    - {like: dh-payment-schedule, at: paymentSchedules/0/directDebit/bsb, value: null}
    - {like: dh-payment-schedule, at: paymentSchedules/0/paymentScheduleUType, value: cardDebit}
    - {like: dh-concessions, at: concessions/0/percentage, value: null}
    - {like: dh-concessions, at: concessions/0/type, value: VARIABLE}
    - {like: dh-concessions, at: concessions/0/discountFrequency, value: P1Y1M8DT5}
    - {like: dh-balance, at: balance, value: "12.5"}
    - {like: dh-balance, at: balance, value: 12.55}
    - {like: dh-balance, at: balance, value: "12.505", legal: true}
    - {like: dh-invoices, at: invoices/0/balanceAtIssue, value: ""}
    - {like: dh-billing, at: transactions/0/transactionUType, value: usage}
    - {like: dh-billing, at: transactions, value: 7}
    - {like: dh-customer, at: customerUType, value: organisation}
    - {like: dh-customer-detail, at: person/physicalAddresses, value: null}
    - {like: dh-status, at: status, value: UNAVAILABLE}
    - {like: dh-outages, at: outages/0/duration, value: 2 hours}
    - {like: dh-plans, at: plans/0/geography, value: {distributors: []}}
    - {like: dh-plan-detail, at: electricityContract/coolingOffDays, value: null}
    - {like: dh-plan-detail, at: electricityContract/isFixed, value: false}
    - {like: dh-plan-detail, at: electricityContract/pricingModel, value: FLEXIBLE_CONT_LOAD}
    - {like: dh-plan-detail, at: electricityContract/fees/0/term, value: PERCENT_OF_BILL}
    - {like: dh-plan-detail, at: electricityContract/tariffPeriod/0/startDate, value: "2026-11-01"}
    - {like: dh-plan-detail, at: electricityContract/tariffPeriod/0/dailySupplyChargeType, value: BAND}
    - {like: dh-plan-detail, at: electricityContract/tariffPeriod/0/demandCharges/0/startTime, value: 3pm}
    - {like: dh-plan-detail, at: electricityContract/tariffPeriod, value: none}
    - {like: dh-plan-detail, at: gasContract, value: null, legal: true}

  # The client's rules that every good call to each holder passes.
  client_rules:
    dh: [request.method, request.token, request.version, request.interaction-id, request.auth-date,
         request.customer-ip, request.client-headers, request.accept, A.CFA.001, A.CFC.001, A.CCH.001]
    public: [request.method, request.version, public.no-customer]
    sdh: [request.nmi, request.arrangement, request.customer-headers, A.CAI.001, A.CFA.004, A.CFC.004, A.CCH.004]

functions:
  servingRule(name): endpoints[name].assertion.orValue('payload.served')

examples:
  - name: a good call to ${row.name}
    each: {suite: tables.suites, row: rowsOf(suite)}
    exchanges: [{like: "${row.name}"}]
    expect: >-
      ${allAre([servingRule(row.name), 'A.CVN.001', 'response.content-type'] + row.tags.flatMap(tag, listOf(tables.client_rules[tag]))
        + (row.method == 'POST' ? ['request.body', 'request.content-type'] : []), 'pass')}
    cases: ${allAre(casesOf(row, 'plain'), 'pass')}

  - name: ${row.name} answers with no data
    each: {suite: tables.suites, row: rowsOf(suite)}
    exchanges: [{like: "${row.name}", remove: [response/body/data]}]
    expect: ${allAre([servingRule(row.name)], 'fail')}
    cases: ${allAre(casesOf(row, 'plain'), 'fail')}

  - name: ${row.like} with ${row.at} as ${toJson(row.value)}
    each: {row: tables.payloads}
    exchanges: ["${withData(row.like, row.at, row.value)}"]
    expect: "${{servingRule(row.like): row.legal ? 'pass' : 'fail'}}"

  - name: version 2 has its own schema
    exchanges:
      - like: dh-detail
        set: {request/headers/x-v: "2", response/headers/x-v: "2", response/body/data/lastConsumerChangeDate: soon}
    expect: {A.EAR.001: fail}

  - name: a good request gets ${reply}, which pre-empts it
    each: {reply: "['401', '403 Authorisation/RevokedConsent', '429', '503 Service/Unavailable']"}
    exchanges: [{like: dh-list, response: "${refusing(reply)}"}]
    expect: {A.EAR.004: none, A.CFI.001: pass}
    cases: {T.EAR.001: unseen}

  - name: a good request gets ${reply}
    each: {reply: "['304', '400 Field/Invalid', '404 Resource/NotFound', '500 GeneralError/Unexpected']"}
    exchanges: [{like: dh-list, response: "${refusing(reply)}"}]
    expect: {A.EAR.004: fail}
    cases: {T.EAR.001: fail}

  - name: the DH hands on the SDH's failure
    exchanges:
      - like: dh-list
        response: ${refusing('500 GeneralError/Unexpected')}
        set: {response/body/errors/0/isSecondaryDataHolderError: true}
    expect: {A.EAR.004: none, legs.error-flag: inconclusive}

  - name: a conditional request gets 304
    exchanges: [{like: dh-list, set: {request/headers/if-none-match: '"1"'}, response: "${refusing('304')}"}]
    expect: {A.EAR.004: none}

  - name: an empty list of ids may be refused
    exchanges: [{like: dh-specific-der, request: {body: "${idList([])}"}, response: "${refusing('400 Field/Invalid')}"}]
    expect: {A.EAR.008: none, A.EAR.009: none}

  - name: a 200 holds an HTML page
    exchanges: [{like: dh-usage, set: {response/body: <html>Sign in</html>, response/headers/content-type: text/html}}]
    expect: {A.EAR.005: fail, response.content-type: fail}

  - name: a body that was cut never passes
    exchanges: [{like: dh-usage, set: {response/cut: true}}]
    expect: {A.EAR.005: inconclusive, usage.order: inconclusive, A.CVN.001: pass, A.CPG.004: none}
    cases: {T.EAR.011: inconclusive}

  - name: no answer came
    exchanges: [{like: dh-usage, remove: [response]}]
    expect: {A.EAR.005: none, request.version: pass}
    cases: {T.EAR.011: unseen}

  - name: the data is of another service point
    exchanges:
      - {like: dh-der, expect: {service-point.asked: pass}}
      - {like: dh-der, set: {response/body/data/servicePointId: sp-2}, expect: {service-point.asked: fail}}

  - name: a probe that is answered ${row[0]}
    each: {row: "[['200', 'fail'], ['500', 'fail'], ['401', 'none'], ['404', 'none'], ['501', 'none']]"}
    exchanges: [{like: dh-list, response: "${refusing(row[0])}", set: {request/headers/x-gridtap-probe: any}}]
    expect: {A.EAR.004: "${row[1]}"}
    others: ignore

  - name: a probe for an SDH meets a DH's header checks
    exchanges: [{like: sdh-list, response: "${refusing('400 Header/Missing')}", set: {request/headers/x-gridtap-probe: any}}]
    expect: {A.EAS.004: none, request.arrangement: pass}

  - name: the auth date ${date} is the client's fault alone
    each: {date: "['Wednesday, 20-May-26 08:55:00 GMT', 'Wed May  6 08:55:00 2026']"}
    exchanges: [{like: dh-list, set: {request/headers/x-fapi-auth-date: "${date}"}}]
    expect: {request.auth-date: fail, A.CFA.001: fail, A.CFA.003: none, A.EAR.004: pass}

  - name: an address with ${toJson(location)}
    each:
      location: >-
        [{'addressUType': 'paf', 'paf': {'localityName': 'Example', 'postcode': '3999', 'state': 'Victoria'}},
         {'addressUType': 'simple', 'simple': {'addressLine1': '1', 'city': 'Example', 'state': 'VIC', 'country': 'AU'}}]
    exchanges: [{like: dh-detail, set: {response/body/data/location: "${location}"}}]
    expect: {A.EAR.001: fail}

  - name: an account's error cannot be the SDH's
    exchanges:
      - like: dh-accounts
        response: ${refusing('500 GeneralError/Unexpected')}
        set: {response/body/errors/0/isSecondaryDataHolderError: true}
    expect: {A.EAA.0001: fail}

  - name: ${row[0]} is ${row[1]}
    named: false
    each:
      row: >-
        [['https://shop.example/energy/plans', 'none'], ['https://bank.example/cds-au/v1/banking/accounts', 'none'],
         ['https://dh.example/cds-au/v1/energy/plans', 'fail']]
    exchanges: [{like: dh-plans, request: {url: "${row[0]}"}, remove: [request/headers/x-v]}]
    expect: {request.version: "${row[1]}"}

  - name: an oldest-date after today may be refused
    exchanges:
      - "${queried('dh-invoices', 'oldest-date=2026-06-01').merge({'response': refusing('400 Field/InvalidDateTime')})}"
    expect: {payload.served: none}

  - name: a client that wants another character set may be refused
    exchanges: [{like: dh-list, set: {request/headers/accept: application/json; charset=iso-8859-1}, response: "${refusing('406')}"}]
    expect: {A.EAR.004: none}

  - name: a path that ends in ${toJson(row[0])} is redirected
    each: {row: "[['/', 'none'], ['', 'fail']]"}
    exchanges: [{like: dh-list, request: {url: "${tables.dh}${row[0]}"}, response: "${refusing('301')}"}]
    expect: {A.EAR.004: "${row[1]}"}
