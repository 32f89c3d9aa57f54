# Tests 008-019: the elements of each summary. They ask for presence only; `summary.values`
# looks at what an element holds.

rules:
  - id: EU_FB15_DE_008
    title: A summary gives the billing period's duration
    source: FB_15, EU_FB15_DE_008
    party: server
    each: {summary: summaries}
    let: {path: "'espi:billingPeriod/espi:duration'"}
    then: &summary-has-it
      - check: summary.child(path) != null
        message: the summary of ${label(entryOf(summary))} has no ${path.replace('espi:', '')}
        at: gap(summary, path).parent
        expected: ${path}
        actual: ${cel.bind(found, gap(summary, path), insteadOf(found.parent, found.name))}

  - id: EU_FB15_DE_009
    title: A summary gives the billing period's start
    source: FB_15, EU_FB15_DE_009
    party: server
    each: {summary: summaries}
    let: {path: "'espi:billingPeriod/espi:start'"}
    then: *summary-has-it

  - id: EU_FB15_DE_010
    title: The last period's consumption has a multiplier
    source: FB_15, EU_FB15_DE_010
    party: server
    each: {summary: summaries}
    let: {path: "'espi:overallConsumptionLastPeriod/espi:powerOfTenMultiplier'"}
    then: *summary-has-it

  - id: EU_FB15_DE_011
    title: The last period's consumption has a time stamp
    source: FB_15, EU_FB15_DE_011
    party: server
    each: {summary: summaries}
    let: {path: "'espi:overallConsumptionLastPeriod/espi:timeStamp'"}
    then: *summary-has-it

  - id: EU_FB15_DE_012
    title: The last period's consumption has a unit
    source: FB_15, EU_FB15_DE_012
    party: server
    each: {summary: summaries}
    let: {path: "'espi:overallConsumptionLastPeriod/espi:uom'"}
    then: *summary-has-it

  - id: EU_FB15_DE_013
    title: The last period's consumption has a value
    source: FB_15, EU_FB15_DE_013
    party: server
    each: {summary: summaries}
    let: {path: "'espi:overallConsumptionLastPeriod/espi:value'"}
    then: *summary-has-it

  - id: EU_FB15_DE_014
    title: The current period's consumption has a multiplier
    source: FB_15, EU_FB15_DE_014
    party: server
    each: {summary: summaries}
    let: {path: "'espi:currentBillingPeriodOverAllConsumption/espi:powerOfTenMultiplier'"}
    then: *summary-has-it

  - id: EU_FB15_DE_015
    title: The current period's consumption has a time stamp
    source: FB_15, EU_FB15_DE_015
    party: server
    each: {summary: summaries}
    let: {path: "'espi:currentBillingPeriodOverAllConsumption/espi:timeStamp'"}
    then: *summary-has-it

  - id: EU_FB15_DE_016
    title: The current period's consumption has a unit
    source: FB_15, EU_FB15_DE_016
    party: server
    each: {summary: summaries}
    let: {path: "'espi:currentBillingPeriodOverAllConsumption/espi:uom'"}
    then: *summary-has-it

  - id: EU_FB15_DE_017
    title: The current period's consumption has a value
    source: FB_15, EU_FB15_DE_017
    party: server
    each: {summary: summaries}
    let: {path: "'espi:currentBillingPeriodOverAllConsumption/espi:value'"}
    then: *summary-has-it

  - id: EU_FB15_DE_018
    title: A summary gives the quality of its readings
    source: FB_15, EU_FB15_DE_018
    party: server
    each: {summary: summaries}
    let: {path: "'espi:qualityOfReading'"}
    then: *summary-has-it

  - id: EU_FB15_DE_019
    title: A summary has a status time stamp
    source: FB_15, EU_FB15_DE_019
    party: server
    each: {summary: summaries}
    let: {path: "'espi:statusTimeStamp'"}
    then: *summary-has-it

functions:
  # The first name of `path` that is missing, and the element that should hold it.
  gap(summary, path): >-
    cel.bind(names, path.replace('espi:', '').split('/'),
      cel.bind(outer, summary.child('espi:' + names[0]),
        outer == null ? {'parent': summary, 'name': names[0]} : {'parent': outer, 'name': names[1]}))
