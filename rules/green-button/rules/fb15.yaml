# FB_15, Usage Summary. Test 001 depends on what is claimed; the others run on every summary.

tables:
  summaryEntryTests:
    - {id: EU_FB15_DE_003, path: atom:title}
    - {id: EU_FB15_DE_020, path: atom:published}
    - {id: EU_FB15_DE_021, path: atom:updated}
  # These ask for presence only; `summary.values` looks at what an element holds.
  summaryTests:
    - {id: EU_FB15_DE_008, path: espi:billingPeriod/espi:duration}
    - {id: EU_FB15_DE_009, path: espi:billingPeriod/espi:start}
    - {id: EU_FB15_DE_010, path: espi:overallConsumptionLastPeriod/espi:powerOfTenMultiplier}
    - {id: EU_FB15_DE_011, path: espi:overallConsumptionLastPeriod/espi:timeStamp}
    - {id: EU_FB15_DE_012, path: espi:overallConsumptionLastPeriod/espi:uom}
    - {id: EU_FB15_DE_013, path: espi:overallConsumptionLastPeriod/espi:value}
    - {id: EU_FB15_DE_014, path: espi:currentBillingPeriodOverAllConsumption/espi:powerOfTenMultiplier}
    - {id: EU_FB15_DE_015, path: espi:currentBillingPeriodOverAllConsumption/espi:timeStamp}
    - {id: EU_FB15_DE_016, path: espi:currentBillingPeriodOverAllConsumption/espi:uom}
    - {id: EU_FB15_DE_017, path: espi:currentBillingPeriodOverAllConsumption/espi:value}
    - {id: EU_FB15_DE_018, path: espi:qualityOfReading}
    - {id: EU_FB15_DE_019, path: espi:statusTimeStamp}

rules:
  - id: EU_FB15_DE_001
    title: There is a usage summary
    source: FB_15, EU_FB15_DE_001
    party: server
    let:
      isAskedFor: delivered && endpoint.name == 'summaries'
      isDue: isAskedFor && nextLink == null || isClaimed(15) && isUsageDocument && endsWholeFeed
      isFound: summaryKinds.exists(kind, size(inFeed(kind)) > 0)
      oldName: resources('ElectricPowerUsageSummary').first()
    given: isDue || size(summaries) > 0 || oldName != null && applies(15)
    then:
      - use: isAtom
      - if: "!isFound"
        forbid: oldName != null
        else: "${isAskedFor ? 'fail' : missIn(15)}"
        message: the summary has the old name ElectricPowerUsageSummary; to accept it, use --set accept_old_summary_name=true
        at: oldName
        expected: UsageSummary
        actual: ElectricPowerUsageSummary, in ${label(oldName)}
      # A summary that is asked for by its identifier must come, whatever the query.
      - if: isDue && !endsWholeFeed && params.id == null
        check: isFound
        else: inconclusive
        message: this part of the feed has no summary; a request without dates or paging would decide
        at: root
        expected: a UsageSummary entry
        actual: none
      - use: feedHolds
        if: isDue
        with: {kinds: "${summaryKinds}", miss: fail}

  - id: EU_FB15_DE_002
    title: A summary's id is a name-based UUID (version 3 or 5)
    source: FB_15, EU_FB15_DE_002
    party: server
    each: {entry: summaryEntries}
    then:
      - {use: hasChild, with: {parent: "${entry.element}", path: "atom:id", miss: fail}}
      - {use: hasNameBasedId, with: {parent: "${entry.element}", miss: fail}}

  - for: {test: tables.summaryEntryTests}
    id: ${test.id}
    title: A summary's entry has ${test.path}
    source: FB_15, ${test.id}
    party: server
    each: {entry: summaryEntries}
    then:
      - {use: hasChild, with: {parent: "${entry.element}", path: "${test.path}", miss: fail}}

  - id: EU_FB15_DE_004
    title: A summary's self link ends in UsageSummary and an identifier
    source: FB_15, EU_FB15_DE_004
    party: server
    each: {entry: summaryEntries}
    then:
      - {use: hasLink, with: {entry: "${entry}", rel: self, miss: fail}}
      - {use: selfNamesResource, with: {entry: "${entry}", names: "${summaryKinds}", miss: fail}}

  - id: EU_FB15_DE_005
    title: No other entry has a summary's self link
    source: FB_15, EU_FB15_DE_005
    party: server
    each: {entry: summaryEntries}
    given: size(entry.self) > 0
    then:
      - {use: selfIsUnique, with: {entry: "${entry}", kind: "${null}", miss: fail}}

  - id: EU_FB15_DE_006
    title: A summary's up link ends in UsageSummary, with no identifier
    source: FB_15, EU_FB15_DE_006
    party: server
    each: {entry: summaryEntries}
    then:
      - {use: hasLink, with: {entry: "${entry}", rel: up, miss: fail}}
      - {use: upNamesCollection, with: {entry: "${entry}", names: "${summaryKinds}", miss: fail}}

  - id: EU_FB15_DE_007
    title: A summary has a related link to exactly one usage point
    source: FB_15, EU_FB15_DE_007
    party: server
    # The last page also settles the summaries of earlier pages.
    each: {entry: "endsWholeFeed ? summaryKinds.flatMap(kind, inFeed(kind)) : summaryEntries"}
    let:
      targets: entry.related.filter(target, pointsBySelf[target] != null || segmentBeforeLast(target) == 'UsagePoint')
      isOneTarget: size(targets) > 0 && targets.all(target, target == targets[0])
      points: lookUp(pointsBySelf, targets)
    then:
      - if: type(entry.element) == 'element'
        check: isOneTarget
        message: "the summary is related to ${size(targets) == 0 ? 'no usage point' : 'several usage points'}"
        at: entry.element
        expected: one link with rel="related" to .../UsagePoint/{identifier}
        actual: "${size(targets) == 0 ? 'none' : targets.join(', ')}, in ${label(entry.element)}"
      # A response with summaries alone has no usage point to compare with, and part of a feed may lack this one.
      - if: isOneTarget && size(inFeed('UsagePoint')) > 0 && (endsWholeFeed || size(points) > 0)
        check: isOneEntry(points)
        message: the summary's related link does not lead to one usage point in this feed
        at: linkTo(entry, 'related', targets[0])
        expected: the self href of one of the UsagePoint entries
        actual: "${targets[0]}, which ${size(points) > 0 ? 'several' : 'none'} of them have"

  - for: {test: tables.summaryTests}
    id: ${test.id}
    title: A summary has ${withoutPrefixes(test.path)}
    source: FB_15, ${test.id}
    party: server
    each: {summary: summaries}
    then:
      - {use: hasChild, with: {parent: "${summary}", path: "${test.path}", miss: fail}}
