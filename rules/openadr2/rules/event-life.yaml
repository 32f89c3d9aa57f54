# How an event may change from one list to the next, and when it may leave the list.

let:
  # Each change of an event: the step before it, and the step that shows it.
  changes: "steps.filter(step, step.name == 'sent').pairs().map(two, {'before': two[0], 'after': two[1]})"

rules:
  - id: R4
    title: A new event has the modificationNumber 0
    source: Rule 4. It may have been modified between two lists, so this only warns
    on: [http]
    each: {event: events}
    given: memory.events[event.id] == null && (event.number == 0 || lastList != null && event.number != null)
    from: eventList
    then:
      - check: event.number == 0
        else: warn
        message: a new event does not start with modificationNumber 0
        at: event.descriptor.child('ei:modificationNumber')

  - id: R5
    title: A modification raises the modificationNumber
    source: Rule 5. A VEN may miss modifications between two polls, so it may rise by more than 1
    conversation: event
    each: {change: changes}
    from: change.after
    then:
      - check: change.after.number >= change.before.number
        message: modificationNumber went down
        at: change.after.numberAt
      - if: change.after.content != change.before.content
        check: change.after.number > change.before.number
        message: the event changed but its modificationNumber did not
        at: change.after.numberAt

  - id: R10
    title: A cancellation raises the modificationNumber
    source: Rule 10
    conversation: event
    each: {change: changes}
    given: change.after.status == 'cancelled' && change.before.status != 'cancelled'
    from: change.after
    then:
      - check: change.after.number > change.before.number
        message: the event was cancelled but its modificationNumber did not rise
        at: change.after.numberAt

  - id: R13
    title: An event's status moves only from far to near to active to completed
    source: Rule 13. A modification may put the start off, and a poll may miss a status
    erratum: The rule says that near always comes between far and active, and then skips it for an event with no ramp-up.
    conversation: event
    each: {change: changes}
    let:
      before: tables.statusOrder[change.before.status]
      after: tables.statusOrder[change.after.status]
      # A poll may bring a payload that was buffered, with the status of that time (rule 115).
      isBuffered: >-
        change.after.cameBy == 'oadrPoll' && (change.before.cameBy == 'oadrRequestEvent' || change.after.created < change.before.created)
    given: before != null && after != null && change.after.number == change.before.number && (after > before || after < before && !isBuffered)
    from: change.after
    then:
      - check: after > before
        message: eventStatus went back
        at: change.after.statusAt
        expected: ${change.before.status} or later
        actual: ${change.after.status}

  - id: R20
    title: A modification leaves the past as it was
    source: Rule 20
    conversation: event
    each: {change: changes}
    let:
      # The modification came after the earlier version was seen, so this much had certainly passed.
      elapsed: change.before.time - change.before.start - facts.clock_seconds
    given: >-
      change.before.status == 'active' && change.after.content != change.before.content
      && change.before.time != null && change.before.start != null && change.after.start != null
      && change.after.time - change.before.start > facts.clock_seconds
    from: change.after
    then:
      - check: change.after.start == change.before.start
        message: the start of an active event was changed
        at: change.after.startAt
        expected: ${formatTime(change.before.start, '%FT%TZ')}
        actual: ${formatTime(change.after.start, '%FT%TZ')}
      - each: {signalId: change.before.intervals}
        let:
          count: countEnded(change.before.intervals[signalId], elapsed)
          before: change.before.intervals[signalId].slice(0, count)
          after: change.after.intervals[signalId].slice(0, count)
        # The same past may be cut into other intervals.
        if: after.map(interval, interval[0]) == before.map(interval, interval[0])
        check: after == before
        message: the value of an interval that has ended was changed
        at: change.after.signalsAt
        expected: ${before.map(interval, interval[1]).join(', ')}
        actual: ${after.map(interval, interval[1]).join(', ')}

  - id: R115.renewed
    title: createdDateTime is renewed when an event changes
    source: Rule 115. A change of status alone is no modification, so there it only warns
    conversation: event
    each: {change: changes}
    # Two versions may have been made within one second.
    given: change.before.isProfileB && change.before.created != null && abs(change.before.time - change.before.created) >= 1
    from: change.after
    then:
      - check: change.after.created != change.before.created
        else: "${change.after.number != change.before.number ? 'fail' : 'warn'}"
        message: the event changed but its createdDateTime did not
        at: change.after.createdAt
        expected: the time of the change
        actual: ${formatTime(change.after.created, '%FT%TZ')}

  - id: R50
    title: Each list holds every pending and active event
    source: Rules 50 and 502. Rule 61 takes a missing event for cancelled, so only one that comes back is a failure
    on: [http]
    given: isWholeList && lastList != null
    from: eventList
    then:
      - each: {event: events}
        let:
          known: memory.events[event.id]
        if: isLive(event) && isLive(known) && event.number == known.number && !known.isOptedOut
        check: event.id in lastList
        message: the list before this one lacked an event that is still pending or active
        at: event.descriptor.child('ei:eventID')
        expected: in every list
        actual: ${event.id} was left out
        continue: true
      - each: {known: vanished}
        forbid: isLive(known) && !known.isOptedOut && exchange.time != null && !isOver(known)
        else: warn
        message: a pending or active event left the list without being cancelled
        at: eventList.element
        expected: ${known.id}, or its cancellation
        actual: absent

  - id: R50.cancelled
    title: A cancellation is not sent again once it has been acknowledged
    source: Rule 50. Rule 66 keeps an event with a random start in the list
    on: [http]
    each: {id: "(eventIds + vanished.map(known, known.id)).distinct()"}
    let:
      known: memory.events[id]
      event: events.find(listed, listed.id == id)
    given: exchange.time > known.cancellationAcknowledgedAt && known.randomSeconds == 0
    from: eventList
    then:
      - forbid: event.number == known.number
        message: a cancellation that was acknowledged is sent again
        at: event.descriptor.child('ei:eventStatus')
        expected: left out
        actual: ${id}

  - id: R52
    title: A cancellation that needs an answer is sent until it is acknowledged
    source: Rule 52. A VTN may give up after some tries, so this only warns
    on: [http]
    each: {known: vanished}
    given: known.status == 'cancelled' && known.needsAnswer && known.seesAllLists && exchange.time != null && !isOver(known)
    from: eventList
    then:
      - check: known.cancellationAcknowledgedAt != null
        else: warn
        message: a cancellation left the list before it was acknowledged
        at: eventList.element
        expected: ${known.id}, cancelled
        actual: absent

  - id: R66
    title: An event with a random start stays in the list until its latest end
    source: Rule 66
    on: [http]
    each: {known: vanished}
    given: known.randomSeconds > 0 && known.status != 'cancelled' && !known.isOptedOut && isOver(known)
    from: eventList
    then:
      - check: exchange.time + facts.clock_seconds >= known.end + known.randomSeconds
        message: an event with a random start left the list before its latest end
        at: eventList.element
        expected: ${known.id} until ${formatTime(known.end + known.randomSeconds, '%FT%TZ')}
        actual: absent
