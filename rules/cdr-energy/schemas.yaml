# The payloads of both legs. An optional field may be null, which equals absent; a conditional
# field is demanded again, without its null, by an `if`. Holders may add fields of their own.
schemas:
  # Field types. An anchor that ends in `_opt` is the optional form.
  Text: &text {type: string}
  OptionalText: &text_opt {type: string, nullable: true}
  Ascii: &ascii {type: string, pattern: '^[\x00-\x7f]*$', title: ASCII text}
  Date: &date {type: string, format: date}
  OptionalDate: &date_opt {type: string, format: date, nullable: true}
  Uri: &uri {type: string, format: uri}
  OptionalUri: &uri_opt {type: string, format: uri, nullable: true}
  Number: &number {type: number}
  OptionalNumber: &number_opt {type: number, nullable: true}
  Natural: &natural {type: integer, minimum: 0}
  Positive: &positive {type: integer, minimum: 1}
  OptionalPositive: &positive_opt {type: integer, minimum: 1, nullable: true}
  OptionalFlag: &flag_opt {type: boolean, nullable: true}
  Object: &object {type: object}
  OptionalObject: &object_opt {type: object, nullable: true}

  Links: &links
    type: object
    required: [self]
    properties: {self: *uri}
  PageLinks: &page_links
    type: object
    required: [self]
    properties: {self: *uri, first: *uri_opt, prev: *uri_opt, next: *uri_opt, last: *uri_opt}
  PageMeta: &page_meta
    type: object
    required: [totalRecords, totalPages]
    properties: {totalRecords: *natural, totalPages: *natural}

  IdList:
    type: object
    required: [data]
    properties:
      data:
        type: object
        required: [servicePointIds]
        properties: {servicePointIds: {type: array, items: *ascii}}
      meta: *object_opt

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
            code: *text
            title: *text
            detail: *text
            isSecondaryDataHolderError: *flag_opt
            meta: {type: object, nullable: true, properties: {urn: *text_opt}}

  # Service points. Version 2 adds one field to version 1.
  ServicePointList:
    type: object
    required: [data, links, meta]
    properties:
      data:
        type: object
        required: [servicePoints]
        properties: {servicePoints: {type: array, items: {$ref: '#/$defs/ServicePoint'}}}
      links: *page_links
      meta: *page_meta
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
      links: *links
      meta: *object_opt
  ServicePointDetailV2:
    allOf:
      - $ref: '#/$defs/ServicePointDetail'
      - properties: {data: {$ref: '#/$defs/AddedInV2'}}
  AddedInV2:
    properties: {lastConsumerChangeDate: *date_opt}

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
      servicePointId: *ascii
      nationalMeteringId: *text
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
      isGenerator: *flag_opt
      validFromDate: *date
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
        properties: {code: *text, description: *text, lossValue: *text}
      relatedParticipants:
        type: array
        items:
          type: object
          required: [party, role]
          properties: {party: *text, role: {enum: [FRMP, LNSP, DRSP]}}
      location: {$ref: '#/$defs/Address'}
      meters: {type: array, nullable: true, items: {$ref: '#/$defs/Meter'}}

  Address:
    type: object
    required: [addressUType]
    properties:
      addressUType: {enum: [simple, paf]}
      simple: {$ref: '#/$defs/SimpleAddress', nullable: true}
      paf: {$ref: '#/$defs/PafAddress', nullable: true}
    allOf:
      - if: {required: [addressUType], properties: {addressUType: {const: simple}}}
        then: {required: [simple], properties: {simple: *object}}
      - if: {required: [addressUType], properties: {addressUType: {const: paf}}}
        then: {required: [paf], properties: {paf: *object}}
  SimpleAddress:
    type: object
    required: [addressLine1, city, state]
    properties:
      mailingName: *text_opt
      addressLine1: *text
      addressLine2: *text_opt
      addressLine3: *text_opt
      postcode: *text_opt
      city: *text
      state: *text
      country: {type: string, nullable: true, pattern: '^[A-Z]{3}$', title: an ISO 3166 alpha-3 code}
    # No country means Australia.
    if: {properties: {country: {enum: [AUS, null]}}}
    then:
      required: [postcode]
      properties:
        postcode: *text
        state: {enum: [AAT, ACT, NSW, NT, QLD, SA, TAS, VIC, WA]}
  PafAddress:
    type: object
    required: [localityName, postcode, state]
    properties:
      dpid: *text_opt
      thoroughfareNumber1: *positive_opt
      thoroughfareNumber1Suffix: *text_opt
      thoroughfareNumber2: *positive_opt
      thoroughfareNumber2Suffix: *text_opt
      flatUnitType: *text_opt
      flatUnitNumber: *text_opt
      floorLevelType: *text_opt
      floorLevelNumber: *text_opt
      lotNumber: *text_opt
      buildingName1: *text_opt
      buildingName2: *text_opt
      streetName: *text_opt
      streetType: *text_opt
      streetSuffix: *text_opt
      postalDeliveryType: *text_opt
      postalDeliveryNumber: *positive_opt
      postalDeliveryNumberPrefix: *text_opt
      postalDeliveryNumberSuffix: *text_opt
      localityName: *text
      postcode: *text
      state: {type: string, pattern: '^(AAT|ACT|NSW|NT|QLD|SA|TAS|VIC|WA)$', title: 'a state code, such as NSW'}

  Meter:
    type: object
    required: [meterId, specifications]
    properties:
      meterId: *text
      specifications:
        type: object
        required: [status, installationType]
        properties:
          status: {enum: [CURRENT, DISCONNECTED]}
          installationType:
            enum: [BASIC, COMMS1, COMMS2, COMMS3, COMMS4, COMMS4C, COMMS4D,
                   MRAM, MRIM, NCOLNUML, PROF, SAMPLE, UMCP, VICAMI]
          manufacturer: *text_opt
          model: *text_opt
          readType: *text_opt
          nextScheduledReadDate: *date_opt
      registers: {type: array, nullable: true, items: {$ref: '#/$defs/Register'}}
  Register:
    type: object
    required: [registerId, registerConsumptionType]
    properties:
      registerId: *text
      registerSuffix: *text_opt
      averagedDailyLoad: *number_opt
      registerConsumptionType:
        enum: [BASIC, INTERVAL, PROFILE_DATA, ACTIVE, ACTIVE_IMPORT, REACTIVE, REACTIVE_IMPORT]
      networkTariffCode: *text_opt
      unitOfMeasure: *text_opt
      timeOfDay:
        enum: [ALLDAY, BUSINESS, CONTROLLED, DEMAND, EVENING, INTERVAL, OFFPEAK, PEAK, SHOULDER]
        nullable: true
      multiplier: *number_opt
      controlledLoad: *flag_opt
      consumptionType: {enum: [ACTUAL, CUMULATIVE], nullable: true}

  # Usage. What `interval-reads` demands depends on the request, so it is in usage.yaml.
  UsageList:
    type: object
    required: [data, links, meta]
    properties:
      data:
        type: object
        required: [reads]
        properties: {reads: {type: array, items: {$ref: '#/$defs/Read'}}}
      links: *page_links
      meta: *page_meta
  Read:
    type: object
    required: [servicePointId, registerSuffix, readStartDate, readUType]
    properties:
      servicePointId: *ascii
      registerId: *text_opt
      registerSuffix: *text
      meterId: *text_opt
      controlledLoad: *flag_opt
      readStartDate: *date
      readEndDate: *date_opt
      unitOfMeasure: *text_opt
      readUType: {enum: [basicRead, intervalRead]}
      basicRead:
        type: object
        nullable: true
        required: [value]
        properties:
          quality: {enum: [ACTUAL, SUBSTITUTE, FINAL_SUBSTITUTE], nullable: true}
          value: *number
      intervalRead:
        type: object
        nullable: true
        required: [aggregateValue]
        properties:
          readIntervalLength: *positive_opt
          aggregateValue: *number
          intervalReads: {type: array, nullable: true, items: *number}
          readQualities:
            type: array
            nullable: true
            items:
              type: object
              required: [startInterval, endInterval, quality]
              properties:
                startInterval: *positive
                endInterval: *positive
                quality: {enum: [SUBSTITUTE, FINAL_SUBSTITUTE]}
    if: {required: [readUType], properties: {readUType: {const: intervalRead}}}
    then: {required: [intervalRead], properties: {intervalRead: *object}}
    else:
      if: {required: [readUType], properties: {readUType: {const: basicRead}}}
      then: {required: [basicRead], properties: {basicRead: *object}}

  # Distributed energy resources.
  DerDetail:
    type: object
    required: [data, links]
    properties: {data: {$ref: '#/$defs/Der'}, links: *links, meta: *object_opt}
  DerList:
    type: object
    required: [data, links, meta]
    properties:
      data:
        type: object
        required: [derRecords]
        properties: {derRecords: {type: array, items: {$ref: '#/$defs/Der'}}}
      links: *page_links
      meta: *page_meta
  Der:
    type: object
    required:
      - servicePointId
      - approvedCapacity
      - availablePhasesCount
      - installedPhasesCount
      - islandableInstallation
      - acConnections
    properties:
      servicePointId: *ascii
      approvedCapacity: *number
      availablePhasesCount: &phases {type: integer, minimum: 0, maximum: 3}
      installedPhasesCount: *phases
      islandableInstallation: {type: boolean}
      hasCentralProtectionControl: *flag_opt
      protectionMode: {$ref: '#/$defs/Protection', nullable: true}
      acConnections: {type: array, items: {$ref: '#/$defs/Connection'}}
    if: {required: [hasCentralProtectionControl], properties: {hasCentralProtectionControl: {const: true}}}
    then: {required: [protectionMode], properties: {protectionMode: *object}}
  Protection:
    type: object
    properties:
      exportLimitKva: *number_opt
      underFrequencyProtection: *number_opt
      underFrequencyProtectionDelay: *number_opt
      overFrequencyProtection: *number_opt
      overFrequencyProtectionDelay: *number_opt
      underVoltageProtection: *number_opt
      underVoltageProtectionDelay: *number_opt
      overVoltageProtection: *number_opt
      overVoltageProtectionDelay: *number_opt
      sustainedOverVoltage: *number_opt
      sustainedOverVoltageDelay: *number_opt
      frequencyRateOfChange: *number_opt
      voltageVectorShift: *number_opt
      interTripScheme: *text_opt
      neutralVoltageDisplacement: *number_opt
  Connection:
    type: object
    required: [connectionIdentifier, count, commissioningDate, status, derDevices]
    properties:
      connectionIdentifier: *number
      count: *positive
      equipmentType: {enum: [INVERTER, OTHER], nullable: true}
      manufacturerName: *text_opt
      inverterSeries: *text_opt
      inverterModelNumber: *text_opt
      inverterDeviceCapacity: *number_opt
      commissioningDate: *date
      status: {enum: [ACTIVE, INACTIVE, DECOMMISSIONED]}
      derDevices: {type: array, items: {$ref: '#/$defs/Device'}}
    if: {required: [equipmentType], properties: {equipmentType: {const: INVERTER}}}
    then:
      required: [manufacturerName, inverterSeries, inverterModelNumber, inverterDeviceCapacity]
      properties:
        manufacturerName: *text
        inverterSeries: *text
        inverterModelNumber: *text
        inverterDeviceCapacity: *number
  Device:
    type: object
    required: [deviceIdentifier, count, type, nominalRatedCapacity]
    properties:
      deviceIdentifier: *number
      count: *positive
      manufacturer: *text_opt
      modelNumber: *text_opt
      status: {enum: [ACTIVE, INACTIVE, DECOMMISSIONED], nullable: true}
      type: {enum: [SOLAR_PV, STORAGE, WIND, HYDRO, GEOTHERMAL, RENEWABLE, FOSSIL, OTHER]}
      subtype: *text_opt
      nominalRatedCapacity: *number
      nominalStorageCapacity: *number_opt
    if: {required: [type], properties: {type: {const: STORAGE}}}
    then: {required: [nominalStorageCapacity], properties: {nominalStorageCapacity: *number}}
