# What the ESPI 4.0 schema allows in the resources whose values a reader depends on. An element that a test asks for
# is optional here, so that its absence is reported once. Code lists are open, so a code is any number of its size.

xml_models:
  espi: |
    namespace espi

    element IntervalBlock = Identified, interval?: Period, IntervalReading*: Reading
    type Reading =
      Extensible,
      cost?: Int48,
      ReadingQuality*: (Extensible, quality: Code),
      timePeriod?: Period,
      value?: Int48,
      consumptionTier?: short, tou?: short, cpp?: short

    element ReadingType =
      Identified,
      accumulationBehaviour?: Code, commodity?: Code, consumptionTier?: short, currency?: Code,
      dataQualifier?: Code, defaultQuality?: Code, flowDirection?: Code, intervalLength?: unsignedInt,
      kind?: Code, phase?: Code, powerOfTenMultiplier?: short, timeAttribute?: Code, tou?: short, uom?: Code,
      cpp?: short, interharmonic?: anything, measuringPeriod?: Code, argument?: anything

    element LocalTimeParameters =
      Identified, dstEndRule: DstRule, dstOffset: long, dstStartRule: DstRule, tzOffset: long

    element ElectricPowerQualitySummary =
      Identified,
      flickerPlt?: Int48, flickerPst?: Int48, harmonicVoltage?: Int48, longInterruptions?: Int48,
      mainsVoltage?: Int48, measurementProtocol?: unsignedByte, powerFrequency?: Int48,
      rapidVoltageChanges?: Int48, shortInterruptions?: Int48, summaryInterval?: Period,
      supplyVoltageDips?: Int48, supplyVoltageImbalance?: Int48, supplyVoltageVariations?: Int48,
      tempOvervoltage?: Int48

    element MeterReading = Identified
    element ServiceCategory = Extensible, kind?: Code

    element Authorization =
      Identified,
      authorizedPeriod?: Period, publishedPeriod?: Period, access_token?: string,
      status?: string, expires_at?: Time,
      grant_type?: token('authorization_code' | 'client_credentials' | 'refresh_token'),
      refresh_token?: string, scope?: string(length ..256), token_type?: token('Bearer'),
      error?: string, error_description?: string, error_uri?: anyURI,
      resourceURI?: anyURI, authorizationURI?: anyURI, customerResourceURI?: anyURI

    element BatchList = resources*: anyURI

    type Extensible = extension*: anything
    type Identified = Extensible, batchItemInfo?: anything
    type Period = Extensible, duration?: unsignedInt, start?: Time
    # Seconds stay within ten digits until the year 2286, so a longer time is in milliseconds.
    type Time = long(..9999999999, expected 'seconds since 1970')
    type Int48 = long(-140737488355328..140737488355328)
    type Code = unsignedShort
    type DstRule = hexBinary(length ..4)
