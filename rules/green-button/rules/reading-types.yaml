# The tests that a feed has one kind of reading: FB_05 to FB_11, and FB_29.

tables:
  # One ReadingType must have all the `codes`, and one of the `measures`. With `service`, a MeterReading must also
  # join it to a UsagePoint of that kind. `asWritten` is what --literal takes instead.
  readingTypeTests:
    - id: D078
      block: 5
      about: energy delivered in each interval, in Wh
      service: 0
      codes: {accumulationBehaviour: 4, commodity: 1, flowDirection: 1}
      measures: [{kind: [12], uom: [72]}]
    - id: D071
      block: 6
      about: demand in W
      codes: {accumulationBehaviour: 12, commodity: 1, flowDirection: 1}
      measures: [{kind: [37], uom: [38]}]
    - id: D072
      block: 6
      about: demand in VA
      codes: {accumulationBehaviour: 12, commodity: 1, flowDirection: 1}
      measures: [{kind: [12, 37, 8], uom: [61]}]
      asWritten: {measures: [{kind: [12], uom: [61]}]}
      erratum: The test wants kind 12, which is energy. Kinds 37 (power) and 8 (demand) pass too.
    - id: D073
      block: 6
      about: demand in VAr
      codes: {accumulationBehaviour: 12, commodity: 1, flowDirection: 1}
      measures: [{kind: [12, 37, 8], uom: [63]}]
      asWritten: {measures: [{kind: [12], uom: [63]}]}
      erratum: The test wants kind 12, which is energy. Kinds 37 (power) and 8 (demand) pass too.
    - id: D074
      block: 7
      about: net energy, in Wh
      codes: {accumulationBehaviour: 4, commodity: 1, flowDirection: 4}
      measures: [{kind: [12], uom: [72]}]
    - id: D076
      block: 8
      about: energy in reverse flow, in Wh
      codes: {accumulationBehaviour: 4, commodity: 1, flowDirection: 19}
      measures: [{kind: [12], uom: [72]}]
    - id: D077
      block: 9
      about: a register's energy, in Wh
      codes: {accumulationBehaviour: 1, commodity: 1, flowDirection: 1}
      measures: [{kind: [12], uom: [72]}]
    - id: EU_FB10_DE_001
      block: 10
      about: gas, as energy or volume
      service: 1
      codes: {accumulationBehaviour: 4, commodity: 7, flowDirection: 1}
      measures: [{kind: [12], uom: [31, 132, 169]}, {kind: [58], uom: [42, 119]}]
    - id: D080
      block: 11
      about: water, as volume
      service: 2
      codes: {accumulationBehaviour: 4, commodity: 9, flowDirection: 1}
      measures: [{kind: [58], uom: [128, 119, 42]}]
    - id: D147
      block: 29
      about: temperature, in kelvin
      measures: [{kind: [46], uom: [6]}]

rules:
  - for: {test: tables.readingTypeTests}
    id: ${test.id}
    title: The feed has readings of ${test.about}
    source: ${sourceOf(test.block, test.id)}
    erratum: ${test.erratum}
    party: server
    given: isWholeFeed && applies(test.block)
    let: {isFound: "inFeed('ReadingType').exists(type, hasCodes(type, test))"}
    then:
      - check: isFound
        else: ${feedMissIn(test.block)}
        message: the feed has no ReadingType for ${test.about}
        at: root
        expected: ${describeCodes(test)}
        actual: ${codesInFeed}
      - if: isFound && test.service != null
        check: >-
          inFeed('MeterReading').exists(meter, readingTypesOf(meter).exists(type, hasCodes(type, test))
            && pointsOf(meter).exists(point, point.values.service == test.service))
        else: ${feedMissIn(test.block)}
        message: no MeterReading joins the ReadingType for ${test.about} to a UsagePoint of that service
        at: root
        expected: a MeterReading under a UsagePoint whose ServiceCategory/kind is ${test.service}
        actual: none

let:
  codesInFeed:
    let:
      names: "['accumulationBehaviour', 'commodity', 'flowDirection', 'kind', 'uom']"
      types: inFeed('ReadingType').map(type, names.map(name, name + ' ' + string(type.values[name]).orValue('none')).join(', '))
    result: "size(types) == 0 ? 'no ReadingType' : types.distinct().slice(0, 3).join('; ')"

functions:
  hasCodes(type, test):
    let: {measures: "literal ? test.asWritten.measures.orValue(test.measures) : test.measures"}
    result: >-
      test.codes.all(name, type.values[name] == test.codes[name])
      && measures.exists(measure, type.values.kind in measure.kind && type.values.uom in measure.uom)
  describeCodes(test):
    let:
      codes: test.codes.map(name, name + ' ' + string(test.codes[name]))
      measures: test.measures.map(measure, 'kind ' + measure.kind.join(' or ') + ' with uom ' + measure.uom.join(' or '))
    result: (codes + [measures.join(', or ')]).join(', ')
