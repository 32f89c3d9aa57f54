# One request with its queued answer, its messages to the device and its polls.

conversations:
  schedule:
    title: Tariff schedule for ${asked.device.orValue('no device')}
    steps:
      - name: request
        on: [set]
        given: exchange.answered
        keys: >-
          [['request', exchange.id], ['correlation', request.origin, correlation, nextUse]]
          + earlyFrames.filter(frame, frame.sure && frame.guess == null).map(frame, ['frame', frame.exchange])
        label: "${answer == 'queued' ? 'schedule queued' : 'request answered: ' + said}"
        data:
          device: device
          status: facts.device_status[device]
          due: refusalsDue
          oddHeader: hasOddHeader
          excused: size(priorityFlaws) > 0 || size(oddTimes) > 0
          noTimeOfDay: oddTimes.exists(time, !isTableTime(time))
          emptyTime: times.exists(time, time.text() == '')
          paged: page != null
          days: schedules.map(entry, entry.child('sch:WeekDay').text()).distinct()
          answer: answer
          said: said
          saidAt: saidAt
          correlation: correlation
          queuedFor: "answer == 'queued' ? reply.child('sch:AsyncResponse/com:DeviceId').text() : null"
          watched: watched
          tracked: "!watched || size(waitingRequests) < tables.link.waiting"
          entries: "watched ? askedEntries : []"
          early: earlyFrames

      - name: message
        on: [device-schedule]
        keys:
          - "frameOwner == null ? ['frame', exchange.id] : ['request', frameOwner.request]"
        label: >-
          ${order.pageInfo == null ? 'schedule' : 'page ' + string(order.pageInfo.currentPage)} sent to the device:
          ${frameStatus.orValue('no answer')}
        data: {frame: thisFrame}

      # A frame that was put down to another request, before its own had been recorded.
      - name: correction
        on: [set]
        each: {frame: earlyFrames}
        given: frame.guess != null
        keys: ["['request', frame.guess]"]
        label: the message of exchange ${frame.exchange} belongs to this other request
        data: {frame: frame.exchange}

      - name: poll
        on: [poll]
        given: exchange.answered
        keys: ["['correlation', request.origin, polled, memory.uses[polled].orValue(1)]"]
        label: "${outcome == null ? 'polled: no result' : 'polled: ' + said}"
        data:
          device: operation.child('sch:AsyncRequest/com:DeviceId').text()
          deviceAt: place(operation.child('sch:AsyncRequest/com:DeviceId'))
          outcome: outcome
          final: isFinal
          unsuited: answer == 'unsuited' || description.contains('TARIFF_SCHEDULE_NOT_ALLOWED_FOR_PSLD')
          said: said
          saidAt: saidAt
    needs: [request]
    # On a recorded link it stays open for a message that is late, or that should never come.
    done: >-
      asked != null && (isQueued ? result.final && (!asked.watched || deviceAnswer != null) : !asked.watched)
    waiting: "isQueued && result == null ? 'a poll that gets the result' : null"

# A simulator may give out one correlation id again and again. A poll is for its latest use.
memory:
  uses: {per: [request.origin]}
remember:
  - in: uses
    on: [set]
    given: correlation != null
    key: correlation
    value: nextUse

let:
  # Of the exchange in hand.
  nextUse: memory.uses[correlation].orValue(0) + 1
  correlation: >-
    answer == 'queued' ? nonEmpty(reply.child('sch:AsyncResponse/com:CorrelationUid').text()) : null
  polled: nonEmpty(operation.child('sch:AsyncRequest/com:CorrelationUid').text())
  # A fault that blames no device may be a passing trouble of the poll itself.
  isFinal: outcome in ['OK', 'FAILURE', 'REJECTED'] || outcome == 'unexplained' && answer == 'result'
  oddTimes: times.map(time, time.text()).filter(time, time != '' && !isIsoTime(time))
  refusalsDue: >-
    [size(headerFlaws) > 0 ? 'header' : null,
     schedules.exists(entry, entry.child('sch:Time') == null)
       || times.exists(time, isNil(time) || literal && time.text() == '')
       ? 'time' : size(schemaFlaws) > 0 ? 'schema' : null,
     size(dayFlaws) > 0 ? 'day' : null,
     size(pageFlaws) > 0 ? 'page' : null,
     facts.device_status[device]
    ].filter(reason, tables.refusals[reason] != null)

  # Of a conversation.
  asked: steps.find(step, step.name == 'request')
  polls: steps.filter(step, step.name == 'poll')
  isQueued: asked.answer == 'queued'
  isAcceptable: size(asked.due) == 0
  # A poll that names another device may be refused for that.
  result: >-
    polls.find(poll, poll.final).orValue(
      polls.filter(poll, poll.outcome != null && poll.device in [asked.device, asked.queuedFor]).last())

functions:
  nonEmpty(text): "size(text) > 0 ? text : null"
