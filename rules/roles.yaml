# What the roles of each built-in pack stand for, for readers of a report who do not know the market.

cdr-energy: &cdr
  ADR: the accredited data recipient, which asks for a customer's data
  DH: the data holder, usually the customer's energy retailer
  SDH: the secondary data holder, the market operator from which the holder gets meter data
cdr-security: *cdr
openadr3: &openadr
  VTN: the virtual top node, the server that publishes programs and events
  VEN: the virtual end node, which receives events and sends reports
  BL: the business logic, which creates programs and events on the server
openadr2: *openadr
green-button:
  DataCustodian: the utility that holds and publishes the usage data
  ThirdParty: the company that fetches the usage data
osgp-tariff:
  Client: the application that sends tariff schedules to the platform
  Platform: the Open Smart Grid Platform, which passes schedules on to devices
  Device: the device that switches the tariff
dk-gas:
  GS: the gas supplier
  DC: the distribution company
  sender: whoever sent an interchange that shows neither of these roles
openapi:
  ApiClient: the client of the API that the OpenAPI document describes
  ApiServer: the server of that API
