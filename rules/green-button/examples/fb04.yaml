# How meter readings join, and when the intervals start.

examples:
  - name: a meter reading has no related link
    exchanges: [{document: "${feedChanging('MeterReading', 'related', 'via')}"}]
    expect: {EU_FB04_DE_008: fail, D054: fail, EU_FB04_DE_009: fail, D037: fail, EU_FB04_DE_010: none}
  - name: a load profile has no blocks
    exchanges: [{document: "${feedWithout('IntervalBlock')}"}]
    expect: {EU_FB04_DE_009: fail, EU_FB04_DE_010: fail, D032: fail}
  - name: a meter reading stands outside its entry's content
    exchanges: [{document: "${feedChanging('MeterReading', 'content>', 'summary>')}"}]
    expect: {D028: fail, EU_FB04_DE_001: fail, D037: fail}
  - name: a meter reading is related to ${other}
    each: {other: "['ReadingType/7', 'ReadingType/8']"}
    let: {link: "linkXml('related', 'ReadingType/7')"}
    exchanges: [{document: "${feedAdding(entryXml('ReadingType', 8, contents.ReadingType)).replace(link, link + linkXml('related', other))}"}]
    expect: {EU_FB04_DE_008: "${other.endsWith('7') ? 'pass' : 'fail'}"}
    others: ignore
  - name: a meter reading is under no usage point
    exchanges: [{document: "${feedChanging('UsagePoint', '/MeterReading', '/MeterReading/7')}"}]
    expect: {EU_FB04_DE_007: fail}
  - name: a meter reading links to its usage point itself, with literal ${asWritten}
    each: {asWritten: "[false, true]"}
    literal: ${asWritten}
    let: {link: "linkXml('related', 'ReadingType/7')"}
    exchanges:
      - document: ${feedChanging('UsagePoint', '/MeterReading', '/MeterReading/7').replace(link, link + linkXml('related', tables.point))}
    expect: {EU_FB04_DE_007: "${asWritten ? 'fail' : 'pass'}"}

  - name: a block has no readings
    exchanges: [{document: "${feedWithBlocks([blockAt(tables.may, [])])}"}]
    expect: {D042: fail}
  - name: the second block of an entry starts before its first reading, with literal ${asWritten}
    each: {asWritten: "[false, true]"}
    literal: ${asWritten}
    exchanges: [{document: "${feedWithBlocks([blockAt(tables.may, [0]), blockAt(tables.may + 3600, [900])])}"}]
    expect: {D042: "${asWritten ? 'pass' : 'fail'}"}
  - name: a block repeats a reading
    exchanges: [{document: "${feedWithBlocks([blockAt(tables.may, [0, 900, 900])])}"}]
    expect: {D145: fail, D146: pass}
  - name: two blocks overlap, with literal ${asWritten}
    each: {asWritten: "[false, true]"}
    literal: ${asWritten}
    exchanges: [{document: "${feedAdding(entryXml('IntervalBlock', 8, blockAt(tables.may + 900, [0])))}"}]
    expect: {D145: "${asWritten ? 'pass' : 'fail'}", D146: pass}
  - name: two blocks share an hour on the night that the clocks go back
    let: {night: "int(timestamp('2026-11-01T00:00:00Z'))"}
    exchanges: [{document: "${feedWithBlocks([blockAt(night, [0, 3600]), blockAt(night + 3600, [0, 3600])])}"}]
    expect: {D145: warn}
  - name: a collection of blocks repeats one
    exchanges: ["${get('IntervalBlock', feedOf(entriesOf(['IntervalBlock']) + entryXml('IntervalBlock', 8, contents.IntervalBlock)))}"]
    expect: {D145: fail, D146: fail, D037: none}

functions:
  feedWithBlocks(blocks): wholeFeed.replace(contents.IntervalBlock, blocks.join('</e:IntervalBlock><e:IntervalBlock>'))
