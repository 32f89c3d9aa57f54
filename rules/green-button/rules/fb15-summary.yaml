# Tests 008-019: the elements of each summary. They ask for presence only; `summary.values`
# looks at what an element holds.

rules:
  - id: EU_FB15_DE_008
    title: A summary gives the billing period's duration
    source: FB_15, EU_FB15_DE_008
    party: server
    each: {summary: summaries}
    then:
      - use: summaryHas
        with: {summary: "${summary}", path: "espi:billingPeriod/espi:duration"}

  - id: EU_FB15_DE_009
    title: A summary gives the billing period's start
    source: FB_15, EU_FB15_DE_009
    party: server
    each: {summary: summaries}
    then:
      - use: summaryHas
        with: {summary: "${summary}", path: "espi:billingPeriod/espi:start"}

  - id: EU_FB15_DE_010
    title: The last period's consumption has a multiplier
    source: FB_15, EU_FB15_DE_010
    party: server
    each: {summary: summaries}
    then:
      - use: summaryHas
        with: {summary: "${summary}", path: "espi:overallConsumptionLastPeriod/espi:powerOfTenMultiplier"}

  - id: EU_FB15_DE_011
    title: The last period's consumption has a time stamp
    source: FB_15, EU_FB15_DE_011
    party: server
    each: {summary: summaries}
    then:
      - use: summaryHas
        with: {summary: "${summary}", path: "espi:overallConsumptionLastPeriod/espi:timeStamp"}

  - id: EU_FB15_DE_012
    title: The last period's consumption has a unit
    source: FB_15, EU_FB15_DE_012
    party: server
    each: {summary: summaries}
    then:
      - use: summaryHas
        with: {summary: "${summary}", path: "espi:overallConsumptionLastPeriod/espi:uom"}

  - id: EU_FB15_DE_013
    title: The last period's consumption has a value
    source: FB_15, EU_FB15_DE_013
    party: server
    each: {summary: summaries}
    then:
      - use: summaryHas
        with: {summary: "${summary}", path: "espi:overallConsumptionLastPeriod/espi:value"}

  - id: EU_FB15_DE_014
    title: The current period's consumption has a multiplier
    source: FB_15, EU_FB15_DE_014
    party: server
    each: {summary: summaries}
    then:
      - use: summaryHas
        with: {summary: "${summary}", path: "espi:currentBillingPeriodOverAllConsumption/espi:powerOfTenMultiplier"}

  - id: EU_FB15_DE_015
    title: The current period's consumption has a time stamp
    source: FB_15, EU_FB15_DE_015
    party: server
    each: {summary: summaries}
    then:
      - use: summaryHas
        with: {summary: "${summary}", path: "espi:currentBillingPeriodOverAllConsumption/espi:timeStamp"}

  - id: EU_FB15_DE_016
    title: The current period's consumption has a unit
    source: FB_15, EU_FB15_DE_016
    party: server
    each: {summary: summaries}
    then:
      - use: summaryHas
        with: {summary: "${summary}", path: "espi:currentBillingPeriodOverAllConsumption/espi:uom"}

  - id: EU_FB15_DE_017
    title: The current period's consumption has a value
    source: FB_15, EU_FB15_DE_017
    party: server
    each: {summary: summaries}
    then:
      - use: summaryHas
        with: {summary: "${summary}", path: "espi:currentBillingPeriodOverAllConsumption/espi:value"}

  - id: EU_FB15_DE_018
    title: A summary gives the quality of its readings
    source: FB_15, EU_FB15_DE_018
    party: server
    each: {summary: summaries}
    then:
      - use: summaryHas
        with: {summary: "${summary}", path: "espi:qualityOfReading"}

  - id: EU_FB15_DE_019
    title: A summary has a status time stamp
    source: FB_15, EU_FB15_DE_019
    party: server
    each: {summary: summaries}
    then:
      - use: summaryHas
        with: {summary: "${summary}", path: "espi:statusTimeStamp"}
