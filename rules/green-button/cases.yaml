# Each test is one case, judged by the rule of the same id.

groups:
  FB_15: Usage Summary

cases:
  - each: {number: tables.tests}
    id: EU_FB15_DE_${number}
    title: ${tables.tests[number]}
    groups: [FB_15]
    rules: ["EU_FB15_DE_${number}"]
    hint: >-
      ${number == '001' ? 'a downloaded file' : 'a file with a UsageSummary entry'},
      or GET .../espi/1_1/resource/Batch/Subscription/{id}

tables:
  tests:
    "001": A summary exists
    "002": Entry id
    "003": Entry title
    "004": Self link
    "005": Self link is unique
    "006": Up link
    "007": Related link to the usage point
    "008": Billing period, duration
    "009": Billing period, start
    "010": Last period's consumption, multiplier
    "011": Last period's consumption, time stamp
    "012": Last period's consumption, unit
    "013": Last period's consumption, value
    "014": Current period's consumption, multiplier
    "015": Current period's consumption, time stamp
    "016": Current period's consumption, unit
    "017": Current period's consumption, value
    "018": Quality of reading
    "019": Status time stamp
    "020": Entry published
    "021": Entry updated
