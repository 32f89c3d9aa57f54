# Which request an OSLP frame belongs to. A frame has no correlation id, so this goes by device,
# content and time.
#
# A frame is `sure` when it repeats a queued request's schedule. Otherwise it is put down to the
# likeliest request, as a guess. A quick device answers before the platform does, so a frame can be
# recorded before its own request; that request then takes it over from `strays`.

tables:
  link:
    # Queued requests whose message has not come, and for how many seconds past its due time.
    waiting: 100
    patience: 86400
    # Other requests and frames, and for how many seconds.
    others: 20
    window: 60

memory:
  devices: {per: ["'link'"]}
  # Two lists, under the keys `requests` and `strays`.
  link: {per: ["'link'"]}
  # Requests that a frame fitted equally well.
  contested: {per: ["'link'"]}

remember:
  - in: devices
    on: [registration]
    key: request.body.deviceUid
    value: request.body.registerDeviceRequest.deviceIdentification

  - in: link
    on: [set]
    given: watched && exchange.answered && !isComplete(earlyFrames.filter(frame, frame.sure))
    key: "'requests'"
    value: >-
      (waitingRequests + (mayBeSent ? [thisRequest] : [])).slice(0, tables.link.waiting)
      + latest(openRequests.filter(open, open.state != 'waiting') + (mayBeSent ? [] : [thisRequest]))
  - in: link
    on: [set]
    given: exchange.answered && size(earlyFrames) > 0
    key: "'strays'"
    value: >-
      strays.flatMap(stray, cel.bind(taken, earlyFrames.find(frame, frame.exchange == stray.exchange),
        taken == null ? [stray] : taken.sure ? [] : [stray.merge({'guess': exchange.id})]))

  # A message that did not succeed may be sent again, until the result is out.
  - in: link
    on: [device-schedule]
    given: thisFrame.sure
    key: "'requests'"
    value: >-
      openRequests.flatMap(open, open.request != frameOwner.request ? [open]
        : isComplete([thisFrame]) ? []
        : [open.merge({'state': frameStatus == 'OK' ? 'waiting' : 'tried', 'next': thisFrame.page + 1})])
  - in: link
    on: [device-schedule]
    given: "!thisFrame.sure"
    key: "'strays'"
    value: latest(strays + [thisFrame])
  - in: contested
    on: [device-schedule]
    given: size(rivals) > 1
    each: {rival: rivals}
    key: rival.request
    value: true

  - in: link
    on: [poll]
    given: "'oslp' in taps && exchange.answered && isFinal"
    key: "'requests'"
    value: >-
      openRequests.map(open, open.correlation != polled ? open
        : open.merge({'state': 'reported', 'until': exchange.time + exchange.tookMs.orValue(0) / 1000.0}))

let:
  watched: >-
    'oslp' in taps && exchange.time != null && (size(facts.routed_devices) == 0 || device in facts.routed_devices)
  openRequests: memory.link['requests'].filter(open, exchange.time < open.until + tables.link.window)
  waitingRequests: openRequests.filter(open, open.state == 'waiting')
  strays: memory.link['strays'].filter(stray, exchange.time < stray.time + tables.link.window)

  # A SOAP request.
  mayBeSent: answer in ['queued', 'unread']
  askedEntries: >-
    schedules.slice(0, 50).map(entry, {
      'weekday': entry.child('sch:WeekDay').text(),
      'startDay': day(entry.child('sch:StartDay')),
      'endDay': day(entry.child('sch:EndDay')),
      'time': clock(entry.child('sch:Time').text()),
      'relays': entry.children('sch:TariffValue').map(value, whole(value.child('sch:Index')).orValue(0)),
      'high': entry.children('sch:TariffValue').map(value, flag(value.child('sch:High'))),
      'index': whole(entry.child('sch:Index')),
      'isEnabled': flag(entry.child('sch:IsEnabled')),
      'minimumLightsOn': whole(entry.child('sch:minimumLightsOn'))})
  thisRequest: "requestFacts.merge({'next': size(earlyFrames) + 1})"
  requestFacts:
    request: exchange.id
    correlation: correlation
    device: device
    content: content(askedEntries)
    state: "mayBeSent ? 'waiting' : 'refused'"
    time: exchange.time
    until: >-
      !mayBeSent ? exchange.time + tables.link.window
      : cel.bind(due, operation.child('sch:scheduled_time').text().orValue(''),
          max([exchange.time, timestamp(due).orValue(timestamp(due + 'Z')).orValue(0)])) + tables.link.patience
  earlyFrames: >-
    !watched ? [] : cel.bind(during, strays.filter(stray, mayFollow(stray, requestFacts)),
      (during.filter(stray, repeats(stray, requestFacts)).map(stray, stray.merge({'sure': mayBeSent}))
        + during.filter(stray, mayBeSent || stray.device != null))
      .groupBy(frame, frame.page).values().map(same, same.first()))

  # A frame.
  frameDevice: >-
    memory.devices[request.body.deviceUid].orValue(
      facts.device_uid.keys().find(name, facts.device_uid[name] == request.body.deviceUid))
  frameEntries: >-
    order.schedules.slice(0, 50).map(entry, {
      'weekday': entry.weekday,
      'startDay': nonEmpty(entry.startDay),
      'endDay': nonEmpty(entry.endDay),
      'time': nonEmpty(entry.time),
      'relays': entry.value.map(value, value.index.orValue(0)),
      'high': entry.value.map(value, !value.on),
      'index': entry.index,
      'isEnabled': entry.isEnabled,
      'minimumLightsOn': entry.minimumLightsOn})
  frameFacts:
    exchange: exchange.id
    time: exchange.time
    device: frameDevice
    entries: frameEntries
    content: content(frameEntries)
    page: order.pageInfo.currentPage.orValue(1)
    pages: order.pageInfo.totalPages.orValue(1)
    pageSize: order.pageInfo.pageSize.orValue(0)
    status: frameStatus
    doubtful: isAnswerDoubtful
  candidates: openRequests.filter(open, mayFollow(frameFacts, open))
  repeated: candidates.filter(open, repeats(frameFacts, open))
  rivals: repeated.filter(open, open.state == 'waiting' && open.next == frameFacts.page)
  sureOwner: rivals.first().orValue(repeated.filter(open, open.state != 'refused').last())
  frameOwner: >-
    [sureOwner,
     repeated.last(),
     candidates.find(open, open.state in ['waiting', 'reported']),
     frameDevice == null ? null : candidates.last()
    ].find(open, open != null)
  thisFrame: >-
    frameFacts.merge({'sure': sureOwner != null, 'guess': sureOwner == null ? frameOwner.request : null})

functions:
  mayFollow(frame, open): >-
    frame.time >= open.time && frame.time <= open.until && (frame.device == null || frame.device == open.device)
  repeats(frame, open): >-
    frame.pages > 1 ? open.content.contains(frame.content) : open.content == frame.content
  # Without the tariff itself, which a reversed relay turns round.
  content(entries): >-
    entries.map(entry, toJson([entry.weekday, entry.startDay, entry.endDay, entry.time, entry.relays])).join('')
  isComplete(frames): frames.exists(frame, frame.page >= frame.pages && frame.status == 'OK')
  latest(items): items.slice(max([0, size(items) - tables.link.others]))
  clock(text): >-
    cel.bind(parts, text.extract(r'^(\d\d):(\d\d)(?::(\d\d))?'),
      parts == null ? nonEmpty(text) : parts[0] + parts[1] + parts[2].orValue('00'))
