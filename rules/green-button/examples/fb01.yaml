# The feed itself, and the links of its usage points.

examples:
  - name: a clean feed passes the tests of the feed
    exchanges: [{document: "${wholeFeed}"}]
    expect: ${tables.otherTests.filter(test, test.block in tables.mandatoryBlocks).map(test, [test.id, 'pass']).toMap()}
  - name: the feed is not Atom
    exchanges: [{document: "${wholeFeed.replace('2005/Atom', '2005/atom')}"}]
    expect: {EU_FB01_DE_001: fail, EU_FB01_DE_006: none}
  - name: the feed has no id, title or time of update
    exchanges: [{document: "${wholeFeed.replace(idXml('feed') + '<title>Usage</title><updated>2026-05-03T06:00:00Z</updated>', '')}"}]
    expect: {EU_FB01_DE_002: fail, EU_FB01_DE_003: fail, EU_FB01_DE_004: fail}
  - name: two entries have one id
    exchanges: [{document: "${wholeFeed.replace(idXml('ReadingType/7'), idXml('LocalTimeParameters/7'))}"}]
    expect: {EU_FB01_DE_005: fail}
  - name: a usage point has no related link
    facts: {blocks: 1}
    exchanges: [{document: "${feedChanging('UsagePoint', 'related', 'via')}"}]
    expect: {EU_FB01_DE_012: fail, D007: fail, D135: fail}
  - name: a usage point is related to its time parameters only
    facts: {blocks: 1}
    exchanges: [{document: "${feedChanging('UsagePoint', linkXml('related', collections.MeterReading), '')}"}]
    expect: {EU_FB01_DE_012: warn, D007: pass}
