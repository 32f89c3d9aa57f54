# A customer's accounts, with their payment schedules and concessions.
schemas:
  AccountList:
    type: object
    required: [data, links, meta]
    properties:
      data:
        type: object
        required: [accounts]
        properties: {accounts: {type: array, items: {$ref: '#/$defs/Account'}}}
      links: {$ref: '#/$defs/PageLinks'}
      meta: {$ref: '#/$defs/PageMeta'}
  AccountDetail:
    type: object
    required: [data, links]
    properties:
      data: {$ref: '#/$defs/AccountWithPlans'}
      links: {$ref: '#/$defs/Links'}
      meta: {type: object, nullable: true}
  PaymentScheduleList:
    type: object
    required: [data, links]
    properties:
      data:
        type: object
        required: [paymentSchedules]
        properties: {paymentSchedules: {type: array, items: {$ref: '#/$defs/PaymentSchedule'}}}
      links: {$ref: '#/$defs/Links'}
      meta: {type: object, nullable: true}
  ConcessionList:
    type: object
    required: [data, links]
    properties:
      data:
        type: object
        required: [concessions]
        properties: {concessions: {type: array, items: {$ref: '#/$defs/Concession'}}}
      links: {$ref: '#/$defs/Links'}
      meta: {type: object, nullable: true}

  Account:
    type: object
    required: [accountId, plans]
    properties:
      accountId: {$ref: '#/$defs/Ascii'}
      accountNumber: {type: string, nullable: true}
      displayName: {type: string, nullable: true}
      openStatus: {enum: [OPEN, CLOSED], nullable: true}
      creationDate: {type: string, format: date, nullable: true}
      plans:
        type: array
        items:
          type: object
          required: [servicePointIds]
          properties:
            nickname: {type: string, nullable: true}
            servicePointIds: {type: array, items: {$ref: '#/$defs/Ascii'}}
            planOverview:
              type: object
              nullable: true
              required: [startDate]
              properties:
                displayName: {type: string, nullable: true}
                startDate: {type: string, format: date}
                endDate: {type: string, format: date, nullable: true}
    if: {$ref: '#/$defs/OpenAccount'}
    then:
      required: [creationDate]
      properties:
        creationDate: {$ref: '#/$defs/Present'}
        plans: {items: {required: [planOverview], properties: {planOverview: {$ref: '#/$defs/Present'}}}}
  # An account with no openStatus is open.
  OpenAccount: {properties: {openStatus: {enum: [OPEN, null]}}}
  AccountWithPlans:
    $ref: '#/$defs/Account'
    properties:
      plans:
        items:
          properties:
            planDetail:
              $ref: '#/$defs/Contracts'
              type: object
              nullable: true
              required: [fuelType]
              properties:
                fuelType: {$ref: '#/$defs/Fuel'}
                isContingentPlan: {type: boolean, nullable: true}
            authorisedContacts: {type: array, nullable: true, items: {$ref: '#/$defs/Contact'}}
    if: {$ref: '#/$defs/OpenAccount'}
    then:
      properties:
        plans: {items: {required: [planDetail], properties: {planDetail: {$ref: '#/$defs/Present'}}}}
  Contact:
    type: object
    required: [lastName]
    properties:
      firstName: {type: string, nullable: true}
      lastName: {type: string}
      middleNames: {type: array, nullable: true, items: {type: string}}
      prefix: {type: string, nullable: true}
      suffix: {type: string, nullable: true}

  PaymentSchedule:
    type: object
    required: [paymentScheduleUType]
    properties:
      amount: {$ref: '#/$defs/Amount', nullable: true}
      paymentScheduleUType: {enum: [cardDebit, directDebit, digitalWallet, manualPayment]}
      cardDebit:
        $ref: '#/$defs/RegularPayment'
        nullable: true
        required: [cardScheme]
        properties: {cardScheme: {enum: [VISA, MASTERCARD, AMEX, DINERS, OTHER, UNKNOWN]}}
      directDebit:
        $ref: '#/$defs/RegularPayment'
        nullable: true
        properties:
          isTokenised: {type: boolean, nullable: true}
          bsb: {$ref: '#/$defs/Digits', nullable: true}
          accountNumber: {$ref: '#/$defs/Digits', nullable: true}
        if: {properties: {isTokenised: {enum: [false, null]}}}
        then:
          required: [bsb, accountNumber]
          properties: {bsb: {$ref: '#/$defs/Present'}, accountNumber: {$ref: '#/$defs/Present'}}
      digitalWallet:
        $ref: '#/$defs/RegularPayment'
        nullable: true
        required: [name, identifier, type, provider]
        properties:
          name: {type: string}
          identifier: {type: string}
          type: {enum: [EMAIL, CONTACT_NAME, TELEPHONE]}
          provider: {enum: [PAYPAL_AU, OTHER]}
      manualPayment:
        type: object
        nullable: true
        required: [billFrequency]
        properties: {billFrequency: {$ref: '#/$defs/Duration'}}
    allOf:
      - if: {required: [paymentScheduleUType], properties: {paymentScheduleUType: {const: cardDebit}}}
        then: {required: [cardDebit], properties: {cardDebit: {$ref: '#/$defs/Present'}}}
      - if: {required: [paymentScheduleUType], properties: {paymentScheduleUType: {const: directDebit}}}
        then: {required: [directDebit], properties: {directDebit: {$ref: '#/$defs/Present'}}}
      - if: {required: [paymentScheduleUType], properties: {paymentScheduleUType: {const: digitalWallet}}}
        then: {required: [digitalWallet], properties: {digitalWallet: {$ref: '#/$defs/Present'}}}
      - if: {required: [paymentScheduleUType], properties: {paymentScheduleUType: {const: manualPayment}}}
        then: {required: [manualPayment], properties: {manualPayment: {$ref: '#/$defs/Present'}}}
  RegularPayment:
    type: object
    required: [paymentFrequency, calculationType]
    properties:
      paymentFrequency: {$ref: '#/$defs/Duration'}
      calculationType: {enum: [STATIC, BALANCE, CALCULATED]}
  Digits: {type: string, pattern: '^[0-9]+$', title: digits only}

  Concession:
    type: object
    required: [type, displayName]
    properties:
      type: {enum: [FIXED_AMOUNT, FIXED_PERCENTAGE, VARIABLE]}
      displayName: {type: string}
      additionalInfo: {type: string, nullable: true}
      additionalInfoUri: {type: string, format: uri, nullable: true}
      startDate: {type: string, format: date, nullable: true}
      endDate: {type: string, format: date, nullable: true}
      discountFrequency: {$ref: '#/$defs/Duration', nullable: true}
      amount: {$ref: '#/$defs/Amount', nullable: true}
      percentage: {$ref: '#/$defs/Rate', nullable: true}
      appliedTo: {type: array, nullable: true, items: {enum: [INVOICE, USAGE, SERVICE_CHARGE, CONTROLLED_LOAD]}}
    allOf:
      - if: {required: [type], properties: {type: {enum: [FIXED_AMOUNT, FIXED_PERCENTAGE]}}}
        then: {required: [discountFrequency], properties: {discountFrequency: {$ref: '#/$defs/Present'}}}
      - if: {required: [type], properties: {type: {const: FIXED_AMOUNT}}}
        then: {required: [amount], properties: {amount: {$ref: '#/$defs/Present'}}}
      - if: {required: [type], properties: {type: {const: FIXED_PERCENTAGE}}}
        then: {required: [percentage], properties: {percentage: {$ref: '#/$defs/Present'}}}
      - if: {required: [type], properties: {type: {const: VARIABLE}}}
        then: {required: [additionalInfo], properties: {additionalInfo: {$ref: '#/$defs/Present'}}}
