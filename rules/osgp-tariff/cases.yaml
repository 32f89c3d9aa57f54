# The rows of the decision table. A row stands for its kind of request, so any device, time and
# tariff covers it.

groups:
  table: Set tariff schedule

cases:
  - each: {row: tables.rows}
    id: ${row.id}
    title: ${row.title}
    groups: [table]
    rules: ${tables.rowRules[row.kind] + row.rules.orValue([])}
    hint: SetScheduleRequest ${row.hint}

credits:
  - conversation: schedule
    given: "!isPreempted && !lacksTariffRelays && !(isAcceptable && requestStep.hasUnreadableTime)"
    case:
      first:
        - {when: "!isAcceptable", then: refusalRows}
        - {when: needsStatus, then: "tables.refusals[requestStep.answerKind].row"}
        - {when: requestStep.hasEmptyTime && isRefusedForItsForm && !requestStep.hasOddHeader, then: "'row-06'"}
        # Every other row sets a time of day.
        - {when: requestStep.hasEmptyTime, then: "null"}
        - {when: rowAnswer == 'FAILURE', then: "'row-09'"}
        - {when: rowAnswer == 'REJECTED', then: "'row-10'"}
        - {when: requestStep.asksForPageZero, then: "'row-12'"}
        - else: "requestStep.days.flatMap(name, name in tables.singleDays ? ['row-03', 'row-04'] : tables.dayRows[name]).distinct()"
    note: >-
      ${requestStep.isLinkRecorded ? null : 'judged on its SOAP half only: no OSLP route to the device was recorded'}

let:
  # A refusal shows a row only if no other fault would explain it. Any other answer fails the row of each fault.
  refusalRows:
    first:
      - when: "!isRefusedProperly"
        then: requestStep.reasonsToRefuse.map(reason, tables.refusals[reason].row)
      - when: size(explainingReasons) == 1 && !(requestStep.hasOddHeader && isRefusedForItsForm)
        then: tables.refusals[explainingReasons[0]].row
  # The table's column "oslpresponse", from the best evidence that there is.
  rowAnswer: deviceAnswer.orValue(declaredAnswer).orValue(resultPoll.outcome)

tables:
  singleDays: [MONDAY, TUESDAY, WEDNESDAY, THURSDAY, FRIDAY, SATURDAY, SUNDAY]
  dayRows: {WEEKEND: [row-01], WEEKDAY: [row-02], ABSOLUTEDAY: [row-05]}
  rowRules:
    sent: [schedule.queued, schedule.result, device.sent, device.schedule, device.result]
    refused: [device.not-sent]
  rows:
    - {id: row-01, kind: sent, title: A weekend schedule is set, hint: "for WEEKEND, then polls"}
    - {id: row-02, kind: sent, title: A weekday schedule is set, hint: "for WEEKDAY, then polls"}
    - {id: row-03, kind: sent, title: A schedule for one day of the week is set, hint: "for MONDAY, then polls"}
    - id: row-04
      kind: sent
      title: A schedule for one day of the week is set (the table repeats row 3)
      hint: for MONDAY, then polls
    - id: row-05
      kind: sent
      title: A schedule for a date is set
      hint: for ABSOLUTEDAY with a StartDay, then polls
    - id: row-06
      kind: refused
      title: A schedule without a time is refused
      rules: [refusal.schema, schedule.queued]
      hint: with no Time element
    - id: row-07
      kind: refused
      title: An unknown device is refused
      rules: [refusal.unknown-device]
      hint: for a device declared with --set device_status.DEVICE=unknown
    - id: row-08
      kind: refused
      title: An unregistered device is refused
      rules: [refusal.unregistered-device]
      hint: for a device declared with --set device_status.DEVICE=unregistered
    - id: row-09
      kind: sent
      title: The device's FAILURE is reported
      hint: for a device that answers FAILURE, then polls
    - id: row-10
      kind: sent
      title: The device's REJECTED is reported
      hint: for a device that answers REJECTED, then polls
    - id: row-11
      kind: refused
      title: Page 1 of 1 is refused
      rules: [refusal.page]
      hint: with TotalPages 1, PageSize 1 and CurrentPage 1
    - id: row-12
      kind: sent
      title: Page 0 of 1 is accepted
      rules: [device.not-sent]
      hint: with TotalPages 1, PageSize 1 and CurrentPage 0, then polls
