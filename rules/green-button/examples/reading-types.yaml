# Each kind of reading, present and absent.

examples:
  - name: a feed shows ${test.about}
    each: {test: tables.readingTypeTests}
    exchanges: [{document: "${feedMeasuring(test, {})}"}]
    expect: {"${test.id}": pass}
  - name: a feed claims ${test.about} and has another unit
    each: {test: tables.readingTypeTests}
    facts: {blocks: "${test.block}"}
    exchanges: [{document: "${feedMeasuring(test, {'uom': 5})}"}]
    expect: {"${test.id}": fail}
    others: ignore
  - name: a volume of water is not gas
    facts: {blocks: 10}
    exchanges: [{document: "${feedMeasuring(readingTypeTest('EU_FB10_DE_001'), {'commodity': 9})}"}]
    expect: {EU_FB10_DE_001: fail}
  - name: gas readings under an electricity point
    facts: {blocks: 10}
    exchanges: [{document: "${feedMeasuring(readingTypeTest('EU_FB10_DE_001').without('service'), {})}"}]
    expect: {EU_FB10_DE_001: fail}
  - name: demand in VA of the kind power, with literal ${asWritten}
    each: {asWritten: "[false, true]"}
    literal: ${asWritten}
    facts: {blocks: 6}
    exchanges: [{document: "${feedMeasuring(readingTypeTest('D072'), {'kind': 37})}"}]
    expect: {D072: "${asWritten ? 'fail' : 'pass'}", D071: fail, D073: fail}

functions:
  readingTypeTest(id): tables.readingTypeTests.find(test, test.id == id)
  feedMeasuring(test, changes):
    let:
      measure: test.measures.last()
      codes: "tables.wattHours.merge(test.codes).merge({'kind': measure.kind[0], 'uom': measure.uom[0]}).merge(changes)"
    result: wholeFeed.replace(contents.ReadingType, tags(codes)).replace(tag('kind', 0), tag('kind', test.service.orValue(0)))
