# Which function blocks apply to a document, and what a miss in each one costs.

tables:
  mandatoryBlocks: [1, 4]

memory:
  # The blocks of each granted scope, under the host and path of its resourceURI.
  grants: {per: ["'all'"]}

remember:
  - in: grants
    each: {grant: grants, host: "[request.host, url(grant.resource).host]"}
    key: "[host, resourcePath(grant.resource)]"
    value: blocksIn(grant.scope)

let:
  # Each scope that this answer grants, with the feed that it is for.
  grants:
    first:
      - when: isTokenIssued
        then: [{scope: response.body.scope, resource: response.body.resourceURI}]
      - else: >-
          authorizations.map(granted, {'scope': granted.child('espi:scope').text(),
            'resource': granted.child('espi:resourceURI').text()})
  grantedBlocks: memory.grants[[url(address).host, resourcePath(address)]]
  # Null where nothing says what the data custodian claims.
  claimedBlocks: "size(facts.blocks) > 0 ? facts.blocks : grantedBlocks"
  hasCosts: intervalBlocks.exists(block, size(block.children('espi:IntervalReading/espi:cost')) > 0)

functions:
  # `FB=1_4_15;IntervalDuration=900` gives [1, 4, 15].
  blocksIn(scope):
    let:
      lists: scope.replace(' ', ';').split(';').map(part, part.extract(r'^FB=([\d_]+)$')[0])
      numbers: lists.flatMap(list, list.split('_')).map(number, int(number))
    result: "size(numbers) > 0 ? numbers : null"

  isClaimed(block): claimedBlocks != null && block in claimedBlocks
  applies(block): "claimedBlocks != null ? block in claimedBlocks : block in tables.mandatoryBlocks || isShown(block)"
  # The sign of each optional block.
  isShown(block):
    first:
      - {when: block == 5, then: hasService(0)}
      - {when: block == 10, then: hasService(1)}
      - {when: block == 11, then: hasService(2)}
      - {when: block == 12, then: hasCosts}
      - {when: block == 15, then: size(summariesOfEitherName) > 0}
      - {when: block == 16, then: "aSummaryHas('espi:billLastPeriod') || aSummaryHas('espi:costAdditionalLastPeriod')"}
      - {when: block == 17, then: "size(inFeed('ElectricPowerQualitySummary')) > 0"}
      - {when: block == 27, then: "aSummaryHas('espi:peakDemand') || aSummaryHas('espi:ratchetDemand')"}
      - {when: block == 28, then: "aSummaryHas('espi:billToDate')"}
      - {when: block == 29, then: "inFeed('ReadingType').exists(type, type.values.kind == 46)"}
      - else: >-
          tables.readingTypeTests.exists(test, test.block == block
            && inFeed('ReadingType').exists(type, hasCodes(type, test)))
  hasService(kind): inFeed('UsagePoint').exists(point, point.values.service == kind)
  aSummaryHas(name): summariesOfEitherName.exists(summary, summary.child(name) != null)

  # A utility may send part of a block without claiming it.
  missIn(block): "isClaimed(block) || block in tables.mandatoryBlocks ? 'fail' : 'warn'"
  # The Alliance tests a feed that comes in one piece, and a paged one may change between its pages.
  feedMissIn(block): "isPage && !isClaimed(block) ? 'warn' : missIn(block)"

  blockName(block): "'FB_' + string(block).padStart(2, '0')"
  sourceOf(block, id): >-
    blockName(block) + ', ' + id + (tables.idsOf2019[id] == null ? ' (2019)' : ' (' + tables.idsOf2019[id] + ' in 2019)')
