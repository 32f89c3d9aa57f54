# The eight tests that FB_01, FB_04 and FB_17 each make of their kinds of entry.
#
# The tests of 2019 ask for presence. Today's also ask for the forms that FB_15 does, but they are known only in
# part, so a miss of form is a warning.

tables:
  entryTests:
    - kind: UsagePoint
      block: 1
      ids: {exists: EU_FB01_DE_006, id: EU_FB01_DE_007, title: EU_FB01_DE_008, self: EU_FB01_DE_009,
            unique: EU_FB01_DE_010, up: EU_FB01_DE_011, published: D009, updated: D010}
    - kind: LocalTimeParameters
      block: 1
      ids: {exists: D136, id: D138, title: D137, self: D139, unique: D143, up: D140, published: D141, updated: D142}
    - kind: MeterReading
      block: 4
      ids: {exists: EU_FB04_DE_001, id: EU_FB04_DE_002, title: EU_FB04_DE_003, self: EU_FB04_DE_004,
            unique: EU_FB04_DE_005, up: EU_FB04_DE_006, published: D029, updated: D030}
    - kind: IntervalBlock
      block: 4
      ids: {exists: D032, id: D031, title: D033, self: D034, unique: D035, up: D036, published: D040, updated: D041}
    - kind: ReadingType
      block: 4
      ids: {exists: D049, id: D048, title: D050, self: D051, unique: D052, up: D053, published: D069, updated: D070}
    - kind: ElectricPowerQualitySummary
      block: 17
      ids: {exists: D126, id: D128, title: D127, self: D129, unique: D133, up: D130, published: D131, updated: D132}

rules:
  - for: {row: tables.entryTests}
    id: ${row.ids.exists}
    title: The feed has at least one ${row.kind} entry
    source: ${sourceOf(row.block, row.ids.exists)}
    party: server
    given: isWholeFeed && applies(row.block)
    then:
      - use: feedHolds
        with: {kinds: ["${row.kind}"], miss: "${feedMissIn(row.block)}"}

  - for: {row: tables.entryTests}
    id: ${row.ids.id}
    title: Each ${row.kind} entry has an id
    source: ${sourceOf(row.block, row.ids.id)}
    party: server
    each: {entry: inDocument(row.kind)}
    given: applies(row.block)
    then:
      - use: hasChild
        with: {parent: "${entry.element}", path: "atom:id", miss: "${missIn(row.block)}"}
      - use: hasNameBasedId
        with: {parent: "${entry.element}", miss: warn}

  - for: {row: tables.entryTests, name: "['title', 'published', 'updated']"}
    id: ${row.ids[name]}
    title: Each ${row.kind} entry has the element ${name}
    source: ${sourceOf(row.block, row.ids[name])}
    party: server
    each: {entry: inDocument(row.kind)}
    given: applies(row.block)
    then:
      - use: hasChild
        with: {parent: "${entry.element}", path: "atom:${name}", miss: "${missIn(row.block)}"}

  - for: {row: tables.entryTests}
    id: ${row.ids.self}
    title: Each ${row.kind} entry has a self link
    source: ${sourceOf(row.block, row.ids.self)}
    party: server
    each: {entry: inDocument(row.kind)}
    given: applies(row.block)
    then:
      - use: hasLink
        with: {entry: "${entry}", rel: self, miss: "${missIn(row.block)}"}
      - use: selfNamesResource
        with: {entry: "${entry}", names: ["${row.kind}"], miss: warn}

  - for: {row: tables.entryTests}
    id: ${row.ids.unique}
    title: Each ${row.kind} entry's self link is unique
    source: ${sourceOf(row.block, row.ids.unique)}
    party: server
    each: {entry: "inDocument(row.kind).filter(entry, size(entry.self) > 0)"}
    given: applies(row.block)
    then:
      - use: selfIsUnique
        with: {entry: "${entry}", kind: "${row.kind}", miss: "${missIn(row.block)}"}
      # The test counts links, so an entry may not repeat its own either.
      - each: {target: entry.self.slice(1)}
        forbid: target == entry.self[0]
        else: ${missIn(row.block)}
        message: the ${row.kind} entry has the same self link twice
        at: linkTo(entry, 'self', target)
        expected: one link with this href
        actual: ${target}

  - for: {row: tables.entryTests}
    id: ${row.ids.up}
    title: Each ${row.kind} entry has an up link
    source: ${sourceOf(row.block, row.ids.up)}
    party: server
    each: {entry: inDocument(row.kind)}
    given: applies(row.block)
    then:
      - use: hasLink
        with: {entry: "${entry}", rel: up, miss: "${missIn(row.block)}"}
      - use: upNamesCollection
        with: {entry: "${entry}", names: ["${row.kind}"], miss: warn}
