name: green-button
title: Green Button usage summary (FB_15)
version: ESPI 4.0
roles: [DataCustodian, ThirdParty]

recognise: >-
  request.path.contains('/espi/')
  || (!response.complete || response.format == 'xml')
     && (named || exchange.kind == 'document'
         || response.start.matches(r'naesb\.org/espi|www\.w3\.org/2005/Atom'))

namespaces:
  atom: http://www.w3.org/2005/Atom
  espi: http://naesb.org/espi

facts:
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
