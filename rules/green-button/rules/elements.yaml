# The tests that a resource holds an element, for every block but FB_15. They ask for presence only; `resource.schema`
# looks at what an element holds.

tables:
  # `summary` is a summary of either name.
  elementTests:
    - {id: D008, block: 1, of: UsagePoint, paths: [espi:ServiceCategory/espi:kind]}
    - {id: D062, block: 4, of: ReadingType, paths: [espi:intervalLength]}
    - {id: D063, block: 4, of: ReadingType, paths: [espi:kind]}
    - {id: D065, block: 4, of: ReadingType, paths: [espi:powerOfTenMultiplier]}
    - {id: D068, block: 4, of: ReadingType, paths: [espi:uom]}
    - {id: D058, block: 12, of: ReadingType, paths: [espi:currency]}
    - {id: D091, block: 16, of: summary, paths: [espi:billLastPeriod]}
    - {id: D093, block: 16, of: summary, paths: [espi:costAdditionalLastPeriod]}
    - {id: D094, block: 16, of: summary, paths: [espi:currency]}
    - {id: D113, block: 17, of: ElectricPowerQualitySummary, paths: [espi:flickerPlt]}
    - {id: D114, block: 17, of: ElectricPowerQualitySummary, paths: [espi:flickerPst]}
    - {id: D115, block: 17, of: ElectricPowerQualitySummary, paths: [espi:harmonicVoltage]}
    - {id: D116, block: 17, of: ElectricPowerQualitySummary, paths: [espi:longInterruptions]}
    - {id: D117, block: 17, of: ElectricPowerQualitySummary, paths: [espi:mainsVoltage]}
    - {id: D118, block: 17, of: ElectricPowerQualitySummary, paths: [espi:powerFrequency]}
    - {id: D119, block: 17, of: ElectricPowerQualitySummary, paths: [espi:rapidVoltageChanges]}
    - {id: D120, block: 17, of: ElectricPowerQualitySummary, paths: [espi:shortInterruptions]}
    - {id: D121, block: 17, of: ElectricPowerQualitySummary, paths: [espi:summaryInterval]}
    - {id: D122, block: 17, of: ElectricPowerQualitySummary, paths: [espi:supplyVoltageDips]}
    - {id: D123, block: 17, of: ElectricPowerQualitySummary, paths: [espi:supplyVoltageImbalance]}
    - {id: D124, block: 17, of: ElectricPowerQualitySummary, paths: [espi:supplyVoltageVariations]}
    - {id: D125, block: 17, of: ElectricPowerQualitySummary, paths: [espi:tempOvervoltage]}
    - id: D134
      block: 17
      of: ElectricPowerQualitySummary
      paths: [espi:summaryInterval/espi:duration, espi:summaryInterval/espi:start]
    - {id: D103, block: 27, of: summary, paths: [espi:ratchetDemand]}
    - {id: D104, block: 27, of: summary, paths: [espi:ratchetDemandPeriod]}
    - {id: D105, block: 27, of: summary, paths: [espi:peakDemand]}
    - {id: D106, block: 27, of: summary, paths: [espi:currentDayOverallConsumption/espi:powerOfTenMultiplier]}
    - {id: D107, block: 27, of: summary, paths: [espi:previousDayOverallConsumption/espi:powerOfTenMultiplier]}
    - {id: D108, block: 27, of: summary, paths: [espi:ratchetDemand/espi:powerOfTenMultiplier, espi:ratchetDemand/espi:uom]}
    - {id: D109, block: 27, of: summary, paths: [espi:ratchetDemandPeriod/espi:duration, espi:ratchetDemandPeriod/espi:start]}
    - {id: D110, block: 27, of: summary, paths: [espi:peakDemand/espi:powerOfTenMultiplier, espi:peakDemand/espi:uom]}
    - id: D111
      block: 27
      of: summary
      paths: [espi:currentDayOverallConsumption/espi:powerOfTenMultiplier, espi:currentDayOverallConsumption/espi:uom]
    - id: D112
      block: 27
      of: summary
      paths: [espi:previousDayOverallConsumption/espi:powerOfTenMultiplier, espi:previousDayOverallConsumption/espi:uom]
    - {id: D092, block: 28, of: summary, paths: [espi:billToDate]}
  intervalTests:
    - {id: D038, block: 4, of: IntervalBlock, path: espi:interval/espi:duration}
    - {id: D039, block: 4, of: IntervalBlock, path: espi:interval/espi:start}
    - {id: D044, block: 4, of: IntervalReading, path: espi:timePeriod/espi:duration}
    - {id: D045, block: 4, of: IntervalReading, path: espi:timePeriod/espi:start}
    - {id: D046, block: 4, of: IntervalReading, path: espi:value}
    - {id: D043, block: 12, of: IntervalReading, path: espi:cost}

rules:
  - for: {test: tables.elementTests}
    id: ${test.id}
    title: Each ${test.of} has ${withoutPrefixes(test.paths.join(' and '))}
    source: ${sourceOf(test.block, test.id)}
    party: server
    each: {resource: "test.of == 'summary' ? summariesOfEitherName : resources(test.of)"}
    given: applies(test.block)
    then:
      - use: hasChild
        each: {path: test.paths}
        with: {parent: "${resource}", path: "${path}", miss: "${missIn(test.block)}"}

  - for: {test: tables.intervalTests}
    id: ${test.id}
    title: Each ${test.of} has ${withoutPrefixes(test.path)}
    source: ${sourceOf(test.block, test.id)}
    erratum: As written, the test passes if any one ${test.of} of the entry has the element.
    party: server
    let: {tested: "test.of == 'IntervalBlock' ? intervalBlocks : readings"}
    given: applies(test.block) && size(tested) > 0
    then:
      - use: hasChild
        each: {element: "literal ? onePerEntry(test) : tested"}
        with: {parent: "${element}", path: "${test.path}", miss: "${missIn(test.block)}"}

  - id: D064
    title: Each ReadingType of electricity has phase
    source: FB_05, D064 (2019)
    party: server
    each: {type: "resources('ReadingType').filter(type, int(type.child('espi:commodity')) == 1)"}
    given: applies(5)
    then:
      - use: hasChild
        with: {parent: "${type}", path: "espi:phase", miss: "${missIn(5)}"}

functions:
  withoutPrefixes(path): path.replace('espi:', '')
  # For each entry, a block or reading that passes the test, or else its first.
  onePerEntry(test):
    let:
      path: "'atom:content/espi:IntervalBlock' + (test.of == 'IntervalBlock' ? '' : '/espi:IntervalReading')"
    result: >-
      inDocument('IntervalBlock').map(entry, entry.element.children(path)).filter(some, size(some) > 0)
      .map(some, some.find(element, element.child(test.path) != null).orValue(some[0]))
