# Each entry test passes on the clean feed, and fails when its part is taken from the entry of its kind.

examples:
  - name: a clean ${row.kind} entry
    each: {row: tables.entryTests}
    facts: {blocks: "${row.block}"}
    exchanges: [{document: "${wholeFeed}"}]
    expect: ${row.ids.values().map(id, [id, 'pass']).toMap()}
    cases: ${row.ids.values().map(id, [id, 'pass']).toMap()}

  - name: a ${row.kind} entry without ${name}
    each: {row: tables.entryTests, name: tables.entryChanges}
    facts: {blocks: "${row.block}"}
    exchanges: [{document: "${feedChanging(row.kind, tables.entryChanges[name][0], tables.entryChanges[name][1])}"}]
    expect: {"${row.ids[name]}": fail}
    others: ignore
  - name: no ${row.kind} entry
    each: {row: tables.entryTests}
    facts: {blocks: "${row.block}"}
    exchanges: [{document: "${feedWithout(row.kind)}"}]
    expect: {"${row.ids.exists}": fail, "${row.ids.title}": none}
    others: ignore
  - name: the same ${row.kind} entry twice
    each: {row: tables.entryTests}
    facts: {blocks: "${row.block}"}
    exchanges: [{document: "${feedAdding(entriesOf([row.kind]))}"}]
    expect: {"${row.ids.unique}": fail}
    others: ignore
  - name: an entry repeats its self link
    let: {link: "linkXml('self', collections.IntervalBlock + '/7')"}
    exchanges: [{document: "${wholeFeed.replace(link, link + link)}"}]
    expect: {D035: fail}

  - name: forms that only today's tests ask for are warnings
    exchanges:
      - document: ${wholeFeed.replace('-5000-', '-4000-').replace('ReadingType/7', 'types/7').replace('"ReadingType"', '"types"')}
    expect: {EU_FB01_DE_002: warn, D048: warn, D051: warn, D053: warn, EU_FB15_DE_002: fail}
  - name: a lone entry gets the tests of an entry only
    exchanges: ["${get('UsagePoint/7', loneEntry(entriesOf(['UsagePoint'])).replace('<title/>', ''))}"]
    expect: {EU_FB01_DE_008: fail, EU_FB01_DE_001: none, D007: none, D136: none}
  - name: so does a saved feed of one resource
    exchanges: [{document: "${feedOf(entriesOf(['MeterReading']))}"}]
    expect: {EU_FB04_DE_003: pass, EU_FB01_DE_006: none, EU_FB04_DE_007: none}
  - name: and a date range
    exchanges: ["${get('Batch/Subscription/41?updated-min=2026-05-01T00:00:00Z', feedWithout('ReadingType'))}"]
    expect: {D033: pass, D049: none, EU_FB04_DE_008: none}
  - name: a stray query parameter leaves a batch whole
    exchanges: ["${get('Batch/Subscription/41?format=xml', feedWithout('ReadingType'))}"]
    expect: {D049: fail}
    others: ignore

tables:
  entryChanges:
    id: [id>, ID>]
    title: [<title/>, ""]
    self: ['"self"', '"via"']
    up: ['"up"', '"via"']
    published: [published>, created>]
    updated: [updated>, changed>]
