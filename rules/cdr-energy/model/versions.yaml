# Which version was served, and what is known about the versions that a holder supports.

tables:
  # The standard's Endpoint Version Schedule. `suffix` follows the endpoint's `schema` for that version.
  schedules:
    first: [{number: 1, suffix: ""}]
    points:
      - {number: 1, suffix: ""}
      - {number: 2, suffix: V2}
  # No endpoint will ever have this many versions, so a holder that echoes one has not checked it.
  impossible_version: 100

memory:
  versions:
    per: [holder]

remember:
  - in: versions
    on: [api]
    given: served && servedVersion <= latestVersion && memory.versions[[endpoint.name, servedVersion]] == null
    key: [endpoint.name, servedVersion]
    value: "true"

functions:
  scheduleOf(row): tables.schedules[row.versions.orValue('first')]
  versionsIn(fact): fact.map(text, int(text)).sort()
  isAskedFor(number): number >= lowestVersion && number <= version

let:
  schedule: scheduleOf(endpoint)
  latestVersion: schedule.last().number
  servedVersion: positive(response.headers['x-v'])
  # The published version that the payload is read as.
  payloadVersion: schedule.filter(one, one.number <= servedVersion.orValue(version)).last().orValue(schedule.first())
  payloadSchema: endpoint.schema + payloadVersion.suffix
  servesInRange: served && isAskedFor(servedVersion)
  servesUnknownVersion: servedVersion > latestVersion && servesInRange && unsupportedVersionFault == null

  declaredVersions: "facts.versions[endpoint.name] != null ? versionsIn(facts.versions[endpoint.name]) : null"
  seenVersions: schedule.map(one, one.number).filter(number, memory.versions[[endpoint.name, number]] != null)
  supportedInRange: "(declaredVersions != null ? declaredVersions : seenVersions).filter(number, isAskedFor(number))"

  versionsReadable: version != null && minVersionFault == null && !endpoint.wrongMethod
  claimsUnsupported: >-
    'Header/UnsupportedVersion' in codes || (response.status == 406 && acceptFault == null && !mayBeRefused)
  # The holder supports no version that the request allows.
  lacksVersion:
    first:
      - {when: declaredVersions != null, then: supportedInRange.size() == 0}
      - {when: lowestVersion >= tables.impossible_version, then: "true"}
      - {when: lowestVersion > latestVersion, then: "!servesInRange"}
      - {else: claimsUnsupported && supportedInRange.size() == 0}
  unsupportedVersionFault:
    first:
      - {when: "!versionsReadable", then: "null"}
      - {when: lacksVersion && minVersion == null, then: "'unsupported-version'"}
      - {when: lacksVersion, then: "'unsupported-range'"}
      - {when: minVersion > version && (literal || claimsUnsupported), then: "'reversed-range'"}
  hugeVersionFault: "version > 1000 && (literal || unsupportedVersionFault != null) ? 'huge-version' : null"
  refusesKnownVersion: >-
    claimsUnsupported && versionsReadable && !response.preempted && unsupportedVersionFault == null
    && rightlyRefused.size() == 0

checks:
  namesVersion:
    - check: servedVersion != null
      message: the answer does not name its version
      at: response.headers['x-v']
      expected: a positive integer
      actual: ${response.headers['x-v']}

  refusesNoKnownVersion:
    - forbid: refusesKnownVersion
      message: >-
        version ${supportedInRange.last()} was called unsupported, but
        ${declaredVersions != null ? 'the fact `versions` lists it' : 'this endpoint has served it'}
      at: response.status
      expected: "200"
      actual: ${answerText}

  keepsAPublishedVersion:
    - if: declaredVersions == null
      check: lowestVersion > 1 || version < latestVersion
      else: warn
      message: every published version of the endpoint was refused; that is right only if it has a newer one
      at: response.status
      expected: "200"
      actual: ${answerText}
