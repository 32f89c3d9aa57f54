# Which version the VTN speaks. A version is "3.0", "3.1", or null while both would fit.
let:
  version:
    first:
      - {when: facts.openadr_version != null, then: "facts.openadr_version.substring(0, 3)"}
      - {when: isWebhook, then: callback.version.orValue(versionOf(sent.object))}
      - {when: pathVersion != null, then: pathVersion}
      - {when: vtnVersion != null, then: vtnVersion}
      # What a client sends counts last, since it may be wrong.
      - {else: versionOf(sent).orValue(operationVersion)}
  pathVersion: versionIn(params.base.orValue(request.path))
  # The one version that has this operation, if the other lacks it.
  operationVersion:
    first:
      - {when: kind != 'resource', then: endpoint.only}
      - {when: params.ven == null, then: "'3.1'"}
      - {else: "'3.0'"}
  # What the VTN's answers have shown, this one included.
  vtnVersion:
    first:
      - {when: "!succeeded", then: knownVtn.version}
      - {when: "operationVersion != null && type(received) in ['map', 'list']", then: operationVersion}
      - {when: knownVtn.version != null, then: knownVtn.version}
      - {else: "firstServed.map(object, versionOf(object)).find(shown, shown != null)"}

functions:
  versionIn(path): >-
    '3.' + path.extract('(?i-u)(?:^|[/v_r-])3[._]([01])(?:[._][0-9]+)?(?:/|$)')[0]
  versionOf(object):
    first:
      - when: type(object.targets[0]) == 'string' || has(object.clientID) || object.objectType.endsWith('_REQUEST')
        then: "'3.1'"
      - when: kindInfo['3.1'].exists(name, object[name] != null) || object.reportDescriptors.exists(descriptor, has(descriptor.reportIntervals))
        then: "'3.1'"
      - when: type(object.targets[0]) == 'map' || has(object.retailerName) || has(object.bindingEvents)
        then: "'3.0'"
      - when: kindInfo['3.0'].exists(name, object[name] != null)
        then: "'3.0'"

  # The name of a schema in the right version. While that is open, a body may fit either, and one
  # that fits neither is held to the nearer.
  schemaFor(name, value):
    first:
      - {when: version != null, then: "name + version.replace('.', '')"}
      - {when: "valid(value, name + '31')", then: name + '31'}
      - {when: "size(complaints(value, name + '31')) < size(complaints(value, name + '30'))", then: name + '31'}
      - {else: name + '30'}
