# One OSLP frame and its answer, on their own.

rules:
  - id: oslp.request
    title: A schedule frame is complete
    source: oslp.proto, SetScheduleRequest
    party: client
    on: [device-schedule, broken-frame, broken-device-frame]
    then:
      - check: request.problem == null
        message: the message is not an OSLP frame
        at: request.problemAt
        expected: an OSLP frame
        actual: ${request.problem}
      - schema: TariffOrder
        of: deviceSchedule
      - if: deviceSchedule.pageInfo != null
        check: deviceSchedule.pageInfo.currentPage <= deviceSchedule.pageInfo.totalPages
        message: currentPage is past the last page
        at: deviceSchedule.pageInfo.currentPage
      - if: deviceSchedule.pageInfo != null
        check: size(deviceSchedule.schedules) <= deviceSchedule.pageInfo.pageSize
        message: the page has more entries than its pageSize
        at: deviceSchedule.schedules

  - id: oslp.answer
    title: The device answers a schedule with a status, under its own UID
    source: oslp.proto, SetScheduleResponse
    party: server
    on: [device-schedule]
    then:
      - check: response.problem == null
        message: the answer is not an OSLP frame
        at: response.problemAt
        expected: an OSLP frame
        actual: ${response.problem}
      - check: response.body.type == 'setScheduleResponse'
        message: the answer is another kind of message
      - check: statedStatus in ['OK', 'FAILURE', 'REJECTED']
        message: the answer has no known status
      - check: response.body.deviceUid == request.body.deviceUid
        message: the answer has another device's UID
      - check: isInSequence
        else: warn
        message: the answer's sequence number is too far from the request's
        at: response.body.sequence
        expected: ${(request.body.sequence + 1) % 65536}, give or take 6
        actual: ${response.body.sequence}
