# What every payload shares. An optional field may be null, which equals absent; a conditional field is
# demanded again, without its null, by an `if`. Holders may add fields of their own.
schemas:
  Ascii: {type: string, pattern: '^[\x00-\x7f]*$', title: ASCII text}
  Amount: {type: string, pattern: '^-?[0-9]{1,16}[.][0-9]{2,}$', title: 'an amount with two or more decimals, such as 12.50'}
  Rate: {type: string, pattern: '^-?[0-9]{1,16}([.][0-9]{1,16})?$', title: 'a rate, such as 0.2 for 20%'}
  Duration:
    type: string
    pattern: '^P(([0-9][0-9.,]*[YMWD])+(T([0-9][0-9.,]*[HMS])+)?|T([0-9][0-9.,]*[HMS])+)$'
    title: an ISO 8601 duration, such as P1M
  # Not null, for a conditional field whose type is stated elsewhere.
  Present: {not: {type: "null"}, title: a value}

  Links:
    type: object
    required: [self]
    properties: {self: {type: string, format: uri}}
  PageLinks:
    type: object
    required: [self]
    properties:
      self: {type: string, format: uri}
      first: {type: string, format: uri, nullable: true}
      prev: {type: string, format: uri, nullable: true}
      next: {type: string, format: uri, nullable: true}
      last: {type: string, format: uri, nullable: true}
  PageMeta:
    type: object
    required: [totalRecords, totalPages]
    properties: {totalRecords: {type: integer, minimum: 0}, totalPages: {type: integer, minimum: 0}}

  IdList:
    type: object
    required: [data]
    properties:
      data:
        type: object
        required: [servicePointIds]
        properties: {servicePointIds: {type: array, items: {$ref: '#/$defs/Ascii'}}}
      meta: {type: object, nullable: true}

  AccountIdList:
    type: object
    required: [data]
    properties:
      data:
        type: object
        required: [accountIds]
        properties: {accountIds: {type: array, items: {$ref: '#/$defs/Ascii'}}}
      meta: {type: object, nullable: true}

  ErrorList:
    type: object
    required: [errors]
    properties:
      errors:
        type: array
        items:
          type: object
          required: [code, title, detail]
          properties:
            code: {type: string}
            title: {type: string}
            detail: {type: string}
            isSecondaryDataHolderError: {type: boolean, nullable: true}
            meta: {type: object, nullable: true, properties: {urn: {type: string, nullable: true}}}

  Address:
    type: object
    required: [addressUType]
    properties:
      addressUType: {enum: [simple, paf]}
      simple: {$ref: '#/$defs/SimpleAddress', nullable: true}
      paf: {$ref: '#/$defs/PafAddress', nullable: true}
    allOf:
      - if: {required: [addressUType], properties: {addressUType: {const: simple}}}
        then: {required: [simple], properties: {simple: {type: object}}}
      - if: {required: [addressUType], properties: {addressUType: {const: paf}}}
        then: {required: [paf], properties: {paf: {type: object}}}
  SimpleAddress:
    type: object
    required: [addressLine1, city, state]
    properties:
      mailingName: {type: string, nullable: true}
      addressLine1: {type: string}
      addressLine2: {type: string, nullable: true}
      addressLine3: {type: string, nullable: true}
      postcode: {type: string, nullable: true}
      city: {type: string}
      state: {type: string}
      country: {type: string, nullable: true, pattern: '^[A-Z]{3}$', title: an ISO 3166 alpha-3 code}
    # No country means Australia.
    if: {properties: {country: {enum: [AUS, null]}}}
    then:
      required: [postcode]
      properties:
        postcode: {type: string}
        state: {enum: [AAT, ACT, NSW, NT, QLD, SA, TAS, VIC, WA]}
  PafAddress:
    type: object
    required: [localityName, postcode, state]
    properties:
      dpid: {type: string, nullable: true}
      thoroughfareNumber1: {type: integer, minimum: 1, nullable: true}
      thoroughfareNumber1Suffix: {type: string, nullable: true}
      thoroughfareNumber2: {type: integer, minimum: 1, nullable: true}
      thoroughfareNumber2Suffix: {type: string, nullable: true}
      flatUnitType: {type: string, nullable: true}
      flatUnitNumber: {type: string, nullable: true}
      floorLevelType: {type: string, nullable: true}
      floorLevelNumber: {type: string, nullable: true}
      lotNumber: {type: string, nullable: true}
      buildingName1: {type: string, nullable: true}
      buildingName2: {type: string, nullable: true}
      streetName: {type: string, nullable: true}
      streetType: {type: string, nullable: true}
      streetSuffix: {type: string, nullable: true}
      postalDeliveryType: {type: string, nullable: true}
      postalDeliveryNumber: {type: integer, minimum: 1, nullable: true}
      postalDeliveryNumberPrefix: {type: string, nullable: true}
      postalDeliveryNumberSuffix: {type: string, nullable: true}
      localityName: {type: string}
      postcode: {type: string}
      state: {type: string, pattern: '^(AAT|ACT|NSW|NT|QLD|SA|TAS|VIC|WA)$', title: 'a state code, such as NSW'}
