# The form of the platform's answers. Real ones leave out elements that the schema demands, so they are not held to it.

rules:
  - id: response.form
    title: The answer is the operation's SOAP response, or a fault
    source: TariffSwitchingScheduleManagement.wsdl; SOAP 1.1, section 6.2
    party: server
    on: [soap]
    given: >-
      !isStatusUnrelated && !(response.status in tables.misdirected) && !(response.status == 400 && lacksHeaders)
    let:
      wanted: "endpoint.name == 'set' ? 'SetScheduleAsyncResponse' : 'SetScheduleResponse'"
    then:
      - check: response.problem == null
        message: the answer is not well-formed XML
        at: response.problemAt
        expected: well-formed XML
        actual: ${response.problem}
      - check: fault != null || reply.is('sch:' + wanted)
        message: the answer is neither the operation's response nor a SOAP fault
        at: reply.orValue(response.body)
        expected: ${wanted} or Fault
        actual: ${answerText}
      - check: "response.status == (fault == null ? 200 : 500)"
        message: the HTTP status does not fit ${reply.name()}
        at: response.status
      - if: reply.is('sch:SetScheduleResponse')
        check: resultWord in ['OK', 'NOT OK', 'NOT FOUND']
        message: Result is not one of the three results
        at: reply.child('sch:Result')
        expected: OK, NOT OK or NOT FOUND
        actual: ${resultWord.orValue('none')}
      - if: resultWord == 'OK'
        check: deviceRefusalIn(description) == 'unexplained'
        message: Result is OK, but the description says that the device refused
        at: reply.child('sch:Result')
        expected: NOT OK
        actual: ${answerText}

  - id: response.fault
    title: A fault's parts agree with each other
    source: SOAP 1.1, section 4.4; common-ws-tariffswitching.xsd, FunctionalFault
    party: server
    on: [soap]
    given: fault != null
    then:
      - check: faultCode != null
        message: faultcode is not one of SOAP's codes, with a prefix for SOAP's namespace
        at: fault.child('*:faultcode')
        expected: Client or Server, in http://schemas.xmlsoap.org/soap/envelope/
        actual: ${fault.child('*:faultcode').text().orValue('none')}
      - if: detail != null
        check: faultCode == 'Server'
        else: warn
        message: a FunctionalFault or TechnicalFault has another faultcode than Server
        at: fault.child('*:faultcode')
        expected: Server
        actual: ${faultCode}
      - check: fault.child('*:faultstring') != null
        message: the fault has no faultstring
        at: fault
        expected: faultstring
        actual: none
      - if: detail.is('com:FunctionalFault')
        check: faultNumber != null
        message: the FunctionalFault's Code is not a number
        at: detail.child('com:Code')
        expected: a whole number
        actual: ${detail.child('com:Code').text().orValue('none')}
      - if: knownFault.message != null
        check: detail.child('com:Message').text() == knownFault.message
        message: Message is not the one that goes with the fault's Code
        at: detail.child('com:Message')

  - id: refusal.malformed
    title: A request that is not well-formed is refused
    source: SOAP 1.1, section 6.2
    party: server
    on: [broken]
    given: exchange.kind == 'http' && request.readable && !isStatusUnrelated
    then:
      - check: response.status >= 400
        message: a request that is not well-formed was not refused
        at: response.status
