# A list of reads.

functions:
  lastDay(read): read.readEndDate.orValue(read.readStartDate)
  nmiOf(id): "atDh ? memory.nmis[id] : id"

let:
  hasReads: served && (hasRecords || !response.complete)
  # A day on which a read is known to exist, since the same query without dates has just shown it.
  knownDay:
    let: {undated: "memory.sets[[endpoint.name, askedKey, '', '', intervalReads.orValue('NONE')]]"}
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
      message: no reads were served, though the same query without dates has just shown one on ${knownDay}
      at: response.body.meta.totalRecords
      expected: at least 1
      actual: "0"
