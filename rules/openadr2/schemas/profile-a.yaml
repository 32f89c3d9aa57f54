# The structure of 2.0a payloads. They share namespaces with 2.0b, but allow less in them.

xml_models:
  profileA: |
    namespace oadrA

    element oadrRequestEvent = pyld:eiRequestEvent: (pyld:requestID, ei:venID, pyld:replyLimit?: unsignedInt)
    element oadrDistributeEvent =
      ei:eiResponse?, pyld:requestID, ei:vtnID,
      oadrEvent*: (ei:eiEvent, oadrResponseRequired: ('always' | 'never'))
    element oadrCreatedEvent = pyld:eiCreatedEvent: (ei:eiResponse, ei:eventResponses?, ei:venID)
    element oadrResponse = ei:eiResponse

    namespace ei

    element pyld:requestID, venID, vtnID = string

    type Outcome = responseCode: string(pattern '[0-9]{3}', expected 'three digits'), responseDescription?: string, pyld:requestID
    type Version = eventID: string, modificationNumber: unsignedInt
    type Value = payloadFloat: (value: float)

    element eiResponse = Outcome
    element eventResponses = eventResponse*: (Outcome, qualifiedEventID: Version, optType: token('optIn' | 'optOut'))

    element eiEvent =
      eventDescriptor,
      eiActivePeriod: (xcal:properties, xcal:components: anything),
      eiEventSignals: (eiEventSignal+),
      eiTarget: (groupID*: string, resourceID*: string, venID*, partyID*: string)
    element eventDescriptor =
      Version, priority?: unsignedInt, eiMarketContext: (emix:marketContext: anyURI), createdDateTime: Instant,
      eventStatus: token('none' | 'far' | 'near' | 'active' | 'completed' | 'cancelled'),
      testEvent?: string, vtnComment?: string
    element eiEventSignal =
      strm:intervals: (interval+: (xcal:duration: Period, xcal:uid: (xcal:text: string), signalPayload: Value)),
      signalName: string,
      signalType: token('level' | 'setpoint' | 'delta' | 'multiplier' | 'product' | 'price' | 'priceRelative' | 'priceMultiplier'),
      signalID: string, currentValue: Value

    namespace xcal

    element properties =
      dtstart: (date-time: Instant), duration: Period, tolerance?: (tolerate: (startafter?: Length)),
      ei:x-eiNotification: Period, ei:x-eiRampUp?: Period, ei:x-eiRecovery?: Period

    type Instant = dateTime(pattern '-?[0-9]{4}-.{14}(\.[0-9]+)?Z?', expected 'YYYY-MM-DDThh:mm:ssZ')
    type Period = duration: Length
    type Length = string(
      pattern '[+-]?P([0-9]+Y)?([0-9]+M)?([0-9]+D)?T?([0-9]+H)?([0-9]+M)?([0-9]+S)?|[0-9]+W',
      expected 'a duration in whole numbers, such as PT15M')
