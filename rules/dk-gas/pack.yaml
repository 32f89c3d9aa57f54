name: dk-gas
title: Danish gas market, test cases for gas suppliers
version: "2.0"
roles: [GS, DC, sender]
# For an interchange of another market, or one whose sender nothing shows.
unknown_role: sender

# Of a body that was cut, only its label and its start can be read.
recognise: >-
  (exchange.answered ? [request, response] : [request]).exists(side, side.complete
    ? size(side.interchanges) > 0 || side.format == 'xml' && side.start.contains('urn:www:datahub:dk')
    : side.mediaType == 'application/edifact' || side.start.contains('UNB+'))

facts:
  gas_suppliers:
    about: The GLNs of the gas suppliers. With this or gas_distributors, only messages to or from those parties count as gas traffic
    type: list
  gas_distributors:
    about: The GLNs of the distribution companies
    type: list
  test_sites:
    about: The GSRN of each test site by its number in the test data, as test_sites.12=GSRN. It tells apart cases that look alike
    type: map
  supplied_sites:
    about: Every GSRN that the supplier supplies. A statement for another is the stimulus of L2.30
    type: list
  last_readings:
    about: The date of a reading that was entered by hand, as last_readings.GSRN=YYYY-MM-DD, for L2.32 and L2.33
    type: map
  closed_days:
    about: Days besides the public holidays that are not business days (after-ascension, MM-DD or YYYY-MM-DD), or none
    type: list
  volume_units:
    about: The unit codes for m3 and Nm3, in place of MTQ and NM3
    type: list
  correction_months:
    about: How many months after its period a correction must be refused (L2.37)
    type: int
  end_date_days:
    about: How many days after its end date a notice of end of supply must be refused (L3.13)
    type: int
  adjusted_product:
    about: The product code of the adjusted residual consumption (L2.56)
  monthly_product:
    about: The product code of the monthly residual consumption (L2.58), if it is not 3050

traits:
  # References repeat a GSRN, and ids may hold one. Masking both ends keeps messages joined.
  personal: [NAD.3, NAD.4, NAD.5, NAD.6, NAD.8, CTA.2, COM.1.1, LOC.2.1, RFF.1.2, IDE.2.1, BGM.2.1]
