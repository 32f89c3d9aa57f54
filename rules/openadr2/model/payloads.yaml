# The payloads of one exchange, and who sent each.

tables:
  # from     who sends it. With `either`, both may, and this one is assumed until the traffic shows otherwise
  # service  where it is posted; none if it only ever comes as an HTTP answer
  # reply    the message that answers it
  # isReply  it answers another message, and is itself only acknowledged
  messages:
    oadrQueryRegistration: {from: VEN, service: EiRegisterParty, reply: oadrCreatedPartyRegistration}
    oadrCreatePartyRegistration: {from: VEN, service: EiRegisterParty, reply: oadrCreatedPartyRegistration}
    oadrCreatedPartyRegistration: {from: VTN, isReply: true}
    oadrCancelPartyRegistration: {from: VEN, either: true, service: EiRegisterParty, reply: oadrCanceledPartyRegistration}
    oadrCanceledPartyRegistration: {from: VTN, either: true, service: EiRegisterParty, isReply: true}
    oadrRequestReregistration: {from: VTN, service: EiRegisterParty, reply: oadrResponse}
    oadrRequestEvent: {from: VEN, service: EiEvent, reply: oadrDistributeEvent}
    oadrDistributeEvent: {from: VTN, service: EiEvent}
    oadrCreatedEvent: {from: VEN, service: EiEvent, reply: oadrResponse}
    oadrRegisterReport: {from: VEN, either: true, service: EiReport, reply: oadrRegisteredReport}
    oadrRegisteredReport: {from: VTN, either: true, service: EiReport, isReply: true}
    oadrCreateReport: {from: VTN, either: true, service: EiReport, reply: oadrCreatedReport}
    oadrCreatedReport: {from: VEN, either: true, service: EiReport, isReply: true}
    oadrUpdateReport: {from: VEN, either: true, service: EiReport, reply: oadrUpdatedReport}
    oadrUpdatedReport: {from: VTN, either: true, service: EiReport, isReply: true}
    oadrCancelReport: {from: VTN, either: true, service: EiReport, reply: oadrCanceledReport}
    oadrCanceledReport: {from: VEN, either: true, service: EiReport, isReply: true}
    oadrCreateOpt: {from: VEN, service: EiOpt, reply: oadrCreatedOpt}
    oadrCreatedOpt: {from: VTN, isReply: true}
    oadrCancelOpt: {from: VEN, service: EiOpt, reply: oadrCanceledOpt}
    oadrCanceledOpt: {from: VTN, isReply: true}
    oadrPoll: {from: VEN, service: OadrPoll}
    oadrResponse: {from: VTN, either: true, isReply: true}

  # What a poll may bring (section 8.6).
  polledMessages: [oadrResponse, oadrDistributeEvent, oadrRegisterReport, oadrCreateReport, oadrUpdateReport,
    oadrCancelReport, oadrCancelPartyRegistration, oadrRequestReregistration]

let:
  isFile: exchange.kind == 'document'
  isPost: request.method == 'POST'

  # A status that gridtap injected is not the server's.
  serverAnswered: exchange.answered && (exchange.injected == null || exchange.injected.startsWith('delay'))
  isStatusOk: "!isFile && serverAnswered && response.status == 200"

  requestMessage: "isPost && request.readable ? messageIn(request.body) : null"
  responseMessage: "(isFile || isStatusOk) && response.readable ? messageIn(response.body) : null"

  # The payload in the request, and the one in the answer or the file. Each is null if there is none.
  sent: "requestMessage == null ? null : payloadOf(requestMessage, request, clientRole)"
  returned: "responseMessage == null ? null : payloadOf(responseMessage, response, serverRole)"
  payloads: "[sent, returned].filter(payload, payload != null)"

  # The HTTP messages whose headers speak for a payload.
  carriers: "(isPost ? [{'message': request, 'party': 'client', 'role': clientRole}] : []) + (returned != null ? [returned] : [])"

  isRequestValid: request.body.valid(modelOf(request.body))
  isRequestAccepted: isStatusOk && response.readable && !returned.refuses

  # A pushed event is answered by the HTTP status alone, and so is the VEN's oadrResponse.
  needsNoPayload: sent.kind in ['oadrDistributeEvent', 'oadrResponse']

functions:
  # The message element of a body, with or without the oadrPayload around it.
  messageIn(root):
    let:
      element: "root.is('oadr:oadrPayload') ? root.child('oadr:oadrSignedObject/*') : root"
      isOpenAdr: element.is('oadr:*') || element.is('oadrA:*')
    result: "isOpenAdr && tables.messages[element.name()] != null ? element : null"

  modelOf(root): "root.is('oadrA:*') ? 'profileA' : 'profileB'"

  payloadOf(element, message, role):
    let:
      # Two messages hold their fields one level down.
      fields: element.child('pyld:eiRequestEvent').orValue(element.child('pyld:eiCreatedEvent')).orValue(element)
      code: textAt(fields, 'ei:eiResponse/ei:responseCode')
    result:
      party: message.party
      role: role
      message: message
      element: element
      fields: fields
      kind: element.name()
      traits: tables.messages[element.name()]
      isProfileB: element.is('oadr:*')
      # In any namespace, so that a wrong one is only a fault of structure.
      venID: textAt(fields, '*:venID')
      requestID: textAt(fields, 'pyld:requestID')
      returnedID: textAt(fields, 'ei:eiResponse/pyld:requestID')
      code: code
      refuses: isError(code)

  payloadsOfKind(kind): payloads.filter(payload, payload.kind == kind)
  isError(code): code != null && !code.startsWith('2')
  otherRole(role): "role == 'VEN' ? 'VTN' : 'VEN'"

  # An empty element counts as an absent one (rule 46).
  textAt(parent, path): "parent.child(path).text() == '' ? null : parent.child(path).text()"
  isFilled(element): element != null && (element.text() != '' || element.child('*') != null)
  textsAt(parent, path): parent.children(path).map(element, element.text())

  numberAt(parent, path): double(textAt(parent, path).extract(r'^\+?(.*)$')[0])
  wholeAt(parent, path): int(numberAt(parent, path))
  isTrue(element): element.text() in ['true', '1']
  isFalse(element): element.text() in ['false', '0']

  # A time with no zone is read as UTC, so that it breaks rule 1 and no other.
  timeAt(parent, path): timestamp(textAt(parent, path)).orValue(timestamp([textAt(parent, path), 'Z'].join('')))
  startOf(parent): timeAt(parent, 'xcal:dtstart/xcal:date-time')

  # The schema writes a number of weeks without the P.
  isoDuration(text): "text.matches('^[0-9]+W$') ? 'P' + text : text"
  secondsAt(parent, path): duration(isoDuration(textAt(parent, path)))
  durationOf(parent): isoDuration(textAt(parent, 'xcal:duration/xcal:duration'))
  secondsOf(parent): duration(durationOf(parent))

  # The items of a list of elements whose text repeats that of an earlier one.
  repeats(elements): elements.groupBy(element, element.text()).values().flatMap(alike, alike.slice(1))

checks:
  holds(parent, name):
    - check: isFilled(parent.child(name))
      message: ${parent.name()} has no ${name.split(':').last()}
      at: parent.child(name)
      expected: ${name}
      actual: "${parent.child(name) == null ? 'absent' : 'empty'}"
      continue: true

  lacks(parent, names):
    - each: {name: names, element: parent.children(name)}
      forbid: "true"
      message: ${parent.name()} may not hold ${element.name()}
      at: element
      expected: absent
      actual: present
      continue: true

  distinct(elements):
    - each: {element: repeats(elements)}
      forbid: "true"
      message: ${element.name()} is repeated
      at: element
      expected: a value of its own
      actual: ${element.text()}
      continue: true

  # A refusal with any error code is proper, unless a rule names the code.
  refusedWith(payload, codes, what, ifAccepted):
    - check: payload.refuses
      else: ${ifAccepted}
      message: ${what} was accepted
      at: payload.fields.child('ei:eiResponse/ei:responseCode')
      expected: "${size(codes) == 0 ? 'an error code' : codes.join(' or ')}"
      actual: ${payload.code.orValue('no error code')}
    - if: payload.refuses && size(codes) > 0
      check: int(payload.code) in codes
      else: warn
      message: ${what} was refused with another code than its own
      at: payload.fields.child('ei:eiResponse/ei:responseCode')
      expected: ${codes.join(' or ')}
      actual: ${payload.code}
