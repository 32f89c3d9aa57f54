# Builds the exchanges of the examples. An entry is a map of day, start, time (hh:mm:ss) and high.

tables:
  service: https://gxf.polder-grid.example/osgp-adapter-ws-tariffswitching/tariffSwitching/scheduleManagementService/
  schemas: http://www.opensmartgridplatform.org/schemas
  monday: [{day: MONDAY, time: "18:00:00", high: true}]
  weekend: [{day: WEEKEND, time: "08:00:00", high: true}]
  dayNumbers: {MONDAY: 1, WEEKDAY: 8, WEEKEND: 9, ABSOLUTEDAY: 10}
  statusNumbers: {OK: 0, FAILURE: 1, REJECTED: 2}
  uid: {hex: "000a0b0c0d0e0f1011121314", base64: AAoLDA0ODxAREhMU}
  faults:
    "201": UNKNOWN_DEVICE
    "202": UNREGISTERED_DEVICE
    "207": INACTIVE_DEVICE
    "301": UNAUTHORIZED
    "401": VALIDATION_ERROR
    "402": TARIFF_SCHEDULE_NOT_ALLOWED_FOR_PSLD
    "405": CorrelationUid is unknown.

let:
  # More entries than one frame takes.
  sevenEntries: >-
    range(7).map(hour, {'day': 'WEEKDAY', 'time': '0' + string(hour) + ':30:00', 'high': hour % 2 == 0})

functions:
  # SOAP.
  tag(name, content): "content == null ? '' : '<' + name + '>' + string(content) + '</' + name + '>'"
  envelope(head, body): >-
    '<e:Envelope xmlns:e="http://schemas.xmlsoap.org/soap/envelope/" xmlns:c="' + tables.schemas + '/common/2014/10"'
    + ' xmlns:s="' + tables.schemas + '/tariffswitching/schedulemanagement/2014/10">'
    + tag('e:Header', head) + tag('e:Body', body) + '</e:Envelope>'
  call(body, reaction):
    request:
      method: "'POST'"
      url: tables.service
      body: >-
        envelope(tag('c:OrganisationIdentification', 'polder') + tag('c:UserName', 'operator')
          + tag('c:ApplicationName', 'planner'), body)
    response:
      status: "reaction.startsWith('<e:Fault>') ? 500 : 200"
      body: envelope('', reaction)
  entryXml(entry): >-
    tag('s:Schedules', tag('s:WeekDay', entry.day) + tag('s:StartDay', entry.start) + tag('s:Time', entry.time)
      + tag('s:TariffValue', tag('s:Index', 2) + tag('s:High', entry.high)))
  pageXml(number): >-
    number == null ? '' : tag('s:Page', tag('c:TotalPages', 1) + tag('c:PageSize', 1) + tag('c:CurrentPage', number))
  setRequest(entries, number): >-
    tag('s:SetScheduleRequest', tag('s:DeviceIdentification', 'ssld-7') + entries.map(entry, entryXml(entry)).join('') + pageXml(number))
  ticket(id): tag('c:CorrelationUid', 'polder|||ssld-7|||2026052009000' + string(id)) + tag('c:DeviceId', 'ssld-7')

  ask(entries, reaction): call(setRequest(entries, null), reaction)
  askPage(entries, number, reaction): call(setRequest(entries, number), reaction)
  collect(id, reaction): call(tag('s:SetScheduleAsyncRequest', tag('s:AsyncRequest', ticket(id))), reaction)

  queued(id): tag('s:SetScheduleAsyncResponse', tag('s:AsyncResponse', ticket(id)))
  says(word, text): tag('s:SetScheduleResponse', tag('s:Result', word) + tag('s:Description', text))
  soapFault(blame, text, content): >-
    tag('e:Fault', tag('faultcode', 'e:' + blame) + tag('faultstring', text) + tag('detail', content))
  refusal(number): >-
    number == 'schema' ? soapFault('Client', 'Validation error', null)
    : soapFault('Server', tables.faults[number],
        tag('c:FunctionalFault', tag('c:Code', number) + tag('c:Message', tables.faults[number])))
  reported(status): >-
    status == 'OK' ? says('OK', null) : says('NOT OK', 'Device reports ' + status.lowerAscii())
  reportedByOlder(status):
    let: {text: "'Device reports ' + status.lowerAscii()"}
    result: "status == 'OK' ? says('OK', null) : soapFault('Server', text, tag('c:TechnicalFault', tag('c:Message', text)))"
  older(made): changed(made, tables.schemas, 'http://www.alliander.com/schemas/osgp')
  changed(made, old, new): "made.merge({'replace': {old: new}})"

  # OSLP, in hexadecimal. Every length here is under 128, and so takes one byte.
  byte(number): >-
    [number / 16, number % 16].map(digit, '0123456789abcdef'.substring(digit, digit + 1)).join('')
  field(key, content): "content == '' ? '' : key + byte(size(content) / 2) + content"
  digits(text): text.orValue('').split('').filter(digit, digit.matches(r'\d')).map(digit, '3' + digit).join('')
  frameOf(sequence, payload): "'00'.repeat(129) + byte(sequence) + tables.uid.hex + '00' + byte(size(payload) / 2) + payload"
  onLink(payload, reaction):
    protocol: "'oslp'"
    request: {hex: "frameOf(40, payload)"}
    response: "reaction == null ? null : {'hex': frameOf(41, reaction)}"
  entryHex(entry): >-
    field('0a', '08' + byte(tables.dayNumbers[entry.day]) + field('12', digits(entry.start))
      + '2001' + field('2a', digits(entry.time)) + field('3a', '0a010210' + (entry.high ? '00' : '01')))
  pageHex(number): "number == null ? '' : field('12', '08' + byte(number) + '10051802')"
  sendPage(entries, number, status): >-
    onLink(field('aa01', entries.map(entry, entryHex(entry)).join('') + pageHex(number) + '1802'),
      status == null ? null : 'b2010208' + byte(tables.statusNumbers[status]))
  send(entries, status): sendPage(entries, null, status)
  # The payload names the device ssld-7.
  register(): onLink(field('0a', field('0a', '73736c642d37')), '12020800')
