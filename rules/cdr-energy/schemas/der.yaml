# Distributed energy resources.
schemas:
  DerDetail:
    type: object
    required: [data, links]
    properties: {data: {$ref: '#/$defs/Der'}, links: {$ref: '#/$defs/Links'}, meta: {type: object, nullable: true}}
  DerList:
    type: object
    required: [data, links, meta]
    properties:
      data:
        type: object
        required: [derRecords]
        properties: {derRecords: {type: array, items: {$ref: '#/$defs/Der'}}}
      links: {$ref: '#/$defs/PageLinks'}
      meta: {$ref: '#/$defs/PageMeta'}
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
      servicePointId: {$ref: '#/$defs/Ascii'}
      approvedCapacity: {type: number}
      availablePhasesCount: {type: integer, minimum: 0, maximum: 3}
      installedPhasesCount: {type: integer, minimum: 0, maximum: 3}
      islandableInstallation: {type: boolean}
      hasCentralProtectionControl: {type: boolean, nullable: true}
      protectionMode: {$ref: '#/$defs/Protection', nullable: true}
      acConnections: {type: array, items: {$ref: '#/$defs/Connection'}}
    if: {required: [hasCentralProtectionControl], properties: {hasCentralProtectionControl: {const: true}}}
    then: {required: [protectionMode], properties: {protectionMode: {type: object}}}
  Protection:
    type: object
    properties:
      exportLimitKva: {type: number, nullable: true}
      underFrequencyProtection: {type: number, nullable: true}
      underFrequencyProtectionDelay: {type: number, nullable: true}
      overFrequencyProtection: {type: number, nullable: true}
      overFrequencyProtectionDelay: {type: number, nullable: true}
      underVoltageProtection: {type: number, nullable: true}
      underVoltageProtectionDelay: {type: number, nullable: true}
      overVoltageProtection: {type: number, nullable: true}
      overVoltageProtectionDelay: {type: number, nullable: true}
      sustainedOverVoltage: {type: number, nullable: true}
      sustainedOverVoltageDelay: {type: number, nullable: true}
      frequencyRateOfChange: {type: number, nullable: true}
      voltageVectorShift: {type: number, nullable: true}
      interTripScheme: {type: string, nullable: true}
      neutralVoltageDisplacement: {type: number, nullable: true}
  Connection:
    type: object
    required: [connectionIdentifier, count, commissioningDate, status, derDevices]
    properties:
      connectionIdentifier: {type: number}
      count: {type: integer, minimum: 1}
      equipmentType: {enum: [INVERTER, OTHER], nullable: true}
      manufacturerName: {type: string, nullable: true}
      inverterSeries: {type: string, nullable: true}
      inverterModelNumber: {type: string, nullable: true}
      inverterDeviceCapacity: {type: number, nullable: true}
      commissioningDate: {type: string, format: date}
      status: {enum: [ACTIVE, INACTIVE, DECOMMISSIONED]}
      derDevices: {type: array, items: {$ref: '#/$defs/Device'}}
    if: {required: [equipmentType], properties: {equipmentType: {const: INVERTER}}}
    then:
      required: [manufacturerName, inverterSeries, inverterModelNumber, inverterDeviceCapacity]
      properties:
        manufacturerName: {type: string}
        inverterSeries: {type: string}
        inverterModelNumber: {type: string}
        inverterDeviceCapacity: {type: number}
  Device:
    type: object
    required: [deviceIdentifier, count, type, nominalRatedCapacity]
    properties:
      deviceIdentifier: {type: number}
      count: {type: integer, minimum: 1}
      manufacturer: {type: string, nullable: true}
      modelNumber: {type: string, nullable: true}
      status: {enum: [ACTIVE, INACTIVE, DECOMMISSIONED], nullable: true}
      type: {enum: [SOLAR_PV, STORAGE, WIND, HYDRO, GEOTHERMAL, RENEWABLE, FOSSIL, OTHER]}
      subtype: {type: string, nullable: true}
      nominalRatedCapacity: {type: number}
      nominalStorageCapacity: {type: number, nullable: true}
    if: {required: [type], properties: {type: {const: STORAGE}}}
    then: {required: [nominalStorageCapacity], properties: {nominalStorageCapacity: {type: number}}}
