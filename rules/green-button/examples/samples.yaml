# One clean feed, in which each part that an example changes is written only once.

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
