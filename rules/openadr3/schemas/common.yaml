# The shapes that both versions share. Properties that a schema does not name are a legal extension.
schemas:
  Id: {title: "1 to 128 letters, digits, - or _", type: string, pattern: "^[a-zA-Z0-9_-]{1,128}$"}
  List: {type: array}
  Name: {type: string, minLength: 1, maxLength: 128}
  Text: {type: string, nullable: true}
  Int32: {type: integer, minimum: -2147483648, maximum: 2147483647}
  DateTime: {type: string, format: date-time}
  Duration:
    title: an ISO 8601 duration, such as PT1H
    type: string
    # The published pattern looks ahead for a first unit; this one spells the choices out.
    pattern: "^-?P(([0-9]+Y([0-9]+M)?([0-9]+[DW])?|[0-9]+M([0-9]+[DW])?|[0-9]+[DW])\
      (T([0-9]+H)?([0-9]+M)?([0-9]+(\\.[0-9]+)?S)?)?\
      |T(([0-9]+H([0-9]+M)?|[0-9]+M)([0-9]+(\\.[0-9]+)?S)?|[0-9]+(\\.[0-9]+)?S))$"
  ObjectType: {enum: [PROGRAM, EVENT, REPORT, SUBSCRIPTION, VEN, RESOURCE]}

  ValuesMap:
    type: object
    required: [type, values]
    properties:
      type: {$ref: "#/$defs/Name"}
      values:
        type: array
        items:
          title: a number, string, boolean or point
          anyOf:
            - type: [number, string, boolean]
            - {type: object, required: [x, y], properties: {x: {type: number}, y: {type: number}}}
  ValuesMaps: {type: array, nullable: true, items: {$ref: "#/$defs/ValuesMap"}}

  # What a report descriptor says about timing.
  ReportTiming:
    properties:
      aggregate: {type: boolean}
      historical: {type: boolean}
      startInterval: {$ref: "#/$defs/Int32"}
      numIntervals: {$ref: "#/$defs/Int32"}
      frequency: {$ref: "#/$defs/Int32"}
      repeat: {$ref: "#/$defs/Int32"}
  Stamps:
    properties:
      id: {$ref: "#/$defs/Id"}
      createdDateTime: {$ref: "#/$defs/DateTime"}
      modificationDateTime: {$ref: "#/$defs/DateTime"}

  Credential: {type: string, minLength: 1, maxLength: 4096}
  TokenRequest:
    type: object
    required: [grant_type, client_id, client_secret]
    properties:
      grant_type: {const: client_credentials}
      client_id: {$ref: "#/$defs/Credential"}
      client_secret: {$ref: "#/$defs/Credential"}
      scope: {type: string, maxLength: 4096}
  Token:
    type: object
    required: [access_token, token_type]
    properties:
      access_token: {$ref: "#/$defs/Credential"}
      token_type: {const: Bearer}
      expires_in: {type: integer}
      refresh_token: {$ref: "#/$defs/Credential"}
      scope: {type: string, maxLength: 4096}
  TokenError:
    type: object
    required: [error]
    properties:
      error:
        enum: [invalid_request, invalid_client, invalid_grant, invalid_scope, unauthorized_client, unsupported_grant_type]
      error_description: {type: string}
      error_uri: {type: string, format: uri}
  Problem:
    type: object
    properties:
      type: {type: string, format: uri}
      title: {type: string}
      status: {type: integer, minimum: 100, maximum: 599}
      detail: {type: string}
      instance: {type: string, format: uri}
