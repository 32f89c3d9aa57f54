# Service points. Version 2 adds one field to version 1.
schemas:
  ServicePointList:
    type: object
    required: [data, links, meta]
    properties:
      data:
        type: object
        required: [servicePoints]
        properties: {servicePoints: {type: array, items: {$ref: '#/$defs/ServicePoint'}}}
      links: {$ref: '#/$defs/PageLinks'}
      meta: {$ref: '#/$defs/PageMeta'}
  ServicePointListV2:
    allOf:
      - $ref: '#/$defs/ServicePointList'
      - properties:
          data: {properties: {servicePoints: {items: {$ref: '#/$defs/AddedInV2'}}}}
  ServicePointDetail:
    type: object
    required: [data, links]
    properties:
      data: {allOf: [{$ref: '#/$defs/ServicePoint'}, {$ref: '#/$defs/Site'}]}
      links: {$ref: '#/$defs/Links'}
      meta: {type: object, nullable: true}
  ServicePointDetailV2:
    allOf:
      - $ref: '#/$defs/ServicePointDetail'
      - properties: {data: {$ref: '#/$defs/AddedInV2'}}
  AddedInV2:
    properties: {lastConsumerChangeDate: {type: string, format: date, nullable: true}}

  ServicePoint:
    type: object
    required:
      - servicePointId
      - nationalMeteringId
      - servicePointClassification
      - servicePointStatus
      - jurisdictionCode
      - validFromDate
      - lastUpdateDateTime
    properties:
      servicePointId: {$ref: '#/$defs/Ascii'}
      nationalMeteringId: {type: string}
      servicePointClassification:
        enum:
          - SMALL
          - LARGE
          - GENERATOR
          - WHOLESALE
          - DISTRIBUTION_WHOLESALE
          - EXTERNAL_PROFILE
          - NON_CONTEST_UNMETERED_LOAD
          - NON_REGISTERED_EMBEDDED_GENERATOR
      servicePointStatus: {enum: [ACTIVE, DE_ENERGISED, EXTINCT, GREENFIELD, OFF_MARKET]}
      jurisdictionCode: {enum: [ACT, NSW, QLD, SA, TAS, VIC, NEM, ALL]}
      isGenerator: {type: boolean, nullable: true}
      validFromDate: {type: string, format: date}
      lastUpdateDateTime: {type: string, format: date-time}
      consumerProfile:
        type: object
        nullable: true
        properties:
          classification: {enum: [BUSINESS, RESIDENTIAL], nullable: true}
          threshold: {enum: [LOW, MEDIUM, HIGH], nullable: true}

  # What the detail holds beyond the list.
  Site:
    required: [distributionLossFactor, relatedParticipants, location]
    properties:
      distributionLossFactor:
        type: object
        required: [code, description, lossValue]
        properties: {code: {type: string}, description: {type: string}, lossValue: {type: string}}
      relatedParticipants:
        type: array
        items:
          type: object
          required: [party, role]
          properties: {party: {type: string}, role: {enum: [FRMP, LNSP, DRSP]}}
      location: {$ref: '#/$defs/Address'}
      meters: {type: array, nullable: true, items: {$ref: '#/$defs/Meter'}}

  Meter:
    type: object
    required: [meterId, specifications]
    properties:
      meterId: {type: string}
      specifications:
        type: object
        required: [status, installationType]
        properties:
          status: {enum: [CURRENT, DISCONNECTED]}
          installationType:
            enum: [BASIC, COMMS1, COMMS2, COMMS3, COMMS4, COMMS4C, COMMS4D,
                   MRAM, MRIM, NCOLNUML, PROF, SAMPLE, UMCP, VICAMI]
          manufacturer: {type: string, nullable: true}
          model: {type: string, nullable: true}
          readType: {type: string, nullable: true}
          nextScheduledReadDate: {type: string, format: date, nullable: true}
      registers: {type: array, nullable: true, items: {$ref: '#/$defs/Register'}}
  Register:
    type: object
    required: [registerId, registerConsumptionType]
    properties:
      registerId: {type: string}
      registerSuffix: {type: string, nullable: true}
      averagedDailyLoad: {type: number, nullable: true}
      registerConsumptionType:
        enum: [BASIC, INTERVAL, PROFILE_DATA, ACTIVE, ACTIVE_IMPORT, REACTIVE, REACTIVE_IMPORT]
      networkTariffCode: {type: string, nullable: true}
      unitOfMeasure: {type: string, nullable: true}
      timeOfDay:
        enum: [ALLDAY, BUSINESS, CONTROLLED, DEMAND, EVENING, INTERVAL, OFFPEAK, PEAK, SHOULDER]
        nullable: true
      multiplier: {type: number, nullable: true}
      controlledLoad: {type: boolean, nullable: true}
      consumptionType: {enum: [ACTUAL, CUMULATIVE], nullable: true}
