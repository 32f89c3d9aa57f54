# The parts of an OSLP frame and of the device's answer.

let:
  isBrokenFrame: exchange.kind == 'oslp' && (!request.readable || request.problem != null)
  deviceSchedule: request.body.setScheduleRequest
  # Null unless a registration or a fact gives the UID's device.
  frameDevice: >-
    memory.devices[request.body.deviceUid].orValue(
      facts.device_uid.keys().find(name, facts.device_uid[name] == request.body.deviceUid))

  isFrameAnswered: exchange.answered && response.readable && response.body != null
  statedStatus: response.body.setScheduleResponse.status
  # The platform takes any other message for a FAILURE.
  frameStatus:
    first:
      - {when: "!isFrameAnswered", then: "null"}
      - {when: "statedStatus in ['OK', 'REJECTED']", then: statedStatus}
      - {else: "'FAILURE'"}
  # The answer's number is the request's plus one, give or take 6. Numbers wrap at 65,536.
  isInSequence:
    let: {drift: (response.body.sequence - request.body.sequence + 65535) % 65536}
    result: drift <= 6 || drift >= 65530
  # The platform may rightly throw such an answer away.
  isAnswerDoubtful: >-
    isFrameAnswered && (!isInSequence || response.body.deviceUid != request.body.deviceUid
      || response.body.type == 'setScheduleResponse' && tables.results[statedStatus] == null)

memory:
  # From a device's UID to its identification.
  devices: {per: ["'link'"]}
  # Where devices have registered.
  platformAddresses: {per: ["'link'"]}

remember:
  - in: devices
    on: [registration]
    key: request.body.deviceUid
    value: request.body.registerDeviceRequest.deviceIdentification
  - {in: platformAddresses, on: [registration], key: request.url, value: true}
