# Which version the VTN speaks. A version is "3.0", "3.1", or null while both would fit.
# A property that only one version defines is no evidence, since the other may keep it as an
# extension (Definitions, Model Extension).
let:
  version:
    first:
      - {when: settledVersion != null, then: settledVersion}
      - {when: isWebhook, then: callback.version.orValue(versionOf(sent.object))}
      # A short number in the path may be a gateway's own, and what a client sends may be wrong.
      - {else: versionIn(params.base.orValue(request.path)).orValue(versionOf(sent)).orValue(operationVersion)}
  # The version, where the user or the VTN has stated it.
  settledVersion:
    first:
      - {when: facts.openadr_version != null, then: "facts.openadr_version.substring(0, 3)"}
      - {when: "!isWebhook", then: pathVersion.orValue(vtnVersion)}
  # A version in the path that follows OpenADR's name, or is a release's full number.
  pathVersion:
    let:
      followsName: request.path.matches('(?i-u)/o(pen)?adr3?[-_/]?v?3[._][01]([._][0-9]+)?(/|$)')
      isFullNumber: params.base.matches('[/v]3[._][01][._][01](/|$)')
    result: "followsName || isFullNumber ? versionIn(params.base.orValue(request.path)) : null"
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
      - {when: endpoint.name == 'auth.token', then: versionOfScopes(scopesIn(received.scope))}
      - {when: knownToken.version != null, then: knownToken.version}
      - {else: "firstServed.map(object, versionOf(object).orValue(versionOfAdditions(object))).find(shown, shown != null)"}

functions:
  # The last one, since a gateway puts its own in front.
  versionIn(path): >-
    '3.' + path.extract('(?i-u)^(?:[!-~]*[/v_r-])?3[._]([01])(?:[._][0-9]+)?(?:/|$)')[0]
  versionOfScopes(scopes): "'read_targets' in scopes || 'read_ven_objects' in scopes ? '3.1' : null"
  # From what the other version forbids.
  versionOf(object):
    first:
      - {when: "type(object.targets[0]) == 'string' || object.objectType.endsWith('_REQUEST')", then: "'3.1'"}
      - {when: "type(object.targets[0]) == 'map'", then: "'3.0'"}
  # From what a VTN adds by itself: a clientID, or the defaults of properties that the client left out.
  versionOfAdditions(object):
    let:
      wrote: "isWrite ? sent : lastWriteOf(object.id).body"
      # A value in an older object may come from an earlier write, so there only a null counts.
      isNew: endpoint.action == 'create' && sent != null
      added: object.keys().filter(name, !(name in wrote.orValue({})) && (isNew || object[name] == null))
    result:
      first:
        - {when: has(object.clientID) && !has(sent.clientID), then: "'3.1'"}
        - {when: "added.exists(name, name in kindInfo['3.1']) == added.exists(name, name in kindInfo['3.0'])", then: "null"}
        - {when: "added.exists(name, name in kindInfo['3.1'])", then: "'3.1'"}
        - {else: "'3.0'"}

  # The name of a schema in the right version. While that is open, a body may fit either, and one
  # that fits neither is held to the nearer.
  schemaFor(name, value):
    first:
      - {when: version != null, then: "name + version.replace('.', '')"}
      - {when: "valid(value, name + '31')", then: name + '31'}
      - {when: "size(complaints(value, name + '31')) < size(complaints(value, name + '30'))", then: name + '31'}
      - {else: name + '30'}
