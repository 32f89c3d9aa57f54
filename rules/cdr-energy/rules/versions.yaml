# The version that is served. rules/refusals.yaml has the versions that are refused.

rules:
  - id: A.CVN.001
    title: The answer names the version that was asked for
    source: Test documentation, A.CVN.001; Standards, HTTP Headers, x-v
    erratum: The document takes any positive integer. Without a lower x-min-v it must be the x-v asked for.
    party: server
    on: [api]
    given: served && version != null
    then:
      - use: namesVersion
      - if: "!literal && lowestVersion == version && minVersionFault == null"
        check: servedVersion == version
        message: another version was served than the one asked for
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
      - use: namesVersion
      - check: servedVersion >= lowest && servedVersion <= version
        erratum: lowest > version
        message: the version served is outside the range that was asked for
        at: response.headers['x-v']
        expected: ${lowest} to ${version}
        actual: ${servedVersion}
      - if: lowestVersion < version
        forbid: supportedInRange.last() > servedVersion
        else: warn
        erratum: false
        message: a higher version in the range is supported or binding
        at: response.headers['x-v']
        expected: ${supportedInRange.last()}
        actual: ${servedVersion}
