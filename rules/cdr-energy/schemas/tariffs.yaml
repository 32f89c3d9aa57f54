# What a contract charges for energy, and pays for it.
schemas:
  Unit: {enum: [KWH, KW, KVA, KVAR, KVARH, DAYS, MONTH, METER]}
  Day: {enum: [MON, TUE, WED, THU, FRI, SAT, SUN, PUBLIC_HOLIDAYS]}
  ChargeType: {enum: [ENVIRONMENTAL, METERING, NETWORK, RCTI, REGULATED, RETAIL_SERVICE, OTHER]}
  # Seconds and an offset are optional.
  TimeOfDay:
    type: string
    pattern: '^T?([01][0-9]|2[0-4])(:?[0-5][0-9](:?[0-5][0-9]([.,][0-9]+)?)?)?(Z|[+-][0-9]{2}(:?[0-9]{2})?)?$'
    title: an ISO 8601 time, such as 15:00
  DayOfYear: {type: string, pattern: '^(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])$', title: 'mm-dd, such as 07-01'}
  Price:
    type: object
    required: [unitPrice]
    properties:
      unitPrice: {$ref: '#/$defs/Amount'}
      measureUnit: {$ref: '#/$defs/Unit', nullable: true}
      volume: {type: number, nullable: true}
  NamedRates:
    type: object
    required: [displayName, rates]
    properties:
      displayName: {type: string}
      description: {type: string, nullable: true}
      rates: {type: array, items: {$ref: '#/$defs/Price'}}
      period: {$ref: '#/$defs/Duration', nullable: true}

  TariffPeriod:
    type: object
    required: [displayName, startDate, endDate, rateBlockUType]
    properties:
      type: {$ref: '#/$defs/ChargeType', nullable: true}
      displayName: {type: string}
      startDate: {$ref: '#/$defs/DayOfYear'}
      endDate: {$ref: '#/$defs/DayOfYear'}
      dailySupplyChargeType: {enum: [SINGLE, BAND], nullable: true}
      dailySupplyCharge: {$ref: '#/$defs/Amount', nullable: true}
      bandedDailySupplyCharges: {type: array, nullable: true, items: {$ref: '#/$defs/Price'}}
      timeZone: {enum: [LOCAL, AEST], nullable: true}
      rateBlockUType: {enum: [singleRate, timeOfUseRates, demandCharges]}
      singleRate:
        $ref: '#/$defs/NamedRates'
        nullable: true
        properties: {generalUnitPrice: {$ref: '#/$defs/Amount', nullable: true}}
      timeOfUseRates: {type: array, nullable: true, items: {$ref: '#/$defs/TimeOfUseRates'}}
      demandCharges: {type: array, nullable: true, items: {$ref: '#/$defs/DemandCharge'}}
    allOf:
      - if: {required: [dailySupplyChargeType], properties: {dailySupplyChargeType: {const: SINGLE}}}
        then: {required: [dailySupplyCharge], properties: {dailySupplyCharge: {$ref: '#/$defs/Present'}}}
      - if: {required: [dailySupplyChargeType], properties: {dailySupplyChargeType: {const: BAND}}}
        then: {required: [bandedDailySupplyCharges], properties: {bandedDailySupplyCharges: {$ref: '#/$defs/Present'}}}
      - if: {required: [rateBlockUType], properties: {rateBlockUType: {const: singleRate}}}
        then: {required: [singleRate], properties: {singleRate: {$ref: '#/$defs/Present'}}}
      - if: {required: [rateBlockUType], properties: {rateBlockUType: {const: timeOfUseRates}}}
        then: {required: [timeOfUseRates], properties: {timeOfUseRates: {$ref: '#/$defs/Present'}}}
      - if: {required: [rateBlockUType], properties: {rateBlockUType: {const: demandCharges}}}
        then: {required: [demandCharges], properties: {demandCharges: {$ref: '#/$defs/Present'}}}
  TimeOfUseRates:
    $ref: '#/$defs/NamedRates'
    required: [timeOfUse, type]
    properties:
      type: {enum: [PEAK, OFF_PEAK, SHOULDER, SHOULDER1, SHOULDER2]}
      timeOfUse:
        type: array
        items:
          type: object
          required: [days, startTime, endTime]
          properties:
            days: {type: array, items: {$ref: '#/$defs/Day'}}
            startTime: {$ref: '#/$defs/TimeOfDay'}
            endTime: {$ref: '#/$defs/TimeOfDay'}
  DemandCharge:
    type: object
    required: [displayName, amount, startTime, endTime, measurementPeriod, chargePeriod]
    properties:
      displayName: {type: string}
      description: {type: string, nullable: true}
      amount: {$ref: '#/$defs/Amount'}
      measureUnit: {$ref: '#/$defs/Unit', nullable: true}
      startTime: {$ref: '#/$defs/TimeOfDay'}
      endTime: {$ref: '#/$defs/TimeOfDay'}
      days: {type: array, nullable: true, items: {$ref: '#/$defs/Day'}}
      minDemand: {$ref: '#/$defs/Amount', nullable: true}
      maxDemand: {$ref: '#/$defs/Amount', nullable: true}
      measurementPeriod: {enum: [DAY, MONTH, TARIFF_PERIOD]}
      chargePeriod: {enum: [DAY, MONTH, TARIFF_PERIOD]}

  ControlledLoad:
    type: object
    required: [displayName, rateBlockUType]
    properties:
      displayName: {type: string}
      startDate: {type: string, format: date, nullable: true}
      endDate: {type: string, format: date, nullable: true}
      rateBlockUType: {enum: [singleRate, timeOfUseRates]}
      singleRate:
        $ref: '#/$defs/NamedRates'
        nullable: true
        properties: {dailySupplyCharge: {$ref: '#/$defs/Amount', nullable: true}}
      timeOfUseRates:
        type: array
        nullable: true
        items:
          $ref: '#/$defs/NamedRates'
          required: [timeOfUse, type]
          properties:
            dailySupplyCharge: {$ref: '#/$defs/Amount', nullable: true}
            type: {enum: [PEAK, OFF_PEAK, SHOULDER, SOLAR_SPONGE]}
            timeOfUse: {type: array, items: {$ref: '#/$defs/ControlledLoadWindow'}}
    allOf:
      - if: {required: [rateBlockUType], properties: {rateBlockUType: {const: singleRate}}}
        then: {required: [singleRate], properties: {singleRate: {$ref: '#/$defs/Present'}}}
      - if: {required: [rateBlockUType], properties: {rateBlockUType: {const: timeOfUseRates}}}
        then: {required: [timeOfUseRates], properties: {timeOfUseRates: {$ref: '#/$defs/Present'}}}
  ControlledLoadWindow:
    type: object
    properties:
      days: {type: array, nullable: true, items: {$ref: '#/$defs/Day'}}
      startTime: {$ref: '#/$defs/TimeOfDay', nullable: true}
      endTime: {$ref: '#/$defs/TimeOfDay', nullable: true}
      additionalInfo: {type: string, nullable: true}
      additionalInfoUri: {type: string, format: uri, nullable: true}
    allOf:
      # Both times, or else words.
      - if: {properties: {startTime: {type: "null"}, endTime: {type: "null"}}}
        then: {required: [additionalInfo], properties: {additionalInfo: {$ref: '#/$defs/Present'}}}
        else:
          required: [startTime, endTime]
          properties: {startTime: {$ref: '#/$defs/Present'}, endTime: {$ref: '#/$defs/Present'}}
      - if: {required: [additionalInfoUri], properties: {additionalInfoUri: {$ref: '#/$defs/Present'}}}
        then: {required: [additionalInfo], properties: {additionalInfo: {$ref: '#/$defs/Present'}}}

  FeedInTariff:
    type: object
    required: [displayName, scheme, payerType, tariffUType]
    properties:
      displayName: {type: string}
      description: {type: string, nullable: true}
      startDate: {type: string, format: date, nullable: true}
      endDate: {type: string, format: date, nullable: true}
      scheme: {enum: [PREMIUM, CURRENT, VARIABLE, OTHER]}
      payerType: {enum: [GOVERNMENT, RETAILER]}
      tariffUType: {enum: [singleTariff, timeVaryingTariffs]}
      singleTariff:
        type: object
        nullable: true
        required: [rates]
        properties:
          rates: {type: array, items: {$ref: '#/$defs/Price'}}
          period: {$ref: '#/$defs/Duration', nullable: true}
      timeVaryingTariffs: {type: array, nullable: true, items: {$ref: '#/$defs/TimeVaryingTariff'}}
    allOf:
      - if: {required: [tariffUType], properties: {tariffUType: {const: singleTariff}}}
        then: {required: [singleTariff], properties: {singleTariff: {$ref: '#/$defs/Present'}}}
      - if: {required: [tariffUType], properties: {tariffUType: {const: timeVaryingTariffs}}}
        then: {required: [timeVaryingTariffs], properties: {timeVaryingTariffs: {$ref: '#/$defs/Present'}}}
  TimeVaryingTariff:
    type: object
    required: [displayName, timeVariations]
    properties:
      type: {enum: [PEAK, OFF_PEAK, SHOULDER], nullable: true}
      displayName: {type: string}
      rates: {type: array, nullable: true, items: {$ref: '#/$defs/Price'}}
      period: {$ref: '#/$defs/Duration', nullable: true}
      timeVariations:
        type: array
        items:
          type: object
          required: [days]
          properties:
            days: {type: array, minItems: 1, items: {$ref: '#/$defs/Day'}}
            startTime: {$ref: '#/$defs/TimeOfDay', nullable: true}
            endTime: {$ref: '#/$defs/TimeOfDay', nullable: true}
