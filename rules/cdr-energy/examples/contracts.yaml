tables:
  contract_changes:
    - {like: dh-plan-detail, at: electricityContract/tariffPeriod/0/demandCharges/0/maxDemand, value: "2.01", rule: contract.demand, outcome: pass}
    - {like: dh-plan-detail, at: electricityContract/tariffPeriod/0/demandCharges/0/maxDemand, value: "2.00", rule: contract.demand, outcome: fail}
    - {like: dh-plan-detail, at: electricityContract/greenPowerCharges/0/tiers/1/percentGreen, value: "0.75", rule: contract.green-power, outcome: pass}
    - {like: dh-plan-detail, at: electricityContract/greenPowerCharges/0/tiers/1/percentGreen, value: "0.25", rule: contract.green-power, outcome: warn}
    - {like: dh-plan-detail, at: electricityContract/greenPowerCharges/0/tiers/0/rate, value: null, rule: contract.green-power, outcome: fail}
    - {like: dh-plan-detail, at: electricityContract/greenPowerCharges/0/type, value: FIXED_PER_DAY, rule: contract.green-power, outcome: warn}
    - {like: dh-plan-detail, at: electricityContract/termType, value: ONGOING, rule: contract.advice, outcome: pass}
    - {like: dh-plan-detail, at: electricityContract/benefitPeriod, value: A year, rule: contract.advice, outcome: warn}
    - {like: dh-account-detail, at: plans/0/planDetail/electricityContract/pricingModel, value: TIME_OF_USE, rule: contract.advice, outcome: warn}
    - {like: dh-plans, at: plans/0/gasContract, value: null, rule: contract.not-listed, outcome: pass}
    - {like: dh-plans, at: plans/0/gasContract, value: {}, rule: contract.not-listed, outcome: warn}

examples:
  - name: ${row.like} with ${row.at} as ${toJson(row.value)}
    each: {row: tables.contract_changes}
    exchanges: ["${withData(row.like, row.at, row.value)}"]
    expect: "${{row.rule: row.outcome}}"
