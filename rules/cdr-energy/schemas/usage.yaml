# Usage. What `interval-reads` demands depends on the request, so it is in rules/usage.yaml.
schemas:
  UsageList:
    type: object
    required: [data, links, meta]
    properties:
      data:
        type: object
        required: [reads]
        properties: {reads: {type: array, items: {$ref: '#/$defs/Read'}}}
      links: {$ref: '#/$defs/PageLinks'}
      meta: {$ref: '#/$defs/PageMeta'}
  Read:
    type: object
    required: [servicePointId, registerSuffix, readStartDate, readUType]
    properties:
      servicePointId: {$ref: '#/$defs/Ascii'}
      registerId: {type: string, nullable: true}
      registerSuffix: {type: string}
      meterId: {type: string, nullable: true}
      controlledLoad: {type: boolean, nullable: true}
      readStartDate: {type: string, format: date}
      readEndDate: {type: string, format: date, nullable: true}
      unitOfMeasure: {type: string, nullable: true}
      readUType: {enum: [basicRead, intervalRead]}
      basicRead:
        type: object
        nullable: true
        required: [value]
        properties:
          quality: {enum: [ACTUAL, SUBSTITUTE, FINAL_SUBSTITUTE], nullable: true}
          value: {type: number}
      intervalRead:
        type: object
        nullable: true
        required: [aggregateValue]
        properties:
          readIntervalLength: {type: integer, minimum: 1, nullable: true}
          aggregateValue: {type: number}
          intervalReads: {type: array, nullable: true, items: {type: number}}
          readQualities:
            type: array
            nullable: true
            items:
              type: object
              required: [startInterval, endInterval, quality]
              properties:
                startInterval: {type: integer, minimum: 1}
                endInterval: {type: integer, minimum: 1}
                quality: {enum: [SUBSTITUTE, FINAL_SUBSTITUTE]}
    if: {required: [readUType], properties: {readUType: {const: intervalRead}}}
    then: {required: [intervalRead], properties: {intervalRead: {type: object}}}
    else:
      if: {required: [readUType], properties: {readUType: {const: basicRead}}}
      then: {required: [basicRead], properties: {basicRead: {type: object}}}
