# Checks that several blocks share. `miss` is the outcome of a miss, and `entry` is one that `describe` gave.

checks:
  hasChild(parent, path, miss):
    - let: {missing: "gap(parent, path)"}
      check: parent.child(path) != null
      else: ${miss}
      message: ${nameInMessage(missing.parent)} has no ${missing.name}
      at: missing.parent
      expected: ${path}
      actual: ${insteadOf(missing.parent, missing.name)}, in ${label(parent)}

  hasNameBasedId(parent, miss):
    - let: {id: "parent.child('atom:id')"}
      if: id != null
      check: >-
        id.text().matches('(?i)^(urn:uuid:)?[0-9a-f]{8}-[0-9a-f]{4}-[35][0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}$')
      else: ${miss}
      message: the id is not a UUID of version 3 or 5
      at: id
      expected: a UUID of version 3 or 5
      actual: ${id.text()}

  hasLink(entry, rel, miss):
    - check: size(entry[rel]) > 0
      else: ${miss}
      message: the ${entry.kind} entry has no ${rel} link
      at: entry.element
      expected: a link with rel="${rel}" and an href
      actual: none, in ${label(entry.element)}

  selfNamesResource(entry, names, miss):
    - each: {target: entry.self}
      check: segmentBeforeLast(target) in names
      else: ${miss}
      message: the self link does not end in ${names[0]} and an identifier${oldNameHint(target, names)}
      at: linkTo(entry, 'self', target)
      expected: .../${names[0]}/{identifier}
      actual: ${target}

  upNamesCollection(entry, names, miss):
    - each: {target: entry.up}
      check: lastSegment(target) in names
      else: ${miss}
      message: the up link does not end in ${names[0]}${oldNameHint(target, names)}
      at: linkTo(entry, 'up', target)
      expected: .../${names[0]}
      actual: ${target}

  # `kind` null compares with entries of every kind.
  selfIsUnique(entry, kind, miss):
    - each: {target: entry.self}
      forbid: entriesBySelf[target].exists(link, link.entry != entry && (kind == null || link.entry.kind == kind))
      else: ${miss}
      message: the ${entry.kind} entry shares its self link with another entry
      at: linkTo(entry, 'self', target)
      expected: one entry with this href
      actual: ${size(entriesBySelf[target])} self links to ${target}

  # `found` are the entries of kind `wanted` that the entry's `rel` links join it to.
  joinsExactlyOne(entry, rel, wanted, found, miss):
    - check: isOneEntry(found)
      else: ${miss}
      message: "the ${entry.kind} entry is linked to ${size(found) == 0 ? 'no' : 'more than one'} ${wanted}"
      at: placeOf(entry.element)
      expected: one ${wanted} entry that its ${rel} link joins it to
      actual:
        first:
          - {when: "size(entry[rel]) == 0", then: "no ${rel} link"}
          - {when: size(found) == 0, then: "none for ${entry[rel].join(', ')}"}
          - {else: "several for ${entry[rel].join(', ')}"}

  # The answer is a well-formed Atom feed or entry.
  isAtom:
    - check: response.problem == null
      message: the document is not well-formed XML
      at: response.problemAt
      expected: well-formed XML
      actual: ${response.problem}
    - if: response.format == 'other'
      forbid: response.start.matches(r'[\x00-\x08]')
      else: inconclusive
      message: the body is not text; if it is an archive, save it and run `gridtap check` on it
      at: response.body
      expected: an Atom feed or entry
      actual: binary data
    - check: root.is('atom:feed') || root.is('atom:entry')
      message: the document is not an Atom feed or entry
      at: response.body
      expected: feed or entry in the namespace http://www.w3.org/2005/Atom
      actual:
        first:
          - {when: response.format == 'xml', then: "${root.name()} in ${namespaceOf(root)}"}
          - {when: response.format == 'other', then: plain text}
          - {else: "${response.format}"}

  feedHolds(kinds, miss):
    - let:
        isFound: kinds.exists(kind, size(inFeed(kind)) > 0)
        lookalike: root.descendants('*:' + kinds[0]).first()
      forbid: "!isFound"
      else: ${miss}
      message:
        first:
          - {when: lookalike == null, then: "the feed has no ${kinds[0]} entry"}
          - {when: "lookalike.is('espi:*')", then: "the ${kinds[0]} is not the content of an Atom entry"}
          - {else: "the ${kinds[0]} is not in ESPI's usage namespace"}
      at: lookalike.orValue(root)
      expected: entry/content/${kinds[0]} in the namespace http://naesb.org/espi
      actual:
        first:
          - {when: lookalike != null, then: "${lookalike.parent().name()}/${kinds[0]} in ${namespaceOf(lookalike)}"}
          - {when: size(feedEntriesByKind) == 0, then: no ESPI entries}
          - {else: "only ${feedEntriesByKind.keys().slice(0, 10).join(', ')} entries"}

functions:
  # The first name of a path of one or two that is missing, and the element that should hold it.
  gap(parent, path):
    let:
      steps: path.split('/')
      outer: parent.child(steps[0])
    result:
      parent: outer.orValue(parent)
      name: "steps[outer == null ? 0 : 1].split(':')[1]"
  # What stands where `name` should: the same name in other letters or another namespace, if any.
  insteadOf(parent, name):
    let: {twin: "parent.children('*').find(element, element.name().lowerAscii() == name.lowerAscii())"}
    result:
      first:
        - {when: twin == null, then: "'no ' + name"}
        - {when: twin.name() != name, then: twin.name()}
        - {else: name + ' in ' + namespaceOf(twin)}
  namespaceOf(element): "element.namespace() == null ? 'no namespace' : 'the namespace ' + element.namespace()"

  nameInMessage(element):
    first:
      - {when: "element.is('atom:entry')", then: "['the', element.child('atom:content/*').name(), 'entry'].join(' ')"}
      - {when: "element.is('atom:feed')", then: "'the feed'"}
      - {else: element.name()}
  # How a finding names the entry that an element is in.
  label(element):
    let:
      above: element.parent().parent()
      entry: "[element, above, above.parent()].find(outer, outer.is('atom:entry'))"
      names: "[entry.child('atom:id').text(), href(links(entry, 'self').first()), entry.child('atom:title').text()]"
    result: "entry == null ? 'the document' : 'entry ' + names.find(name, size(name) > 0).orValue('without id, self link or title')"
  # What was on an earlier page has no place in this document.
  placeOf(element): "type(element) == 'element' ? element : root"
  linkTo(entry, rel, target): placeOf(links(entry.element, rel).find(link, href(link) == target))
  oldNameHint(target, names): >-
    names == ['UsageSummary'] && target.contains('ElectricPowerUsageSummary')
    ? '; it has the old name ElectricPowerUsageSummary, which --set accept_old_summary_name=true accepts' : ''
