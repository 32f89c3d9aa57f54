# A list of reads.

memory:
  # The day on which each service point's present customer took it over.
  consumerChanges:
    per: [holder, customer]
    limit: 20000

remember:
  - in: consumerChanges
    on: [dh-list, dh-detail, sdh-list, sdh-detail]
    each: {point: records}
    given: type(point.servicePointId) == 'string' && isDate(point.lastConsumerChangeDate)
    key: point.servicePointId
    value: point.lastConsumerChangeDate

functions:
  # The service point's lastConsumerChangeDate, if it falls in the period asked for.
  changeInPeriod(id):
    let:
      changed: memory.consumerChanges[id]
      end: newest.orValue(today)
    result: "changed >= oldest.orValue(addMonths(end, -24)) && changed <= end ? changed : null"
  lastDay(read): read.readEndDate.orValue(read.readStartDate)
  nmiOf(id): "atDh ? memory.nmis[id] : id"

let:
  # A day on which a read is known to exist, since the same query without dates has just shown it.
  knownDay:
    let: {undated: "memory.sets[[endpoint.name, askedKey, '', '', filterKey]]"}
    result: "isRecent(undated.time) && isDate(undated.day) ? undated.day : null"
  # The service point of each run of reads.
  siteRuns: >-
    [listed.first().servicePointId] + listed.pairs()
      .filter(two, two[0].servicePointId != two[1].servicePointId).map(two, two[1].servicePointId)

checks:
  leavesNoReadOut:
    - if: totalRecords == 0 && !faulty
      check: knownDay == null || knownDay < oldest || knownDay > newest
      else: warn
      erratum: false
      message: no reads were served, though the same query without dates has just shown one within them
      at: response.body.meta.totalRecords
      expected: the read of ${knownDay}
      actual: no reads
