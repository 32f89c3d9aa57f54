# The samples `file` and `batch` are a small feed for FB_15 alone, in which each part that an example changes is written
# only once. The functions build a feed that passes every block, and the calls of a session.

tables:
  resource: https://data.harbour-power.example/espi/1_1/resource
  feed: |
    <?xml version="1.0" encoding="UTF-8"?>
    <feed xmlns="http://www.w3.org/2005/Atom" xmlns:e="http://naesb.org/espi">
      <link rel="related" href="https://cert.greenbuttonalliance.org/certificate/hp-2026-17"/>
      <entry>
        <link rel="self" href="/espi/1_1/resource/UsagePoint/shed"/>
        <content><e:UsagePoint/></content>
      </entry>
      <entry>
        <id>urn:uuid:9c1f0a52-7be3-5d41-a6c8-30d2e47b91f5</id>
        <title>April</title>
        <link rel="self" href="/espi/1_1/resource/UsageSummary/apr"/>
        <link rel="up" href="/espi/1_1/resource/UsageSummary"/>
        <link href="/espi/1_1/resource/UsagePoint/shed" rel="related"/>
        <published>2026-05-02T06:00:00Z</published>
        <updated>2026-05-03T06:00:00Z</updated>
        <content>
          <e:UsageSummary>
            <e:billingPeriod>
              <e:duration>2592000</e:duration>
              <e:start>1775001600</e:start>
            </e:billingPeriod>
            <e:overallConsumptionLastPeriod>
              <e:powerOfTenMultiplier>3</e:powerOfTenMultiplier>
              <e:timeStamp>1777593600</e:timeStamp>
              <e:uom>72</e:uom>
              <e:value>318</e:value>
            </e:overallConsumptionLastPeriod>
            <e:currentBillingPeriodOverAllConsumption>
              <e:powerOfTenMultiplier>0</e:powerOfTenMultiplier>
              <e:timeStamp>1777766400</e:timeStamp>
              <e:uom> 72 </e:uom>
              <e:value>20450</e:value>
            </e:currentBillingPeriodOverAllConsumption>
            <e:qualityOfReading>14</e:qualityOfReading>
            <e:statusTimeStamp>1777788000</e:statusTimeStamp>
          </e:UsageSummary>
        </content>
      </entry>
    </feed>
  point: /espi/1_1/resource/Subscription/41/UsagePoint/7
  kinds: [UsagePoint, LocalTimeParameters, MeterReading, ReadingType, IntervalBlock, UsageSummary, ElectricPowerQualitySummary]
  wattHours: {accumulationBehaviour: 4, commodity: 1, currency: 124, flowDirection: 1, intervalLength: 900, kind: 12, phase: 769,
              powerOfTenMultiplier: 0, uom: 72}
  # 1 May 2026.
  may: 1777593600

let:
  amount: >-
    tags({'powerOfTenMultiplier': 0, 'timeStamp': tables.may, 'uom': 72, 'value': 5})
  contents:
    UsagePoint: tag('ServiceCategory', tag('kind', 0))
    LocalTimeParameters: "tags({'dstEndRule': 'B40E2000', 'dstOffset': 3600, 'dstStartRule': '360E2000', 'tzOffset': -14400})"
    MeterReading: "''"
    ReadingType: tags(tables.wattHours)
    IntervalBlock: blockAt(tables.may, [0, 900])
    UsageSummary:
      let:
        costs: "tags({'billLastPeriod': 9, 'billToDate': 2, 'costAdditionalLastPeriod': 1, 'currency': 124})"
        amounts: >-
          ['overallConsumptionLastPeriod', 'currentBillingPeriodOverAllConsumption', 'currentDayOverallConsumption',
           'peakDemand', 'previousDayOverallConsumption', 'ratchetDemand'].map(name, tag(name, amount)).join('')
      result: >-
        period('billingPeriod', tables.may) + costs + amounts + period('ratchetDemandPeriod', tables.may)
        + tags({'qualityOfReading': 14, 'statusTimeStamp': tables.may})
    ElectricPowerQualitySummary:
      let:
        before: >-
          ['flickerPlt', 'flickerPst', 'harmonicVoltage', 'longInterruptions', 'mainsVoltage', 'powerFrequency',
           'rapidVoltageChanges', 'shortInterruptions'].map(name, tag(name, 1)).join('')
        after: >-
          ['supplyVoltageDips', 'supplyVoltageImbalance', 'supplyVoltageVariations', 'tempOvervoltage'].map(name, tag(name, 1)).join('')
      result: before + period('summaryInterval', tables.may) + after
  collections:
    MeterReading: tables.point + '/MeterReading'
    IntervalBlock: tables.point + '/MeterReading/7/IntervalBlock'
    UsagePoint: tables.point.replace('/7', '')
  relatedHrefs:
    UsagePoint: [collections.MeterReading, "'LocalTimeParameters/7'"]
    MeterReading: [collections.IntervalBlock, "'ReadingType/7'"]
    UsageSummary: [tables.point]
  wholeFeed: feedOf(entriesOf(tables.kinds))

functions:
  tag(name, content): "'<e:' + name + '>' + string(content) + '</e:' + name + '>'"
  tags(values): values.map(name, tag(name, values[name])).join('')
  period(name, start): "tag(name, tags({'duration': 900, 'start': start}))"
  readingAt(start): tag('IntervalReading', tag('cost', 3) + period('timePeriod', start) + tag('value', 40))
  blockAt(start, offsets): period('interval', start) + offsets.map(offset, readingAt(start + offset)).join('')
  linkXml(rel, target): >-
    '<link rel="' + rel + '" href="' + target + '"/>'
  # A name-based UUID that differs with the name.
  idXml(name): "'<id>urn:uuid:' + digest(name).substring(0, 8) + '-0000-5000-8000-000000000000</id>'"
  entryXml(kind, number, content):
    let:
      up: collections[kind].orValue(kind)
      self: up + '/' + string(number)
      linked: linkXml('self', self) + linkXml('up', up) + relatedHrefs[kind].map(target, linkXml('related', target)).join('')
      times: "'<published>2026-05-02T06:00:00Z</published><updated>2026-05-02T06:00:00Z</updated>'"
    result: "'<entry>' + idXml(self) + '<title/>' + linked + times + '<content>' + tag(kind, content) + '</content></entry>'"
  entriesOf(kinds): kinds.map(kind, entryXml(kind, 7, contents[kind])).join('')
  feedOf(inside): >-
    '<feed xmlns="http://www.w3.org/2005/Atom" xmlns:e="http://naesb.org/espi">' + idXml('feed')
    + '<title>Usage</title><updated>2026-05-03T06:00:00Z</updated>' + inside + '</feed>'
  loneEntry(entry): >-
    entry.replace('<entry>', '<entry xmlns="http://www.w3.org/2005/Atom" xmlns:e="http://naesb.org/espi">')
  # The whole feed, with a change to the entry of one kind, or with more entries.
  feedChanging(kind, old, new): wholeFeed.replace(entriesOf([kind]), entriesOf([kind]).replace(old, new))
  feedAdding(more): feedOf(entriesOf(tables.kinds) + more)
  feedWithout(kind): wholeFeed.replace(entriesOf([kind]), '')

  getWith(bearer, path, status, body):
    request:
      url: tables.resource + '/' + path
      headers: "bearer == null ? {} : {'authorization': 'Bearer ' + bearer}"
    response: {status: status, body: body}
  get(path, body): getWith(null, path, 200, body)
  postForToken(form, status, body):
    request:
      method: "'POST'"
      url: "'https://data.harbour-power.example/oauth/token'"
      headers: {content-type: "'application/x-www-form-urlencoded'"}
      body: form
    response: {status: status, body: body}
  tokenAnswer(bearer, scope):
    access_token: bearer
    token_type: "'Bearer'"
    expires_in: 3600
    refresh_token: "'refresh-' + bearer"
    scope: scope
    resourceURI: tables.resource + '/Batch/Subscription/41'
    authorizationURI: tables.resource + '/Authorization/41'
  codeGrant(scope): postForToken('grant_type=authorization_code&code=one', 200, tokenAnswer('customer', scope))
  authorizationXml(scope): >-
    entryXml('Authorization', 41, tags({'status': 1, 'expires_at': tables.may, 'scope': scope, 'token_type': 'Bearer',
      'resourceURI': tables.resource + '/Batch/Subscription/41', 'authorizationURI': tables.resource + '/Authorization/41'}))
  applicationXml(): >-
    loneEntry(entryXml('ApplicationInformation', 2, tags({'dataCustodianApplicationStatus': 1,
      'thirdPartyNotifyUri': 'https://app.example', 'token_endpoint_auth_method': 'client_secret_basic',
      'grant_types': 'refresh_token', 'response_types': 'code', 'registration_access_token': 'registration'})))

samples:
  file:
    document: ${tables.feed}
  batch:
    request: {method: GET, url: "${tables.resource}/Batch/Subscription/41"}
    response:
      status: 200
      headers: {content-type: application/atom+xml}
      body: ${tables.feed}
  batch-without-summary:
    like: batch
    replace: {"e:UsageSummary>": "e:ReadingType>"}
