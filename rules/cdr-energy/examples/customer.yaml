tables:
  customer_changes:
    - {like: dh-customer, at: person/phoneNumbers, value: null, rule: customer.no-contacts, outcome: pass}
    - {like: dh-customer, at: person/phoneNumbers, value: [{}], rule: customer.no-contacts, outcome: fail}
    - {like: dh-customer-detail, at: person/phoneNumbers/0, value: {isPreferred: true, purpose: MOBILE, number: "0491570006", fullNumber: "+61491570006"}, rule: customer.contacts, outcome: pass}
    - {like: dh-customer-detail, at: person/emailAddresses, value: [{isPreferred: true, purpose: HOME, address: a@example.com}, {isPreferred: true, purpose: WORK, address: b@example.com}], rule: customer.contacts, outcome: fail}
    - {like: dh-customer-detail, at: person/phoneNumbers/0, value: {purpose: WORK, number: "0491570006", fullNumber: "+61491570006"}, rule: customer.phones, outcome: pass}
    - {like: dh-customer-detail, at: person/phoneNumbers/0/areaCode, value: null, rule: customer.phones, outcome: fail}
    - {like: dh-customer-detail, at: person/phoneNumbers/0/fullNumber, value: 03 5550 0100, rule: customer.phones, outcome: warn}
    - {like: dh-customer-detail, at: person/occupationCode, value: null, rule: customer.code-versions, outcome: pass}
    - {like: dh-customer-detail, at: person/occupationCode, value: "261313", rule: customer.code-versions, outcome: warn}

examples:
  - name: ${row.like} with ${row.at} as ${toJson(row.value)}
    each: {row: tables.customer_changes}
    exchanges: ["${withData(row.like, row.at, row.value)}"]
    expect: "${{row.rule: row.outcome}}"
