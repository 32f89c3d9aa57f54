# What the standard says of plans and contracts that a schema cannot: comparisons, and advice.

rules:
  - id: contract.demand
    title: A demand charge's maxDemand is above its minDemand
    source: Standards, Energy APIs, EnergyPlanTariffPeriodV2
    party: server
    on: [dh-plan-detail, dh-account-detail]
    each: {period: tariffPeriods, charge: listOf(period.demandCharges)}
    given: double(charge.maxDemand) != null
    then:
      - check: double(charge.maxDemand) > double(charge.minDemand).orValue(0)
        message: maxDemand is not above minDemand
        at: charge.maxDemand
        expected: more than ${charge.minDemand.orValue('0')}
        actual: ${charge.maxDemand}

  - id: contract.green-power
    title: Green power tiers rise, and each has the rate or amount that its type calls for
    source: Standards, Energy APIs, EnergyPlanGreenPowerCharges
    party: server
    on: [dh-plan-detail, dh-account-detail]
    each: {charge: greenPowerCharges}
    let: {price: "charge.type.startsWith('PERCENT_') ? 'rate' : 'amount'"}
    then:
      - each: {tier: listOf(charge.tiers)}
        check: tier[price] != null
        # The standard does not spell out which types call for which.
        else: "${has(tier.rate) || has(tier.amount) ? 'warn' : 'fail'}"
        message: ${price} is missing
        at: tier[price]
        expected: a value, for ${charge.type}
        actual: absent
      - each: {two: listOf(charge.tiers).pairs()}
        forbid: double(two[1].percentGreen) < double(two[0].percentGreen)
        else: warn
        message: the tiers are not in rising order of percentGreen
        at: two[1].percentGreen
        expected: at least ${two[0].percentGreen}
        actual: ${two[1].percentGreen}

  - id: contract.advice
    title: A contract holds the fields that fit its kind
    source: Standards, Energy APIs, EnergyPlanContractV3 and EnergyPlanContractFullV3
    party: server
    on: [dh-plan-detail, dh-account-detail]
    given: contracts.size() > 0
    then:
      # It is called required, but it also has a default.
      - each: {contract: contracts}
        forbid: contract.pricingModel == 'TIME_OF_USE' && !has(contract.timeZone)
        else: warn
        message: a time-of-use contract has no timeZone
        at: contract.timeZone
        expected: LOCAL or AEST
        actual: absent
      - each: {contract: contracts}
        forbid: has(contract.benefitPeriod) && contract.termType != 'ONGOING'
        else: warn
        message: benefitPeriod is given though termType is not ONGOING
        at: contract.benefitPeriod
        expected: absent
        actual: ${contract.benefitPeriod}
      - each: {offer: offers}
        forbid: has(offer.gasContract.intrinsicGreenPower)
        else: warn
        message: a gas contract has intrinsicGreenPower
        at: offer.gasContract.intrinsicGreenPower
        expected: absent
        actual: present

  - id: contract.not-listed
    title: The list of plans leaves contracts to the detail
    source: Standards, Energy APIs, EnergyPlan; Extensibility
    party: server
    on: [dh-plans]
    given: hasPage
    then:
      - each: {name: "['electricityContract', 'gasContract']"}
        let: {plan: "listed.find(plan, plan[name] != null)"}
        check: plan == null
        else: warn
        message: a listed plan holds ${name}, which only the detail defines
        at: plan[name]
        expected: absent
        actual: present
