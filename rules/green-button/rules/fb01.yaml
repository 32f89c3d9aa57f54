# FB_01, Usage Data Common: the feed itself, and the links of its usage points.

rules:
  - id: EU_FB01_DE_001
    title: The document is an Atom feed
    source: FB_01, EU_FB01_DE_001 (D000 in 2019)
    party: server
    given: isUsageDocument && applies(1)
    then:
      - use: isAtom

  - id: EU_FB01_DE_002
    title: The feed has an id
    source: FB_01, EU_FB01_DE_002 (D001 in 2019)
    party: server
    given: isUsageDocument && feed != null && applies(1)
    then:
      - {use: hasChild, with: {parent: "${feed}", path: "atom:id", miss: fail}}
      - {use: hasNameBasedId, with: {parent: "${feed}", miss: warn}}

  - id: EU_FB01_DE_003
    title: The feed has a title
    source: FB_01, EU_FB01_DE_003 (D002 in 2019)
    party: server
    given: isUsageDocument && feed != null && applies(1)
    then:
      - {use: hasChild, with: {parent: "${feed}", path: "atom:title", miss: fail}}

  - id: EU_FB01_DE_004
    title: The feed says when it was updated
    source: FB_01, EU_FB01_DE_004 (D003 in 2019)
    party: server
    given: isUsageDocument && feed != null && applies(1)
    then:
      - {use: hasChild, with: {parent: "${feed}", path: "atom:updated", miss: fail}}

  - id: EU_FB01_DE_005
    title: No two entries have the same id
    source: FB_01, EU_FB01_DE_005 (D004 in 2019)
    party: server
    each: {entry: "usageEntries.filter(entry, entry.id != null)"}
    given: feed != null && applies(1)
    then:
      - check: size(entriesById[entry.id]) == 1
        message: the entry shares its id with another entry
        at: entry.element.child('atom:id')
        expected: one entry with this id
        actual: ${size(entriesById[entry.id])} entries with ${entry.id}

  - id: EU_FB01_DE_012
    title: Each UsagePoint has a related link to its meter readings
    source: FB_01, EU_FB01_DE_012 (D016 in 2019)
    erratum: The test of 2019 takes any related link, so one that does not name MeterReading is only a warning.
    party: server
    each: {point: inDocument('UsagePoint')}
    given: applies(1)
    then:
      - {use: hasLink, with: {entry: "${point}", rel: related, miss: fail}}
      - check: point.related.exists(target, target.contains('MeterReading'))
        else: warn
        erratum: true
        message: the UsagePoint entry has no related link to MeterReading
        at: point.element
        expected: a link with rel="related" to .../MeterReading
        actual: ${point.related.join(', ')}

  - id: D007
    title: Each UsagePoint is related to exactly one LocalTimeParameters
    source: FB_01, D007 (2019)
    party: server
    each: {point: inFeed('UsagePoint')}
    given: isWholeFeed && applies(1)
    then:
      - use: joinsExactlyOne
        with:
          entry: ${point}
          rel: related
          wanted: LocalTimeParameters
          found: ${lookUp(timeParametersBySelf, point.related)}
          miss: ${feedMissIn(1)}

  - id: D135
    title: Some UsagePoint is related to each LocalTimeParameters
    source: FB_01, D135 (2019)
    party: server
    each: {parameters: inFeed('LocalTimeParameters')}
    given: isWholeFeed && applies(1)
    then:
      - check: parameters.self.exists(target, pointsByRelated[target] != null)
        else: ${feedMissIn(1)}
        message: no UsagePoint is related to the LocalTimeParameters entry
        at: placeOf(parameters.element)
        expected: a UsagePoint with a related link to its self href
        actual: none for ${parameters.self.first().orValue('an entry without a self link')}
