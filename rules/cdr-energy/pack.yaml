name: cdr-energy
title: Consumer Data Right, energy
version: "2"
roles: [ADR, DH, SDH]

recognise:
  first:
    # `drive` marks the requests that only ask which holder is there. An answer that none is there is no fault.
    - when: request.headers['x-gridtap-probe'] != null && exchange.answered && response.status in [401, 403, 404, 405, 501]
      then: "false"
    - {when: "request.path.contains('/energy/electricity/servicepoints')", then: "true"}
    # Other APIs have paths like these, so it takes a sign of the CDR.
    - when: request.path.matches('/energy/|/common/customer|/discovery/')
      then: named || request.path.contains('/cds-au/') || request.headers['x-v'] != null
    - {else: "false"}

facts:
  versions:
    about: the versions that an endpoint supports, as in versions.dh-list=1,2
    type: map
    of: list
    one_of: ["1", "2", "3", "4"]
    keys: [dh-list, dh-detail, dh-usage, dh-bulk-usage, dh-specific-usage, dh-der, dh-bulk-der, dh-specific-der,
           sdh-list, sdh-detail, sdh-usage, sdh-specific-usage, sdh-der, sdh-specific-der,
           dh-accounts, dh-account-detail, dh-payment-schedule, dh-concessions,
           dh-balance, dh-bulk-balances, dh-specific-balances,
           dh-invoices, dh-bulk-invoices, dh-specific-invoices, dh-billing, dh-bulk-billing, dh-specific-billing,
           dh-customer, dh-customer-detail, dh-plans, dh-plan-detail, dh-status, dh-outages]
  valid_ids: {type: list, default: [], about: service point ids that the DH must not call invalid}
  invalid_ids: {type: list, default: [], about: service point ids that are gone for good at the DH}
  unavailable_ids: {type: list, default: [], about: service point ids that the DH cannot serve for now}
  valid_nmis: {type: list, default: [], about: NMIs that the SDH must not call invalid}
  invalid_nmis: {type: list, default: [], about: NMIs that are gone for good at the SDH}
  unavailable_nmis: {type: list, default: [], about: NMIs that the SDH cannot serve for now}
  valid_accounts: {type: list, default: [], about: account ids that the DH must not call invalid}
  invalid_accounts: {type: list, default: [], about: account ids that are gone for good}
  unavailable_accounts: {type: list, default: [], about: account ids that the DH cannot serve for now}
  valid_plans: {type: list, default: [], about: plan ids that the DH must not call invalid}
  invalid_plans: {type: list, default: [], about: plan ids that are gone for good}
  attended: {type: bool, default: false, about: the customer is present for every call}
  tokens_removed: {type: bool, default: false, about: the recorder stripped the Authorization headers}
  transport:
    about: where mutual TLS is demanded; `auto` spares loopback, private hosts and reserved names
    default: auto
    one_of: [auto, strict, "off"]
  cdr_ca: {about: text that the issuer name of every certificate must contain}
  base_path: {about: "for `drive`: what follows the target; default /cds-au/v1 unless the target has it"}
  arrangement: {default: gridtap-drive, about: "for `drive`: the x-cds-arrangement to send to the SDH"}

traits:
  significant_headers: [x-v, x-min-v]
  echoed_headers: [x-fapi-interaction-id]
  volatile: [x-fapi-interaction-id, lastUpdateDateTime, updateTime, links]
  personal:
    - x-fapi-customer-ip-address
    - x-cds-client-headers
    - nationalMeteringId
    # At the SDH these are NMIs.
    - servicePointId
    - servicePointIds
    - meterId
    - mailingName
    - addressLine1
    - addressLine2
    - addressLine3
    - dpid
    - thoroughfareNumber1
    - thoroughfareNumber2
    - flatUnitNumber
    - lotNumber
    - buildingName1
    - buildingName2
    - streetName
    - postalDeliveryNumber
    - accountNumber
    - bsb
    - firstName
    - middleNames
    - lastName
    - agentFirstName
    - agentLastName
    - businessName
    - legalName
    - abn
    - acn
    - phoneNumbers
    - emailAddresses
    - digitalWallet
