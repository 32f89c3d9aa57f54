# The pages of one feed are judged together on the last.

examples:
  - name: two linked pages make a whole feed, with the link ${next}
    each: {next: "[tables.resource + '/Batch/Subscription/41?page=2', 'Batch/Subscription/41?page=2', '?page=2']"}
    facts: {blocks: "1,4,15"}
    exchanges:
      - "${get('Batch/Subscription/41', feedOf(linkXml('next', next) + entriesOf(firstKinds))).merge({'expect': {'D032': 'none'}})}"
      - ${secondPage(entriesOf(laterKinds))}
    cases: {EU_FB01_DE_006: pass, D032: pass, EU_FB04_DE_007: pass, EU_FB15_DE_001: pass, EU_FB15_DE_007: pass}
  - name: no page has the summary that is claimed
    facts: {blocks: "1,4,15"}
    exchanges: ["${firstPage(entriesOf(['UsagePoint', 'LocalTimeParameters']))}", "${secondPage(entriesOf(laterKinds))}"]
    expect: {EU_FB15_DE_001: fail}
  - name: without a claim, what no page has is a warning
    exchanges: ["${firstPage(entriesOf(['UsagePoint']))}", "${secondPage(entriesOf(laterKinds))}"]
    expect: {D136: warn, D007: warn, feed.pages: pass}
  - name: a summary's usage point is on no page
    exchanges:
      - ${firstPage(entriesOf(firstKinds).replace(linkXml('related', tables.point), linkXml('related', 'UsagePoint/8')))}
      - ${secondPage(entriesOf(laterKinds))}
    expect: {EU_FB15_DE_007: fail}
  - name: every page repeats the usage point
    exchanges: ["${firstPage(entriesOf(firstKinds))}", "${secondPage(entriesOf(['UsagePoint'] + laterKinds))}"]
    expect: {EU_FB01_DE_005: pass, EU_FB01_DE_010: pass, EU_FB04_DE_007: pass}
  - name: a later page has a block of the same start
    exchanges: ["${firstPage(entriesOf(tables.kinds))}", "${secondPage(entryXml('IntervalBlock', 8, contents.IntervalBlock))}"]
    expect: {D146: fail}
  - name: the capture starts after the first page
    facts: {blocks: "1,4,15"}
    exchanges:
      - ${secondPage(linkXml('next', '?more=3') + entriesOf(['MeterReading']))}
      - ${get('Batch/Subscription/41?more=3', feedOf(entriesOf(['ReadingType'])))}
    expect: {D050: pass, EU_FB01_DE_006: none, EU_FB15_DE_001: none}
  - name: pages without links end at a short one
    exchanges:
      - ${get('Batch/Subscription/41?max-results=4', feedOf(entriesOf(tables.kinds.slice(0, 4))))}
      - ${get('Batch/Subscription/41?start-index=5&max-results=4', feedOf(entriesOf(tables.kinds.slice(4))))}
    expect: {D037: pass, D136: pass, EU_FB15_DE_007: pass}
  - name: more entries than are remembered
    exchanges: ["${firstPage('<entry/>'.repeat(tables.pages.entries + 1))}", "${secondPage(entriesOf(laterKinds))}"]
    expect: {feed.pages: inconclusive, EU_FB01_DE_006: none}

let:
  firstKinds: "['UsagePoint', 'LocalTimeParameters', 'UsageSummary']"
  laterKinds: "['MeterReading', 'ReadingType', 'IntervalBlock']"

functions:
  firstPage(inside): get('Batch/Subscription/41', feedOf(linkXml('next', '?page=2') + inside))
  secondPage(inside): get('Batch/Subscription/41?page=2', feedOf(inside))
