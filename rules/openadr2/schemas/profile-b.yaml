# The structure of 2.0b payloads. signature.yaml and green-button.yaml add to the same model.

xml_models:
  profileB: |
    namespace oadr

    element oadrPayload = ds:Signature?, oadrSignedObject
    element oadrSignedObject = @oadr:Id?: ID, (Registration | Event | Report | Opt | oadrPoll | oadrResponse)

    type Registration = oadrQueryRegistration | oadrCreatePartyRegistration | oadrCreatedPartyRegistration
      | oadrCancelPartyRegistration | oadrCanceledPartyRegistration | oadrRequestReregistration
    type Event = oadrRequestEvent | oadrDistributeEvent | oadrCreatedEvent
    type Report = oadrRegisterReport | oadrRegisteredReport | oadrCreateReport | oadrCreatedReport
      | oadrUpdateReport | oadrUpdatedReport | oadrCancelReport | oadrCanceledReport
    type Opt = oadrCreateOpt | oadrCreatedOpt | oadrCancelOpt | oadrCanceledOpt

    # How each kind of message starts.
    type Message = @ei:schemaVersion?: (Profile | Custom)
    type Request = Message, pyld:requestID
    type Reply = Message, ei:eiResponse

    element oadrPoll, oadrRequestReregistration = Message, ei:venID
    element oadrResponse = Reply, ei:venID?

    # Registration

    element oadrQueryRegistration = Request
    element oadrCreatePartyRegistration =
      Request, ei:registrationID?, ei:venID?,
      oadrProfileName: Profile, oadrTransportName: Transport, oadrTransportAddress?: string,
      oadrReportOnly: boolean, oadrXmlSignature: boolean, oadrVenName?: string, oadrHttpPullModel?: boolean
    element oadrCreatedPartyRegistration =
      Reply, ei:registrationID?, ei:venID?, ei:vtnID,
      oadrProfiles: (oadrProfile+: (oadrProfileName: Profile, oadrTransports: (oadrTransport+: (oadrTransportName: Transport)))),
      oadrRequestedOadrPollFreq?: Period,
      oadrServiceSpecificInfo?: (oadrService*: (oadrServiceName: Service, oadrInfo+: Setting)),
      oadrExtensions?: (oadrExtension*: (oadrExtensionName: string, oadrInfo*: Setting))
    element oadrCancelPartyRegistration = Request, ei:registrationID, ei:venID?
    element oadrCanceledPartyRegistration = Reply, ei:registrationID?, ei:venID?

    type Profile = token('2.0a' | '2.0b')
    type Transport = token('simpleHttp' | 'xmpp')
    type Service = token('EiRegisterParty' | 'EiEvent' | 'EiReport' | 'EiOpt' | 'OadrPoll')
    type Setting = oadrKey: string, oadrValue: string

    # Events

    element oadrRequestEvent = Message, pyld:eiRequestEvent: (pyld:requestID, ei:venID, pyld:replyLimit?: unsignedInt)
    element oadrDistributeEvent =
      Message, ei:eiResponse?, pyld:requestID, ei:vtnID,
      oadrEvent*: (ei:eiEvent, oadrResponseRequired: ('always' | 'never'))
    element oadrCreatedEvent = Message, pyld:eiCreatedEvent: (ei:eiResponse, ei:eventResponses?, ei:venID)

    # Opts

    element oadrCreateOpt =
      Message, ei:optID, ei:optType, ei:optReason: (OptReason | Custom), emix:marketContext?, ei:venID,
      xcal:vavailability?: (xcal:components: (xcal:available*: (xcal:properties))),
      ei:createdDateTime, pyld:requestID, ei:qualifiedEventID?, ei:eiTarget, oadrDeviceClass?: Target
    element oadrCreatedOpt = Reply, ei:optID
    element oadrCancelOpt = Request, ei:optID, ei:venID
    element oadrCanceledOpt = Reply, ei:optID?

    type OptReason = token('participating' | 'notParticipating' | 'economic' | 'emergency' | 'mustRun'
      | 'outageRunStatus' | 'overrideStatus')

    # Reports

    element oadrRegisterReport = Request, oadrReport*, ei:venID?, ei:reportRequestID?
    element oadrRegisteredReport = Reply, oadrReportRequest*, ei:venID?
    element oadrCreateReport = Request, oadrReportRequest+, ei:venID?
    element oadrCreatedReport, oadrCanceledReport = Reply, oadrPendingReports: (ei:reportRequestID*), ei:venID?
    element oadrUpdateReport = Request, oadrReport*, ei:venID?
    element oadrUpdatedReport = Reply, oadrCancelReport?, ei:venID?
    element oadrCancelReport = Request, ei:reportRequestID+, pyld:reportToFollow: boolean, ei:venID?

    element oadrReportRequest = ei:reportRequestID, ei:reportSpecifier
    element oadrReport =
      xcal:dtstart?, xcal:duration?, strm:intervals?, ei:eiReportID?: string, oadrReportDescription*,
      ei:reportRequestID, ei:reportSpecifierID, ei:reportName?: (ReportName | Custom), ei:createdDateTime
    element oadrReportDescription =
      ei:rID, ei:reportSubject?: Target, ei:reportDataSource?: Target, ei:reportType: (ReportType | Custom),
      Unit?, ei:readingType, emix:marketContext?,
      oadrSamplingRate?: (oadrMinPeriod: Length, oadrMaxPeriod: Length, oadrOnChange: boolean)
    element oadrReportPayload =
      ei:rID, ei:confidence?: unsignedInt(0..100), ei:accuracy?: float, Value, oadrDataQuality?: (Quality | Custom)
    element oadrPayloadResourceStatus =
      oadrOnline: boolean, oadrManualOverride: boolean,
      oadrLoadControlState?: (oadrCapacity?: Control, oadrLevelOffset?: Control, oadrPercentOffset?: Control, oadrSetPoint?: Control)

    type Value = ei:payloadFloat | oadrPayloadResourceStatus
    type Control = oadrMin?: float, oadrMax?: float, oadrCurrent: float, oadrNormal?: float
    type ReportName = token('TELEMETRY_USAGE' | 'TELEMETRY_STATUS' | 'HISTORY_USAGE' | 'HISTORY_GREENBUTTON'
      | 'METADATA_TELEMETRY_USAGE' | 'METADATA_TELEMETRY_STATUS' | 'METADATA_HISTORY_USAGE' | 'METADATA_HISTORY_GREENBUTTON')
    type ReportType = token('reading' | 'usage' | 'demand' | 'setPoint' | 'baseline' | 'deviation' | 'price' | 'level'
      | 'deltaUsage' | 'deltaDemand' | 'deltaSetPoint' | 'avgUsage' | 'avgDemand' | 'percentUsage' | 'percentDemand'
      | 'storedEnergy' | 'targetEnergyStorage' | 'availableEnergyStorage' | 'operatingState' | 'powerFactor'
      | 'upRegulationCapacityAvailable' | 'downRegulationCapacityAvailable' | 'regulationSetpoint')
    type Quality = token('Quality Good - Non Specific' | 'Quality Good - Local Override'
      | 'Quality Uncertain - Non Specific' | 'Quality Uncertain - Last Usable Value' | 'Quality Uncertain - Sub Normal'
      | 'Quality Uncertain - Sensor Not Accurate' | 'Quality Uncertain - EU Units Exceeded'
      | 'Quality Bad - Non Specific' | 'Quality Bad - Configuration Error' | 'Quality Bad - Not Connected'
      | 'Quality Bad - Device Failure' | 'Quality Bad - Sensor Failure' | 'Quality Bad - Last Known Value'
      | 'Quality Bad - Comm Failure' | 'Quality Bad - Out of Service'
      | 'Quality Limit - Field/Not' | 'Quality Limit - Field/Low' | 'Quality Limit - Field/High' | 'Quality Limit - Field/Constant'
      | 'No Quality - No Value' | 'No New Value - Previous Value Used')

    namespace ei

    element pyld:requestID, venID, vtnID, registrationID, eventID, optID, resourceID = string
    element reportRequestID, reportSpecifierID, rID = string
    element emix:marketContext = anyURI
    element createdDateTime = Instant

    type Custom = token(pattern 'x-\S.*', expected 'a name that starts with x-')
    type Outcome = responseCode: string(pattern '[0-9]{3}', expected 'three digits'), responseDescription?: string, pyld:requestID

    element eiResponse = Outcome
    element eventResponses = eventResponse*: (Outcome, qualifiedEventID, optType)
    element qualifiedEventID = eventID, modificationNumber: unsignedInt
    element optType = token('optIn' | 'optOut')

    element eiEvent =
      eventDescriptor,
      eiActivePeriod: (xcal:properties, xcal:components: anything),
      eiEventSignals: (eiEventSignal+, eiEventBaseline?),
      eiTarget
    element eventDescriptor =
      eventID, modificationNumber: unsignedInt, modificationDateTime?: Instant, modificationReason?: string,
      priority?: unsignedInt, eiMarketContext: (emix:marketContext), createdDateTime,
      eventStatus: token('none' | 'far' | 'near' | 'active' | 'completed' | 'cancelled'),
      testEvent?: string, vtnComment?: string
    element eiEventSignal =
      strm:intervals, eiTarget?, signalName: (SignalName | Custom), signalType: SignalType, signalID: string,
      Unit?, currentValue?: (payloadFloat)
    element eiEventBaseline =
      xcal:dtstart, xcal:duration, strm:intervals, baselineID: string, resourceID*, baselineName: string, Unit?

    type SignalName = token('SIMPLE' | 'simple' | 'ELECTRICITY_PRICE' | 'ENERGY_PRICE' | 'DEMAND_CHARGE'
      | 'BID_PRICE' | 'BID_LOAD' | 'BID_ENERGY' | 'CHARGE_STATE' | 'LOAD_DISPATCH' | 'LOAD_CONTROL')
    type SignalType = token('level' | 'setpoint' | 'delta' | 'multiplier' | 'price' | 'priceRelative' | 'priceMultiplier'
      | 'x-loadControlCapacity' | 'x-loadControlLevelOffset' | 'x-loadControlPercentOffset' | 'x-loadControlSetpoint')

    element strm:intervals = interval+
    element interval =
      xcal:dtstart?, xcal:duration?, xcal:uid?: (xcal:text: string),
      (signalPayload: Value | oadr:oadrReportPayload | oadr:oadrGBPayload: (atom:feed))+
    element payloadFloat = value: float

    element reportSpecifier =
      reportSpecifierID, xcal:granularity: Period, reportBackDuration: Period, reportInterval?: (xcal:properties),
      specifierPayload+: (rID, Unit?, readingType)
    element readingType = Custom | token('Direct Read' | 'Net' | 'Allocated' | 'Estimated' | 'Summed' | 'Derived'
      | 'Mean' | 'Peak' | 'Hybrid' | 'Contract' | 'Projected')

    element eiTarget = Target

    # Targets

    namespace power

    type Target =
      aggregatedPnode*: Node, endDeviceAsset*: Asset, meterAsset*: Asset, pnode*: Node, emix:serviceArea*: Area,
      serviceDeliveryPoint*: Node, serviceLocation*: Area, transportInterface*: (pointOfReceipt: string, pointOfDelivery: string),
      ei:groupID*: string, ei:groupName*: string, ei:resourceID*, ei:venID*, ei:partyID*: string
    type Node = node: string
    type Asset = mrid: string

    namespace gml

    type Area = FeatureCollection: (@gml:id?: ID, location: (Polygon))
    element Polygon = @gml:id?: ID, exterior: (LinearRing: (posList: list(double)))

    # Times

    namespace xcal

    element dtstart = date-time: Instant
    element duration = Period
    element properties =
      dtstart, xcal:duration, tolerance?: (tolerate: (startafter?: Length)),
      ei:x-eiNotification?: Period, ei:x-eiRampUp?: Period, ei:x-eiRecovery?: Period

    type Instant = dateTime(pattern '-?[0-9]{4}-.{14}(\.[0-9]+)?Z?', expected 'YYYY-MM-DDThh:mm:ssZ')
    type Period = duration: Length
    # As in the Alliance's schema, a number of weeks has no P, and the T may be left out.
    type Length = string(
      pattern '[+-]?P([0-9]+Y)?([0-9]+M)?([0-9]+D)?T?([0-9]+H)?([0-9]+M)?([0-9]+S)?|[0-9]+W',
      expected 'a duration in whole numbers, such as PT15M')
