# The 75 typed enumerations, by where they may stand. Any other type is a private string.
#
#   of        what each value is; `any` is a number, string, boolean or point
#   count     an entry of `counts`
#   min, max  the range of a number
#   length    a string has 1 to this many characters
#   listed    an entry of `names`; another string may be private
#   since     the version that brought it; before that it is private
#   note      added to a finding about its range
#   sample    the good value that `drive` sends, where any would not do
tables:
  enumerations:
    event:
      SIMPLE: {of: integer, count: one, min: 0, max: 3}
      PRICE: {of: number, count: series}
      EXPORT_PRICE: {of: number, count: series}
      PRICE_ALTERNATE: {of: number, count: series, since: "3.1"}
      GHG: {of: number, count: series, min: 0}
      CHARGE_STATE_SETPOINT: {of: number, count: series, min: 0}
      DISPATCH_SETPOINT: {of: number, count: series, min: 0}
      DISPATCH_SETPOINT_RELATIVE: {of: number, count: series, min: 0, note: schemas later than 3.1.0 drop this minimum}
      DISPATCH_INSTRUCTION: {of: string, count: some, length: 128, since: "3.1"}
      CONTROL_SETPOINT: {of: any, count: series, length: 128}
      CONTROL_LEVEL_OFFSET: {of: integer, count: series, min: -10, max: 10, since: "3.1"}
      CONTROL_LEVEL_OFFSET_PERCENT: {of: number, count: series, min: -1, max: 1, since: "3.1"}
      CURVE: {of: point, count: some}
      OLS: {of: number, count: any, min: 0, max: 1}
      IMPORT_CAPACITY_SUBSCRIPTION: {of: number, count: series, min: 0}
      EXPORT_CAPACITY_SUBSCRIPTION: {of: number, count: series}
      IMPORT_CAPACITY_RESERVATION: {of: number, count: series, min: 0}
      EXPORT_CAPACITY_RESERVATION: {of: number, count: series, min: 0}
      IMPORT_CAPACITY_LIMIT: {of: number, count: series, min: 0}
      EXPORT_CAPACITY_LIMIT: {of: number, count: series, min: 0}
      IMPORT_CAPACITY_RESERVATION_FEE: {of: number, count: series}
      EXPORT_CAPACITY_RESERVATION_FEE: {of: number, count: series}
      IMPORT_CAPACITY_AVAILABLE: {of: number, count: series}
      EXPORT_CAPACITY_AVAILABLE: {of: number, count: series}
      IMPORT_CAPACITY_AVAILABLE_PRICE: {of: number, count: series}
      EXPORT_CAPACITY_AVAILABLE_PRICE: {of: number, count: series}
      ALERT_GRID_EMERGENCY: {of: string, count: one, length: 128}
      ALERT_BLACK_START: {of: string, count: one}
      ALERT_POSSIBLE_OUTAGE: {of: string, count: one}
      ALERT_FLEX_ALERT: {of: string, count: one}
      ALERT_FIRE: {of: string, count: one}
      ALERT_FREEZING: {of: string, count: one}
      ALERT_WIND: {of: string, count: one}
      ALERT_TSUNAMI: {of: string, count: one}
      ALERT_AIR_QUALITY: {of: string, count: one}
      ALERT_OTHER: {of: string, count: one}
      CTA2045_REBOOT: {of: integer, count: one, min: 0, max: 1}
      CTA2045_SET_OVERRIDE_STATUS: {of: integer, count: one, min: 0, max: 1}
    report:
      SIMPLE_LEVEL: {of: integer, count: one, min: 0, max: 3}
      USAGE: {of: number, count: series, min: 0}
      DEMAND: {of: number, count: series, min: 0}
      SETPOINT: {of: any, count: series, length: 128}
      OPERATING_STATE: {of: string, count: one, listed: states}
      DATA_QUALITY: {of: string, count: one, listed: qualities}
      STORAGE_CHARGE_LEVEL: {of: number, count: series, min: 0, max: 1, note: "it is a fraction, though a User Guide example sends 33"}
      READING: {of: number, count: series}
      DELTA_USAGE: {of: number, count: series}
      BASELINE: {of: number, count: series}
      UP_REGULATION_AVAILABLE: {of: number, count: series}
      DOWN_REGULATION_AVAILABLE: {of: number, count: series}
      REGULATION_SETPOINT: {of: number, count: series}
      STORAGE_USABLE_CAPACITY: {of: number, count: series}
      STORAGE_MAX_DISCHARGE_POWER: {of: number, count: series}
      STORAGE_MAX_CHARGE_POWER: {of: number, count: series}
      USAGE_FORECAST: {of: number, count: series}
      STORAGE_DISPATCH_FORECAST: {of: number, count: series}
      LOAD_SHED_DELTA_AVAILABLE: {of: number, count: series}
      GENERATION_DELTA_AVAILABLE: {of: number, count: series}
      IMPORT_RESERVATION_CAPACITY: {of: number, count: series}
      IMPORT_RESERVATION_FEE: {of: number, count: series}
      EXPORT_RESERVATION_CAPACITY: {of: number, count: series}
      EXPORT_RESERVATION_FEE: {of: number, count: series}
    attribute:
      LOCATION: {of: number, count: two, min: -180, max: 180, sample: 45.5}
      AREA: {of: number, count: any}
      MAX_POWER_CONSUMPTION: {of: number, count: one, min: 0}
      MAX_POWER_EXPORT: {of: number, count: one, min: 0}
      DESCRIPTION: {of: string, count: one, length: 128}
    program:
      PROGRAM_LONG_NAME: {of: string, count: one, length: 128, since: "3.1"}
      RETAILER_NAME: {of: string, count: one, length: 128, since: "3.1"}
      RETAILER_LONG_NAME: {of: string, count: one, length: 128, since: "3.1"}
      PROGRAM_TYPE: {of: string, count: one, length: 128, since: "3.1"}
      COUNTRY: {of: string, count: one, length: 128, since: "3.1", sample: US}
      PRINCIPAL_SUBDIVISION: {of: string, count: one, length: 128, since: "3.1", sample: CO}
      BINDING_EVENTS: {of: boolean, count: one, since: "3.1"}
      LOCAL: {of: boolean, count: one, since: "3.1"}

  counts:
    one: {least: 1, most: 1}
    two: {least: 2, most: 2}
    some: {least: 1}
    any: {least: 0}
    # From 3.1, several values split the interval evenly (User Guide 7.3). The 3.1.0 schemas still
    # say one; the limit is that of the Alliance's later schemas.
    series: {least: 1, most: 1, packed: 8760}

  names:
    units: [KWH, THERMS, GHG, VOLTS, AMPS, CELSIUS, FAHRENHEIT, PERCENT, KW, KVAH, KVARH, KVA, KVAR]
    readingTypes: [DIRECT_READ, ESTIMATED, SUMMED, MEAN, PEAK, FORECAST, AVERAGE, NORMAL, ERROR]
    qualities: [OK, MISSING, ESTIMATED, BAD]
    states:
      - NORMAL
      - ERROR
      - IDLE_NORMAL
      - IDLE_CURTAILED
      - IDLE_HEIGHTENED
      - IDLE_OPTED_OUT
      - RUNNING_NORMAL
      - RUNNING_CURTAILED
      - RUNNING_HEIGHTENED
      - RUNNING_OPTED_OUT
      - SGD_ERROR_CONDITION
      - AGGREGATED_REPORT
    # 3.0 only.
    targetTypes: [POWER_SERVICE_LOCATION, SERVICE_AREA, GROUP, RESOURCE_NAME, VEN_NAME, EVENT_NAME, PROGRAM_NAME]

  classes:
    valid: valid
    too-many: too many values
    out-of-range: out of range
    wrong-type: wrong type
    too-few: too few values
  valueTypes:
    integer: an integer
    number: a number
    string: a string
    boolean: true or false
    point: a point with x and y
    any: a number, string, boolean or point
