# Each test is one case, in the group of its block. All but the CERT and PSH cases are judged by the rule of their id.

groups:
  FB_01: Usage Data Common
  FB_03: Core Connect My Data
  FB_04: Interval Metering
  FB_05: Interval Electricity Metering
  FB_06: Demand Electricity Metering
  FB_07: Net Metering
  FB_08: Forward and Reverse Metering
  FB_09: Register Values
  FB_10: Gas
  FB_11: Water
  FB_12: Cost of Interval Data
  FB_13: Security and Privacy
  FB_14: Authorization and Authentication
  FB_15: Usage Summary
  FB_16: Usage Summary with Cost
  FB_17: Power Quality Summary
  FB_27: Usage Summary with Demand
  FB_28: Usage Summary for the Current Period
  FB_29: Temperature
  FB_35: Bulk Feeds
  FB_37: Query Parameters
  FB_39: Notifications

cases:
  - each: {test: "(testsWithOwnRule + tables.testsWithSharedRule).sortBy(test, [test.block, !test.id.startsWith('EU_'), test.id])"}
    id: ${test.id}
    aliases: ${tables.idsOf2019[test.id]}
    title: ${test.title}
    groups: ["${blockName(test.block)}"]
    rules: ${test.rules.orValue([test.id])}
    hint:
      first:
        - {when: test.hint != null, then: "${test.hint}"}
        - {when: test.block in tables.mandatoryBlocks, then: "a downloaded file, or GET .../espi/1_1/resource/Batch/Subscription/{id}"}
        - {else: "a feed with the data of ${blockName(test.block)}; --set blocks=1,4,${test.block} claims the block"}

credits:
  - case: testsWithOwnRule.map(test, test.id)
  - case: tables.certificateCases[resourceName]
  - on: [notification]
    case: >-
      tables.notificationCases.filter(name, request.text.contains('/' + name)).map(name, tables.notificationCases[name])

let:
  testsWithOwnRule:
    let:
      ofEntries: >-
        tables.entryTests.flatMap(row, row.ids.map(name,
          {'id': row.ids[name], 'block': row.block, 'title': row.kind + ' entry: ' + tables.entryTestTitles[name]}))
      ofElements: >-
        (tables.elementTests + tables.intervalTests).map(test,
          test.merge({'title': test.of + ': ' + withoutPrefixes(test.paths.orValue([test.path]).join(', '))}))
      ofSummaries: >-
        (tables.summaryEntryTests + tables.summaryTests).map(test,
          {'id': test.id, 'block': 15, 'title': 'Summary: ' + withoutPrefixes(test.path).replace('atom:', '')})
      ofReadingTypes: "tables.readingTypeTests.map(test, test.merge({'title': 'Readings of ' + test.about}))"
      ofTokens: >-
        tables.tokenTests.map(test, test.merge({'title': 'The grant ' + test.grant, 'hint': 'POST grant_type=' + test.grant}))
      ofRefusals: >-
        tables.refusalTests.map(test, test.merge({'hint': 'GET it with ' + test.faults.map(fault, tables.tokenFaults[fault]).join(', or ')}))
    result: tables.otherTests + ofEntries + ofElements + ofSummaries + ofReadingTypes + ofTokens + ofRefusals

tables:
  entryTestTitles:
    exists: there is one
    id: id
    title: title
    self: self link
    unique: self link is unique
    up: up link
    published: published
    updated: updated
  otherTests:
    - {id: EU_FB01_DE_001, block: 1, title: There is a feed}
    - {id: EU_FB01_DE_002, block: 1, title: "Feed: id"}
    - {id: EU_FB01_DE_003, block: 1, title: "Feed: title"}
    - {id: EU_FB01_DE_004, block: 1, title: "Feed: updated"}
    - {id: EU_FB01_DE_005, block: 1, title: Entry ids are unique}
    - {id: EU_FB01_DE_012, block: 1, title: "UsagePoint entry: related link"}
    - {id: D007, block: 1, title: A UsagePoint has one LocalTimeParameters}
    - {id: D135, block: 1, title: A LocalTimeParameters has a UsagePoint}
    - {id: FND002, block: 3, title: ApplicationInformation is served, hint: "GET .../ApplicationInformation/{id}"}
    - {id: FND003, block: 3, title: The Authorization feed is served, hint: GET .../Authorization}
    - {id: FND004, block: 3, title: An Authorization is served, hint: "GET .../Authorization/{id}"}
    - {id: FND005, block: 3, title: A subscription's batch is served, hint: "GET .../Batch/Subscription/{id}"}
    - {id: FND006, block: 3, title: The service status is served, hint: GET .../ReadServiceStatus}
    - {id: EU_FB04_DE_007, block: 4, title: A MeterReading has one UsagePoint}
    - {id: EU_FB04_DE_008, block: 4, title: A MeterReading has one ReadingType}
    - {id: EU_FB04_DE_009, block: 4, title: A MeterReading has interval blocks}
    - {id: EU_FB04_DE_010, block: 4, title: A load profile has interval blocks}
    - {id: D028, block: 4, title: A MeterReading is its entry's content}
    - {id: D037, block: 4, title: An IntervalBlock has one MeterReading}
    - {id: D042, block: 4, title: A block starts with its first reading}
    - {id: D054, block: 4, title: A MeterReading has one ReadingType (the source repeats this test)}
    - {id: D145, block: 4, title: Readings start at different times}
    - {id: D146, block: 4, title: Blocks start at different times}
    - {id: D064, block: 5, title: "ReadingType of electricity: phase"}
    - {id: TC001, block: 13, title: HTTPS, hint: a resource from a host other than this machine}
    - {id: TC003, block: 13, title: TLS 1.2, hint: a resource over HTTPS through gridtap proxy}
    - {id: OAD004, block: 14, title: A used code is refused, hint: POST the same authorization code twice}
    - {id: OAD013, block: 14, title: A replaced token is refused, hint: "get a token, refresh it, then GET a batch with the first"}
    - {id: OAD016, block: 14, title: An expired token is refused, hint: "get a token, and GET a batch with it over a minute after it expires"}
    - {id: EU_FB15_DE_001, block: 15, title: A summary exists}
    - {id: EU_FB15_DE_002, block: 15, title: "Summary: id"}
    - {id: EU_FB15_DE_004, block: 15, title: "Summary: self link"}
    - {id: EU_FB15_DE_005, block: 15, title: "Summary: self link is unique"}
    - {id: EU_FB15_DE_006, block: 15, title: "Summary: up link"}
    - {id: EU_FB15_DE_007, block: 15, title: "Summary: related link to the usage point"}
    - {id: RBK001, block: 35, title: A bulk feed is served, hint: "GET .../Batch/Bulk/{id} with the client's token"}
    - {id: QRY001, block: 37, title: Dates narrow a feed, hint: GET a batch with published-min and published-max}
    - {id: QRY002, block: 37, title: An unusable query is refused, hint: GET a batch with published-min=never}
  testsWithSharedRule:
    - id: CERT001
      block: 1
      title: Certification link in a file or in ApplicationInformation
      rules: [certification.identifier]
      hint: a downloaded file, with --set certification_id=ID
    - id: CERT002
      block: 1
      title: Certification link in the Authorization feed
      rules: [certification.identifier]
      hint: GET .../Authorization, with --set certification_id=ID
    - id: CERT003
      block: 1
      title: Certification link in an Authorization
      rules: [certification.identifier]
      hint: GET .../Authorization/{id}, with --set certification_id=ID
    - id: CERT004
      block: 1
      title: Certification link in a subscription's batch
      rules: [certification.identifier]
      hint: GET .../Batch/Subscription/{id}, with --set certification_id=ID
    - id: PSH001
      block: 39
      title: Notification of ApplicationInformation
      rules: [notification.list]
      hint: the data custodian POSTs a BatchList that names it
    - id: PSH002
      block: 39
      title: Notification of an Authorization
      rules: [notification.list]
      hint: the data custodian POSTs a BatchList that names it
    - id: PSH003
      block: 39
      title: Notification of a subscription's batch
      rules: [notification.list]
      hint: the data custodian POSTs a BatchList that names it
  certificateCases: {file: CERT001, application: CERT001, authorizations: CERT002, authorization: CERT003, subscription: CERT004}
  # The tests whose ids of today are known.
  idsOf2019:
    EU_FB01_DE_001: D000
    EU_FB01_DE_002: D001
    EU_FB01_DE_003: D002
    EU_FB01_DE_004: D003
    EU_FB01_DE_005: D004
    EU_FB01_DE_006: D006
    EU_FB01_DE_007: D011
    EU_FB01_DE_008: D012
    EU_FB01_DE_009: D013
    EU_FB01_DE_010: D014
    EU_FB01_DE_011: D015
    EU_FB01_DE_012: D016
    EU_FB04_DE_001: D027
    EU_FB04_DE_002: D018
    EU_FB04_DE_003: D019
    EU_FB04_DE_004: D020
    EU_FB04_DE_005: D021
    EU_FB04_DE_006: D022
    EU_FB04_DE_007: D023
    EU_FB04_DE_008: D024
    EU_FB04_DE_009: D025
    EU_FB04_DE_010: D026
    EU_FB10_DE_001: D079
