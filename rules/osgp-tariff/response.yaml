# The form of the platform's answers, and what each one means. Its real answers leave out elements
# that the schema demands, so they are not held to the schema.

rules:
  - id: response.form
    title: The answer is the operation's SOAP response, or a fault
    source: TariffSwitchingScheduleManagement.wsdl; SOAP 1.1, section 6.2
    party: server
    on: [soap]
    given: >-
      !(response.status in tables.preempting + tables.misdirected)
      && !(response.status == 400 && size(headerFlaws) > 0)
    let:
      wanted: "endpoint.name == 'set' ? 'SetScheduleAsyncResponse' : 'SetScheduleResponse'"
    then:
      - check: response.problem == null
        message: the answer is ${response.problem}
        at: response.problemAt
        expected: well-formed XML
        actual: a malformed document
      - check: fault != null || reply.is('sch:' + wanted)
        message: the answer is neither the operation's response nor a SOAP fault
        at: reply.orValue(response.body)
        expected: ${wanted} or Fault
        actual: ${said}
      - check: "response.status == (fault == null ? 200 : 500)"
        message: the HTTP status does not fit ${reply.name()}
      - if: reply.is('sch:SetScheduleResponse')
        check: reply.child('sch:Result').text() in ['OK', 'NOT OK', 'NOT FOUND']
        message: Result is not one of the three results
        at: reply.child('sch:Result')
        expected: OK, NOT OK or NOT FOUND
        actual: ${reply.child('sch:Result').text().orValue('none')}
      - if: reply.child('sch:Result').text() == 'OK'
        check: cause(description) == 'unexplained'
        message: Result is OK, but the description says that the device refused
        at: reply.child('sch:Result')
        expected: NOT OK
        actual: ${said}

  - id: response.fault
    title: A fault's parts agree with each other
    source: SOAP 1.1, section 4.4; common-ws-tariffswitching.xsd, FunctionalFault
    party: server
    on: [soap]
    given: fault != null
    then:
      - check: blamed != null
        message: faultcode is not one of SOAP's codes, with a prefix for SOAP's namespace
        at: fault.child('*:faultcode')
        expected: Client or Server, in http://schemas.xmlsoap.org/soap/envelope/
        actual: ${fault.child('*:faultcode').text().orValue('none')}
      - if: detail != null
        check: blamed == 'Server'
        else: warn
        message: the platform's own faults have the code Server
        at: fault.child('*:faultcode')
      - if: known.message != null
        check: detail.child('com:Message').text() == known.message
        message: Message is not the one of code ${code}
        at: detail.child('com:Message')

  - id: refusal.malformed
    title: A request that is not well-formed is refused
    source: SOAP 1.1, section 6.2
    party: server
    on: [broken]
    given: exchange.kind == 'http' && request.readable && !(response.status in tables.preempting)
    then:
      - check: response.status >= 400
        message: a request that is not well-formed was not refused

tables:
  preempting: [401, 403, 429, 503]
  # The address or the media type may be wrong, which is not for the platform to answer for.
  misdirected: [301, 302, 307, 308, 404, 405, 415]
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

let:
  reply: "response.body.is('soap:Envelope') ? response.body.child('soap:Body/*') : null"
  fault: "reply.is('soap:Fault') ? reply : null"
  faultText: fault.child('*:faultstring').text()
  detail: fault.child('*:detail/com:FunctionalFault').orValue(fault.child('*:detail/com:TechnicalFault'))
  code: whole(detail.child('com:Code'))
  known: tables.codes[code]
  blamed: >-
    cel.bind(name, fault.child('*:faultcode').resolvedText(),
      name.namespace == 'http://schemas.xmlsoap.org/soap/envelope/'
      ? name.name.extract(r'^(Client|Server|VersionMismatch|MustUnderstand)(?:\..*)?$')[0] : null)

  # The answer in one word, for the decision table.
  answer: >-
    response.status in tables.preempting ? 'preempted'
    : response.status in tables.misdirected ? 'misdirected'
    : !response.readable ? 'unread'
    : response.status == 200 && reply.is('sch:SetScheduleAsyncResponse') ? 'queued'
    : response.status == 200 && reply.is('sch:SetScheduleResponse') ? 'result'
    : response.status == 400 ? 'bad-request'
    : response.status != 500 || fault == null ? 'other'
    : faultText.startsWith('Client certificate is untrusted') ? 'preempted'
    : known != null ? known.answer
    : blamed == 'Client' ? 'schema'
    : 'fault'

  # The answer as a finding quotes it.
  said: >-
    !response.readable ? 'HTTP ' + string(response.status)
    : fault != null
      ? [blamed, 'fault', code, faultText, response.status == 500 ? null : 'with HTTP ' + string(response.status)]
        .filter(word, word != null).join(' ')
    : reply.is('sch:SetScheduleAsyncResponse') && response.status == 200 ? 'the request was queued'
    : reply.is('sch:SetScheduleResponse')
      ? ['Result', reply.child('sch:Result').text()].join(' ')
        + (size(description) > 0 ? ' (' + description + ')' : '')
        + (response.status == 200 ? '' : ' with HTTP ' + string(response.status))
    : 'HTTP ' + string(response.status) + ', ' + reply.name().orValue(response.format + ' body')
  description: reply.child('sch:Description').text()
  saidAt: >-
    response.readable ? place(reply.child('sch:Result').orValue(reply)).orValue('response.body') : 'response.body'

  # What a poll's answer says of the schedule; null while there is no result. Older platforms report
  # a device's refusal as a fault, and today's as NOT OK.
  outcome: >-
    answer == 'result'
      ? cel.bind(word, reply.child('sch:Result').text(),
          word == 'OK' && cause(description) == 'unexplained' ? 'OK'
          : word == 'NOT OK' ? cause(description) : word == 'NOT FOUND' ? null : 'garbled')
    : answer in ['preempted', 'misdirected', 'unread', 'bad-request', 'schema', 'pending'] ? null
    : answer in ['queued', 'other'] ? (reply == null ? null : 'garbled')
    : size(headerFlaws) > 0 ? null
    : cause(([faultText] + detail.children('*').map(part, part.text())).join(' '))

functions:
  cause(text): >-
    text.matches('(?i)device reports failure') ? 'FAILURE'
    : text.matches('(?i)device reports rejected') ? 'REJECTED'
    : 'unexplained'
