# The parts of the platform's SOAP answer, and what the answer means.

tables:
  # The address or the media type may be wrong, which is not for the platform to answer for.
  misdirected: [301, 302, 307, 308, 404, 405, 415]
  # The numbers of functional faults, each with its kind of answer and its Message.
  codes:
    "101": {answer: preempted}
    "104": {answer: preempted}
    "201": {answer: unknown, message: UNKNOWN_DEVICE}
    "202": {answer: unregistered, message: UNREGISTERED_DEVICE}
    "207": {answer: unregistered, message: INACTIVE_DEVICE}
    "301": {answer: preempted}
    "304": {answer: preempted}
    "401": {answer: validation, message: VALIDATION_ERROR}
    "402": {answer: unsuited}
    "405": {answer: pending}
  # For each answer of a device, how the platform reports it.
  results:
    OK: Result OK
    FAILURE: NOT OK, or a fault, that says "Device reports failure"
    REJECTED: NOT OK, or a fault, that says "Device reports rejected"

let:
  # The status says nothing of this request, or gridtap injected it.
  isStatusUnrelated: response.preempted || int(exchange.injected) != null
  reply: "response.body.is('soap:Envelope') ? response.body.child('soap:Body/*') : null"
  resultWord: reply.child('sch:Result').text()
  description: reply.child('sch:Description').text()
  correlationId: >-
    answerKind == 'queued' ? nonEmpty(reply.child('sch:AsyncResponse/com:CorrelationUid').text()) : null

  fault: "reply.is('soap:Fault') ? reply : null"
  faultText: fault.child('*:faultstring').text()
  detail: fault.child('*:detail/com:FunctionalFault').orValue(fault.child('*:detail/com:TechnicalFault'))
  faultNumber: integerOf(detail.child('com:Code'))
  knownFault: tables.codes[faultNumber]
  # One of SOAP's four codes, or null.
  faultCode:
    let:
      code: fault.child('*:faultcode').resolvedText()
      name: code.name.extract(r'^(Client|Server|VersionMismatch|MustUnderstand)(?:\..*)?$')[0]
    result: "code.namespace == 'http://schemas.xmlsoap.org/soap/envelope/' ? name : null"

  # The answer in one word.
  answerKind:
    first:
      - {when: isStatusUnrelated, then: "'preempted'"}
      - {when: response.status in tables.misdirected, then: "'misdirected'"}
      - {when: "!response.readable", then: "'unread'"}
      - {when: "response.status == 200 && reply.is('sch:SetScheduleAsyncResponse')", then: "'queued'"}
      - {when: "response.status == 200 && reply.is('sch:SetScheduleResponse')", then: "'result'"}
      - {when: response.status == 400, then: "'bad-request'"}
      - {when: response.status != 500 || fault == null, then: "'other'"}
      - {when: "faultText.startsWith('Client certificate is untrusted')", then: "'preempted'"}
      - {when: knownFault != null, then: knownFault.answer}
      - {when: faultCode == 'Client', then: "'schema'"}
      - {else: "'fault'"}

  # The answer as a finding quotes it, and its place.
  answerText:
    let:
      status: "'HTTP ' + string(response.status)"
      oddStatus: "response.status == (fault == null ? 200 : 500) ? null : 'with ' + status"
      remark: "size(description) > 0 ? '(' + description + ')' : null"
    result:
      first:
        - when: "!response.readable"
          then: status
        - when: fault != null
          then: "[faultCode, 'fault', faultNumber, faultText, oddStatus].join(' ')"
        - when: reply.is('sch:SetScheduleAsyncResponse') && response.status == 200
          then: "'the request was queued'"
        - when: reply.is('sch:SetScheduleResponse')
          then: "['Result', resultWord, remark, oddStatus].join(' ')"
        - else: status + ', ' + reply.name().orValue(response.format + ' body')
  answerPlace: >-
    response.readable ? place(reply.child('sch:Result').orValue(reply)).orValue('response.body') : 'response.body'

  # What a poll's answer says of the schedule: OK, FAILURE, REJECTED, `unexplained` or `garbled`; null while
  # there is no result. Older platforms report a device's refusal as a fault, and today's as NOT OK.
  pollOutcome:
    first:
      - when: answerKind == 'result'
        then:
          first:
            - {when: resultWord == 'OK' && deviceRefusalIn(description) == 'unexplained', then: "'OK'"}
            - {when: resultWord == 'NOT OK', then: deviceRefusalIn(description)}
            - {when: resultWord != 'NOT FOUND', then: "'garbled'"}
      - when: answerKind in ['preempted', 'misdirected', 'unread', 'bad-request', 'schema', 'pending']
        then: "null"
      - when: answerKind in ['queued', 'other']
        then: "reply == null ? null : 'garbled'"
      - when: "!lacksHeaders"
        then: deviceRefusalIn(([faultText] + detail.children('*').map(part, part.text())).join(' '))
  # A fault that blames no device may be a passing trouble of the poll itself.
  isFinal: pollOutcome in ['OK', 'FAILURE', 'REJECTED'] || pollOutcome == 'unexplained' && answerKind == 'result'

functions:
  deviceRefusalIn(text):
    first:
      - {when: "text.matches('(?i)device reports failure')", then: "'FAILURE'"}
      - {when: "text.matches('(?i)device reports rejected')", then: "'REJECTED'"}
      - {else: "'unexplained'"}
