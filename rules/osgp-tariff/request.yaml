# What the client must send.

rules:
  - id: request.well-formed
    title: The request is well-formed XML
    source: XML 1.0, section 2.1
    party: >-
      ${exchange.kind != 'document' || sent.start.matches(r'SetSchedule(Async)?Request') ? 'client' : 'server'}
    on: [soap, file, broken]
    then:
      - check: sent.problem == null
        message: the message is ${sent.problem}
        at: sent.problemAt
        expected: well-formed XML
        actual: a malformed document

  - id: request.headers
    title: The SOAP 1.1 header names the organisation, user and application
    source: TariffSwitchingScheduleManagement.wsdl, soap:header
    party: client
    on: [soap, file]
    let: {flaws: headerFlaws + priorityFlaws}
    then: &no-flaws
      - each: {found: flaws}
        check: "false"
        message: ${found.message}
        at: found.at
        expected: ${found.expected}
        actual: ${found.actual}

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
    let: {flaws: schemaFlaws}
    then: *no-flaws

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
        expected: hh:mm:ss
        actual: ${time.text()}

  - id: request.absolute-day
    title: An ABSOLUTEDAY entry has a start day, no later than its end day
    source: the platform's schedule validation
    party: client
    on: [schedule]
    given: size(absoluteDays) > 0
    let: {flaws: dayFlaws}
    then: *no-flaws

  - id: request.page
    title: The current page, counted from 0, is one of the pages
    source: decision table, rows 11 and 12
    party: client
    on: [schedule]
    given: page != null
    let: {flaws: pageFlaws}
    then: *no-flaws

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
      - check: poll.device in [asked.device, asked.queuedFor]
        message: the poll names another device than the request did
        at: poll.deviceAt
        expected: ${asked.device}
        actual: ${poll.device}

let:
  device: operation.child('sch:DeviceIdentification').text()
  schedules: operation.children('sch:Schedules')
  times: operation.children('sch:Schedules/sch:Time')
  absoluteDays: schedules.filter(entry, entry.child('sch:WeekDay').text() == 'ABSOLUTEDAY')
  page: operation.child('sch:Page')

  headerFlaws: >-
    !sent.body.is('soap:Envelope') || !operation.parent().is('soap:Body')
    ? flaw(sent.body, 'the envelope is not one of SOAP 1.1',
        'http://schemas.xmlsoap.org/soap/envelope/', sent.body.namespace())
    : ['OrganisationIdentification', 'UserName', 'ApplicationName'].flatMap(name,
        size(header(name).text()) > 0 ? []
        : flaw(header(name).orValue(sent.body), 'the header ' + name + ' is missing or empty', name, 'none'))
  priorityFlaws: >-
    cel.bind(priority, header('MessagePriority'),
      size(priority.text()) == 0 || whole(priority) >= 0 && whole(priority) <= 9 ? []
      : flaw(priority, 'MessagePriority is out of range', '0 to 9', priority.text()))
  # The schema limits these, but the platform checks only the body against it. To refuse them is proper too.
  hasOddHeader: >-
    ['OrganisationIdentification', 'ApplicationName'].exists(name, !fits(header(name), 'identification'))
    || size(header('UserName').text()) > 320 || size(priorityFlaws) > 0
  dayFlaws: >-
    absoluteDays.flatMap(entry,
      cel.bind(start, entry.child('sch:StartDay'), cel.bind(end, entry.child('sch:EndDay'),
        start == null ? flaw(entry, 'an ABSOLUTEDAY entry has no StartDay', 'StartDay', 'none')
        : fits(start, 'date') && fits(end, 'date') && day(start) > day(end)
          ? flaw(start, 'StartDay is later than EndDay', end.text() + ' or earlier', start.text())
        : [])))
  pageFlaws: >-
    cel.bind(total, page.child('com:TotalPages'), cel.bind(current, page.child('com:CurrentPage'),
      [total, page.child('com:PageSize')].flatMap(count,
        whole(count) < 1 ? flaw(count, count.name() + ' is too small', 'at least 1', count.text()) : [])
      + (whole(total) >= 1 && (whole(current) < 0 || whole(current) >= whole(total))
         ? flaw(current, 'CurrentPage counts from 0 and is out of range',
             '0 to ' + string(whole(total) - 1), current.text())
         : [])))

functions:
  # A list of one, so that `flatMap` can gather them.
  flaw(at, message, expected, actual): >-
    [{'at': at, 'message': message, 'expected': expected, 'actual': actual}]
  # The platform looks at a header's local name only.
  header(name): sent.body.child('*:Header/*:' + name)
  isIsoTime(text): >-
    text.matches(r'^([01]\d|2[0-3]):[0-5]\d(:[0-5]\d([.,]\d+)?)?(Z|[+-]\d\d(:?\d\d)?)?$')
  isTableTime(text): text.matches(r'^([01]\d|2[0-3])[0-5]\d[0-5]\d$')
  day(element): element.text().substring(0, 10).replace('-', '')
