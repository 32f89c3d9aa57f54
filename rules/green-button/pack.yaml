name: green-button
title: Green Button usage data and Connect My Data
version: ESPI 4.0
roles: [DataCustodian, ThirdParty]

recognise: >-
  named || request.path.contains('/espi/')
  || request.method == 'POST' && (request.start.matches('grant_type=|BatchList') || has(request.query.grant_type))
  || (!response.complete || response.format == 'xml')
  && (exchange.kind == 'document' || response.start.matches('naesb.org|2005/Atom'))

namespaces:
  atom: http://www.w3.org/2005/Atom
  espi: http://naesb.org/espi
  customer: http://naesb.org/espi/customer

facts:
  blocks:
    about: The function blocks that the data custodian claims, such as 1,4,15; by default, those of the granted scope or those that a feed shows
    type: list
    of: int
  accept_old_summary_name:
    about: Take ElectricPowerUsageSummary, the name before ESPI 4.0, for UsageSummary, in elements and in links
    type: bool
    default: false
  certification_id:
    about: The identifier that the Green Button Alliance assigned, which each feed must link to

traits:
  volatile: [published, updated, statusTimeStamp]
  secrets: [client_secret, registration_access_token, access_token, refresh_token]
  personal: [customerName, mainAddress, secondaryAddress, streetDetail, electronicAddress, phone1, phone2, accountId]
