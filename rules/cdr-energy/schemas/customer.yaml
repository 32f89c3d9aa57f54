# The customer, as holders of every sector serve it.
schemas:
  CustomerSummary:
    type: object
    required: [data, links]
    properties:
      data: {$ref: '#/$defs/Customer'}
      links: {$ref: '#/$defs/Links'}
      meta: {type: object, nullable: true}
  CustomerDetail:
    type: object
    required: [data, links]
    properties:
      data: {$ref: '#/$defs/CustomerWithContacts'}
      links: {$ref: '#/$defs/Links'}
      meta: {type: object, nullable: true}

  Customer:
    type: object
    required: [customerUType]
    properties:
      customerUType: {enum: [person, organisation]}
      person: {$ref: '#/$defs/Person', nullable: true}
      organisation: {$ref: '#/$defs/Organisation', nullable: true}
    allOf:
      - if: {required: [customerUType], properties: {customerUType: {const: person}}}
        then: {required: [person], properties: {person: {$ref: '#/$defs/Present'}}}
      - if: {required: [customerUType], properties: {customerUType: {const: organisation}}}
        then: {required: [organisation], properties: {organisation: {$ref: '#/$defs/Present'}}}
  Person:
    type: object
    required: [lastName, middleNames]
    properties:
      lastUpdateTime: {type: string, format: date-time, nullable: true}
      firstName: {type: string, nullable: true}
      lastName: {type: string}
      middleNames: {type: array, items: {type: string}}
      prefix: {type: string, nullable: true}
      suffix: {type: string, nullable: true}
      occupationCode: {type: string, nullable: true}
      occupationCodeVersion:
        enum: [ANZSCO_1220.0_2006_V1.0, ANZSCO_1220.0_2006_V1.1, ANZSCO_1220.0_2013_V1.2, ANZSCO_1220.0_2013_V1.3]
        nullable: true
  Organisation:
    type: object
    required: [agentLastName, agentRole, businessName, organisationType]
    properties:
      lastUpdateTime: {type: string, format: date-time, nullable: true}
      agentFirstName: {type: string, nullable: true}
      agentLastName: {type: string}
      agentRole: {type: string}
      businessName: {type: string}
      legalName: {type: string, nullable: true}
      shortName: {type: string, nullable: true}
      abn: {type: string, nullable: true}
      acn: {type: string, nullable: true}
      isACNCRegistered: {type: boolean, nullable: true}
      industryCode: {type: string, nullable: true}
      industryCodeVersion: {enum: [ANZSIC_1292.0_2006_V1.0, ANZSIC_1292.0_2006_V2.0], nullable: true}
      organisationType: {enum: [COMPANY, GOVERNMENT_ENTITY, PARTNERSHIP, SOLE_TRADER, TRUST, OTHER]}
      registeredCountry: {type: string, nullable: true, pattern: '^[A-Z]{3}$', title: an ISO 3166 alpha-3 code}
      establishmentDate: {type: string, format: date, nullable: true}

  CustomerWithContacts:
    $ref: '#/$defs/Customer'
    properties:
      person:
        required: [phoneNumbers, emailAddresses, physicalAddresses]
        properties:
          phoneNumbers: {type: array, items: {$ref: '#/$defs/Phone'}}
          emailAddresses: {type: array, items: {$ref: '#/$defs/Email'}}
          physicalAddresses: {type: array, items: {$ref: '#/$defs/AddressWithPurpose'}}
      organisation:
        required: [physicalAddresses]
        properties: {physicalAddresses: {type: array, items: {$ref: '#/$defs/AddressWithPurpose'}}}
  Phone:
    type: object
    required: [purpose, number, fullNumber]
    properties:
      isPreferred: {type: boolean, nullable: true}
      purpose: {enum: [HOME, INTERNATIONAL, MOBILE, WORK, OTHER, UNSPECIFIED]}
      countryCode: {type: string, nullable: true}
      areaCode: {type: string, nullable: true}
      number: {type: string}
      extension: {type: string, nullable: true}
      fullNumber: {type: string}
  Email:
    type: object
    required: [purpose, address]
    properties:
      isPreferred: {type: boolean, nullable: true}
      purpose: {enum: [HOME, WORK, OTHER, UNSPECIFIED]}
      address: {type: string, pattern: '^.+@[^@ ]+$', title: an e-mail address}
  AddressWithPurpose:
    $ref: '#/$defs/Address'
    required: [purpose]
    properties: {purpose: {enum: [MAIL, PHYSICAL, REGISTERED, WORK, OTHER]}}
