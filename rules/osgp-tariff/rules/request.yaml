# What the client must send.

rules:
  - id: request.well-formed
    title: The request is well-formed XML
    source: XML 1.0, section 2.1
    party: >-
      ${exchange.kind != 'document' || endpoint.name == 'file' || soapMessage.start.matches(r'SetSchedule(Async)?Request') ? 'client' : 'server'}
    on: [soap, file, broken]
    then:
      - check: soapMessage.problem == null
        message: the message is not well-formed XML
        at: soapMessage.problemAt
        expected: well-formed XML
        actual: ${soapMessage.problem}

  - id: request.headers
    title: The SOAP 1.1 header names the organisation, user and application
    source: TariffSwitchingScheduleManagement.wsdl, soap:header
    party: client
    on: [soap, file]
    then:
      - check: isSoap11
        continue: true
        message: the envelope is not one of SOAP 1.1
        at: soapMessage.body
        expected: http://schemas.xmlsoap.org/soap/envelope/
        actual: ${soapMessage.body.namespace()}
      - if: isSoap11
        each: {name: tables.requiredHeaders}
        forbid: name in missingHeaders
        continue: true
        message: the header ${name} is missing or empty
        at: header(name).orValue(soapMessage.body)
        expected: ${name}
        actual: none
      - each: {name: oddHeaders}
        check: name in missingHeaders
        else: warn
        message: the header ${name} does not fit the schema
        at: header(name)
        expected: "${name == 'UserName' ? 'at most 320 characters' : '1 to 40 characters with no space'}"
        actual: ${header(name).rawText()}
      - forbid: hasBadPriority
        message: MessagePriority is out of range
        at: priority
        expected: 0 to 9
        actual: ${priority.text()}

  - id: request.organisation
    title: The client's certificate is the named organisation's
    source: the platform's certificate check
    party: client
    on: [soap]
    let: {organisation: "header('OrganisationIdentification')"}
    given: size(request.tls.peer_certificates) > 0 && size(organisation.text()) > 0
    then:
      - check: organisation.text() == request.tls.peer_certificates[0].common_name
        message: OrganisationIdentification is not the common name of the client's certificate
        at: organisation
        expected: ${request.tls.peer_certificates[0].common_name}
        actual: ${organisation.text()}

  - id: request.schema
    title: The request fits the schema
    source: schedulemanagement-ws-tariffswitching.xsd; decision table, row 6
    party: client
    on: [soap, file]
    then:
      - {schema: soap, of: operation}

  - id: request.time
    title: Each time is written as hh:mm:ss
    source: decision table, parameter time
    erratum: >-
      The table writes hhmmss, which is the form for the device. The platform reads an ISO time, and
      also accepts an empty one, which row 6 seems to refuse.
    party: client
    on: [schedule]
    given: size(times) > 0
    then:
      - each: {time: times}
        check: "isIsoTime(time.text()) || (literal ? isTableTime(time.text()) : time.text() == '')"
        else: "${isTableTime(time.text()) ? 'warn' : 'fail'}"
        message: the time is not one that the platform can read
        at: time
        expected: hh:mm:ss, with no zone
        actual: ${time.text()}

  - id: request.absolute-day
    title: An ABSOLUTEDAY entry has a start day, no later than its end day
    source: the platform's schedule validation
    party: client
    on: [schedule]
    each: {entry: absoluteDays}
    let: {start: "entry.child('sch:StartDay')"}
    then:
      - check: start != null
        message: an ABSOLUTEDAY entry has no StartDay
        at: entry
        expected: StartDay
        actual: none
      - forbid: endsBeforeStart(entry)
        message: StartDay is later than EndDay
        at: start
        expected: ${entry.child('sch:EndDay').text()} or earlier
        actual: ${start.text()}

  - id: request.page
    title: The current page, counted from 0, is one of the pages
    source: decision table, rows 11 and 12
    party: client
    on: [schedule]
    given: page != null
    then:
      - each: {count: pageCounts}
        forbid: integerOf(count) < 1
        continue: true
        message: ${count.name()} is too small
        at: count
        expected: at least 1
        actual: ${count.text()}
      - forbid: isPageOutOfRange
        message: CurrentPage is out of range, since pages count from 0
        at: page.child('com:CurrentPage')
        expected: 0 to ${totalPages - 1}
        actual: ${page.child('com:CurrentPage').text()}

  - id: poll.device
    title: A poll names the device that its correlation id was given for
    source: common-ws-tariffswitching.xsd, AsyncRequest
    conversation: schedule
    party: client
    role: Client
    each: {poll: polls}
    given: poll.device != null
    about: poll
    then:
      - check: poll.device in [requestStep.device, requestStep.queuedFor]
        message: the poll names another device than the request did
        at: poll.devicePlace
        expected: ${requestStep.device}
        actual: ${poll.device}
