# FB_04, Interval Metering: how meter readings, reading types and interval blocks join, and when the intervals start.

rules:
  - id: D028
    title: Each MeterReading is the content of its entry
    source: FB_04, D028 (2019)
    party: server
    each: {meter: "entries.flatMap(entry, entry.children('*/espi:MeterReading'))"}
    given: applies(4)
    then:
      - check: meter.parent().is('atom:content')
        message: the MeterReading is not the content of an Atom entry
        at: meter
        expected: entry/content/MeterReading
        actual: entry/${meter.parent().name()}/MeterReading

  - id: EU_FB04_DE_007
    title: Each MeterReading belongs to exactly one UsagePoint
    source: FB_04, EU_FB04_DE_007 (D023 in 2019)
    erratum: >-
      As written, the MeterReading's up href must be a related href of the UsagePoint. Certified feeds link from the
      MeterReading to the UsagePoint instead, with rel="related", and that passes too.
    party: server
    each: {meter: inFeed('MeterReading')}
    given: isWholeFeed && applies(4)
    then:
      - use: joinsExactlyOne
        with: {entry: "${meter}", rel: up, wanted: UsagePoint, found: "${pointsOf(meter)}", miss: "${feedMissIn(4)}"}

  - for: {id: "['EU_FB04_DE_008', 'D054']"}
    id: ${id}
    title: Each MeterReading is related to exactly one ReadingType
    source: ${sourceOf(4, id)}
    party: server
    each: {meter: inFeed('MeterReading')}
    given: isWholeFeed && applies(4)
    then:
      - use: joinsExactlyOne
        with: {entry: "${meter}", rel: related, wanted: ReadingType, found: "${readingTypesOf(meter)}", miss: "${feedMissIn(4)}"}

  - id: EU_FB04_DE_009
    title: Each MeterReading has interval blocks
    source: FB_04, EU_FB04_DE_009 (D025 in 2019)
    party: server
    each: {meter: inFeed('MeterReading')}
    given: isWholeFeed && applies(4)
    then:
      - {use: hasIntervalBlocks, with: {meter: "${meter}"}}

  - id: EU_FB04_DE_010
    title: Each MeterReading of a load profile (accumulationBehaviour 4) has interval blocks
    source: FB_04, EU_FB04_DE_010 (D026 in 2019)
    party: server
    each: {meter: inFeed('MeterReading')}
    given: isWholeFeed && applies(4) && readingTypesOf(meter).exists(type, type.values.accumulationBehaviour == 4)
    then:
      - {use: hasIntervalBlocks, with: {meter: "${meter}"}}

  - id: D037
    title: Each IntervalBlock entry belongs to exactly one MeterReading
    source: FB_04, D037 (2019)
    party: server
    each: {entry: inFeed('IntervalBlock')}
    given: isWholeFeed && applies(4)
    then:
      - use: joinsExactlyOne
        with:
          entry: ${entry}
          rel: up
          wanted: MeterReading
          found: ${lookUp(metersByRelated, entry.up)}
          miss: ${feedMissIn(4)}

  - id: D042
    title: The first reading of each IntervalBlock starts when the block does
    source: FB_04, D042 (2019)
    erratum: As written, the test passes if any block of the entry starts when any of its readings does.
    party: server
    each: {entry: inDocument('IntervalBlock')}
    given: applies(4)
    let:
      blocks: entry.element.children('atom:content/espi:IntervalBlock')
      blockStarts: entry.values.groupBy(start, start.text())
      passesAsWritten: readingStarts([entry]).exists(start, blockStarts[start.text()] != null)
    then:
      - check: blocks.exists(block, block.child('espi:IntervalReading') != null)
        message: IntervalBlock has no IntervalReading
        at: blocks[0]
        expected: espi:IntervalReading
        actual: none, in ${label(entry.element)}
      - each: {block: blocks}
        let:
          start: block.child('espi:interval/espi:start')
          firstStart: block.child('espi:IntervalReading').child('espi:timePeriod/espi:start')
        if: start != null && firstStart != null && !(literal && passesAsWritten)
        check: firstStart.text() == start.text()
        erratum: passesAsWritten
        message: the first reading does not start when its IntervalBlock does
        at: firstStart
        expected: ${start.text()}
        actual: ${firstStart.text()}

  - id: D145
    title: No two readings of one MeterReading start at the same time
    source: FB_04, D145 (2019)
    erratum: >-
      As written, the test compares readings only within one block. Across blocks, a repeat on the night that the
      clocks go back is a warning, since some feeds write local time.
    party: server
    each: {series: intervalSeries}
    given: applies(4)
    then:
      - each: {start: "literal ? repeatsWithinBlocks(series) : repeatsAmong(readingStarts(series))"}
        forbid: start != null
        else: "${isClockChange(int(start)) && !(start in repeatsWithinAnyBlock) ? 'warn' : 'fail'}"
        erratum: "!(start in repeatsWithinAnyBlock)"
        message: two readings of one MeterReading start at the same time
        at: start
        expected: a start that no other reading has
        actual: ${start.text()}

  - id: D146
    title: No two interval blocks of one MeterReading start at the same time
    source: FB_04, D146 (2019)
    party: server
    each: {series: intervalSeries}
    given: applies(4)
    then:
      - each: {start: "repeatsAmong(series.flatMap(entry, entry.values))"}
        # A repeat on an earlier page was reported there.
        forbid: type(start) == 'element'
        message: two interval blocks of one MeterReading start at the same time
        at: start
        expected: a start that no other block has
        actual: ${start.text()}

checks:
  hasIntervalBlocks(meter):
    - check: meter.related.exists(target, intervalEntriesByUp[target] != null)
      else: ${feedMissIn(4)}
      message: the MeterReading entry is linked to no IntervalBlock
      at: placeOf(meter.element)
      expected: an IntervalBlock entry whose up href is one of its related hrefs
      actual: "${size(meter.related) == 0 ? 'no related link' : 'none for ' + meter.related.join(', ')}"

let:
  # The IntervalBlock entries of each MeterReading. Part of a feed may lack the MeterReading, so it goes by up links.
  intervalSeries:
    first:
      - when: isWholeFeed
        then: inFeed('MeterReading').map(meter, intervalEntriesOf(meter))
      - else: intervalEntriesByUp.values()
  repeatsWithinAnyBlock: repeatsWithinBlocks(inDocument('IntervalBlock'))

functions:
  # The starts whose time an earlier one has.
  repeatsAmong(starts):
    let:
      times: duplicates(starts.map(start, start.text())).groupBy(time, time)
      sharing: starts.filter(start, times[start.text()] != null).groupBy(start, start.text())
    result: "size(times) == 0 ? [] : sharing.values().flatMap(same, same.slice(1))"
  readingStarts(series): >-
    series.flatMap(entry, entry.element.children('atom:content/espi:IntervalBlock/espi:IntervalReading/espi:timePeriod/espi:start'))
  repeatsWithinBlocks(series): >-
    series.flatMap(entry, entry.element.children('atom:content/espi:IntervalBlock'))
    .flatMap(block, repeatsAmong(block.children('espi:IntervalReading/espi:timePeriod/espi:start')))
  # The small hours of the first Sunday in November (North America), or of the last in October (Europe).
  isClockChange(time): >-
    formatTime(time, '%m-%d %u %H', 'UTC').matches(r'^11-0[1-7] 7 0\d$|^10-(2[5-9]|3[01]) 7 0[0-3]$')
