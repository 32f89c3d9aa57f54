# The parts of a SOAP request, and what is wrong with it.

tables:
  requiredHeaders: [OrganisationIdentification, UserName, ApplicationName]

let:
  # A message that was saved as a file stands in the response.
  soapMessage: "exchange.kind == 'document' ? response : request"
  operation: soapMessage.body.child('*:Body/*')
  device: operation.child('sch:DeviceIdentification').text()
  schedules: operation.children('sch:Schedules')
  times: operation.children('sch:Schedules/sch:Time')
  absoluteDays: schedules.filter(entry, entry.child('sch:WeekDay').text() == 'ABSOLUTEDAY')
  page: operation.child('sch:Page')
  polledId: nonEmpty(operation.child('sch:AsyncRequest/com:CorrelationUid').text())

  isSoap11: soapMessage.body.is('soap:Envelope') && operation.parent().is('soap:Body')
  missingHeaders: tables.requiredHeaders.filter(name, size(header(name).text()) == 0)
  lacksHeaders: "!isSoap11 || size(missingHeaders) > 0"
  priority: header('MessagePriority')
  hasBadPriority: size(priority.text()) > 0 && !(integerOf(priority) >= 0 && integerOf(priority) <= 9)
  # The schema limits the headers, but the platform checks only the body against it. To refuse them is proper too.
  oddHeaders: >-
    ['OrganisationIdentification', 'ApplicationName'].filter(name, !header(name).valid('soap.Identification'))
    + (size(header('UserName').text()) > 320 ? ['UserName'] : [])
  hasOddHeader: size(oddHeaders) > 0 || hasBadPriority

  # With --literal, row 6 also covers an empty Time.
  lacksTime: >-
    schedules.exists(entry, entry.child('sch:Time') == null)
    || times.exists(time, isNil(time) || literal && time.text() == '')
  nonIsoTimes: times.map(time, time.text()).filter(time, time != '' && !isIsoTime(time))
  hasBadDay: absoluteDays.exists(entry, entry.child('sch:StartDay') == null || endsBeforeStart(entry))

  totalPages: integerOf(page.child('com:TotalPages'))
  currentPage: integerOf(page.child('com:CurrentPage'))
  pageCounts: "[page.child('com:TotalPages'), page.child('com:PageSize')]"
  isPageOutOfRange: totalPages >= 1 && (currentPage < 0 || currentPage >= totalPages)

  # Why the platform must refuse the request, as keys of `tables.refusals`.
  reasonsToRefuse:
    let:
      reasons:
        - "lacksHeaders ? 'header' : null"
        - "lacksTime ? 'time' : null"
        - "operation.complaints('soap').exists(complaint, !complaint.message.matches(r'\\bTime\\b') || !lacksTime) ? 'schema' : null"
        - "hasBadDay ? 'day' : null"
        - "isPageOutOfRange ? 'page' : null"
        - "pageCounts.exists(count, integerOf(count) < 1) ? 'pageCount' : null"
        - facts.device_status[device]
    result: reasons.filter(reason, tables.refusals[reason] != null)

functions:
  # The platform looks at a header's local name only.
  header(name): soapMessage.body.child('*:Header/*:' + name)
  endsBeforeStart(entry):
    let:
      start: entry.child('sch:StartDay')
      end: entry.child('sch:EndDay')
    result: start.valid('soap.Day') && end.valid('soap.Day') && compactDay(start) > compactDay(end)
  # The platform reads a local time, and cannot read one with a zone.
  isIsoTime(text): >-
    text.matches(r'^([01]\d|2[0-3]):[0-5]\d(:[0-5]\d([.,]\d+)?)?$')
  # The decision table writes hhmmss.
  isTableTime(text): text.matches(r'^([01]\d|2[0-3])[0-5]\d[0-5]\d$')

  # An element's value. A compact day is yyyymmdd.
  compactDay(element): element.text().substring(0, 10).replace('-', '')
  integerOf(element): int(element.text().extract(r'^\+?(-?\d+)$')[0])
  booleanOf(element):
    first:
      - {when: "element.text() in ['true', '1']", then: "true"}
      - {when: "element.text() in ['false', '0']", then: "false"}
  isNil(element): element.attr('xsi:nil') in ['true', '1']
  nonEmpty(text): "size(text) > 0 ? text : null"
