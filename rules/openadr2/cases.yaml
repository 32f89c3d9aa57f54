# The cases are the conformance rules that traffic can show, by their numbers, and the sections that have no rule.
# A row without `rules` is judged by the rule of its own id.

groups:
  transport: Transport and security
  messages: Every message
  registration: Registration
  events: Events
  event-life: An event over time
  event-answers: Answers to events
  opts: Opts
  metadata: Report metadata
  report-requests: Report requests
  report-data: Report data

tables:
  plan:
    transport:
      - {id: 9.1.3, title: POST, rules: [http.method], hint: any request}
      - {id: 9.1.5, title: HTTP status codes, rules: [http.status, http.refusal], hint: any request}
      - {id: 9.1.9, title: Accept and compression, rules: [http.accept, http.compressed-answer, http.uncompressed-push], hint: "a push, or a request with Accept or Accept-Encoding"}
      - {id: "9.2", title: TLS, rules: [tls.used], hint: a request to another machine}
      - {id: R53, title: Required headers, hint: any request}
      - {id: R67, title: TLS version and cipher suites, hint: a client that speaks TLS to gridtap}
      - {id: R68, title: Certificates, rules: [R68, R68.client, R68.server], hint: a request over TLS}
      - {id: R511, title: Service paths, hint: any 2.0b request}
      - {id: R514, title: XML signatures, hint: a signed payload}
      - {id: R516, title: Expired certificates, rules: [R516, R516.peer], hint: a request over TLS}
    messages:
      - {id: schema, title: Structure, rules: [payload.structure], hint: any payload}
      - {id: pairs, title: Requests and their answers, rules: [message.pair, message.acknowledgement, message.request-id, message.ven-id], hint: any request}
      - {id: "8.7", title: Response codes, rules: [message.code], hint: any answer}
      - {id: R1, title: Times and durations, hint: a payload with a time}
      - {id: R21, title: Unexpected ids, rules: [R21.vtn-id, R21.event-id], hint: "an event under a wrong vtnID, or an answer to an unknown event"}
      - {id: R45, title: No schemaLocation, hint: any payload}
      - {id: R51, title: Directions in pull and push, hint: two requests to one server}
      - {id: R500, title: Polling, rules: [R500.direction, R500.reply, R500.acknowledgement, R500.interval], hint: a VEN that polls}
      - {id: R506, title: Serving a 2.0a VEN, hint: a 2.0a oadrRequestEvent}
      - {id: R508, title: venID in every payload, hint: any payload of a registered VEN}
      - {id: R509, title: schemaVersion, hint: any 2.0b payload}
      - {id: R517, title: Errors of a VTN, rules: [R517.payload, R517.unregistered, R517.wrong-id], hint: a poll after a cancelled registration}
    registration:
      - {id: R400, title: A wrong registrationID, hint: "a registration, then a cancellation with another registrationID"}
      - {id: R401, title: Directions of registration, hint: "a query, then a registration"}
      - {id: R402, title: The registration request, hint: oadrCreatePartyRegistration}
      - {id: R403, title: The answer to a registration, rules: [R403, registration.same-id], hint: an accepted registration}
      - {id: R404, title: The answer to a query, hint: "a query after a cancellation, with the VEN's own certificate"}
      - {id: R405, title: Asking for events at start-up, hint: "a new registration, then oadrRequestEvent"}
      - {id: R407, title: After a cancellation, hint: "a cancellation, then a new registration"}
    events:
      - {id: R2, title: The uids of a signal, hint: an event}
      - {id: R7, title: One SIMPLE signal in 2.0a, hint: a 2.0a event}
      - {id: R8, title: Intervals fill the event, hint: an event with an end}
      - {id: R9, title: The values of SIMPLE, hint: a SIMPLE signal}
      - {id: R14, title: currentValue before and after, hint: a pending SIMPLE signal with currentValue}
      - {id: R15, title: The order of events, hint: a list of two events}
      - {id: R27, title: replyLimit, hint: oadrRequestEvent with replyLimit}
      - {id: R29, title: currentValue while active, hint: an active event with currentValue}
      - {id: R40, title: eiResponse in a pulled list, hint: oadrRequestEvent}
      - {id: R41, title: The requestID of a list, hint: oadrDistributeEvent}
      - {id: R63, title: One venID as the target, hint: an event}
      - {id: R70, title: Distinct eventIDs, hint: a list of two events}
      - {id: R100, title: One payloadFloat in an interval, hint: an event}
      - {id: R101, title: The uids of a baseline, hint: an event with a baseline}
      - {id: R102, title: The durations of intervals, hint: an event}
      - {id: R103, title: No dtstart in an interval, hint: an event}
      - {id: R104, title: Well-known signals, hint: an event}
      - {id: R105, title: x-eiNotification, hint: an event}
      - {id: R107, title: Distinct signalIDs, hint: an event with two signals}
      - {id: R111, title: The target of a signal, hint: a signal with its own eiTarget}
      - {id: R113, title: currentValue in 2.0a, hint: a 2.0a event}
      - {id: R115, title: createdDateTime, rules: [R115, R115.renewed], hint: "a list of two events, or a modification"}
      - {id: R116, title: The type of SIMPLE, hint: a SIMPLE signal}
    event-life:
      - {id: R4, title: A new event, hint: a new event}
      - {id: R5, title: A modification, hint: "an event, then a change to it"}
      - {id: R10, title: A cancellation, hint: "an event, then its cancellation"}
      - {id: R13, title: The order of statuses, hint: "a pending event, then the same when active"}
      - {id: R20, title: The past stays, hint: a modification of an active event}
      - {id: R50, title: Whole lists, rules: [R50, R50.cancelled], hint: two lists of events}
      - {id: R52, title: Repeating a cancellation, hint: "a cancellation, then a list without it"}
      - {id: R66, title: An event with a random start, hint: a list after the end of an event with startafter}
    event-answers:
      - {id: R12, title: Answering only where asked, hint: an event and its answer}
      - {id: R23, title: The direction of oadrRequestEvent, hint: "a poll, then oadrRequestEvent"}
      - {id: R33, title: Refusing an illogical event, hint: "an event whose intervals do not add up, and its answer"}
      - {id: R35, title: eventResponses, hint: oadrCreatedEvent}
      - {id: R36, title: Acknowledging a cancellation, hint: a cancellation and its answer}
      - {id: R42, title: The requestIDs of an answer, hint: oadrCreatedEvent}
      - {id: R48, title: Logical errors, rules: [R48.opt-out, R48.number], hint: "a refused event, or an answer with a wrong modificationNumber"}
      - {id: R58, title: A number that went down, hint: an event sent again with a lower modificationNumber}
      - {id: R62, title: Answering every event, hint: an event and its answer}
      - {id: R64, title: Answering before the next poll in 2.0a, hint: "a 2.0a event, then another poll"}
    opts:
      - {id: R200, title: The periods of a schedule, hint: an opt schedule}
      - {id: R204, title: optID, rules: [R204, opt.same-id], hint: oadrCreateOpt}
      - {id: R206, title: An event or a schedule, hint: oadrCreateOpt}
      - {id: R207, title: The requestID of an opt, hint: an opt with a requestID}
      - {id: R209, title: Device classes, hint: an opt with oadrDeviceClass}
      - {id: R211, title: Cancelling an opt, rules: [R211, R211.superseded], hint: "an opt, then its cancellation"}
    metadata:
      - {id: R301, title: The metadata of a VTN, hint: "a new registration, then a poll"}
      - {id: R305, title: What metadata holds, hint: metadata that offers a report}
      - {id: R306, title: Metadata ends earlier reports, hint: "metadata, a request and a report"}
      - {id: R307, title: reportSubject, hint: metadata with reportSubject}
      - {id: R308, title: Distinct ids, hint: metadata that offers a report}
      - {id: R309, title: The metadata of a VEN, hint: "a new registration, then metadata"}
      - {id: R311, title: reportRequestID in metadata, hint: oadrRegisterReport}
      - {id: R312, title: How much data is kept, hint: metadata that offers a report}
      - {id: R331, title: Well-known reports, rules: [R331, R331.data], hint: metadata or data of a well-known report}
      - {id: R333, title: The sampling rate, hint: metadata that offers telemetry}
    report-requests:
      - {id: R300, title: Only what was offered and all that was asked, rules: [R300, R300.data, report.requested], hint: "metadata, a request and a report"}
      - {id: R303, title: The requestID of a report message, rules: [R303, R303.polled], hint: a report message with a requestID}
      - {id: R304, title: Unknown report ids, rules: [R304, R304.data], hint: a request for a point that was not offered}
      - {id: R317, title: granularity, hint: a periodic request}
      - {id: R321, title: What a request may not hold, hint: a request}
      - {id: R322, title: Distinct reportRequestIDs, hint: a request}
      - {id: R324, title: Single and periodic reports, rules: [R324, R324.single], hint: "metadata, then a periodic request"}
      - {id: R327, title: Asking for metadata, hint: a request for METADATA}
      - {id: R328, title: Cancelling in oadrUpdatedReport, hint: oadrUpdatedReport with a cancellation}
      - {id: R329, title: oadrPendingReports, hint: a periodic request and its reply}
      - {id: R336, title: Cancelling an unknown report, hint: "a new registration, then the cancellation of an unknown request"}
      - {id: R338, title: readingType in a request, hint: a request}
      - {id: R340, title: Asking for too much history, rules: [R340, R340.refused], hint: a request for history}
      - {id: R345, title: The end of a periodic report, rules: [R345, report.stops], hint: a cancellation of a periodic report}
    report-data:
      - {id: R313, title: What a data report holds, hint: oadrUpdateReport}
      - {id: R314, title: The starts of intervals, hint: intervals with dtstart}
      - {id: R315, title: The durations of intervals, hint: oadrUpdateReport}
      - {id: R316, title: The uids of intervals, hint: intervals with no dtstart}
      - {id: R334, title: Load controls, hint: a status report with two intervals}
      - {id: R342, title: Point and interval data, hint: a report of status or of energy}

cases:
  - each: {group: tables.plan, row: "tables.plan[group]"}
    id: ${row.id}
    title: ${row.title}
    groups: ["${group}"]
    rules: ${row.rules.orValue([row.id])}
    hint: ${row.hint}
