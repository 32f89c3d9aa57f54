# What the request says, and the client's duties. A bad request is the client's failure whatever
# the answer; what the server makes of it is in refusals.yaml.

tables:
  customer_headers: [x-fapi-auth-date, x-fapi-customer-ip-address, x-cds-client-headers]
  # Stands in for a number too large to hold, which is still a positive integer.
  huge: 1000000000000

functions:
  positive(text): >-
    text == null ? null : text == '1' ? 1
    : text.matches('^0*[1-9][0-9]*$') ? min([int(text).orValue(tables.huge), tables.huge]) : null

let:
  atDh: endpoint.suite == 'EAR'
  resource: endpoint.resource
  holder: request.origin + params.base
  now: exchange.time
  interactionId: request.headers['x-fapi-interaction-id']
  authDate: request.headers['x-fapi-auth-date']
  customerIp: request.headers['x-fapi-customer-ip-address']
  clientHeaders: request.headers['x-cds-client-headers']
  arrangement: request.headers['x-cds-arrangement']
  token: request.headers['authorization']
  accept: request.headers['accept']
  hasInteractionId: isUuid(interactionId)
  attended: isIp(customerIp)

  version: positive(request.headers['x-v'])
  minVersion: positive(request.headers['x-min-v'])
  # An x-min-v that is not below x-v counts as absent.
  lowestVersion: "minVersion < version ? minVersion : version"

  paged: endpoint.list != null
  pageQuery: "paged ? request.query : null"
  usageQuery: "resource == 'usage' ? request.query : null"
  pageParam: pageQuery['page']
  sizeParam: pageQuery['page-size']
  oldest: usageQuery['oldest-date']
  newest: usageQuery['newest-date']
  intervalReads: usageQuery['interval-reads']
  wantsIntervals: intervalReads == 'FULL' || intervalReads == 'MIN_30'

  posted: request.method == 'POST' && !endpoint.wrongMethod
  bodyKnown: posted && request.complete
  # JSON under a wrong Content-Type is one fault, not two.
  sent: "request.format == 'json' ? request.body : parseJson(request.text)"
  askedIds: >-
    params.id != null ? [params.id]
    : bodyKnown && valid(sent, 'IdList') ? sent.data.servicePointIds : []

  # The first fault in each part of the request, by its name in tables.refusals.
  versionFault: >-
    version != null ? null
    : request.headers['x-v'] == null ? 'no-version'
    : request.headers['x-v'].matches('^-?[0-9]+$') ? 'version-value' : 'version-format'
  minVersionFault: "minVersion == null && request.headers['x-min-v'] != null ? 'min-version' : null"
  interactionIdFault: >-
    hasInteractionId ? null
    : interactionId != null ? 'bad-interaction-id' : atDh ? null : 'no-interaction-id'
  tokenFault: >-
    !atDh || token.matches('^(?i)bearer +\\S') || (token == null && facts.tokens_removed)
    ? null : 'no-token'
  authDateFault: >-
    !atDh || isHttpDate(authDate) ? null : authDate == null ? 'no-auth-date' : 'bad-auth-date'
  # RFC 7231 forbids sending its two older forms, but has the receiver accept them.
  obsoleteAuthDate: >-
    authDateFault == 'bad-auth-date'
    && (timestamp(authDate, '%A, %d-%b-%y %H:%M:%S GMT') != null || timestamp(authDate, '%a %b %e %H:%M:%S %Y') != null)
  customerIpFault: "atDh && customerIp != null && !attended ? 'bad-customer-ip' : null"
  clientHeadersFault: >-
    !atDh ? null
    : clientHeaders == null ? (attended ? 'no-client-headers' : null)
    : clientHeaders != '' && isBase64(clientHeaders) ? null : 'bad-client-headers'
  arrangementFault: >-
    atDh ? null
    : arrangement == null ? 'no-arrangement' : arrangement.trim() == '' ? 'bad-arrangement' : null
  acceptFault: >-
    accept == 'application/json' || accept.orValue('') == '' || accepts(accept, 'application/json') ? null : 'accept'
  contentTypeFault: "posted && request.mediaType != 'application/json' ? 'content-type' : null"
  pageFault: "pageParam != null && positive(pageParam) == null ? 'bad-page' : null"
  sizeFault: >-
    sizeParam == null ? null
    : positive(sizeParam) == null ? 'bad-size' : positive(sizeParam) > 1000 ? 'big-size' : null
  oldestFault: "oldest != null && !isDate(oldest) ? 'bad-oldest' : null"
  newestFault: "newest != null && !isDate(newest) ? 'bad-newest' : null"
  intervalFault: "intervalReads == null || wantsIntervals || intervalReads == 'NONE' ? null : 'interval-reads'"
  bodyFault: >-
    !bodyKnown || valid(sent, 'IdList') ? null
    : request.size == 0 ? 'no-body'
    : sent == null && request.text.trim() != 'null' ? 'not-json'
    : type(sent) == 'map' && (sent.data == null || (type(sent.data) == 'map' && sent.data.servicePointIds == null))
      ? 'no-field' : 'bad-field'
  faults: >-
    [endpoint.wrongMethod ? 'method' : null, tokenFault, versionFault, minVersionFault,
     interactionIdFault, obsoleteAuthDate ? null : authDateFault, customerIpFault, clientHeadersFault, arrangementFault,
     acceptFault, contentTypeFault, pageFault, sizeFault, oldestFault, newestFault, intervalFault,
     bodyFault].filter(fault, fault != null)
  faulty: faults.size() > 0

  leakedHeaders: "atDh ? [] : tables.customer_headers.filter(name, request.headers[name] != null)"

rules:
  - id: request.method
    title: The client uses the endpoint's method
    source: Standards, Energy APIs and Endpoint Variations
    party: client
    then:
      - check: "!endpoint.wrongMethod"
        message: ${request.method} is not a method of this endpoint
        at: request.method
        expected: >-
          ${params.id != null ? 'GET' : !atDh ? 'POST'
            : request.path.endsWith('/servicepoints') ? 'GET' : 'GET or POST'}
        actual: ${request.method}

  - id: request.token
    title: The ADR sends a bearer token
    source: Standards, Security Profile
    party: client
    on: [dh]
    given: token != null || !facts.tokens_removed
    then:
      - check: tokenFault == null
        message: >-
          the call has no bearer token${token == null ? '; if the recorder stripped it, declare the fact tokens_removed' : ''}
        at: request.headers['authorization']
        expected: Bearer and a token
        actual: ${token}

  - id: request.version
    title: The client asks for versions as positive integers
    source: Standards, HTTP Headers, x-v and x-min-v
    party: client
    on: [api]
    then:
      - check: versionFault == null
        message: ${tables.refusals[versionFault].what}
        at: request.headers['x-v']
        expected: a positive integer
        actual: ${request.headers['x-v']}
        continue: true
      - check: minVersionFault == null
        message: ${tables.refusals[minVersionFault].what}
        at: request.headers['x-min-v']
        expected: a positive integer
        actual: ${request.headers['x-min-v']}

  - id: request.interaction-id
    title: The client's interaction id is a UUID, and a DH always sends one
    source: Standards, HTTP Headers and Additional Requirements, x-fapi-interaction-id
    party: client
    on: [api]
    given: interactionId != null || !atDh
    then:
      - check: interactionIdFault == null
        message: ${tables.refusals[interactionIdFault].what}
        at: request.headers['x-fapi-interaction-id']
        expected: a UUID
        actual: ${interactionId}

  - id: request.auth-date
    title: The ADR says when the customer last logged in
    source: Standards, HTTP Headers, x-fapi-auth-date
    party: client
    on: [dh]
    then: &auth_date
      - check: authDateFault == null
        message: ${tables.refusals[authDateFault].what}
        at: request.headers['x-fapi-auth-date']
        expected: an HTTP date, such as Wed, 20 May 2026 03:00:00 GMT
        actual: ${authDate}

  - id: A.CFA.001
    title: A call that is served carried a valid auth date
    source: Test documentation, A.CFA.001
    erratum: It is listed with the holder's assertions, but what it reads is the client's doing.
    party: client
    on: [dh]
    given: served
    then: *auth_date

  - id: request.customer-ip
    title: The customer's address is an IP address
    source: Standards, HTTP Headers, x-fapi-customer-ip-address
    party: client
    on: [dh]
    given: customerIp != null || facts.attended
    then:
      - &customer_ip
        check: attended
        message: >-
          ${customerIp != null ? tables.refusals[customerIpFault].what : 'x-fapi-customer-ip-address is missing'}
        at: request.headers['x-fapi-customer-ip-address']
        expected: an IPv4 or IPv6 address
        actual: ${customerIp}

  - id: A.CFC.001
    title: A call that is served carried a valid customer address, if it was attended
    source: Test documentation, A.CFC.001
    erratum: >-
      The document wants the header on every call, but a call without it is a legal unattended one.
      What it reads is the client's doing.
    party: client
    on: [dh]
    given: served
    then:
      - <<: *customer_ip
        if: customerIp != null || facts.attended || literal

  - id: request.client-headers
    title: An attended call carries the customer's headers in Base64
    source: Standards, HTTP Headers, x-cds-client-headers
    party: client
    on: [dh]
    given: attended || clientHeaders != null
    then: &client_headers
      - check: clientHeadersFault == null
        message: ${tables.refusals[clientHeadersFault].what}
        at: request.headers['x-cds-client-headers']
        expected: Base64 text
        actual: ${clientHeaders}

  - id: A.CCH.001
    title: An attended call that is served carried the customer's headers
    source: Test documentation, A.CCH.001
    erratum: It is listed with the holder's assertions, but what it reads is the client's doing.
    party: client
    on: [dh]
    given: served && attended
    then: *client_headers

  - id: request.arrangement
    title: The DH names the consent arrangement
    source: Standards, Endpoint Variations, x-cds-arrangement
    party: client
    on: [sdh]
    then: &arrangement
      - check: arrangementFault == null
        message: ${tables.refusals[arrangementFault].what}
        at: request.headers['x-cds-arrangement']
        expected: the arrangement id
        actual: ${arrangement}

  - id: A.CAI.001
    title: A call that is served named its arrangement
    source: Test documentation, A.CAI.001
    erratum: No format is defined, so only an empty value is invalid. What it reads is the client's doing.
    party: client
    on: [sdh]
    given: served
    then: *arrangement

  - id: request.customer-headers
    title: The DH keeps the customer's headers from the SDH
    source: Standards, Endpoint Variations
    party: client
    on: [sdh]
    then:
      - each: {name: leakedHeaders}
        check: "false"
        message: ${name} was passed to the SDH
        at: request.headers[name]
        expected: no such header
        actual: ${request.headers[name]}

  - id: A.CFA.004
    title: The auth date is not passed to the SDH
    source: Test documentation, A.CFA.004
    erratum: The document looks for the header in the response. The standard forbids it in the request.
    party: &sender "${literal ? 'server' : 'client'}"
    on: [sdh]
    let: {name: "'x-fapi-auth-date'"}
    given: "!literal || served"
    then: &absent
      - if: "!literal"
        check: request.headers[name] == null
        message: ${name} was passed to the SDH
        at: request.headers[name]
        expected: no such header
        actual: ${request.headers[name]}
      - if: literal
        check: response.headers[name] == null
        message: ${name} is in the response
        at: response.headers[name]
        expected: no such header
        actual: ${response.headers[name]}

  - id: A.CFC.004
    title: The customer's address is not passed to the SDH
    source: Test documentation, A.CFC.004
    erratum: The document looks for the header in the response. The standard forbids it in the request.
    party: *sender
    on: [sdh]
    let: {name: "'x-fapi-customer-ip-address'"}
    then: *absent

  - id: A.CCH.004
    title: The customer's own headers are not passed to the SDH
    source: Test documentation, A.CCH.004
    erratum: >-
      The document looks in the response, and drops the last letter of x-cds-client-headers.
      The standard forbids that header in the request.
    party: *sender
    on: [sdh]
    let: {name: "literal ? 'x-cds-client-header' : 'x-cds-client-headers'"}
    then: *absent

  - id: request.accept
    title: The client accepts JSON
    source: Standards, HTTP Headers, Accept
    party: client
    on: [api]
    given: accept != null
    then:
      - check: acceptFault == null
        message: ${tables.refusals[acceptFault].what}
        at: request.headers['accept']
        expected: application/json or */*
        actual: ${request.headers['accept']}

  - id: request.content-type
    title: A POST is labelled as JSON
    source: Standards, HTTP Headers, Content-Type
    party: client
    on: [post]
    then:
      - check: contentTypeFault == null
        message: ${tables.refusals[contentTypeFault].what}
        at: request.headers['content-type']
        expected: application/json
        actual: ${request.headers['content-type']}

  - id: request.paging
    title: The client's page and page-size are in range
    source: Standards, Pagination
    party: client
    on: [paged]
    given: pageParam != null || sizeParam != null
    then:
      - check: pageFault == null
        message: ${tables.refusals[pageFault].what}
        at: request.query['page']
        expected: a positive integer
        actual: ${pageParam}
        continue: true
      - check: sizeFault == null
        message: ${tables.refusals[sizeFault].what}
        at: request.query['page-size']
        expected: an integer from 1 to 1000
        actual: ${sizeParam}

  - id: request.dates
    title: The client's oldest-date and newest-date are dates
    source: Standards, Energy APIs and Common Field Types, DateString
    party: client
    on: [usage]
    given: oldest != null || newest != null
    then:
      - check: oldestFault == null
        message: ${tables.refusals[oldestFault].what}
        at: request.query['oldest-date']
        expected: YYYY-MM-DD
        actual: ${oldest}
        continue: true
      - check: newestFault == null
        message: ${tables.refusals[newestFault].what}
        at: request.query['newest-date']
        expected: YYYY-MM-DD
        actual: ${newest}

  - id: request.interval-reads
    title: The client's interval-reads is a known value
    source: Standards, Energy APIs, interval-reads
    party: client
    on: [usage]
    given: intervalReads != null
    then:
      - check: intervalFault == null
        message: ${tables.refusals[intervalFault].what}
        at: request.query['interval-reads']
        expected: NONE, MIN_30 or FULL
        actual: ${intervalReads}

  - id: request.body
    title: A POST holds a list of service point ids
    source: Standards, Energy APIs and Payload Conventions
    party: client
    on: [post]
    then:
      - check: "!(bodyFault in ['no-body', 'not-json'])"
        message: ${tables.refusals[bodyFault].what}
        at: request.problemAt.orValue(place(request.body))
        expected: JSON with data.servicePointIds
        actual: ${request.problem.orValue(request.format)}
      - schema: IdList
        of: sent
