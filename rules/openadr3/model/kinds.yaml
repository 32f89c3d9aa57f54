# The six kinds of object and their properties.
#
#   marks         properties that other APIs are unlikely to have
#   key           the one of them that is required
#   common        the other properties that both versions have
#   "3.0", "3.1"  the properties that only that version has
#   unique        the name that no two objects may share
#   scope         the scope that a write needs
#   enumerations  the entry of tables.enumerations that its values come from
tables:
  kinds:
    program:
      title: Program
      key: programName
      marks: [programName, programDescriptions, payloadDescriptors, intervalPeriod, retailerName, bindingEvents]
      common: [targets]
      "3.0": [programLongName, retailerLongName, programType, country, principalSubdivision, timeZoneOffset, localPrice]
      "3.1": [attributes]
      unique: programName
      scope: write_programs
      enumerations: program
    event:
      title: Event
      key: programID
      marks: [programID, intervals, intervalPeriod, payloadDescriptors, reportDescriptors]
      common: [eventName, priority, targets]
      "3.1": [duration]
      scope: write_events
      enumerations: event
    report:
      title: Report
      key: eventID
      marks: [eventID, clientName, resources, payloadDescriptors]
      common: [reportName]
      "3.0": [programID]
      scope: write_reports
      enumerations: report
    subscription:
      title: Subscription
      key: objectOperations
      marks: [objectOperations, clientName, programID]
      common: [targets]
      scope: write_subscriptions
    ven:
      title: Ven
      key: venName
      marks: [venName]
      common: [attributes, targets]
      "3.0": [resources]
      unique: venName
      scope: write_vens
      enumerations: attribute
    resource:
      title: Resource
      key: venID
      marks: [resourceName, venID]
      common: [attributes, targets]
      unique: resourceName
      scope: write_vens
      enumerations: attribute
  # What the VTN sets on any object.
  metadata: [id, createdDateTime, modificationDateTime, objectType, clientID]
