# What a conversation shows of the messages to the device.

let:
  frames: >-
    (requestStep.earlyFrames + steps.filter(step, step.name == 'message').map(step, step.frame))
    .filter(frame, !steps.exists(step, step.name == 'correction' && step.frame == frame.exchange))
  # The last attempt at each page. A guess counts only where nothing sure was sent.
  pages: >-
    frames.groupBy(frame, frame.page).values()
    .map(attempts, attempts.filter(frame, frame.sure).last().orValue(attempts.last()))
    .sortBy(frame, frame.page)
  # The first answer that is not OK ends the paging.
  lastPage: pages.find(frame, frame.status != 'OK').orValue(pages.last())
  # OK, FAILURE, REJECTED or `nothing`; null until the last page has been sent.
  deviceAnswer:
    first:
      - {when: lastPage == null, then: "null"}
      - {when: lastPage.status != 'OK', then: "lastPage.status.orValue('nothing')"}
      - {when: isComplete(pages), then: "'OK'"}

  isToBeSent: requestStep.isLinkRecorded && isAcceptable && isQueued && !lacksTariffRelays
  resultQuotesDevice: tables.results[resultPoll.outcome] != null
  # A miss proves nothing where the frames may be another request's.
  mayBeMixedUp: >-
    !requestStep.isFollowed || memory.contested[requestStep.exchange] != null
    || !resultQuotesDevice && pages.exists(frame, !frame.sure && frame.device == null)
  missOutcome: "mayBeMixedUp ? 'inconclusive' : 'fail'"
  missCaveat: >-
    mayBeMixedUp ? ', unless messages were mixed up; send one schedule at a time, or declare device_uid' : ''

  # Each entry on the link, beside the one that the client asked for.
  comparisons: pages.flatMap(frame, range(size(frame.entries)).map(index, comparison(frame, index)))
  # Each relay of each entry, with whether it is driven the other way round from the request.
  tariffs: >-
    comparisons.filter(pair, pair.sent.relays == pair.asked.relays)
    .flatMap(pair, range(size(pair.sent.relays)).map(index, relayTariff(pair, index)))

functions:
  comparison(frame, index):
    let: {position: "max([0, frame.page - 1]) * frame.pageSize + index"}
    result:
      exchange: frame.exchange
      number: position + 1
      at: "'request.body/setScheduleRequest/schedules/' + string(index)"
      sent: frame.entries[index]
      asked: requestStep.entries[position]
  relayTariff(pair, index):
    pair: pair
    at: pair.at + '/value/' + string(index) + '/on'
    relay: pair.sent.relays[index]
    "on": "!pair.sent.high[index]"
    reversed: pair.sent.high[index] != pair.asked.high[index]
