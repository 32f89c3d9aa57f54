# Good exchanges between the VEN `barn` and the VTN `grid`. The examples change them with `replace`.
# The first exchange of an example is at 09:00:00 on 20 May 2026, and each later one a second after it.

tables:
  xml:
    namespaces: >-
      xmlns="http://openadr.org/oadr-2.0b/2012/07"
      xmlns:ei="http://docs.oasis-open.org/ns/energyinterop/201110"
      xmlns:p="http://docs.oasis-open.org/ns/energyinterop/201110/payloads"
      xmlns:emix="http://docs.oasis-open.org/ns/emix/2011/06"
      xmlns:pw="http://docs.oasis-open.org/ns/emix/2011/06/power"
      xmlns:si="http://docs.oasis-open.org/ns/emix/2011/06/siscale"
      xmlns:x="urn:ietf:params:xml:ns:icalendar-2.0"
      xmlns:s="urn:ietf:params:xml:ns:icalendar-2.0:stream"
    ven: <ei:venID>barn</ei:venID>
    watts: >-
      <pw:powerReal><pw:itemDescription>RealPower</pw:itemDescription><pw:itemUnits>W</pw:itemUnits><si:siScaleCode>k</si:siScaleCode>
      <pw:powerAttributes><pw:hertz>50</pw:hertz><pw:voltage>230</pw:voltage><pw:ac>true</pw:ac></pw:powerAttributes></pw:powerReal>
    wattHours: >-
      <pw:energyReal><pw:itemDescription>RealEnergy</pw:itemDescription><pw:itemUnits>Wh</pw:itemUnits><si:siScaleCode>k</si:siScaleCode></pw:energyReal>
    price: >-
      <currencyPerKWh><itemDescription>currencyPerKWh</itemDescription><itemUnits>DKK</itemUnits><si:siScaleCode>none</si:siScaleCode></currencyPerKWh>
    registration: >-
      <oadrProfileName>2.0b</oadrProfileName><oadrTransportName>simpleHttp</oadrTransportName><oadrReportOnly>false</oadrReportOnly>
      <oadrXmlSignature>false</oadrXmlSignature><oadrHttpPullModel>true</oadrHttpPullModel>
    profiles: >-
      <ei:vtnID>grid</ei:vtnID><oadrProfiles><oadrProfile><oadrProfileName>2.0b</oadrProfileName>
      <oadrTransports><oadrTransport><oadrTransportName>simpleHttp</oadrTransportName></oadrTransport></oadrTransports></oadrProfile></oadrProfiles>
    pollFrequency: <oadrRequestedOadrPollFreq><x:duration>PT1S</x:duration></oadrRequestedOadrPollFreq>
    schedule: >-
      <x:vavailability><x:components><x:available><x:properties><x:dtstart><x:date-time>2026-05-21T06:00:00Z</x:date-time></x:dtstart>
      <x:duration><x:duration>PT8H</x:duration></x:duration></x:properties></x:available></x:components></x:vavailability>
    point: >-
      <oadrReportDescription><ei:rID>pump</ei:rID><ei:reportType>usage</ei:reportType>UNIT<ei:readingType>Direct Read</ei:readingType>
      <oadrSamplingRate><oadrMinPeriod>PT1M</oadrMinPeriod><oadrMaxPeriod>PT30M</oadrMaxPeriod><oadrOnChange>false</oadrOnChange></oadrSamplingRate></oadrReportDescription>
    status: <oadrPayloadResourceStatus><oadrOnline>true</oadrOnline><oadrManualOverride>false</oadrManualOverride></oadrPayloadResourceStatus>
    signature: >-
      <Signature xmlns="http://www.w3.org/2000/09/xmldsig#"><SignedInfo>
      <CanonicalizationMethod Algorithm="http://www.w3.org/TR/2001/REC-xml-c14n-20010315"/>
      <SignatureMethod Algorithm="http://www.w3.org/2001/04/xmldsig-more#rsa-sha256"/>
      <Reference URI="#body"><DigestMethod Algorithm="http://www.w3.org/2001/04/xmlenc#sha256"/><DigestValue>AAAA</DigestValue></Reference>
      </SignedInfo><SignatureValue>AAAA</SignatureValue><Object><SignatureProperties><SignatureProperty Target="#body">
      <ReplayProtect xmlns="http://openadr.org/oadr-2.0b/2012/07/xmldsig-properties"><timestamp>2026-05-20T09:00:00Z</timestamp><nonce>41</nonce></ReplayProtect>
      </SignatureProperty></SignatureProperties></Object></Signature>

  # The event `peak`, unless an example says otherwise.
  usualEvent:
    {id: peak, number: 0, status: far, created: "08:59:00", start: "12:00:00", length: PT1H, priority: 0, required: always,
     name: SIMPLE, type: level, unit: "", values: [1, 2], current: "", random: "", more: ""}

functions:
  tag(name, parts): "['<', name, '>', parts.join(''), '</', name, '>'].join('')"
  dtstart(time): tag('x:dtstart', tag('x:date-time', '2026-05-20T' + time + 'Z'))
  length(text): tag('x:duration', tag('x:duration', text))
  float(value): tag('ei:payloadFloat', tag('ei:value', value))
  requestId(id): tag('p:requestID', id)
  result(code, id): tag('ei:eiResponse', [tag('ei:responseCode', code), requestId(id)])

  message(kind, parts): {kind: kind, inside: "parts.join('')"}
  document(content): >-
    ['<oadrPayload ', tables.xml.namespaces, '><oadrSignedObject><', content.kind, ' ei:schemaVersion="2.0b">', content.inside,
     '</', content.kind, '></oadrSignedObject></oadrPayload>'].join('')
  documentA(content): >-
    ['<', content.kind, ' ', tables.xml.namespaces.replace('2.0b', '2.0a'), '>', content.inside, '</', content.kind, '>'].join('')

  post(url, body, answer):
    request: {method: "'POST'", url: url, headers: {content-type: "'application/xml'"}, body: body}
    response: {status: "200", headers: {content-type: "'application/xml'"}, body: answer}
  call(base, ask, answer): >-
    post(base + '/OpenADR2/Simple/2.0b/' + tables.messages[ask.kind].service, document(ask), answer == null ? '' : document(answer))
  toVtn(ask, answer): call('https://grid.example', ask, answer)
  toVen(ask, answer): call('https://barn.example/dr', ask, answer)
  toVtnA(ask, answer): post('https://grid.example/OpenADR2/Simple/EiEvent', documentA(ask), documentA(answer))
  at(time, call): "call.merge({'time': '2026-05-20T' + time + 'Z'})"

  done(code): message('oadrResponse', [result(code, ''), tables.xml.ven])
  polled(content): toVtn(message('oadrPoll', tables.xml.ven), content)
  replied(content): toVtn(content, done(200))

  signalInterval(index, value): tag('ei:interval', [length('PT30M'), tag('x:uid', tag('x:text', index)), tag('ei:signalPayload', float(value))])
  signalIntervals(values): tag('s:intervals', range(size(values)).map(index, signalInterval(index, values[index])))
  signal(id, event): >-
    tag('ei:eiEventSignal', [signalIntervals(event.values), tag('ei:signalName', event.name), tag('ei:signalType', event.type),
      tag('ei:signalID', id), event.unit, event.current == '' ? '' : tag('ei:currentValue', float(event.current))])
  event(changes):
    let:
      own: tables.usualEvent.merge(changes)
      identity: "[tag('ei:eventID', own.id), tag('ei:modificationNumber', own.number), tag('ei:priority', own.priority)]"
      state: "[tag('ei:createdDateTime', '2026-05-20T' + own.created + 'Z'), tag('ei:eventStatus', own.status)]"
      descriptor: tag('ei:eventDescriptor', identity + [tag('ei:eiMarketContext', tag('emix:marketContext', 'urn:grid:peak'))] + state)
      tolerance: "own.random == '' ? '' : tag('x:tolerance', tag('x:tolerate', tag('x:startafter', own.random)))"
      properties: tag('x:properties', [dtstart(own.start), length(own.length), tolerance, tag('ei:x-eiNotification', tag('x:duration', 'PT2H'))])
      parts: "[descriptor, tag('ei:eiActivePeriod', [properties, '<x:components/>']), tag('ei:eiEventSignals', [signal('one', own), own.more])]"
    result: tag('oadrEvent', [tag('ei:eiEvent', parts + [tag('ei:eiTarget', tables.xml.ven)]), tag('oadrResponseRequired', own.required)])
  pushedList(list): message('oadrDistributeEvent', [requestId('list'), '<ei:vtnID>grid</ei:vtnID>'] + list.map(changes, event(changes)))
  pulledList(list): message('oadrDistributeEvent', [result(200, ''), pushedList(list).inside])
  # A poll that brings these events, each given as its changes to the usual one.
  listed(list): polled(pulledList(list))
  askForEvents(): message('oadrRequestEvent', tag('p:eiRequestEvent', [requestId(''), tables.xml.ven]))

  version(id, number): tag('ei:qualifiedEventID', [tag('ei:eventID', id), tag('ei:modificationNumber', number)])
  answerTo(id, number, code, optType):
    let:
      answer: tag('ei:eventResponse', [tag('ei:responseCode', code), requestId('list'), version(id, number), tag('ei:optType', optType)])
    result: message('oadrCreatedEvent', tag('p:eiCreatedEvent', [result(200, ''), tag('ei:eventResponses', answer), tables.xml.ven]))
  optIn(number): replied(answerTo('peak', number, 200, 'optIn'))

  createOpt(id, schedule, version): >-
    message('oadrCreateOpt', [tag('ei:optID', id), '<ei:optType>optOut</ei:optType><ei:optReason>mustRun</ei:optReason>', tables.xml.ven, schedule,
      '<ei:createdDateTime>2026-05-20T09:00:00Z</ei:createdDateTime>', requestId('q'), version, '<ei:eiTarget/>'])
  opted(id, schedule, version): toVtn(createOpt(id, schedule, version), message('oadrCreatedOpt', [result(200, 'q'), tag('ei:optID', id)]))
  optCancelled(id, code): >-
    toVtn(message('oadrCancelOpt', [requestId('q'), tag('ei:optID', id), tables.xml.ven]), message('oadrCanceledOpt', result(code, 'q')))

  report(parts, id, name): >-
    tag('oadrReport', parts + [tag('ei:reportRequestID', id), '<ei:reportSpecifierID>meter</ei:reportSpecifierID>',
      tag('ei:reportName', name), '<ei:createdDateTime>2026-05-20T09:00:00Z</ei:createdDateTime>'])
  metadata(name, unit): >-
    message('oadrRegisterReport', [requestId('q'), report([length('P1D'), tables.xml.point.replace('UNIT', unit)], 0, 'METADATA_' + name), tables.xml.ven])
  offered(name, unit): toVtn(metadata(name, unit), message('oadrRegisteredReport', result(200, 'q')))
  reportRequest(id, granularity, period, span):
    let:
      timing: "[tag('x:granularity', tag('x:duration', granularity)), tag('ei:reportBackDuration', tag('x:duration', period))]"
      interval: "span == '' ? '' : tag('ei:reportInterval', tag('x:properties', [dtstart('08:00:00'), length(span)]))"
      point: "'<ei:specifierPayload><ei:rID>pump</ei:rID><ei:readingType>x-notApplicable</ei:readingType></ei:specifierPayload>'"
      specifier: tag('ei:reportSpecifier', ['<ei:reportSpecifierID>meter</ei:reportSpecifierID>'] + timing + [interval, point])
    result: tag('oadrReportRequest', [tag('ei:reportRequestID', id), specifier])
  askForReport(id, granularity, period, span): >-
    message('oadrCreateReport', [requestId('ask'), reportRequest(id, granularity, period, span), tables.xml.ven])
  pending(kind, code, ids): >-
    message(kind, [result(code, 'ask'), tag('oadrPendingReports', ids.map(id, tag('ei:reportRequestID', id))), tables.xml.ven])
  cancelReport(id, wantsFinal): >-
    message('oadrCancelReport', [requestId('ask'), tag('ei:reportRequestID', id), tag('p:reportToFollow', wantsFinal), tables.xml.ven])
  reading(timing, value): tag('ei:interval', [timing, tag('oadrReportPayload', ['<ei:rID>pump</ei:rID>', value])])
  reported(name, intervals): >-
    toVtn(message('oadrUpdateReport', [requestId('q'), report([dtstart('08:50:00'), tag('s:intervals', intervals)], 'r1', name), tables.xml.ven]),
      message('oadrUpdatedReport', result(200, 'q')))

  secured(call, client, presented):
    let:
      server: {key_type: "'EC'", key_bits: "256", not_after: "1900000000", thumbprint: "'grid'"}
      own: "{'key_type': 'RSA', 'key_bits': 2048, 'not_after': 1900000000, 'thumbprint': 'barn'}.merge(client)"
      hello: {offered_versions: "['1.2']", offered_ciphers: "['TLS_RSA_WITH_AES_128_CBC_SHA256']", certificate_requested: "true", peer_certificates: "[own]"}
    result:
      request: "call.request.merge({'tls': hello})"
      response: "call.response.merge({'tls': {'certificate_requested': true, 'peer_certificates': [server], 'presented': own.merge(presented)}})"

  query(): toVtn(message('oadrQueryRegistration', requestId('q')), message('oadrCreatedPartyRegistration', [result(200, 'q'), tables.xml.profiles]))
  registered(ids): >-
    toVtn(message('oadrCreatePartyRegistration', [requestId('q'), ids, tables.xml.registration]),
      message('oadrCreatedPartyRegistration',
        [result(200, 'q'), tag('ei:registrationID', 'reg'), tables.xml.ven, tables.xml.profiles, tables.xml.pollFrequency]))
  unregistered(id, code): >-
    toVtn(message('oadrCancelPartyRegistration', [requestId('q'), tag('ei:registrationID', id), tables.xml.ven]),
      message('oadrCanceledPartyRegistration', result(code, 'q')))

samples:
  poll: ${polled(done(200))}
  securePoll: ${secured(polled(done(200)), {}, {})}
  query: ${query()}
  register: ${registered('')}
  registerForPush:
    like: register
    replace:
      "<oadrHttpPullModel>true": "<oadrHttpPullModel>false"
      "<oadrReportOnly>": "<oadrTransportAddress>https://barn.example/dr/</oadrTransportAddress><oadrReportOnly>"
  renew: ${registered(tag('ei:registrationID', 'reg') + tables.xml.ven)}
  unregister: ${unregistered('reg', 200)}

  requestEvents: ${toVtn(askForEvents(), pulledList([]))}
  event: ${listed([{}])}
  pushedEvent: ${toVen(pushedList([{}]), null)}
  answer: ${optIn(0)}
  eventA: "${toVtnA(askForEvents(), pulledList([{'current': 0}]))}"
  answerA: ${toVtnA(answerTo('peak', 0, 200, 'optIn'), message('oadrResponse', result(200, '')))}

  schedule: ${opted('night', tables.xml.schedule, '')}
  eventOpt: ${opted('busy', '', version('peak', 0))}

  metadata: ${offered('TELEMETRY_USAGE', tables.xml.watts)}
  historyMetadata: ${offered('HISTORY_USAGE', tables.xml.wattHours)}
  vtnMetadata: ${polled(message('oadrRegisterReport', requestId('ask')))}
  askPeriodic: ${polled(askForReport('r1', 'PT5M', 'PT10M', 'PT0S'))}
  askHistory: ${polled(askForReport('r1', 'PT0S', 'PT0S', 'PT6H'))}
  acceptRequest: ${replied(pending('oadrCreatedReport', 200, ['r1']))}
  data: ${reported('TELEMETRY_USAGE', [reading(dtstart('08:50:00'), float(3.5)), reading(dtstart('08:55:00'), float(4))])}
  cancelReport: ${polled(cancelReport('r1', false))}
  confirmCancellation: ${replied(pending('oadrCanceledReport', 200, []))}
