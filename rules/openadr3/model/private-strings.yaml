# Parties may agree on strings of their own in any enumerated field (Definitions, Private Strings),
# so an unlisted string never fails. These definitions find the ones that look like a mistake.
let:
  writtenNames: namesIn(written)
  servedNames: served.flatMap(object, namesIn(object))

functions:
  # The enumerated names that stand without values, as {name, among}. `among` holds the listed names.
  namesIn(object):
    let:
      payloadKinds: "kind == 'program' ? ['event', 'report'] : [kind]"
      ofPayloads: object.payloadDescriptors.flatMap(descriptor, descriptorNames(descriptor, payloadKinds))
      ofReports: object.reportDescriptors.flatMap(descriptor, descriptorNames(descriptor, ['report']))
      targets: ([object] + asList(object.reportDescriptors)).flatMap(holder, holder.targets)
      ofTargets: "targets.map(target, {'name': target.type, 'among': tables.names.targetTypes})"
    result: (ofPayloads + ofReports + ofTargets).filter(entry, type(entry.name) == 'string')
  descriptorNames(descriptor, kinds):
    - name: descriptor.payloadType
      among: "size(kinds) == 1 ? tables.enumerations[kinds[0]] : tables.enumerations.event.merge(tables.enumerations.report)"
    - {name: descriptor.units, among: tables.names.units}
    - {name: descriptor.readingType, among: tables.names.readingTypes}
    - {name: descriptor.currency, among: "null"}

  # The strings that are more likely a mistake than private, as {at, expected, message}.
  suspectStrings(groups, names):
    let:
      ofTypes: groups.map(name, nearMiss(groups[name][0].type, enumerationTypes))
      listedPairs: "groups.flatMap(name, has(enumerationTypes[name].listed) ? groups[name] : [])"
      ofValues: listedPairs.filter(pair, faultOf(pair) == null).map(pair, unlistedValue(pair))
      ofNames: "names.map(entry, entry.among == null ? badCurrency(entry.name) : nearMiss(entry.name, entry.among))"
    result: (ofTypes + ofValues + ofNames).filter(suspect, suspect != null)
  nearMiss(name, among):
    let:
      meant: among.find(known, isMisspelling(name, known))
    result:
      first:
        - when: "!(name in among) && meant != null"
          then:
            at: name
            expected: meant
            message: toJson(name) + ' counts as a private string, which nothing checks; was ' + meant + ' meant?'
  # The same letters in another case or spacing, or a single slip in a longer name. Another first
  # letter is taken as meant, as in X_PRICE or MVARH.
  isMisspelling(name, known): >-
    lettersOf(name).startsWith(known.substring(0, 1))
    && editDistance(lettersOf(name), lettersOf(known)) <= (size(known) > 4 ? 1 : 0)
  lettersOf(name): name.upperAscii().replace('_', '').replace('-', '').replace(' ', '')
  unlistedValue(pair):
    let:
      listed: tables.names[enumerationTypes[pair.type].listed]
    result:
      first:
        - when: "!(pair.values[0] in listed)"
          then:
            at: pair.values[0]
            expected: "'one of ' + listed.join(', ')"
            message: "pair.type + ': ' + toJson(pair.values[0]) + ' is not listed, so it holds only as an agreed private string'"
  badCurrency(name):
    first:
      - when: "!name.matches('^[A-Z]{3}$')"
        then:
          at: name
          expected: "'three capitals, such as USD'"
          message: toJson(name) + ' is not an ISO 4217 currency code'

checks:
  stringsLookMeant(suspects):
    - each: {suspect: suspects}
      check: suspect == null
      else: warn
      message: ${suspect.message}
      at: suspect.at
      expected: ${suspect.expected}
      actual: ${suspect.at}
      erratum: false
