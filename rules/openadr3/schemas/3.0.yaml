# OpenADR 3.0.1. One shape serves a request and its response, so the VTN's own properties are optional.
schemas:
  ProgramRequest30: {$ref: "#/$defs/Program30"}
  EventRequest30: {$ref: "#/$defs/Event30"}
  ReportRequest30: {$ref: "#/$defs/Report30"}
  SubscriptionRequest30: {$ref: "#/$defs/Subscription30"}
  VenRequest30: {$ref: "#/$defs/Ven30"}
  ResourceRequest30: {$ref: "#/$defs/Resource30"}

  Program30:
    $ref: "#/$defs/Stamps"
    type: object
    required: [programName]
    properties:
      objectType: {const: PROGRAM}
      programName: {$ref: "#/$defs/Name"}
      programLongName: {$ref: "#/$defs/Text"}
      retailerName: {$ref: "#/$defs/Text"}
      retailerLongName: {$ref: "#/$defs/Text"}
      programType: {$ref: "#/$defs/Text"}
      country: {$ref: "#/$defs/Text"}
      principalSubdivision: {$ref: "#/$defs/Text"}
      timeZoneOffset: {$ref: "#/$defs/Duration"}
      intervalPeriod: {$ref: "#/$defs/Period30"}
      programDescriptions:
        type: array
        nullable: true
        items: {required: [URL], properties: {URL: {type: string, format: uri}}}
      bindingEvents: {type: boolean, nullable: true}
      localPrice: {type: boolean, nullable: true}
      payloadDescriptors:
        type: array
        nullable: true
        items:
          title: an event or report payload descriptor
          anyOf: [{$ref: "#/$defs/EventPayloadDescriptor30"}, {$ref: "#/$defs/ReportPayloadDescriptor30"}]
      targets: {$ref: "#/$defs/ValuesMaps"}

  Event30:
    $ref: "#/$defs/Stamps"
    type: object
    required: [programID, intervals]
    properties:
      objectType: {const: EVENT}
      programID: {$ref: "#/$defs/Id"}
      eventName: {$ref: "#/$defs/Text"}
      priority: {type: integer, minimum: 0, nullable: true}
      targets: {$ref: "#/$defs/ValuesMaps"}
      reportDescriptors: {type: array, nullable: true, items: {$ref: "#/$defs/ReportDescriptor30"}}
      payloadDescriptors: {type: array, nullable: true, items: {$ref: "#/$defs/EventPayloadDescriptor30"}}
      intervalPeriod: {$ref: "#/$defs/Period30"}
      intervals: {$ref: "#/$defs/Intervals30"}

  Report30:
    $ref: "#/$defs/Stamps"
    type: object
    required: [programID, eventID, clientName, resources]
    properties:
      objectType: {const: REPORT}
      programID: {$ref: "#/$defs/Id"}
      eventID: {$ref: "#/$defs/Id"}
      clientName: {$ref: "#/$defs/Name"}
      reportName: {$ref: "#/$defs/Text"}
      payloadDescriptors: {type: array, nullable: true, items: {$ref: "#/$defs/ReportPayloadDescriptor30"}}
      resources:
        type: array
        items:
          type: object
          required: [resourceName, intervals]
          properties:
            resourceName: {$ref: "#/$defs/Name"}
            intervalPeriod: {$ref: "#/$defs/Period30"}
            intervals: {$ref: "#/$defs/Intervals30"}

  Subscription30:
    $ref: "#/$defs/Stamps"
    type: object
    required: [clientName, programID, objectOperations]
    properties:
      objectType: {const: SUBSCRIPTION}
      clientName: {$ref: "#/$defs/Name"}
      programID: {$ref: "#/$defs/Id"}
      objectOperations:
        type: array
        items:
          type: object
          required: [objects, operations, callbackUrl]
          properties:
            objects: {type: array, items: {$ref: "#/$defs/ObjectType"}}
            operations: {type: array, items: {$ref: "#/$defs/Operation30"}}
            callbackUrl: {type: string, format: uri}
            bearerToken: {$ref: "#/$defs/Text"}
      targets: {$ref: "#/$defs/ValuesMaps"}

  Ven30:
    $ref: "#/$defs/Stamps"
    type: object
    required: [venName]
    properties:
      objectType: {const: VEN}
      venName: {$ref: "#/$defs/Name"}
      attributes: {$ref: "#/$defs/ValuesMaps"}
      targets: {$ref: "#/$defs/ValuesMaps"}
      resources: {type: array, nullable: true, items: {$ref: "#/$defs/Resource30"}}

  Resource30:
    $ref: "#/$defs/Stamps"
    type: object
    required: [resourceName]
    properties:
      objectType: {const: RESOURCE}
      resourceName: {$ref: "#/$defs/Name"}
      venID: {$ref: "#/$defs/Id"}
      attributes: {$ref: "#/$defs/ValuesMaps"}
      targets: {$ref: "#/$defs/ValuesMaps"}

  # Its object is held to the schema that objectType names.
  Notification30:
    type: object
    required: [objectType, operation, object]
    properties:
      objectType: {$ref: "#/$defs/ObjectType"}
      operation: {$ref: "#/$defs/Operation30"}
      object: {type: object}
      targets: {$ref: "#/$defs/ValuesMaps"}

  # Erratum: two 3.0.1 documents circulate, one with each set of words.
  Operation30: {enum: [GET, POST, PUT, READ, CREATE, UPDATE, DELETE]}

  Period30:
    type: object
    required: [start]
    properties:
      start: {$ref: "#/$defs/DateTime"}
      duration: {$ref: "#/$defs/Duration"}
      randomizeStart: {$ref: "#/$defs/Duration"}
  Intervals30:
    type: array
    items:
      type: object
      required: [id, payloads]
      properties:
        id: {$ref: "#/$defs/Int32"}
        intervalPeriod: {$ref: "#/$defs/Period30"}
        payloads: {type: array, items: {$ref: "#/$defs/ValuesMap"}}

  EventPayloadDescriptor30:
    type: object
    required: [payloadType]
    properties:
      objectType: {const: EVENT_PAYLOAD_DESCRIPTOR}
      payloadType: {$ref: "#/$defs/Name"}
      units: {$ref: "#/$defs/Text"}
      currency: {$ref: "#/$defs/Text"}
  ReportPayloadDescriptor30:
    type: object
    required: [payloadType]
    properties:
      objectType: {const: REPORT_PAYLOAD_DESCRIPTOR}
      payloadType: {$ref: "#/$defs/Name"}
      readingType: {$ref: "#/$defs/Text"}
      units: {$ref: "#/$defs/Text"}
      accuracy: {type: number, nullable: true}
      confidence: {type: integer, minimum: 0, maximum: 100, nullable: true}
  ReportDescriptor30:
    $ref: "#/$defs/ReportTiming"
    type: object
    required: [payloadType]
    properties:
      payloadType: {$ref: "#/$defs/Name"}
      readingType: {$ref: "#/$defs/Text"}
      units: {$ref: "#/$defs/Text"}
      targets: {$ref: "#/$defs/ValuesMaps"}
