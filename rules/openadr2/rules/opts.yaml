# Section 8.5 and the 200s: opting in and out.

rules:
  - id: R200
    title: An opt schedule has no tolerance, notification, ramp-up or recovery
    source: Rule 200
    each: {period: "opt.fields.children('xcal:vavailability/xcal:components/xcal:available/xcal:properties')"}
    from: opt
    then:
      - {use: lacks, with: {parent: "${period}", names: "${tables.eventOnlyProperties}"}}

  - id: R204
    title: An opt has an optID
    source: Rule 204
    given: opt != null
    from: opt
    then:
      - {use: holds, with: {parent: "${opt.fields}", name: "ei:optID"}}

  - id: R206
    title: An opt is either for an event that may be answered, or a schedule
    source: Rule 206
    erratum: Section 8.5.2 wants the venID in eiTarget, but rules 202 and 206 let eiTarget be empty.
    given: opt != null
    from: opt
    then:
      - if: optedEventId != null
        each: {name: "['xcal:vavailability', 'emix:marketContext']"}
        forbid: isFilled(opt.fields.child(name))
        message: an opt for an event has ${name.split(':').last()}
        at: opt.fields.child(name)
        expected: absent
        actual: present
      - if: optedEventId == null
        check: opt.fields.child('xcal:vavailability') != null
        message: the opt names neither an event nor a schedule
        at: opt.element
        expected: qualifiedEventID or vavailability
        actual: neither
      - forbid: optedEvent.forbidsAnswer && optedEvent.seesAllLists
        message: an event whose oadrResponseRequired is never was answered
        at: opt.fields.child('ei:qualifiedEventID')
        expected: no opt
        actual: an opt for ${optedEventId}

  - id: R207
    title: The answer to an opt returns its requestID
    source: Rule 207
    on: [http]
    given: sent.traits.service == 'EiOpt' && sent.requestID != null && returned.code != null && isRequestValid
    from: returned
    then:
      - {use: returnsRequestId, with: {reply: "${returned}", wanted: "${sent.requestID}", outcome: fail}}

  - id: opt.same-id
    title: The answer to an opt names its optID
    source: Section 8.5.1
    on: [http]
    given: optId != null && textAt(returned.fields, 'ei:optID') != null && !returned.refuses
    from: returned
    then:
      - check: textAt(returned.fields, 'ei:optID') == optId
        else: warn
        message: the answer names another optID than the request
        at: returned.fields.child('ei:optID')

  - id: R209
    title: oadrDeviceClass names device classes and nothing else
    source: Rule 209
    each: {target: "opt.fields.children('oadr:oadrDeviceClass')"}
    from: opt
    then:
      - {use: namesDeviceClasses, with: {target: "${target}"}}

  - id: R211
    title: A VEN does not cancel an opt for a pending or active event
    source: Rule 211
    on: [http]
    given: cancelledOpt != null
    from: sent
    then:
      - forbid: cancelsEventOpt
        message: an opt for an event is cancelled
        at: sent.fields.child('ei:optID')
        expected: the optID of a schedule
        actual: ${optId}

  - id: R211.superseded
    title: A VTN accepts the cancellation of a schedule that a later one has replaced
    source: Rule 211
    on: [http]
    given: cancelledOpt != null && cancelledOpt.eventId == null && memory.lastSchedules['latest'] != optId && returned.code != null && !mayBeRefused
    from: returned
    excused_by: client
    then:
      - forbid: returned.refuses
        message: the cancellation of an earlier schedule was refused
        at: returned.fields.child('ei:eiResponse/ei:responseCode')
        expected: "200"
        actual: ${returned.code}
