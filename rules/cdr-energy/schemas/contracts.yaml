# The contracts of a plan or an account, and their fees, discounts and other terms.
schemas:
  Fuel: {enum: [ELECTRICITY, GAS, DUAL]}
  Contracts:
    properties:
      meteringCharges: {type: array, nullable: true, items: {$ref: '#/$defs/MeteringCharge'}}
      electricityContract: {$ref: '#/$defs/Contract', nullable: true}
      gasContract: {$ref: '#/$defs/Contract', nullable: true}
    allOf:
      - if: {required: [fuelType], properties: {fuelType: {enum: [ELECTRICITY, DUAL]}}}
        then: {required: [electricityContract], properties: {electricityContract: {$ref: '#/$defs/Present'}}}
      - if: {required: [fuelType], properties: {fuelType: {enum: [GAS, DUAL]}}}
        then:
          required: [gasContract]
          properties:
            gasContract: {$ref: '#/$defs/Present', properties: {pricingModel: {const: SINGLE_RATE}}}
  MeteringCharge:
    type: object
    required: [displayName, minimumValue]
    properties:
      displayName: {type: string}
      description: {type: string, nullable: true}
      minimumValue: {$ref: '#/$defs/Amount'}
      maximumValue: {$ref: '#/$defs/Amount', nullable: true}
      period: {$ref: '#/$defs/Duration', nullable: true}

  Contract:
    type: object
    required: [pricingModel, isFixed, paymentOption, tariffPeriod]
    properties:
      additionalFeeInformation: {type: string, nullable: true}
      pricingModel:
        enum: [SINGLE_RATE, SINGLE_RATE_CONT_LOAD, TIME_OF_USE, TIME_OF_USE_CONT_LOAD, FLEXIBLE, FLEXIBLE_CONT_LOAD, QUOTA]
      timeZone: {enum: [LOCAL, AEST], nullable: true}
      isFixed: {type: boolean}
      variation: {type: string, nullable: true}
      onExpiryDescription: {type: string, nullable: true}
      paymentOption: {type: array, items: {enum: [PAPER_BILL, CREDIT_CARD, DIRECT_DEBIT, BPAY, OTHER]}}
      intrinsicGreenPower:
        type: object
        nullable: true
        required: [greenPercentage]
        properties: {greenPercentage: {$ref: '#/$defs/Rate'}}
      controlledLoad: {type: array, nullable: true, items: {$ref: '#/$defs/ControlledLoad'}}
      incentives: {type: array, nullable: true, items: {$ref: '#/$defs/Incentive'}}
      discounts: {type: array, nullable: true, items: {$ref: '#/$defs/Discount'}}
      greenPowerCharges: {type: array, nullable: true, items: {$ref: '#/$defs/GreenPowerCharge'}}
      eligibility: {type: array, nullable: true, items: {$ref: '#/$defs/Eligibility'}}
      fees: {type: array, nullable: true, items: {$ref: '#/$defs/Fee'}}
      solarFeedInTariff: {type: array, nullable: true, items: {$ref: '#/$defs/FeedInTariff'}}
      tariffPeriod: {type: array, items: {$ref: '#/$defs/TariffPeriod'}}
    allOf:
      - if: {required: [isFixed], properties: {isFixed: {const: false}}}
        then: {required: [variation], properties: {variation: {$ref: '#/$defs/Present'}}}
      - if:
          required: [pricingModel]
          properties: {pricingModel: {enum: [SINGLE_RATE_CONT_LOAD, TIME_OF_USE_CONT_LOAD, FLEXIBLE_CONT_LOAD]}}
        then: {required: [controlledLoad], properties: {controlledLoad: {$ref: '#/$defs/Present'}}}
      - if: {required: [pricingModel], properties: {pricingModel: {const: QUOTA}}}
        then:
          properties:
            tariffPeriod:
              items:
                properties:
                  singleRate: {required: [generalUnitPrice], properties: {generalUnitPrice: {$ref: '#/$defs/Present'}}}

  Incentive:
    type: object
    required: [displayName, description, category]
    properties:
      displayName: {type: string}
      description: {type: string}
      category: {enum: [GIFT, ACCOUNT_CREDIT, OTHER]}
      eligibility: {type: string, nullable: true}
  Discount:
    type: object
    required: [displayName, type, methodUType]
    properties:
      displayName: {type: string}
      description: {type: string, nullable: true}
      type: {enum: [CONDITIONAL, GUARANTEED, OTHER]}
      category: {enum: [PAY_ON_TIME, DIRECT_DEBIT, GUARANTEED_DISCOUNT, OTHER], nullable: true}
      endDate: {type: string, format: date, nullable: true}
      methodUType: {enum: [percentOfBill, percentOfUse, fixedAmount, percentOverThreshold]}
      percentOfBill: {type: object, nullable: true, required: [rate], properties: {rate: {$ref: '#/$defs/Rate'}}}
      percentOfUse: {type: object, nullable: true, required: [rate], properties: {rate: {$ref: '#/$defs/Rate'}}}
      fixedAmount: {type: object, nullable: true, required: [amount], properties: {amount: {$ref: '#/$defs/Amount'}}}
      percentOverThreshold:
        type: object
        nullable: true
        required: [rate, usageAmount]
        properties: {rate: {$ref: '#/$defs/Rate'}, usageAmount: {$ref: '#/$defs/Amount'}}
    allOf:
      - if: {required: [type], properties: {type: {const: CONDITIONAL}}}
        then: {required: [category], properties: {category: {$ref: '#/$defs/Present'}}}
      - if: {required: [methodUType], properties: {methodUType: {const: percentOfBill}}}
        then: {required: [percentOfBill], properties: {percentOfBill: {$ref: '#/$defs/Present'}}}
      - if: {required: [methodUType], properties: {methodUType: {const: percentOfUse}}}
        then: {required: [percentOfUse], properties: {percentOfUse: {$ref: '#/$defs/Present'}}}
      - if: {required: [methodUType], properties: {methodUType: {const: fixedAmount}}}
        then: {required: [fixedAmount], properties: {fixedAmount: {$ref: '#/$defs/Present'}}}
      - if: {required: [methodUType], properties: {methodUType: {const: percentOverThreshold}}}
        then: {required: [percentOverThreshold], properties: {percentOverThreshold: {$ref: '#/$defs/Present'}}}
  GreenPowerCharge:
    type: object
    required: [displayName, scheme, type, tiers]
    properties:
      displayName: {type: string}
      description: {type: string, nullable: true}
      scheme: {enum: [GREENPOWER, OTHER]}
      type: {enum: [FIXED_PER_DAY, FIXED_PER_WEEK, FIXED_PER_MONTH, FIXED_PER_UNIT, PERCENT_OF_USE, PERCENT_OF_BILL]}
      tiers:
        type: array
        items:
          type: object
          required: [percentGreen]
          properties:
            percentGreen: {$ref: '#/$defs/Rate'}
            rate: {$ref: '#/$defs/Rate', nullable: true}
            amount: {$ref: '#/$defs/Amount', nullable: true}
  Eligibility:
    type: object
    required: [type, information]
    properties:
      type:
        enum: [CONTINGENT_PLAN, EXISTING_BASIC_METER, EXISTING_BATTERY, EXISTING_CUST, EXISTING_POOL, EXISTING_SMART_METER,
               EXISTING_SOLAR, GROUP_BUY_MEMBER, LOYALTY_MEMBER, MINIMUM_USAGE, NEW_CUSTOMER, NO_SOLAR_FIT, ONLINE_ONLY,
               ORG_MEMBER, REQ_EQUIP_SUPPLIER, SENIOR_CARD, SMALL_BUSINESS, SPECIFIC_LOCATION, SPORT_CLUB_MEMBER,
               THIRD_PARTY_ONLY, OTHER]
      information: {type: string}
      description: {type: string, nullable: true}
  Fee:
    type: object
    required: [type, term]
    properties:
      type:
        enum: [CC_PROCESSING, CHEQUE_DISHONOUR, CONNECTION, CONTRIBUTION, DD_DISHONOUR, DISCONNECTION, DISCONNECT_MOVE_OUT,
               DISCONNECT_NON_PAY, ESTABLISHMENT, EXIT, LATE_PAYMENT, MEMBERSHIP, PAPER_BILL, PAYMENT_PROCESSING,
               RECONNECTION, OTHER]
      term:
        enum: [FIXED, VARIABLE, PERCENT_OF_BILL, DAILY, WEEKLY, MONTHLY, BIANNUAL, ANNUAL,
               1_YEAR, 2_YEAR, 3_YEAR, 4_YEAR, 5_YEAR]
      amount: {$ref: '#/$defs/Amount', nullable: true}
      rate: {$ref: '#/$defs/Rate', nullable: true}
      description: {type: string, nullable: true}
    if: {required: [term], properties: {term: {const: PERCENT_OF_BILL}}}
    then: {required: [rate], properties: {rate: {$ref: '#/$defs/Present'}}}
    else: {required: [amount], properties: {amount: {$ref: '#/$defs/Present'}}}
