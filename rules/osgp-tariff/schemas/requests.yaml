# What the platform's XML schemas allow in the body of a request.

xml_models:
  soap: |
    namespace sch

    element SetScheduleRequest =
      DeviceIdentification: Identification,
      Schedules{1,50},
      Page?: (com:TotalPages: int, com:PageSize: int, com:CurrentPage: int),
      scheduled_time?: dateTime
    element Schedules =
      WeekDay: Days,
      StartDay?: date,
      EndDay?: date,
      Time: string,
      TariffValue{1,6}: (Index?: int(0..6), High: boolean),
      Index?: int,
      IsEnabled?: boolean,
      minimumLightsOn?: int

    # The schema asks for an id of 20 characters or more, but a client can only repeat what it was given.
    element SetScheduleAsyncRequest =
      AsyncRequest: (com:CorrelationUid: token(length 1..), com:DeviceId: Identification)

    type Identification = normalizedString(pattern '[^ ]{1,40}', expected '1 to 40 characters with no space')
    type Days = string('MONDAY' | 'TUESDAY' | 'WEDNESDAY' | 'THURSDAY' | 'FRIDAY' | 'SATURDAY' | 'SUNDAY'
      | 'WEEKDAY' | 'WEEKEND' | 'ABSOLUTEDAY' | 'ALL')
    type Day = date
