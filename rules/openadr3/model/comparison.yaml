# Whether a served object is the one that was written.
tables:
  # What a VTN may leave out, or fill in, without changing an object.
  defaults:
    aggregate: false
    historical: true
    startInterval: -1
    numIntervals: -1
    frequency: -1
    repeat: 1
    reportIntervals: INTERVALS
    readingType: DIRECT_READ
    duration: PT0S
    randomizeStart: PT0S
    timeZoneOffset: PT0S
  # The properties inside an object's own. A VTN may drop any other, and hide a bearerToken.
  innerProperties:
    - [id, intervalPeriod, start, duration, randomizeStart, intervals, payloads, type, values, x, y, URL]
    - [payloadType, units, currency, readingType, accuracy, confidence, targets, resourceName]
    - [aggregate, historical, startInterval, numIntervals, frequency, repeat, objects, operations, callbackUrl]
  # Optional properties that a write removes by leaving them out.
  removable: [eventName, reportName, priority, intervals, reportDescriptors, payloadDescriptors, attributes]

let:
  # In 3.1 a reader may be shown only some targets, and those that a VEN gives itself are dropped.
  mayDifferInTargets:
    first:
      - {when: version == '3.0' || kind == 'subscription', then: "false"}
      - {when: isTargetedKind, then: request.method == 'GET' && (callerRole != 'BL' || has(request.query.targets))}
      - {else: "!(sent.objectType.startsWith('BL_') && callerRole != 'VEN')"}

functions:
  # What the VTN changed or lost, as {path, expected, actual}.
  changes(wrote, object):
    let:
      found: significantDifferences(wrote, object)
      inAnyOrder: significantDifferences(sorted(wrote), sorted(object)).map(change, stepsOf(change)[0])
    result: found.filter(change, stepsOf(change)[0] in inAnyOrder)
  significantDifferences(wrote, object): differences(wrote, object).filter(change, isSignificant(change, stepsOf(change)))
  stepsOf(change): change.path.split('/').slice(1)
  isSignificant(change, path): >-
    isKeptProperty(path[0]) && !(path[0] in tables.metadata) && isRealChange(change, path)
    && !(path[0] == 'targets' && mayDifferInTargets) && !(path[0] == 'resources' && kind == 'ven')
  # Not an extension, a default that is left out, or another spelling of the same value.
  isRealChange(change, path):
    let:
      isStandard: size(path) == 1 || int(path.last()) != null || tables.innerProperties.exists(names, path.last() in names)
      isOmittedDefault: change.actual == null && isDefault(path.last(), change.expected)
    result: change.expected != null && isStandard && !isOmittedDefault && !isSame(change.expected, change.actual)
  # Whether the VTN's version defines a property, so that the VTN must keep it.
  isKeptProperty(name):
    first:
      - {when: "name in ['retailerName', 'bindingEvents']", then: version == '3.0'}
      - {else: "name in kindInfo.marks || name in kindInfo.common || name in kindInfo[version]"}
  isDefault(name, value): value == [] || value == {} || isSame(value, tables.defaults[name])
  # Optional properties that the last write left out, but the VTN still serves.
  leftovers(wrote, object): tables.removable.filter(name, wrote[name] == null && object[name] != null && !isDefault(name, object[name]))

  # An object with every list sorted whose order means nothing. Intervals and values keep theirs.
  sorted(object):
    let:
      lists:
        targets: sortedTargets(object.targets)
        attributes: sortedBy(object.attributes, 'type')
        programDescriptions: sortedBy(object.programDescriptions, 'URL')
        payloadDescriptors: sortedBy(object.payloadDescriptors, 'payloadType')
        reportDescriptors: >-
          sortedBy(object.reportDescriptors, 'payloadType').map(entry, withList(entry, 'targets', sortedTargets(entry.targets)))
        intervals: sortedPayloads(object.intervals)
        resources: >-
          sortedBy(object.resources, 'resourceName').map(entry, withList(entry, 'intervals', sortedPayloads(entry.intervals)))
        objectOperations: >-
          object.objectOperations.map(entry, withList(withList(entry, 'objects', asSet(entry.objects)), 'operations', asSet(entry.operations)))
          .sortBy(entry, toJson([entry.callbackUrl, entry.objects, entry.operations]))
    result: object.merge(lists.without(lists.filter(name, type(object[name]) != 'list')))
  sortedBy(list, name): list.sortBy(item, toJson(item[name]))
  asSet(list): list.distinct().sortBy(item, toJson(item))
  sortedTargets(targets): >-
    targets.map(target, withList(target, 'values', asSet(target.values))).distinct().sortBy(target, toJson([target.type, target.values, target]))
  sortedPayloads(intervals): intervals.map(interval, withList(interval, 'payloads', sortedBy(interval.payloads, 'type')))
  # A map with one of its lists replaced. Anything else stays as it is.
  withList(holder, name, list): "type(holder[name]) == 'list' ? holder.merge({name: list}) : holder"

  # A VTN may store a number in single precision, and spell a time or duration its own way.
  isSame(one, other):
    first:
      - when: one == other
        then: "true"
      - when: isNumber(one) && isNumber(other)
        then: (type(one) == 'double' || type(other) == 'double') && abs(one - other) <= abs(one) * 0.0000002
      - when: one.startsWith('0001-01-01') && other.startsWith('0001-01-01')
        then: "true"
      - when: isDuration(one)
        then: isSameDuration(one, other)
      - else: abs(timeOf(one) - timeOf(other)) < 1
  # Also reads the timestamps without a zone that some VTNs write.
  timeOf(text): timestamp(text).orValue(timestamp(text.replace(' ', 'T') + 'Z'))
  isDuration(text): text.matches('^-?P')
  isSameDuration(one, other): durationParts(one) != null && durationParts(one) == durationParts(other)
  # A duration as [months, seconds], or null. `P9999Y`, for ever, is too long to add to a date.
  durationParts(text):
    let:
      parts: text.extract('^(-?)P(?:([0-9]+)Y)?(?:([0-9]+)M)?(?:([0-9]+)W)?(?:([0-9]+)D)?(?:T(?:([0-9]+)H)?(?:([0-9]+)M)?(?:([0-9.]+)S)?)?$')
      numbers: parts.map(part, double(part).orValue(0))
      sign: "parts[0] == '-' ? -1 : 1"
      months: numbers[1] * 12 + numbers[2]
      days: numbers[3] * 7 + numbers[4]
      seconds: ((days * 24 + numbers[5]) * 60 + numbers[6]) * 60 + numbers[7]
    result: "parts == null ? null : [sign * months, sign * seconds]"
