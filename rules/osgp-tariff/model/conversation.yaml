# One request with its queued answer, its messages to the device and its polls.

conversations:
  schedule:
    title: Tariff schedule for ${requestStep.device.orValue('no device')}
    steps:
      - name: request
        on: [set]
        given: exchange.answered
        keys: >-
          [['request', exchange.id], ['correlation', request.origin, correlationId, nextUse]]
          + earlyFrames.filter(frame, frame.sure && frame.guess == null).map(frame, ['frame', frame.exchange])
        label: "${answerKind == 'queued' ? 'schedule queued' : 'request answered: ' + answerText}"
        data:
          device: device
          status: facts.device_status[device]
          reasonsToRefuse: reasonsToRefuse
          hasOddHeader: hasOddHeader
          # The platform need not check these, but may then be unable to set the schedule.
          hasOddValue: hasBadPriority || size(nonIsoTimes) > 0
          hasUnreadableTime: nonIsoTimes.exists(time, !isTableTime(time))
          hasEmptyTime: times.exists(time, time.text() == '')
          asksForPageZero: currentPage == 0
          days: schedules.map(entry, entry.child('sch:WeekDay').text()).distinct()
          answerKind: answerKind
          answerText: answerText
          answerPlace: answerPlace
          correlationId: correlationId
          queuedFor: "answerKind == 'queued' ? reply.child('sch:AsyncResponse/com:DeviceId').text() : null"
          isLinkRecorded: isLinkRecorded
          isFollowed: "!isLinkRecorded || size(waitingRequests) < tables.link.waiting"
          entries: "isLinkRecorded ? requestEntries : []"
          earlyFrames: earlyFrames

      - name: message
        on: [device-schedule]
        keys:
          - "frameOwner == null ? ['frame', exchange.id] : ['request', frameOwner.request]"
        label: >-
          ${deviceSchedule.pageInfo == null ? 'schedule' : 'page ' + string(deviceSchedule.pageInfo.currentPage)} sent to the device:
          ${frameStatus.orValue('no answer')}
        data: {frame: thisFrame}

      # A frame was guessed to be another request's, before its own request had been recorded.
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
        keys: ["['correlation', request.origin, polledId, memory.uses[polledId].orValue(1)]"]
        label: "${pollOutcome == null ? 'polled: no result' : 'polled: ' + answerText}"
        data:
          device: operation.child('sch:AsyncRequest/com:DeviceId').text()
          devicePlace: place(operation.child('sch:AsyncRequest/com:DeviceId'))
          outcome: pollOutcome
          isFinal: isFinal
          lacksTariffRelays: answerKind == 'unsuited' || description.contains('TARIFF_SCHEDULE_NOT_ALLOWED_FOR_PSLD')
          answerText: answerText
          answerPlace: answerPlace
    needs: [request]
    # On a recorded link it stays open for a message that is late, or that should never come.
    done:
      first:
        - {when: "requestStep == null || steps.last().name == 'poll' && !steps.last().isFinal", then: "false"}
        - {when: isQueued, then: resultPoll.isFinal && (!requestStep.isLinkRecorded || deviceAnswer != null)}
        - {else: "!requestStep.isLinkRecorded"}
    waiting: "isQueued && resultPoll == null ? 'a poll that gets the result' : null"

memory:
  # How often each correlation id was given out. A simulator may repeat one, and a poll is for its latest use.
  uses: {per: [request.origin]}
  # The result that each correlation id got, for polls that come after its conversation has closed.
  results: {per: [request.origin]}

remember:
  - in: uses
    on: [set]
    given: correlationId != null
    key: correlationId
    value: nextUse
  # An id that was given out twice may rightly have two results.
  - in: results
    on: [poll]
    given: memory.uses[polledId] == 1 && memory.results[polledId] == null && tables.results[pollOutcome] != null
    key: polledId
    value: {outcome: pollOutcome, answerText: answerText}
  - in: results
    on: [set]
    given: memory.results[correlationId] != null
    key: correlationId
    value: "null"

let:
  nextUse: memory.uses[correlationId].orValue(0) + 1

  requestStep: steps.find(step, step.name == 'request')
  isQueued: requestStep.answerKind == 'queued'
  polls: steps.filter(step, step.name == 'poll')
  # The poll that got the result. One that names another device may be refused for that.
  resultPoll: >-
    polls.find(poll, poll.isFinal).orValue(
      polls.filter(poll, poll.outcome != null && poll.device in [requestStep.device, requestStep.queuedFor]).last())
  declaredAnswer: facts.device_answer[requestStep.device]
