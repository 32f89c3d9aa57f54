# OpenADR 3.1.0. A response is the request's shape with the VTN's own properties added.
schemas:
  Stamped31:
    $ref: "#/$defs/Stamps"
    required: [id, createdDateTime, modificationDateTime, objectType]
  Owned31:
    required: [clientID]
    properties: {clientID: {$ref: "#/$defs/Name"}}

  Program31:
    allOf: [{$ref: "#/$defs/Stamped31"}, {$ref: "#/$defs/ProgramRequest31"}]
    properties: {objectType: {const: PROGRAM}}
  Event31:
    allOf: [{$ref: "#/$defs/Stamped31"}, {$ref: "#/$defs/EventRequest31"}]
    properties: {objectType: {const: EVENT}}
  Report31:
    allOf: [{$ref: "#/$defs/Stamped31"}, {$ref: "#/$defs/Owned31"}, {$ref: "#/$defs/ReportRequest31"}]
    properties: {objectType: {const: REPORT}}
  Subscription31:
    allOf: [{$ref: "#/$defs/Stamped31"}, {$ref: "#/$defs/Owned31"}, {$ref: "#/$defs/SubscriptionRequest31"}]
    properties: {objectType: {const: SUBSCRIPTION}}
  # Erratum: as published, these two must also have the objectType of a request, which nothing can.
  Ven31:
    allOf: [{$ref: "#/$defs/Stamped31"}, {$ref: "#/$defs/Granted31"}, {$ref: "#/$defs/VenContent31"}]
    properties: {objectType: {const: VEN}}
  Resource31:
    allOf: [{$ref: "#/$defs/Stamped31"}, {$ref: "#/$defs/Granted31"}, {$ref: "#/$defs/ResourceContent31"}]
    properties: {objectType: {const: RESOURCE}}

  ProgramRequest31:
    type: object
    required: [programName]
    properties:
      programName: {$ref: "#/$defs/Name"}
      intervalPeriod: {$ref: "#/$defs/Period31"}
      programDescriptions:
        type: array
        nullable: true
        items: {required: [URL], properties: {URL: {$ref: "#/$defs/Url31"}}}
      payloadDescriptors:
        type: array
        nullable: true
        items:
          if: {required: [objectType], properties: {objectType: {const: REPORT_PAYLOAD_DESCRIPTOR}}}
          then: {$ref: "#/$defs/ReportPayloadDescriptor31"}
          else: {$ref: "#/$defs/EventPayloadDescriptor31"}
      attributes: {$ref: "#/$defs/ValuesMaps"}
      targets: {$ref: "#/$defs/Targets31"}

  EventRequest31:
    type: object
    required: [programID]
    properties:
      programID: {$ref: "#/$defs/Id"}
      eventName: {$ref: "#/$defs/Text"}
      duration: {$ref: "#/$defs/Duration"}
      priority: {type: integer, minimum: 0, nullable: true}
      targets: {$ref: "#/$defs/Targets31"}
      reportDescriptors: {type: array, nullable: true, items: {$ref: "#/$defs/ReportDescriptor31"}}
      payloadDescriptors: {type: array, nullable: true, items: {$ref: "#/$defs/EventPayloadDescriptor31"}}
      intervalPeriod: {$ref: "#/$defs/Period31"}
      intervals: {$ref: "#/$defs/Intervals31"}

  ReportRequest31:
    type: object
    required: [eventID, clientName, resources]
    properties:
      eventID: {$ref: "#/$defs/Id"}
      clientName: {$ref: "#/$defs/Name"}
      reportName: {$ref: "#/$defs/Text"}
      payloadDescriptors: {type: array, nullable: true, items: {$ref: "#/$defs/ReportPayloadDescriptor31"}}
      resources:
        type: array
        items:
          type: object
          required: [resourceName, intervals]
          properties:
            resourceName: {$ref: "#/$defs/Name"}
            intervalPeriod: {$ref: "#/$defs/Period31"}
            intervals: {$ref: "#/$defs/Intervals31"}

  SubscriptionRequest31:
    type: object
    required: [clientName, objectOperations]
    properties:
      clientName: {$ref: "#/$defs/Name"}
      programID: {$ref: "#/$defs/Id"}
      objectOperations:
        type: array
        items:
          type: object
          required: [objects, operations, callbackUrl]
          properties:
            objects: {type: array, items: {$ref: "#/$defs/ObjectType"}}
            operations: {type: array, items: {$ref: "#/$defs/Operation31"}}
            callbackUrl: {$ref: "#/$defs/Url31"}
            bearerToken: {$ref: "#/$defs/Text"}
      targets: {$ref: "#/$defs/Targets31"}

  VenRequest31:
    $ref: "#/$defs/VenContent31"
    required: [objectType]
    properties: {objectType: {enum: [VEN_VEN_REQUEST, BL_VEN_REQUEST]}}
    if: {required: [objectType], properties: {objectType: {const: BL_VEN_REQUEST}}}
    then: {$ref: "#/$defs/Granted31"}
  VenContent31:
    type: object
    required: [venName]
    properties:
      venName: {$ref: "#/$defs/Name"}
      attributes: {$ref: "#/$defs/ValuesMaps"}

  ResourceRequest31:
    $ref: "#/$defs/ResourceContent31"
    required: [objectType]
    properties: {objectType: {enum: [VEN_RESOURCE_REQUEST, BL_RESOURCE_REQUEST]}}
    if: {required: [objectType], properties: {objectType: {const: BL_RESOURCE_REQUEST}}}
    then: {$ref: "#/$defs/Granted31"}
  ResourceContent31:
    type: object
    required: [resourceName, venID]
    properties:
      resourceName: {$ref: "#/$defs/Name"}
      venID: {$ref: "#/$defs/Id"}
      attributes: {$ref: "#/$defs/ValuesMaps"}

  # What only business logic may write to a ven or resource.
  Granted31:
    $ref: "#/$defs/Owned31"
    properties: {targets: {$ref: "#/$defs/Targets31"}}

  # Erratum: the published choice of objects overlaps, so objectType picks the object's schema.
  Notification31:
    type: object
    required: [objectType, operation, object]
    properties:
      objectType: {$ref: "#/$defs/ObjectType"}
      operation: {$ref: "#/$defs/Operation31"}
      object: {type: object}
      targets: {$ref: "#/$defs/Targets31"}

  Operation31: {enum: [READ, CREATE, UPDATE, DELETE]}
  Targets31: {type: array, nullable: true, items: {$ref: "#/$defs/Name"}}
  Label31: {type: string, minLength: 1, maxLength: 128, nullable: true}
  Url31: {type: string, format: uri, maxLength: 8000}

  Period31:
    type: object
    properties:
      start:
        # The User Guide (7.3) gives these two a meaning, though they are not RFC 3339.
        if: {enum: ["0001-01-01", "0001-01-01T00:00:00"]}
        else: {$ref: "#/$defs/DateTime"}
      duration: {$ref: "#/$defs/Duration"}
      randomizeStart: {$ref: "#/$defs/Duration"}
  Intervals31:
    type: array
    items:
      type: object
      required: [id, payloads]
      properties:
        id: {$ref: "#/$defs/Int32"}
        intervalPeriod: {$ref: "#/$defs/Period31"}
        payloads: {type: array, items: {$ref: "#/$defs/ValuesMap"}}

  EventPayloadDescriptor31:
    $ref: "#/$defs/EventPayloadDescriptor30"
    required: [objectType]
    properties:
      units: {$ref: "#/$defs/Label31"}
  ReportPayloadDescriptor31:
    $ref: "#/$defs/ReportPayloadDescriptor30"
    required: [objectType]
    properties:
      readingType: {$ref: "#/$defs/Label31"}
      units: {$ref: "#/$defs/Label31"}
  ReportDescriptor31:
    $ref: "#/$defs/ReportTiming"
    type: object
    required: [payloadType]
    properties:
      payloadType: {$ref: "#/$defs/Name"}
      readingType: {$ref: "#/$defs/Label31"}
      units: {$ref: "#/$defs/Label31"}
      targets: {$ref: "#/$defs/Targets31"}
      reportIntervals: {enum: [INTERVALS, SUB_INTERVALS, OPEN_INTERVALS]}

  AuthServer:
    type: object
    required: [tokenURL]
    properties: {tokenURL: {$ref: "#/$defs/Url31"}}
  Notifiers:
    type: object
    required: [WEBHOOK]
    properties:
      WEBHOOK: {type: boolean}
      MQTT:
        type: object
        required: [URIS, serialization, authentication]
        properties:
          URIS: {type: array, items: {type: string, format: uri}}
          serialization: {const: JSON}
          authentication: {$ref: "#/$defs/BrokerAuthentication"}
  BrokerAuthentication:
    type: object
    required: [method]
    properties: {method: {enum: [ANONYMOUS, OAUTH2_BEARER_TOKEN, CERTIFICATE]}}
    allOf:
      - if: {required: [method], properties: {method: {const: OAUTH2_BEARER_TOKEN}}}
        then: {required: [username], properties: {username: {type: string}}}
      - if: {required: [method], properties: {method: {const: CERTIFICATE}}}
        then:
          required: [caCert, clientCert, clientKey]
          properties: {caCert: {type: string}, clientCert: {type: string}, clientKey: {type: string}}
  Topics:
    type: object
    required: [topics]
    properties:
      topics:
        type: object
        required: [UPDATE, DELETE]
        properties: {CREATE: {type: string}, UPDATE: {type: string}, DELETE: {type: string}, ALL: {type: string}}
