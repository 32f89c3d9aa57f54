# A good request is served, and whatever is served fits its schema.

let:
  # Well formed, but the standard does not say that it must be served.
  doubtful: >-
    oldest > newest || (bodyKnown && askedIds.size() == 0) || slashed || obsoleteAuthDate
    || (hasCursor && followedLink == null && response.status in [400, 422])
    || leakedHeaders.size() > 0 || accept.matches('(?i)charset="?(iso|us|utf-16|windows)') || mayBeNoSdh
  slashed: request.path.endsWith('/')
  # A DH that checks its own headers before it routes gives this answer to `drive`'s search for an SDH.
  mayBeNoSdh: "!atDh && response.status == 400 && request.headers['x-gridtap-probe'] != null"
  notModified: >-
    response.status == 304
    && (request.headers['if-none-match'] != null || request.headers['if-modified-since'] != null)
  deservesData: >-
    stimuli.size() == 0
    && (served || !(preempted || notModified || (doubtful && response.status in [400, 404, 406, 422])
                     || (slashed && response.status in [301, 302, 307, 308])))
  servedUnattended: customerIp == null && served && atDh && stimuli.size() == 0

  readable: served && response.complete
  listed: response.body.data[endpoint.list]
  hasRecords: paged && readable && type(listed) == 'list'
  records: "hasRecords ? listed : readable && !paged ? [response.body.data] : []"

rules:
  - id: A.EAR.001
    title: The DH serves a service point's detail
    source: Test documentation, A.EAR.001
    erratum: &other_statuses >-
      The document allows only 200. The standard also has 304, 401, 403, 429 and 503, and refusals
      of a version, page or service point that the holder does not have.
    party: server
    on: [dh-detail]
    given: &good served || deservesData
    then: &data
      - if: "!served && posted"
        check: request.complete
        else: inconclusive
        message: the request's body was not recorded, so the refusal may be right
      - if: atDh && response.status >= 500
        check: "!errors.exists(error, error.isSecondaryDataHolderError == true)"
        else: inconclusive
        message: the DH says that the SDH failed; record the DH's call to the SDH to see who is at fault
        at: response.status
        expected: "200"
        actual: ${answerText}
      - check: served
        message: a good request was not served
        at: response.status
        expected: "200"
        actual: ${answerText}
      - check: "!servesUnknownVersion"
        else: inconclusive
        message: this pack has no schema for version ${servedVersion} of the endpoint
        at: response.headers['x-v']
        expected: at most ${latestVersion}
        actual: ${servedVersion}
      - check: response.body != null
        message: the answer holds no JSON payload
        at: response.problemAt.orValue(place(response.body))
        expected: a JSON object
        actual: ${response.problem.orValue(response.format)}
      - schema: "${latestVersion == 2 && servedVersion.orValue(version) >= 2 ? endpoint.schema + 'V2' : endpoint.schema}"
        of: response.body

  - id: A.EAR.004
    title: The DH serves the list of service points
    source: Test documentation, A.EAR.004
    erratum: *other_statuses
    party: server
    on: [dh-list]
    given: *good
    then: *data

  - id: A.EAR.005
    title: The DH serves a service point's usage
    source: Test documentation, A.EAR.005
    erratum: *other_statuses
    party: server
    on: [dh-usage]
    given: *good
    then: *data

  - id: A.EAR.006
    title: The DH serves the usage of chosen service points
    source: Test documentation, A.EAR.006
    erratum: *other_statuses
    party: server
    on: [dh-specific-usage]
    given: *good
    then: *data

  - id: A.EAR.007
    title: The DH serves a service point's DER record
    source: Test documentation, A.EAR.007
    erratum: *other_statuses
    party: server
    on: [dh-der]
    given: *good
    then: *data

  - id: A.EAR.008
    title: The DH serves the DER records of chosen service points
    source: Test documentation, A.EAR.008
    erratum: *other_statuses
    party: server
    on: [dh-specific-der]
    given: *good
    then: *data

  - id: A.EAR.010
    title: The DH serves the usage of all service points
    source: Test documentation, A.EAR.010
    erratum: *other_statuses
    party: server
    on: [dh-bulk-usage]
    given: *good
    then: *data

  - id: A.EAR.011
    title: The DH serves the DER records of all service points
    source: Test documentation, A.EAR.011
    erratum: *other_statuses
    party: server
    on: [dh-bulk-der]
    given: *good
    then: *data

  - id: A.EAS.001
    title: The SDH serves a service point's detail
    source: Test documentation, A.EAS.001
    erratum: *other_statuses
    party: server
    on: [sdh-detail]
    given: *good
    then: *data

  - id: A.EAS.004
    title: The SDH serves a list of service points
    source: Test documentation, A.EAS.004
    erratum: *other_statuses
    party: server
    on: [sdh-list]
    given: *good
    then: *data

  - id: A.EAS.005
    title: The SDH serves a service point's usage
    source: Test documentation, A.EAS.005
    erratum: *other_statuses
    party: server
    on: [sdh-usage]
    given: *good
    then: *data

  - id: A.EAS.006
    title: The SDH serves the usage of chosen service points
    source: Test documentation, A.EAS.006
    erratum: *other_statuses
    party: server
    on: [sdh-specific-usage]
    given: *good
    then: *data

  - id: A.EAS.007
    title: The SDH serves a service point's DER record
    source: Test documentation, A.EAS.007
    erratum: *other_statuses
    party: server
    on: [sdh-der]
    given: *good
    then: *data

  - id: A.EAS.008
    title: The SDH serves the DER records of chosen service points
    source: Test documentation, A.EAS.008
    erratum: *other_statuses
    party: server
    on: [sdh-specific-der]
    given: *good
    then: *data
