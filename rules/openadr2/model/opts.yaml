# Opts, and the device classes that opts, signals and reports share.

tables:
  deviceClasses: [Thermostat, Strip_Heater, Baseboard_Heater, Water_Heater, Pool_Pump, Sauna, Hot_tub, Smart_Appliance,
    Irrigation_Pump, Managed_Commercial_and_Industrial_Loads, Simple_Residential_On_Off_Loads, Exterior_Lighting,
    Interior_Lighting, Electric_Vehicle, Generation_Systems, Load_Control_Switch, Smart_Inverter, EVSE, RESU,
    Energy_Management_System, Smart_Energy_Module, Storage]

  # The parts of an event's period that have no place in an opt schedule or a report request.
  eventOnlyProperties: ["xcal:tolerance", "ei:x-eiNotification", "ei:x-eiRampUp", "ei:x-eiRecovery"]

memory:
  # What each accepted optID was last used for: an event's id, or null for a schedule.
  opts: {per: [session]}
  # The optID of the latest schedule.
  lastSchedules: {per: [session]}

let:
  opt: payloadsOfKind('oadrCreateOpt').first()
  optedEventId: textAt(opt.fields, 'ei:qualifiedEventID/ei:eventID')
  optedEvent: memory.events[optedEventId]

  optId: textAt(sent.fields, 'ei:optID')
  cancelledOpt: "sent.kind == 'oadrCancelOpt' ? memory.opts[optId] : null"
  cancelsEventOpt: isLive(memory.events[cancelledOpt.eventId]) && !isOver(memory.events[cancelledOpt.eventId])

checks:
  namesDeviceClasses(target):
    - {use: holds, with: {parent: "${target}", name: "power:endDeviceAsset"}}
    - each: {child: target.children('*')}
      check: child.is('power:endDeviceAsset')
      message: ${target.name()} may not hold ${child.name()} here
      at: child
      expected: only endDeviceAsset
      actual: ${child.name()}
      continue: true
    - each: {class: target.children('power:endDeviceAsset/power:mrid')}
      check: class.text() in tables.deviceClasses || class.text().startsWith('x-')
      message: mrid is not a device class
      at: class
      expected: a device class of rule 111, or a name that starts with x-
      actual: ${class.text()}

remember:
  - in: opts
    on: [http]
    given: sent.kind in ['oadrCreateOpt', 'oadrCancelOpt'] && isRequestAccepted
    key: optId
    value: "opt == null ? null : {'eventId': optedEventId}"
  - in: lastSchedules
    on: [http]
    given: opt != null && optedEventId == null && isRequestAccepted
    key: "'latest'"
    value: optId
