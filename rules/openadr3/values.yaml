# Finds the enumerated values in an exchange and sorts them into the test document's classes.
# A "pair" is a valuesMap: {type, values}.
let:
  # The objects that each party put on the wire.
  written: "endpoint.name == 'webhook.notification' ? request.body.object : request.body"
  served: "!succeeded ? [] : (type(response.body) == 'list' ? response.body : [response.body]).filter(o, type(o) == 'map')"

  types: tables.enumerations[model.enumerations]
  writtenPairs: pairsIn(written)
  writtenByType: byType(writtenPairs)
  writtenFaults: faultsIn(writtenByType)
  writtenNames: namesIn(written)
  writtenTypes: writtenByType.filter(name, rowOf(writtenByType[name][0]) != null)
  servedByType: byType(served.flatMap(object, pairsIn(object)))
  servedFaults: faultsIn(servedByType)
  servedNames: served.flatMap(object, namesIn(object))
  mayPack: version != '3.0' && !literal

functions:
  pairsIn(object): >-
    kind == 'event' ? object.intervals.flatMap(interval, interval.payloads)
    : kind == 'report' ? object.resources.flatMap(r, r.intervals.flatMap(interval, interval.payloads))
    : kind == 'ven' ? [object].flatMap(ven, ven.attributes) + object.resources.flatMap(r, r.attributes)
    : kind == 'resource' || (kind == 'program' && version != '3.0') ? [object].flatMap(o, o.attributes)
    : []
  rowOf(pair): >-
    cel.bind(row, types[pair.type], has(row.since) && version == '3.0' ? null : row)

  # A list may hold thousands of pairs of a few types, so each type is looked up once.
  byType(pairs): pairs.groupBy(pair, pair.type)
  faultsIn(groups): >-
    groups.flatMap(name, cel.bind(row, rowOf(groups[name][0]),
      row == null ? [] : groups[name].filter(pair, classOf(pair.values, row) != null)))
  faultOf(pair): classOf(pair.values, rowOf(pair))
  # A key of tables.classes, or null for good values.
  classOf(values, row): >-
    type(values) != 'list' ? 'wrong-type'
    : size(values) > 1 && size(values) > mostOf(row, mayPack) ? 'too-many'
    : !values.all(value, isOf(row.of, value)) ? 'wrong-type'
    : !values.all(value, isWithin(row, value)) ? 'out-of-range'
    : size(values) < tables.counts[row.count].least ? 'too-few'
    : null
  mostOf(row, packing): >-
    cel.bind(count, tables.counts[row.count], packing ? count.packed.orValue(count.most) : count.most)
  isOf(wanted, value): >-
    wanted == 'number' || wanted == 'integer' ? isNumber(value)
    : wanted == 'string' ? type(value) == 'string'
    : wanted == 'boolean' ? type(value) == 'bool'
    : isNumber(value.x) && isNumber(value.y) || wanted == 'any' && type(value) in ['int', 'double', 'string', 'bool']
  isNumber(value): type(value) == 'double' || type(value) == 'int'
  # The test document files a fraction, such as 1.4 for SIMPLE, as out of range. 2.0 is an integer.
  isWithin(row, value): >-
    type(value) == 'string' ? !has(row.length) || (value != '' && size(value) <= row.length)
    : !(value < row.min) && !(value > row.max) && (row.of != 'integer' || floor(value) == value)

  # What a finding says about a bad pair.
  culprit(pair): >-
    cel.bind(row, rowOf(pair), cel.bind(fault, faultOf(pair), cel.bind(index,
      fault == 'wrong-type' || fault == 'out-of-range'
        ? range(size(pair.values)).find(i, !isOf(row.of, pair.values[i]) || fault == 'out-of-range' && !isWithin(row, pair.values[i]))
        : null,
      type(pair.values) == 'list' && index != null ? pair.values[index] : pair.values)))
  complaint(pair): >-
    pair.type + ': ' + tables.classes[faultOf(pair)]
    + (faultOf(pair) == 'out-of-range' && has(rowOf(pair).note) ? ' (' + rowOf(pair).note + ')' : '')
  demand(pair): >-
    cel.bind(row, rowOf(pair),
      type(pair.values) != 'list' ? 'an array'
      : faultOf(pair) in ['too-many', 'too-few'] ? countInWords(tables.counts[row.count].least, mostOf(row, mayPack))
      : tables.valueTypes[row.of] + rangeInWords(row))
  countInWords(least, most): >-
    most == null ? 'at least ' + string(least) + ' value'
    : least == most ? 'exactly ' + string(least) + (least == 1 ? ' value' : ' values')
    : string(least) + ' to ' + string(most) + ' values'
  rangeInWords(row): >-
    has(row.max) ? ' from ' + string(row.min) + ' to ' + string(row.max)
    : has(row.min) ? ' of at least ' + string(row.min)
    : has(row.length) ? (row.of == 'any' ? '; a string' : '') + ' of 1 to ' + string(row.length) + ' characters'
    : ''
  shown(pair): >-
    type(pair.values) == 'list' && size(pair.values) > 8 && faultOf(pair) == 'too-many'
      ? string(size(pair.values)) + ' values'
      : toJson(culprit(pair))

  # Enumerated names that stand without values, each with the names that it may be meant as.
  namesIn(object): >-
    (object.payloadDescriptors.flatMap(d, describedBy(d, kind == 'program' ? ['event', 'report'] : [kind]))
      + object.reportDescriptors.flatMap(d, describedBy(d, ['report']))
      + ([object] + [object].flatMap(o, o.reportDescriptors)).flatMap(o, o.targets)
        .map(target, {'name': target.type, 'among': tables.names.targetTypes})
    ).filter(entry, type(entry.name) == 'string')
  describedBy(descriptor, places): >-
    [{'name': descriptor.payloadType, 'among': size(places) == 1 ? tables.enumerations[places[0]]
        : tables.enumerations.event.merge(tables.enumerations.report)},
     {'name': descriptor.units, 'among': tables.names.units},
     {'name': descriptor.readingType, 'among': tables.names.readingTypes},
     {'name': descriptor.currency, 'among': null}]

  # Strings that may be private, but are more likely a mistake: {at, expected, message}.
  doubtsAbout(groups, names): >-
    (groups.map(name, nearMiss(groups[name][0].type, types))
      + groups.flatMap(name, has(types[name].listed) ? groups[name] : [])
        .filter(pair, faultOf(pair) == null).map(pair, unlisted(pair))
      + names.map(entry, entry.among == null ? oddCurrency(entry.name) : nearMiss(entry.name, entry.among))
    ).filter(doubt, doubt != null)
  # The same letters in another case or spacing, or a single slip in a longer name. Another first
  # letter is taken as meant, as in X_PRICE or MVARH.
  nearMiss(name, among): >-
    name in among ? null : cel.bind(meant,
      among.find(known, squeezed(name).startsWith(known.substring(0, 1))
        && editDistance(squeezed(name), squeezed(known)) <= (size(known) > 4 ? 1 : 0)),
      meant == null ? null : {'at': name, 'expected': meant, 'message':
        toJson(name) + ' counts as a private string, which nothing checks; was ' + meant + ' meant?'})
  squeezed(name): name.upperAscii().replace('_', '').replace('-', '').replace(' ', '')
  unlisted(pair): >-
    cel.bind(listed, tables.names[types[pair.type].listed], pair.values[0] in listed ? null : {
      'at': pair.values[0],
      'expected': 'one of ' + listed.join(', '),
      'message': pair.type + ': ' + toJson(pair.values[0]) + ' is not listed, so it holds only as an agreed private string'})
  oddCurrency(name): >-
    name.matches('^[A-Z]{3}$') ? null
    : {'at': name, 'expected': 'three capitals, such as USD', 'message': toJson(name) + ' is not an ISO 4217 currency code'}
