# The plans that a retailer offers to the public.
schemas:
  PlanList:
    type: object
    required: [data, links, meta]
    properties:
      data:
        type: object
        required: [plans]
        properties: {plans: {type: array, items: {$ref: '#/$defs/Plan'}}}
      links: {$ref: '#/$defs/PageLinks'}
      meta: {$ref: '#/$defs/PageMeta'}
  PlanDetail:
    type: object
    required: [data, links]
    properties:
      data: {$ref: '#/$defs/PlanWithContracts'}
      links: {$ref: '#/$defs/Links'}
      meta: {type: object, nullable: true}

  Plan:
    type: object
    required: [planId, lastUpdated, type, fuelType, brand, brandName]
    properties:
      planId: {$ref: '#/$defs/Ascii'}
      effectiveFrom: {type: string, format: date-time, nullable: true}
      effectiveTo: {type: string, format: date-time, nullable: true}
      lastUpdated: {type: string, format: date-time}
      displayName: {type: string, nullable: true}
      description: {type: string, nullable: true}
      type: {enum: [STANDING, MARKET, REGULATED]}
      fuelType: {$ref: '#/$defs/Fuel'}
      brand: {$ref: '#/$defs/Ascii'}
      brandName: {type: string}
      applicationUri: {type: string, format: uri, nullable: true}
      additionalInformation:
        type: object
        nullable: true
        properties:
          overviewUri: {type: string, format: uri, nullable: true}
          termsUri: {type: string, format: uri, nullable: true}
          eligibilityUri: {type: string, format: uri, nullable: true}
          pricingUri: {type: string, format: uri, nullable: true}
          bundleUri: {type: string, format: uri, nullable: true}
      customerType: {enum: [RESIDENTIAL, BUSINESS], nullable: true}
      geography:
        type: object
        nullable: true
        required: [distributors]
        properties:
          excludedPostcodes: {type: array, nullable: true, items: {$ref: '#/$defs/Postcodes'}}
          includedPostcodes: {type: array, nullable: true, items: {$ref: '#/$defs/Postcodes'}}
          distributors: {type: array, minItems: 1, items: {type: string}}
  Postcodes: {type: string, pattern: '^[0-9]{4}(-[0-9]{4})?$', title: 'a postcode or a range, such as 2000 or 3000-3999'}

  PlanWithContracts:
    allOf: [{$ref: '#/$defs/Plan'}, {$ref: '#/$defs/Contracts'}]
    properties:
      electricityContract: {$ref: '#/$defs/OfferTerms'}
      gasContract: {$ref: '#/$defs/OfferTerms'}
    if: {required: [type], properties: {type: {const: MARKET}}}
    then:
      properties:
        electricityContract: {required: [coolingOffDays], properties: {coolingOffDays: {$ref: '#/$defs/Present'}}}
        gasContract: {required: [coolingOffDays], properties: {coolingOffDays: {$ref: '#/$defs/Present'}}}
  # What a plan's contract holds beyond an account's.
  OfferTerms:
    required: [billFrequency]
    properties:
      termType: {enum: [1_YEAR, 2_YEAR, 3_YEAR, 4_YEAR, 5_YEAR, ONGOING, OTHER], nullable: true}
      benefitPeriod: {type: string, nullable: true}
      terms: {type: string, nullable: true}
      meterTypes: {type: array, nullable: true, items: {type: string}}
      coolingOffDays: {type: integer, minimum: 1, nullable: true}
      billFrequency: {type: array, items: {$ref: '#/$defs/Duration'}}
