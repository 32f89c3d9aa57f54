# One OSLP frame and its answer, on their own.

rules:
  - id: oslp.request
    title: A schedule frame is complete
    source: oslp.proto, SetScheduleRequest
    party: client
    on: [device-schedule, broken-frame]
    then:
      - check: request.problem == null
        message: the message is ${request.problem}
        at: request.problemAt
        expected: an OSLP frame
        actual: ${request.size} other bytes
      - schema: TariffOrder
        of: order
      - if: order.pageInfo != null
        check: order.pageInfo.currentPage <= order.pageInfo.totalPages
        message: currentPage is past the last page
      - if: order.pageInfo != null
        check: size(order.schedules) <= order.pageInfo.pageSize
        message: the page has more entries than its pageSize

  - id: oslp.answer
    title: The device answers a schedule with a status, under its own UID
    source: oslp.proto, SetScheduleResponse
    party: server
    on: [device-schedule]
    then:
      - check: response.problem == null
        message: the answer is ${response.problem}
        at: response.problemAt
        expected: an OSLP frame
        actual: ${response.size} other bytes
      - check: response.body.type == 'setScheduleResponse'
        message: the answer is another kind of message
      - check: response.body.setScheduleResponse.status in ['OK', 'FAILURE', 'REJECTED']
        message: the answer has no known status
      - check: response.body.deviceUid == request.body.deviceUid
        message: the answer has another device's UID
      - check: isInSequence
        else: warn
        message: the answer's sequence number is too far from the request's
        at: response.body.sequence
        expected: ${(request.body.sequence + 1) % 65536}, give or take 6
        actual: ${response.body.sequence}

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
            weekday: {type: string}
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
                properties: {index: {type: integer}}
      pageInfo:
        type: object
        required: [currentPage, pageSize, totalPages]
        additionalProperties: {minimum: 1}
  Day: {title: yyyymmdd, type: string, pattern: '^(\d{8})?$'}

let:
  isInSequence: >-
    cel.bind(drift, (response.body.sequence - request.body.sequence + 65535) % 65536, drift <= 6 || drift >= 65530)
  isFrameAnswered: exchange.answered && response.readable && response.body != null
  # The platform takes any other message for a FAILURE.
  frameStatus: >-
    !isFrameAnswered ? null
    : response.body.setScheduleResponse.status in ['OK', 'REJECTED'] ? response.body.setScheduleResponse.status
    : 'FAILURE'
  # The platform may rightly throw such an answer away.
  isAnswerDoubtful: >-
    isFrameAnswered && (!isInSequence || response.body.deviceUid != request.body.deviceUid
      || response.body.type == 'setScheduleResponse' && tables.results[response.body.setScheduleResponse.status] == null)
