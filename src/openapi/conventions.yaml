# What a family of OpenAPI documents leaves to prose. A document belongs to the family whose
# `type_keyword` it uses.

# The Consumer Data Standards.
- type_keyword: x-cds-type
  base_path: /cds-au/v1
  optional_fields_may_be_null: true
  union_suffix: UType
  version: {keyword: x-version, header: x-v}
  field_types:
    DateString: {format: date}
    DateTimeString: {format: date-time}
    TimeString: {format: time}
    URIString: {format: uri}
    NaturalNumber: {minimum: 0}
    PositiveInteger: {minimum: 1}
    NegativeInteger: {maximum: 0}
    AmountString:
      title: an amount with two or more decimals, such as 12.50
      pattern: '^-?[0-9]{1,16}\.[0-9]{2,}$'
    RateString:
      title: a rate, such as 0.2 for 20%
      pattern: '^-?[0-9]{1,16}(\.[0-9]{1,16})?$'
    CurrencyString:
      title: an ISO 4217 currency code
      pattern: '^[A-Z]{3}$'
    ASCIIString:
      title: ASCII text
      pattern: '^[\x00-\x7f]*$'
    Base64:
      title: Base64 text
      pattern: '^([A-Za-z0-9+/]{4})*([A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?$'
