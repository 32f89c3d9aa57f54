# A tariff schedule as the platform sends it to a device (oslp.proto, SetScheduleRequest).

schemas:
  TariffOrder:
    type: object
    required: [schedules, scheduleType]
    properties:
      scheduleType: {const: TARIFF}
      schedules:
        type: array
        minItems: 1
        maxItems: 50
        items:
          type: object
          required: [weekday, actionTime, value]
          properties:
            weekday: {title: a day of the week or a kind of day, type: string}
            actionTime: {const: ABSOLUTETIME}
            startDay: {$ref: "#/$defs/Day"}
            endDay: {$ref: "#/$defs/Day"}
            time: {title: hhmmss, type: string, pattern: '^(([01]\d|2[0-3])[0-5]\d[0-5]\d)?$'}
            value:
              type: array
              minItems: 1
              maxItems: 6
              items:
                type: object
                required: ["on"]
                properties: {index: {type: integer, maximum: 6}}
      pageInfo:
        type: object
        required: [currentPage, pageSize, totalPages]
        additionalProperties: {minimum: 1}
  Day: {title: yyyymmdd, type: string, pattern: '^(\d{4}(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01]))?$'}
