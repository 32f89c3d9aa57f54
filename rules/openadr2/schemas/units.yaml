# The units of signals and data points. Where the Alliance's schema fixes a value, an empty element stands for it.

xml_models:
  profileB: |
    type Unit =
      power:powerReal | power:powerApparent | power:powerReactive
      | power:energyReal | power:energyApparent | power:energyReactive | power:voltage
      | oadr:currency | oadr:currencyPerKWh | oadr:currencyPerKW | oadr:currencyPerThm
      | oadr:current | oadr:frequency | oadr:Therm | oadr:temperature | oadr:pulseCount | oadr:customUnit
      | oadr:oadrGBDataDescription: (atom:feed)
    type Scale = scale:siScaleCode: string('none' | 'p' | 'n' | 'micro' | 'm' | 'c' | 'd' | 'k' | 'M' | 'G' | 'T')

    namespace power

    element powerReal = itemDescription: ('RealPower' | ''), itemUnits: token('W' | 'J/s'), Scale, Supply
    element powerApparent = itemDescription: ('ApparentPower' | ''), itemUnits: ('VA' | ''), Scale, Supply
    element powerReactive = itemDescription: ('ReactivePower' | ''), itemUnits: ('VAR' | ''), Scale, Supply
    element energyReal = itemDescription: ('RealEnergy' | ''), itemUnits: ('Wh' | ''), Scale
    element energyApparent = itemDescription: ('ApparentEnergy' | ''), itemUnits: ('VAh' | ''), Scale
    element energyReactive = itemDescription: ('ReactiveEnergy' | ''), itemUnits: ('VARh' | ''), Scale
    element voltage = itemDescription: ('Voltage' | ''), itemUnits: ('V' | ''), Scale

    type Supply = powerAttributes: (hertz: decimal, voltage: decimal, ac: boolean)

    namespace oadr

    element current = itemDescription: ('Current' | ''), itemUnits: ('A' | ''), Scale
    element frequency = itemDescription: ('Frequency' | ''), itemUnits: ('Hz' | ''), Scale
    element Therm = itemDescription: ('Therm' | ''), itemUnits: ('thm' | ''), Scale
    element temperature = itemDescription: ('temperature' | ''), itemUnits: token('celsius' | 'fahrenheit'), Scale
    element pulseCount = itemDescription: ('pulse count' | ''), itemUnits: ('count' | ''), pulseFactor: float
    element customUnit = itemDescription: string, itemUnits: string, Scale
    element currency, currencyPerKWh, currencyPerKW, currencyPerThm =
      itemDescription: token('currency' | 'currencyPerKWh' | 'currencyPerKW'), itemUnits: CurrencyCode, Scale

    type CurrencyCode = token(expected 'a currency code of ISO 4217 as it stood in 2010',
      'AED' | 'AFN' | 'ALL' | 'AMD' | 'ANG' | 'AOA' | 'ARS' | 'AUD' | 'AWG' | 'AZN' | 'BAM' | 'BBD' | 'BDT' | 'BGN' | 'BHD'
      | 'BIF' | 'BMD' | 'BND' | 'BOB' | 'BOV' | 'BRL' | 'BSD' | 'BTN' | 'BWP' | 'BYR' | 'BZD' | 'CAD' | 'CDF' | 'CHE' | 'CHF'
      | 'CHW' | 'CLF' | 'CLP' | 'CNY' | 'COP' | 'COU' | 'CRC' | 'CUC' | 'CUP' | 'CVE' | 'CZK' | 'DJF' | 'DKK' | 'DOP' | 'DZD'
      | 'EEK' | 'EGP' | 'ERN' | 'ETB' | 'EUR' | 'FJD' | 'FKP' | 'GBP' | 'GEL' | 'GHS' | 'GIP' | 'GMD' | 'GNF' | 'GTQ' | 'GWP'
      | 'GYD' | 'HKD' | 'HNL' | 'HRK' | 'HTG' | 'HUF' | 'IDR' | 'ILS' | 'INR' | 'IQD' | 'IRR' | 'ISK' | 'JMD' | 'JOD' | 'JPY'
      | 'KES' | 'KGS' | 'KHR' | 'KMF' | 'KPW' | 'KRW' | 'KWD' | 'KYD' | 'KZT' | 'LAK' | 'LBP' | 'LKR' | 'LRD' | 'LSL' | 'LTL'
      | 'LVL' | 'LYD' | 'MAD' | 'MDL' | 'MGA' | 'MKD' | 'MMK' | 'MNT' | 'MOP' | 'MRO' | 'MUR' | 'MVR' | 'MWK' | 'MXN' | 'MXV'
      | 'MYR' | 'MZN' | 'NAD' | 'NGN' | 'NIO' | 'NOK' | 'NPR' | 'NZD' | 'OMR' | 'PAB' | 'PEN' | 'PGK' | 'PHP' | 'PKR' | 'PLN'
      | 'PYG' | 'QAR' | 'RON' | 'RSD' | 'RUB' | 'RWF' | 'SAR' | 'SBD' | 'SCR' | 'SDG' | 'SEK' | 'SGD' | 'SHP' | 'SLL' | 'SOS'
      | 'SRD' | 'STD' | 'SVC' | 'SYP' | 'SZL' | 'THB' | 'TJS' | 'TMT' | 'TND' | 'TOP' | 'TRY' | 'TTD' | 'TWD' | 'TZS' | 'UAH'
      | 'UGX' | 'USD' | 'USN' | 'USS' | 'UYI' | 'UYU' | 'UZS' | 'VEF' | 'VND' | 'VUV' | 'WST' | 'XAF' | 'XAG' | 'XAU' | 'XBA'
      | 'XBB' | 'XBC' | 'XBD' | 'XCD' | 'XDR' | 'XFU' | 'XOF' | 'XPD' | 'XPF' | 'XPT' | 'XTS' | 'XXX' | 'YER' | 'ZAR' | 'ZMK'
      | 'ZWL')
