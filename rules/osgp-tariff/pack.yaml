name: osgp-tariff
title: OSGP (GXF) set tariff schedule
version: schemas 2014/10, OSLP 0.6.1
roles: [Client, Platform, Device]

recognise: >-
  request.method == 'POST'
    ? request.path.contains('/tariffSwitching/') || request.start.contains('/tariffswitching/schedulemanagement/')
  : exchange.kind == 'document' ? response.start.contains('/tariffswitching/schedulemanagement/')
  : exchange.kind == 'oslp'

namespaces:
  soap: http://schemas.xmlsoap.org/soap/envelope/
  xsi: http://www.w3.org/2001/XMLSchema-instance
  sch:
    - http://www.opensmartgridplatform.org/schemas/tariffswitching/schedulemanagement/2014/10
    - http://www.alliander.com/schemas/osgp/tariffswitching/schedulemanagement/2014/10
  com:
    - http://www.opensmartgridplatform.org/schemas/common/2014/10
    - http://www.alliander.com/schemas/osgp/common/2014/10

facts:
  device_status:
    about: What the platform knows of each device, as device_status.DEVICE=active, unknown or unregistered
    type: map
    one_of: [active, unknown, unregistered]
  device_answer:
    about: What a simulated device always answers, as device_answer.DEVICE=OK, FAILURE or REJECTED
    type: map
    one_of: [OK, FAILURE, REJECTED]
  device_uid:
    about: The UID in a device's OSLP frames, as device_uid.DEVICE=BASE64, where its registration is not recorded
    type: map
  device_relay:
    about: How a device's tariff relays are wired, as device_relay.DEVICE=TARIFF or TARIFF_REVERSED
    type: map
    one_of: [TARIFF, TARIFF_REVERSED]
  routed_devices:
    about: The devices whose link passes through an OSLP route; by default, all
    type: list

traits:
  volatile: [CorrelationUid]
  assigned_ids: [CorrelationUid]
  personal: [UserName]
