# What the standard says of the customer that a schema cannot.

rules:
  - id: customer.no-contacts
    title: Get Customer leaves contact details to the endpoint and scope that are for them
    source: Standards, Common APIs, ResponseCommonCustomer; Authorisation Scopes
    party: server
    on: [dh-customer]
    given: served
    then:
      - each: {owner: "[person, organisation]", name: "['phoneNumbers', 'emailAddresses', 'physicalAddresses']"}
        check: listOf(owner[name]).size() == 0
        message: ${name} is served without Get Customer Detail
        at: owner[name]
        expected: absent
        actual: present

  - id: customer.contacts
    title: A customer has one preferred phone and e-mail, and one registered and mail address, at most
    source: Standards, Common APIs, CommonPersonDetailV2, CommonPhoneNumber and CommonEmailAddress
    party: server
    on: [dh-customer-detail]
    given: served
    then:
      - use: atMostOne
        with: {items: "${phones}", field: isPreferred, value: true, what: preferred phone number}
      - use: atMostOne
        with: {items: "${listOf(person.emailAddresses)}", field: isPreferred, value: true, what: preferred e-mail address}
      - use: atMostOne
        with: {items: "${addresses}", field: purpose, value: REGISTERED, what: registered address}
      - use: atMostOne
        with: {items: "${addresses}", field: purpose, value: MAIL, what: mail address}

  - id: customer.phones
    title: A phone number has its area code, unless it is a mobile's, and its full form
    source: Standards, Common APIs, CommonPhoneNumber; RFC 3966, section 5.1.4
    party: server
    on: [dh-customer-detail]
    each: {phone: phones}
    given: served
    then:
      # A phone for work or home may be a mobile, whose Australian numbers start with 4.
      - if: phone.purpose != 'MOBILE' && !phone.number.matches('^([+]?61 ?|0)?4[0-9 ]{8,}$')
        check: has(phone.areaCode)
        message: areaCode is missing
        at: phone.areaCode
        expected: an area code
        actual: absent
        continue: true
      - if: type(phone.fullNumber) == 'string'
        check: phone.fullNumber.matches('^(tel:)?[+][0-9().-]+(;.+)?$')
        else: warn
        message: fullNumber is not a global number
        at: phone.fullNumber
        expected: a number such as +61-2-5550-0100
        actual: ${phone.fullNumber}

  - id: customer.code-versions
    title: An occupation or industry code and its version come together
    source: Standards, Common APIs, CommonPerson and CommonOrganisation
    party: server
    on: [dh-customer, dh-customer-detail]
    given: served
    then:
      # It is called mandatory, but it also has a default.
      - forbid: has(person.occupationCode) && !has(person.occupationCodeVersion)
        else: warn
        message: occupationCode has no occupationCodeVersion
        at: person.occupationCodeVersion
        expected: a version
        actual: absent
      - forbid: has(organisation.industryCodeVersion) && !has(organisation.industryCode)
        else: warn
        message: industryCodeVersion is given with no industryCode
        at: organisation.industryCodeVersion
        expected: absent
        actual: ${organisation.industryCodeVersion}
