# The contracts in the detail of a plan or an account.

let:
  # The plan itself, or the planDetail of each of the account's plans.
  offers: >-
    resource == 'plans' ? records : records.flatMap(account, listOf(account.plans)).map(plan, plan.planDetail)
  # Those of a version that has no schema here are shaped otherwise.
  contracts: >-
    servesUnknownVersion ? []
    : offers.flatMap(offer, [offer.electricityContract, offer.gasContract]).filter(one, type(one) == 'map')
  tariffPeriods: contracts.flatMap(contract, listOf(contract.tariffPeriod))
  greenPowerCharges: contracts.flatMap(contract, listOf(contract.greenPowerCharges))
