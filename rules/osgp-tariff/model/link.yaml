# Which request an OSLP frame belongs to. A frame has no correlation id, so this goes by device, content and time.
#
# A frame is `sure` when it repeats a queued request's schedule. Otherwise its `guess` is the likeliest request.
# A quick device answers before the platform does, so a frame can be recorded before its own request. That request
# then takes it over from the unmatched frames.
#
# An open request is `waiting` for its message, `tried` without success, `reported` to a poll, or `refused`.

tables:
  link:
    # How many waiting requests are followed, and for how many seconds past their due time.
    waiting: 100
    patience: 86400
    # How many other requests and unmatched frames are followed, and for how many seconds.
    others: 20
    window: 60

memory:
  # Two lists: the open requests under `requests`, and the unmatched frames under `strays`.
  link: {per: ["'link'"]}
  # Requests that a frame fitted equally well.
  contested: {per: ["'link'"]}

remember:
  # A request is open until its whole schedule has reached the device.
  - in: link
    on: [set]
    given: isLinkRecorded && exchange.answered && !isComplete(earlyFrames.filter(frame, frame.sure))
    key: "'requests'"
    value: >-
      (waitingRequests + (mayBeSent ? [thisRequest] : [])).slice(0, tables.link.waiting)
      + latest(openRequests.filter(open, open.state != 'waiting') + (mayBeSent ? [] : [thisRequest]))
  - in: link
    on: [set]
    given: exchange.answered && size(earlyFrames) > 0
    key: "'strays'"
    value: unmatchedFrames.flatMap(frame, frameAfterRequest(frame))

  - in: link
    on: [device-schedule]
    given: thisFrame.sure
    key: "'requests'"
    value: openRequests.flatMap(open, requestAfterFrame(open))
  - in: link
    on: [device-schedule]
    given: "!thisFrame.sure"
    key: "'strays'"
    value: latest(unmatchedFrames + [thisFrame])
  - in: contested
    on: [device-schedule]
    given: size(requestsAwaitingFrame) > 1
    each: {open: requestsAwaitingFrame}
    key: open.request
    value: true

  - in: link
    on: [poll]
    given: "'oslp' in taps && exchange.answered && isFinal"
    key: "'requests'"
    value: >-
      openRequests.map(open, open.correlation != polledId ? open
        : open.merge({'state': 'reported', 'until': exchange.time + exchange.tookMs.orValue(0) / 1000.0}))

let:
  isLinkRecorded: >-
    'oslp' in taps && exchange.time != null && (size(facts.routed_devices) == 0 || device in facts.routed_devices)
  openRequests: memory.link['requests'].filter(open, exchange.time < open.until + tables.link.window)
  waitingRequests: openRequests.filter(open, open.state == 'waiting')
  unmatchedFrames: memory.link['strays'].filter(frame, exchange.time < frame.time + tables.link.window)

  # Of a SOAP request.
  mayBeSent: answerKind in ['queued', 'unread']
  requestEntries: schedules.slice(0, 50).map(entry, requestEntry(entry))
  dueTime:
    let: {scheduled: "operation.child('sch:scheduled_time').text().orValue('')"}
    result: max([exchange.time, timestamp(scheduled).orValue(timestamp(scheduled + 'Z')).orValue(0)])
  requestFacts:
    request: exchange.id
    correlation: correlationId
    device: device
    content: content(requestEntries)
    state: "mayBeSent ? 'waiting' : 'refused'"
    time: exchange.time
    until: "mayBeSent ? dueTime + tables.link.patience : exchange.time + tables.link.window"
  # `next` is the page that it waits for.
  thisRequest: "requestFacts.merge({'next': size(earlyFrames) + 1})"
  # For each page, the frame that was recorded while this request was under way.
  earlyFrames:
    let:
      during: unmatchedFrames.filter(frame, mayFollow(frame, requestFacts))
      repeating: "during.filter(frame, repeats(frame, requestFacts)).map(frame, frame.merge({'sure': mayBeSent}))"
      guessed: during.filter(frame, mayBeSent || frame.device != null)
    result: "isLinkRecorded ? (repeating + guessed).groupBy(frame, frame.page).values().map(same, same.first()) : []"

  # Of a frame.
  frameEntries: deviceSchedule.schedules.slice(0, 50).map(entry, frameEntry(entry))
  frameFacts:
    exchange: exchange.id
    time: exchange.time
    device: frameDevice
    entries: frameEntries
    content: content(frameEntries)
    page: deviceSchedule.pageInfo.currentPage.orValue(1)
    pages: deviceSchedule.pageInfo.totalPages.orValue(1)
    pageSize: deviceSchedule.pageInfo.pageSize.orValue(0)
    status: frameStatus
    doubtful: isAnswerDoubtful
  possibleRequests: openRequests.filter(open, mayFollow(frameFacts, open))
  repeatedRequests: possibleRequests.filter(open, repeats(frameFacts, open))
  requestsAwaitingFrame: repeatedRequests.filter(open, open.state == 'waiting' && open.next == frameFacts.page)
  sureOwner: requestsAwaitingFrame.first().orValue(repeatedRequests.filter(open, open.state != 'refused').last())
  frameOwner:
    let: {expecting: "possibleRequests.find(open, open.state in ['waiting', 'reported'])"}
    result:
      first:
        - {when: sureOwner != null, then: sureOwner}
        - {when: size(repeatedRequests) > 0, then: repeatedRequests.last()}
        - {when: expecting != null, then: expecting}
        - {when: frameDevice != null, then: possibleRequests.last()}
  thisFrame: >-
    frameFacts.merge({'sure': sureOwner != null, 'guess': sureOwner == null ? frameOwner.request : null})

functions:
  # An entry of a schedule, in one form for SOAP and OSLP.
  requestEntry(entry):
    weekday: entry.child('sch:WeekDay').text()
    startDay: compactDay(entry.child('sch:StartDay'))
    endDay: compactDay(entry.child('sch:EndDay'))
    time: compactTime(entry.child('sch:Time').text())
    relays: entry.children('sch:TariffValue').map(value, integerOf(value.child('sch:Index')).orValue(0))
    high: entry.children('sch:TariffValue').map(value, booleanOf(value.child('sch:High')))
    index: integerOf(entry.child('sch:Index'))
    isEnabled: booleanOf(entry.child('sch:IsEnabled'))
    minimumLightsOn: integerOf(entry.child('sch:minimumLightsOn'))
  frameEntry(entry):
    weekday: entry.weekday
    startDay: nonEmpty(entry.startDay)
    endDay: nonEmpty(entry.endDay)
    time: nonEmpty(entry.time)
    relays: entry.value.map(value, value.index.orValue(0))
    high: entry.value.map(value, !value.on)
    index: entry.index
    isEnabled: entry.isEnabled
    minimumLightsOn: entry.minimumLightsOn
  # hh:mm:ss as hhmmss.
  compactTime(text):
    let: {parts: 'text.extract(r"^(\d\d):(\d\d)(?::(\d\d))?")'}
    result: "parts == null ? nonEmpty(text) : parts[0] + parts[1] + parts[2].orValue('00')"
  # The entries as text, without the tariff itself, which a reversed relay turns round.
  content(entries): >-
    entries.map(entry, toJson([entry.weekday, entry.startDay, entry.endDay, entry.time, entry.relays])).join('')

  mayFollow(frame, open): >-
    frame.time >= open.time && frame.time <= open.until && (frame.device == null || frame.device == open.device)
  repeats(frame, open): >-
    frame.pages > 1 ? open.content.contains(frame.content) : open.content == frame.content
  isComplete(frames): frames.exists(frame, frame.page >= frame.pages && frame.status == 'OK')
  latest(items): items.slice(max([0, size(items) - tables.link.others]))

  # What is left of an unmatched frame once this request is known, as a list of one or none.
  frameAfterRequest(frame):
    let: {taken: "earlyFrames.find(early, early.exchange == frame.exchange)"}
    result:
      first:
        - {when: taken == null, then: "[frame]"}
        - {when: taken.sure, then: "[]"}
        - {else: "[frame.merge({'guess': exchange.id})]"}
  # Likewise for an open request once this frame is known. A message that did not succeed may be sent again.
  requestAfterFrame(open):
    first:
      - {when: open.request != frameOwner.request, then: "[open]"}
      - {when: "isComplete([thisFrame])", then: "[]"}
      - {else: "[open.merge({'state': frameStatus == 'OK' ? 'waiting' : 'tried', 'next': thisFrame.page + 1})]"}
