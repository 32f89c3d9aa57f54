# Where the files and names of release 0.1.0 are, for packs that extend it.

renamed:
  files:
    document.yaml: rules/document.yaml
    fb15-entry.yaml: rules/fb15.yaml
    fb15-summary.yaml: rules/fb15.yaml
    feed.yaml: [model/feed.yaml, model/checks.yaml]
    examples/scope.yaml: [examples/document.yaml, examples/fb15.yaml]
    examples/tests.yaml: examples/fb15.yaml
  tables:
    numbers: null
    parents: null
    tests: null
  let:
    certificates: null
    entries: null
    entryKinds: null
    isNarrowed: null
    pointLinks: null
    points: null
    selfLinks: null
    shouldHoldSummary: null
    showsOther: null
    summaries: null
    summaryEntries: null
  functions:
    bySelf: null
    entryOf: null
    gap: null
    isEspiText: null
    isOneEntry: null
    namesPoint: null
    namesSummaries: null
    namesSummary: null
    oldNameHint: null
    summaryOf: null
