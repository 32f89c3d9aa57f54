<?xml version="1.0" encoding="UTF-8"?>
<!--
  Invented data for trying gridtap. Two of the three summaries have a fault:
  March's id is a random UUID, and April's last period has no time stamp.
-->
<feed xmlns="http://www.w3.org/2005/Atom" xmlns:espi="http://naesb.org/espi">
  <id>urn:uuid:e2f2eab0-42a6-5350-99ff-33ee732b628b</id>
  <title>Harbour Power usage data</title>
  <updated>2026-05-03T06:00:00Z</updated>
  <link rel="self" href="https://data.harbour-power.example/DataCustodian/espi/1_1/resource/Batch/Subscription/41"/>
  <entry>
    <id>urn:uuid:13d555d6-c4e9-53c9-8fba-0f38f879a3c4</id>
    <title>Café Nordvind</title>
    <link rel="self" href="https://data.harbour-power.example/DataCustodian/espi/1_1/resource/Subscription/41/UsagePoint/7"/>
    <link rel="up" href="https://data.harbour-power.example/DataCustodian/espi/1_1/resource/Subscription/41/UsagePoint"/>
    <link rel="related" href="https://data.harbour-power.example/DataCustodian/espi/1_1/resource/Subscription/41/UsagePoint/7/MeterReading"/>
    <link rel="related" href="https://data.harbour-power.example/DataCustodian/espi/1_1/resource/Subscription/41/UsagePoint/7/UsageSummary"/>
    <link rel="related" href="https://data.harbour-power.example/DataCustodian/espi/1_1/resource/LocalTimeParameters/1"/>
    <published>2026-05-03T06:00:00Z</published>
    <updated>2026-05-03T06:00:00Z</updated>
    <content>
      <espi:UsagePoint>
        <espi:ServiceCategory>
          <espi:kind>0</espi:kind>
        </espi:ServiceCategory>
      </espi:UsagePoint>
    </content>
  </entry>
  <entry>
    <id>urn:uuid:a55200f0-9f0f-5bca-8811-eaeac5464a8b</id>
    <title>Energy delivered</title>
    <link rel="self" href="https://data.harbour-power.example/DataCustodian/espi/1_1/resource/Subscription/41/UsagePoint/7/MeterReading/1"/>
    <link rel="up" href="https://data.harbour-power.example/DataCustodian/espi/1_1/resource/Subscription/41/UsagePoint/7/MeterReading"/>
    <link rel="related" href="https://data.harbour-power.example/DataCustodian/espi/1_1/resource/Subscription/41/UsagePoint/7/MeterReading/1/IntervalBlock"/>
    <link rel="related" href="https://data.harbour-power.example/DataCustodian/espi/1_1/resource/ReadingType/1"/>
    <published>2026-05-03T06:00:00Z</published>
    <updated>2026-05-03T06:00:00Z</updated>
    <content>
      <espi:MeterReading/>
    </content>
  </entry>
  <entry>
    <id>urn:uuid:568e7f5e-fd9e-5b17-bf1f-bdc279d15198</id>
    <title>Daily watt-hours</title>
    <link rel="self" href="https://data.harbour-power.example/DataCustodian/espi/1_1/resource/ReadingType/1"/>
    <link rel="up" href="https://data.harbour-power.example/DataCustodian/espi/1_1/resource/ReadingType"/>
    <published>2026-05-03T06:00:00Z</published>
    <updated>2026-05-03T06:00:00Z</updated>
    <content>
      <espi:ReadingType>
        <espi:accumulationBehaviour>4</espi:accumulationBehaviour>
        <espi:commodity>1</espi:commodity>
        <espi:flowDirection>1</espi:flowDirection>
        <espi:intervalLength>86400</espi:intervalLength>
        <espi:kind>12</espi:kind>
        <espi:phase>769</espi:phase>
        <espi:powerOfTenMultiplier>0</espi:powerOfTenMultiplier>
        <espi:uom>72</espi:uom>
      </espi:ReadingType>
    </content>
  </entry>
  <entry>
    <id>urn:uuid:256d6ed4-ba15-5681-ad49-c0edd7aace39</id>
    <title>1 and 2 May 2026</title>
    <link rel="self" href="https://data.harbour-power.example/DataCustodian/espi/1_1/resource/Subscription/41/UsagePoint/7/MeterReading/1/IntervalBlock/1"/>
    <link rel="up" href="https://data.harbour-power.example/DataCustodian/espi/1_1/resource/Subscription/41/UsagePoint/7/MeterReading/1/IntervalBlock"/>
    <link rel="related" href="https://data.harbour-power.example/DataCustodian/espi/1_1/resource/Subscription/41/UsagePoint/7/MeterReading/1"/>
    <published>2026-05-03T06:00:00Z</published>
    <updated>2026-05-03T06:00:00Z</updated>
    <content>
      <espi:IntervalBlock>
        <espi:interval>
          <espi:duration>172800</espi:duration>
          <espi:start>1777593600</espi:start>
        </espi:interval>
        <espi:IntervalReading>
          <espi:timePeriod>
            <espi:duration>86400</espi:duration>
            <espi:start>1777593600</espi:start>
          </espi:timePeriod>
          <espi:value>41300</espi:value>
        </espi:IntervalReading>
        <espi:IntervalReading>
          <espi:timePeriod>
            <espi:duration>86400</espi:duration>
            <espi:start>1777680000</espi:start>
          </espi:timePeriod>
          <espi:value>46850</espi:value>
        </espi:IntervalReading>
      </espi:IntervalBlock>
    </content>
  </entry>
  <entry>
    <id>urn:uuid:c7e958c5-c654-5627-9e5c-0f2da2abdaed</id>
    <title>Café Nordvind, February 2026</title>
    <link rel="self" href="https://data.harbour-power.example/DataCustodian/espi/1_1/resource/Subscription/41/UsagePoint/7/UsageSummary/2026-02"/>
    <link rel="up" href="https://data.harbour-power.example/DataCustodian/espi/1_1/resource/Subscription/41/UsagePoint/7/UsageSummary"/>
    <link rel="related" href="https://data.harbour-power.example/DataCustodian/espi/1_1/resource/Subscription/41/UsagePoint/7"/>
    <published>2026-03-03T06:00:00Z</published>
    <updated>2026-03-03T06:00:00Z</updated>
    <content>
      <espi:UsageSummary>
        <espi:billingPeriod>
          <espi:duration>2419200</espi:duration>
          <espi:start>1769904000</espi:start>
        </espi:billingPeriod>
        <espi:overallConsumptionLastPeriod>
          <espi:powerOfTenMultiplier>0</espi:powerOfTenMultiplier>
          <espi:timeStamp>1772323200</espi:timeStamp>
          <espi:uom>72</espi:uom>
          <espi:value>1312400</espi:value>
        </espi:overallConsumptionLastPeriod>
        <espi:currentBillingPeriodOverAllConsumption>
          <espi:powerOfTenMultiplier>0</espi:powerOfTenMultiplier>
          <espi:timeStamp>1772496000</espi:timeStamp>
          <espi:uom>72</espi:uom>
          <espi:value>93100</espi:value>
        </espi:currentBillingPeriodOverAllConsumption>
        <espi:qualityOfReading>19</espi:qualityOfReading>
        <espi:statusTimeStamp>1772517600</espi:statusTimeStamp>
      </espi:UsageSummary>
    </content>
  </entry>
  <entry>
    <id>urn:uuid:6e0c2b57-91d4-4f3a-b8e2-5a7d10c9f364</id>
    <title>Café Nordvind, March 2026</title>
    <link rel="self" href="https://data.harbour-power.example/DataCustodian/espi/1_1/resource/Subscription/41/UsagePoint/7/UsageSummary/2026-03"/>
    <link rel="up" href="https://data.harbour-power.example/DataCustodian/espi/1_1/resource/Subscription/41/UsagePoint/7/UsageSummary"/>
    <link rel="related" href="https://data.harbour-power.example/DataCustodian/espi/1_1/resource/Subscription/41/UsagePoint/7"/>
    <published>2026-04-03T06:00:00Z</published>
    <updated>2026-04-03T06:00:00Z</updated>
    <content>
      <espi:UsageSummary>
        <espi:billingPeriod>
          <espi:duration>2678400</espi:duration>
          <espi:start>1772323200</espi:start>
        </espi:billingPeriod>
        <espi:overallConsumptionLastPeriod>
          <espi:powerOfTenMultiplier>0</espi:powerOfTenMultiplier>
          <espi:timeStamp>1775001600</espi:timeStamp>
          <espi:uom>72</espi:uom>
          <espi:value>1388950</espi:value>
        </espi:overallConsumptionLastPeriod>
        <espi:currentBillingPeriodOverAllConsumption>
          <espi:powerOfTenMultiplier>0</espi:powerOfTenMultiplier>
          <espi:timeStamp>1775174400</espi:timeStamp>
          <espi:uom>72</espi:uom>
          <espi:value>86700</espi:value>
        </espi:currentBillingPeriodOverAllConsumption>
        <espi:qualityOfReading>19</espi:qualityOfReading>
        <espi:statusTimeStamp>1775196000</espi:statusTimeStamp>
      </espi:UsageSummary>
    </content>
  </entry>
  <entry>
    <id>urn:uuid:d9508d0f-29d4-53db-8d8d-700ab8093dd3</id>
    <title>Café Nordvind, April 2026</title>
    <link rel="self" href="https://data.harbour-power.example/DataCustodian/espi/1_1/resource/Subscription/41/UsagePoint/7/UsageSummary/2026-04"/>
    <link rel="up" href="https://data.harbour-power.example/DataCustodian/espi/1_1/resource/Subscription/41/UsagePoint/7/UsageSummary"/>
    <link rel="related" href="https://data.harbour-power.example/DataCustodian/espi/1_1/resource/Subscription/41/UsagePoint/7"/>
    <published>2026-05-03T06:00:00Z</published>
    <updated>2026-05-03T06:00:00Z</updated>
    <content>
      <espi:UsageSummary>
        <espi:billingPeriod>
          <espi:duration>2592000</espi:duration>
          <espi:start>1775001600</espi:start>
        </espi:billingPeriod>
        <espi:overallConsumptionLastPeriod>
          <espi:powerOfTenMultiplier>0</espi:powerOfTenMultiplier>
          <espi:uom>72</espi:uom>
          <espi:value>1264700</espi:value>
        </espi:overallConsumptionLastPeriod>
        <espi:currentBillingPeriodOverAllConsumption>
          <espi:powerOfTenMultiplier>0</espi:powerOfTenMultiplier>
          <espi:timeStamp>1777766400</espi:timeStamp>
          <espi:uom>72</espi:uom>
          <espi:value>88150</espi:value>
        </espi:currentBillingPeriodOverAllConsumption>
        <espi:qualityOfReading>19</espi:qualityOfReading>
        <espi:statusTimeStamp>1777788000</espi:statusTimeStamp>
      </espi:UsageSummary>
    </content>
  </entry>
  <entry>
    <id>urn:uuid:de555230-2772-547c-94c0-7012c511805e</id>
    <title>Atlantic time</title>
    <link rel="self" href="https://data.harbour-power.example/DataCustodian/espi/1_1/resource/LocalTimeParameters/1"/>
    <link rel="up" href="https://data.harbour-power.example/DataCustodian/espi/1_1/resource/LocalTimeParameters"/>
    <published>2026-05-03T06:00:00Z</published>
    <updated>2026-05-03T06:00:00Z</updated>
    <content>
      <espi:LocalTimeParameters>
        <espi:dstEndRule>B40E2000</espi:dstEndRule>
        <espi:dstOffset>3600</espi:dstOffset>
        <espi:dstStartRule>360E2000</espi:dstStartRule>
        <espi:tzOffset>-14400</espi:tzOffset>
      </espi:LocalTimeParameters>
    </content>
  </entry>
</feed>
