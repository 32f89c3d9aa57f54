# Which version was served, and what is known about the versions that a holder supports.

tables:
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
  versionsIn(fact): fact.map(v, int(v)).sort()

let:
  latestVersion: "resource == 'points' ? 2 : 1"
  servedVersion: positive(response.headers['x-v'])
  servesInRange: served && servedVersion >= lowestVersion && servedVersion <= version
  servesUnknownVersion: servedVersion > latestVersion && servesInRange && versionStimulus == null
  declaredVersions: "facts.versions[endpoint.name] != null ? versionsIn(facts.versions[endpoint.name]) : null"
  supportedInRange: >-
    (declaredVersions != null ? declaredVersions : [1, 2].filter(v, memory.versions[[endpoint.name, v]] != null))
    .filter(v, v >= lowestVersion && v <= version)

  versionsReadable: version != null && minVersionFault == null && !endpoint.wrongMethod
  claimsUnsupported: >-
    'Header/UnsupportedVersion' in codes || (response.status == 406 && acceptFault == null && !doubtful)
  lacksVersion: >-
    declaredVersions != null ? supportedInRange.size() == 0
    : lowestVersion > latestVersion ? !servesInRange || lowestVersion >= tables.impossible_version
    : !served && claimsUnsupported && supportedInRange.size() == 0
  versionStimulus: >-
    !versionsReadable ? null
    : lacksVersion ? (minVersion == null ? 'unsupported-version' : 'unsupported-range')
    : minVersion > version && (literal || claimsUnsupported) ? 'reversed-range' : null
  hugeVersionStimulus: "version > 1000 && (literal || versionStimulus != null) ? 'huge-version' : null"
  versionInQuestion: "!served || versionStimulus != null"
  refusesKnownVersion: >-
    !served && !preempted && versionsReadable && claimsUnsupported && versionStimulus == null
    && rightlyRefused.size() == 0

rules:
  - id: A.CVN.001
    title: The answer names the version that was asked for
    source: Test documentation, A.CVN.001; Standards, HTTP Headers, x-v
    erratum: The document takes any positive integer. Without a lower x-min-v it must be the x-v asked for.
    party: server
    on: [api]
    given: served && version != null
    then:
      - &named
        check: servedVersion != null
        message: the answer does not name its version
        at: response.headers['x-v']
        expected: a positive integer
        actual: ${response.headers['x-v']}
      - if: "!literal && lowestVersion == version && minVersionFault == null"
        check: servedVersion == version
        message: version ${servedVersion} was served where only ${version} was asked for
        at: response.headers['x-v']
        expected: ${version}
        actual: ${servedVersion}

  - id: A.CVM.001
    title: The version served is the highest supported from x-min-v to x-v
    source: Test documentation, A.CVM.001; Standards, HTTP Headers, x-min-v
    erratum: The document's range is empty when x-min-v is above x-v. The standard then ignores x-min-v.
    party: server
    on: [api]
    given: minVersion != null && served && version != null
    let: {lowest: "literal ? minVersion : lowestVersion"}
    then:
      - *named
      - check: servedVersion >= lowest && servedVersion <= version
        message: version ${servedVersion} is outside the range that was asked for
        at: response.headers['x-v']
        expected: ${lowest} to ${version}
        actual: ${servedVersion}
      - if: lowestVersion < version
        check: "!(supportedInRange.last() > servedVersion)"
        else: warn
        message: a higher version in the range is supported
        at: response.headers['x-v']
        expected: ${supportedInRange.last()}
        actual: ${servedVersion}
