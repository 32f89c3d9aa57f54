# A holder's status and its planned outages.
schemas:
  StatusDetail:
    type: object
    required: [data, links]
    properties:
      data: {$ref: '#/$defs/Status'}
      links: {$ref: '#/$defs/Links'}
      meta: {type: object, nullable: true}
  Status:
    type: object
    required: [status, updateTime]
    properties:
      status: {enum: [OK, PARTIAL_FAILURE, SCHEDULED_OUTAGE, UNAVAILABLE]}
      explanation: {type: string, nullable: true}
      detectionTime: {type: string, format: date-time, nullable: true}
      expectedResolutionTime: {type: string, format: date-time, nullable: true}
      updateTime: {type: string, format: date-time}
    if: {required: [status], properties: {status: {enum: [PARTIAL_FAILURE, SCHEDULED_OUTAGE, UNAVAILABLE]}}}
    then: {required: [explanation], properties: {explanation: {$ref: '#/$defs/Present'}}}

  OutageList:
    type: object
    required: [data, links]
    properties:
      data:
        type: object
        required: [outages]
        properties: {outages: {type: array, items: {$ref: '#/$defs/Outage'}}}
      links: {$ref: '#/$defs/Links'}
      meta: {type: object, nullable: true}
  Outage:
    type: object
    required: [outageTime, duration, explanation]
    properties:
      outageTime: {type: string, format: date-time}
      duration: {$ref: '#/$defs/Duration'}
      isPartial: {type: boolean, nullable: true}
      explanation: {type: string}
