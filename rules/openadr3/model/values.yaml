# Finds the enumerated values in an exchange and sorts them into the test document's classes.
# A `pair` is a valuesMap, {type, values}. A `row` is a type's entry in tables.enumerations.
let:
  # The rows of the types that this kind of object may hold.
  enumerationTypes: tables.enumerations[kindInfo.enumerations]
  allowsSeveralValues: version != '3.0' && !literal

  writtenPairs: pairsIn(written)
  writtenByType: byType(writtenPairs)
  # The names of the written types that are not private.
  writtenTypes: writtenByType.filter(name, rowOf(writtenByType[name][0]) != null)
  # The written pairs whose values are bad.
  writtenFaults: faultsIn(writtenByType)
  writesValues: size(writtenPairs) > 0 || size(writtenNames) > 0

  servedByType: byType(served.flatMap(object, pairsIn(object)))
  servedFaults: faultsIn(servedByType)

functions:
  pairsIn(object):
    first:
      - when: kind == 'event'
        then: object.intervals.flatMap(interval, interval.payloads)
      - when: kind == 'report'
        then: object.resources.flatMap(resource, resource.intervals.flatMap(interval, interval.payloads))
      - when: kind == 'ven'
        then: asList(object.attributes) + object.resources.flatMap(resource, resource.attributes)
      - when: kind == 'resource' || (kind == 'program' && version != '3.0')
        then: asList(object.attributes)
      - else: "[]"
  # A list as it is, and an empty one for null.
  asList(list): "[list].flatMap(items, items)"
  # Null for a private type. In 3.0 that includes the types that came with 3.1.
  rowOf(pair):
    let:
      row: enumerationTypes[pair.type]
    result: "has(row.since) && version == '3.0' ? null : row"

  byType(pairs): pairs.groupBy(pair, pair.type)
  faultsIn(groups): groups.flatMap(name, faultsAmong(groups[name], rowOf(groups[name][0])))
  faultsAmong(pairs, row): "row == null ? [] : pairs.filter(pair, classOf(pair.values, row) != null)"
  faultOf(pair): classOf(pair.values, rowOf(pair))
  # A key of tables.classes, or null for good values.
  classOf(values, row):
    first:
      - {when: type(values) != 'list', then: "'wrong-type'"}
      - {when: "size(values) > maxCount(row, allowsSeveralValues)", then: "'too-many'"}
      - {when: "!values.all(value, hasType(row.of, value))", then: "'wrong-type'"}
      - {when: "!values.all(value, isInRange(row, value))", then: "'out-of-range'"}
      - {when: "size(values) < tables.counts[row.count].least", then: "'too-few'"}
  # Null where there is no limit.
  maxCount(row, allowsSeveral):
    let:
      count: tables.counts[row.count]
    result: "allowsSeveral ? count.packed.orValue(count.most) : count.most"
  hasType(wanted, value):
    first:
      - {when: "wanted in ['number', 'integer']", then: isNumber(value)}
      - {when: wanted == 'string', then: type(value) == 'string'}
      - {when: wanted == 'boolean', then: type(value) == 'bool'}
      - {when: wanted == 'point', then: isPoint(value)}
      - {else: "isPoint(value) || type(value) in ['int', 'double', 'string', 'bool']"}
  isNumber(value): type(value) == 'double' || type(value) == 'int'
  isPoint(value): isNumber(value.x) && isNumber(value.y)
  # The test document files a fraction, such as 1.4 for SIMPLE, as out of range. 2.0 is an integer.
  isInRange(row, value):
    first:
      - {when: type(value) == 'string', then: "!has(row.length) || (value != '' && size(value) <= row.length)"}
      - {else: "!(value < row.min) && !(value > row.max) && (row.of != 'integer' || floor(value) == value)"}

  # What a finding says about a bad pair.

  faultMessage(pair):
    let:
      note: "faultOf(pair) == 'out-of-range' ? rowOf(pair).note : null"
    result: "pair.type + ': ' + tables.classes[faultOf(pair)] + (note == null ? '' : ' (' + note + ')')"
  # The first bad value, or the whole list where its length is at fault.
  faultyValue(pair):
    let:
      row: rowOf(pair)
      positions: range(size(pair.values))
    result:
      first:
        - when: type(pair.values) != 'list'
          then: pair.values
        - when: faultOf(pair) == 'wrong-type'
          then: pair.values[positions.find(index, !hasType(row.of, pair.values[index]))]
        - when: faultOf(pair) == 'out-of-range'
          then: pair.values[positions.find(index, !isInRange(row, pair.values[index]))]
        - else: pair.values
  expectedValues(pair):
    let:
      row: rowOf(pair)
    result:
      first:
        - when: type(pair.values) != 'list'
          then: "'an array'"
        - when: faultOf(pair) in ['too-many', 'too-few']
          then: countInWords(tables.counts[row.count].least, maxCount(row, allowsSeveralValues))
        - else: tables.valueTypes[row.of] + rangeInWords(row)
  actualValues(pair):
    first:
      - {when: faultOf(pair) == 'too-many' && size(pair.values) > 8, then: string(size(pair.values)) + ' values'}
      - {else: toJson(faultyValue(pair))}
  countInWords(least, most):
    first:
      - {when: most == null, then: "'at least ' + string(least) + ' value'"}
      - {when: least != most, then: "string(least) + ' to ' + string(most) + ' values'"}
      - {when: least == 1, then: "'exactly 1 value'"}
      - {else: "'exactly ' + string(least) + ' values'"}
  rangeInWords(row):
    first:
      - {when: has(row.max), then: "' from ' + string(row.min) + ' to ' + string(row.max)"}
      - {when: has(row.min), then: "' of at least ' + string(row.min)"}
      - {when: has(row.length) && row.of == 'any', then: "'; a string of 1 to ' + string(row.length) + ' characters'"}
      - {when: has(row.length), then: "' of 1 to ' + string(row.length) + ' characters'"}
      - {else: "''"}

checks:
  valuesAreValid(faults):
    - each: {pair: faults}
      check: faultOf(pair) == null
      message: ${faultMessage(pair)}
      at: faultyValue(pair)
      expected: ${expectedValues(pair)}
      actual: ${actualValues(pair)}
      erratum: faultOf(pair) == 'too-many' && rowOf(pair).count == 'series'
      continue: true
