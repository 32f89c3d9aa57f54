# The platform picks an operation by the body's first element, whatever the path. Light schedules
# have the same element names in another namespace, and so fit no endpoint.

endpoints:
  set:
    title: Set tariff schedule
    method: POST
    given: request.readable && operation.is('sch:SetScheduleRequest')
    client: Client
    server: Platform
    tags: [soap, schedule]
  poll:
    title: Get the result
    method: POST
    given: request.readable && operation.is('sch:SetScheduleAsyncRequest')
    client: Client
    server: Platform
    tags: [soap]
  file:
    title: Request in a file
    given: exchange.kind == 'document' && response.readable && operation.is('sch:SetScheduleRequest')
    client: Client
    server: Platform
    tags: [schedule]
  broken:
    title: SOAP message that cannot be read
    given: >-
      exchange.kind != 'oslp' && soapMessage.start.matches(r'<([\w.-]+:)?Envelope[\s>]')
      && (!soapMessage.readable || soapMessage.problem != null)
      && (soapMessage.start.contains('/tariffswitching/') || !soapMessage.start.contains('/publiclighting/'))
    client: Client
    server: Platform

  device-schedule:
    title: Schedule for the device
    given: >-
      exchange.kind == 'oslp' && request.readable
      && deviceSchedule != null && deviceSchedule.scheduleType != 'LIGHT'
    client: Platform
    server: Device
  registration:
    title: Register device
    given: exchange.kind == 'oslp' && request.readable && request.body.registerDeviceRequest != null
    client: Device
    server: Platform
  # Either side may open a connection. It is the platform, unless a device has registered at this address.
  broken-device-frame:
    title: OSLP frame from a device that cannot be read
    given: isBrokenFrame && memory.platformAddresses[request.url] != null
    client: Device
    server: Platform
  broken-frame:
    title: OSLP frame that cannot be read
    given: isBrokenFrame
    client: Platform
    server: Device
