# What a list of reads must hold. The schema reports malformed dates, so these rules pass over them.

rules:
  - id: A.COD.001
    title: No read ends before oldest-date
    source: Test documentation, A.COD.001; Standards, Energy APIs, oldest-date
    erratum: Neither text says where a read that spans the bound belongs, so it may be served.
    party: server
    on: [usage]
    given: isDate(oldest) && hasPage
    let:
      stray: >-
        listed.find(read, read.readStartDate < oldest && lastDay(read) < oldest && timestamp(lastDay(read)) != null)
    then:
      - check: stray == null
        message: a read lies wholly before oldest-date
        at: "stray.readEndDate != null ? place(stray.readEndDate) : place(stray.readStartDate)"
        expected: ${oldest} or later
        actual: ${lastDay(stray)}
      - use: leavesNoReadOut

  - id: A.CND.001
    title: No read starts after newest-date
    source: Test documentation, A.CND.001; Standards, Energy APIs, newest-date
    erratum: Neither text says where a read that spans the bound belongs, so it may be served.
    party: server
    on: [usage]
    given: isDate(newest) && hasPage
    let:
      stray: >-
        listed.find(read, read.readStartDate > newest && !read.readStartDate.startsWith(newest)
                         && timestamp(read.readStartDate) != null)
    then:
      - check: stray == null
        message: a read lies wholly after newest-date
        at: stray.readStartDate
        expected: ${newest} or earlier
        actual: ${stray.readStartDate}
      - use: leavesNoReadOut

  - id: usage.order
    title: Reads are in order of NMI, and then newest first
    source: Standards, Energy APIs, EnergyUsageListResponse
    party: server
    on: [usage]
    given: hasPage && listed.size() > 1
    then:
      - let:
          two: >-
            listed.pairs().find(two, two[0].readStartDate < two[1].readStartDate
              && two[0].servicePointId == two[1].servicePointId
              && timestamp(two[0].readStartDate) < timestamp(two[1].readStartDate))
        check: two == null
        message: a read is newer than the one before it
        at: two[1].readStartDate
        expected: ${two[0].readStartDate} or earlier
        actual: ${two[1].readStartDate}
      - if: recordIds.size() > 1
        check: siteRuns.size() == siteRuns.distinct().size()
        message: the reads of one service point are not kept together
        at: listed
        expected: one run of reads for each service point
        actual: ${siteRuns.size()} runs for ${siteRuns.distinct().size()} service points
      # The DH's ids are opaque, so their order shows only where its list has given their NMIs.
      - if: recordIds.size() > 1
        let: {two: "siteRuns.pairs().find(two, nmiOf(two[0]) > nmiOf(two[1]))"}
        check: two == null
        message: the reads are not in ascending order of NMI
        at: listed.find(read, read.servicePointId == two[1]).servicePointId
        expected: NMI ${nmiOf(two[1])} before ${nmiOf(two[0])}
        actual: NMI ${nmiOf(two[1])} after ${nmiOf(two[0])}

  - id: usage.intervals
    title: Interval values come when they are asked for
    source: Standards, Energy APIs, EnergyUsageRead
    party: server
    on: [usage]
    given: wantsIntervals && hasPage
    let:
      figures: listed.filter(read, read.readUType == 'intervalRead' && has(read.intervalRead)).map(read, read.intervalRead)
    # readQualities is called required too, but the same text gives its absence a meaning.
    then:
      - each: {name: "['readIntervalLength', 'intervalReads']"}
        let: {bare: "figures.find(one, one[name] == null)"}
        check: bare == null
        message: ${name} is missing although interval-reads asks for intervals
        at: bare[name]
        expected: a value
        actual: absent
      - if: intervalReads == 'MIN_30'
        let: {odd: "figures.find(one, one.readIntervalLength != null && one.readIntervalLength != 30)"}
        check: odd == null
        else: warn
        message: MIN_30 was asked for, but the intervals are of another length
        at: odd.readIntervalLength
        expected: "30"
        actual: ${odd.readIntervalLength}

  - id: usage.consumer-change
    title: Usage does not reach back past the last change of consumer
    source: Standards, Additional Requirements
    party: server
    on: [usage]
    each: {id: recordIds}
    let:
      changed: changeInPeriod(id)
      stray: listed.find(read, read.servicePointId == id && isDate(lastDay(read)) && lastDay(read) < changed)
    given: changed != null
    then:
      - check: stray == null
        # The DH may know that the earlier consumer is the same customer.
        else: "${atDh ? 'warn' : 'fail'}"
        message: a read is from before the service point's lastConsumerChangeDate
        at: stray.readStartDate
        expected: ${changed} or later
        actual: ${stray.readStartDate}
