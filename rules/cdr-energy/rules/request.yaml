# The client's duties. A bad request is the client's failure whatever the answer; what the server
# makes of it is in rules/refusals.yaml.

rules:
  - id: request.method
    title: The client uses the endpoint's method
    source: Standards, Energy APIs and Endpoint Variations
    party: client
    then:
      - forbid: endpoint.wrongMethod
        message: the endpoint does not have this method
        at: request.method
        expected: "${params.id != null ? 'GET' : methodsOfPath.join(' or ')}"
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
    on: [dh, sdh]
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
    then: [{use: goodAuthDate}]

  - id: A.CFA.001
    title: A call that is served carried a valid auth date
    source: Test documentation, A.CFA.001
    erratum: It is listed with the holder's assertions, but what it reads is the client's doing.
    party: client
    on: [dh]
    given: served
    then: [{use: goodAuthDate}]

  - id: request.customer-ip
    title: The customer's address is an IP address
    source: Standards, HTTP Headers, x-fapi-customer-ip-address
    party: client
    on: [dh]
    given: customerIp != null || facts.attended
    then: [{use: goodCustomerIp}]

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
      - use: goodCustomerIp
        if: customerIp != null || facts.attended || literal

  - id: request.client-headers
    title: An attended call carries the customer's headers in Base64
    source: Standards, HTTP Headers, x-cds-client-headers
    party: client
    on: [dh]
    given: attended || clientHeaders != null
    then: [{use: goodClientHeaders}]

  - id: A.CCH.001
    title: An attended call that is served carried the customer's headers
    source: Test documentation, A.CCH.001
    erratum: It is listed with the holder's assertions, but what it reads is the client's doing.
    party: client
    on: [dh]
    given: served && attended
    then: [{use: goodClientHeaders}]

  - id: request.arrangement
    title: The DH names the consent arrangement
    source: Standards, Endpoint Variations, x-cds-arrangement
    party: client
    on: [sdh]
    then: [{use: goodArrangement}]

  - id: A.CAI.001
    title: A call that is served named its arrangement
    source: Test documentation, A.CAI.001
    erratum: No format is defined, so only an empty value is invalid. What it reads is the client's doing.
    party: client
    on: [sdh]
    given: served
    then: [{use: goodArrangement}]

  - id: request.customer-headers
    title: The DH keeps the customer's headers from the SDH
    source: Standards, Endpoint Variations
    party: client
    on: [sdh]
    then:
      - {each: {name: tables.customer_headers}, use: notPassedOn, with: {name: "${name}"}}

  - id: A.CFA.004
    title: The auth date is not passed to the SDH
    source: Test documentation, A.CFA.004
    erratum: The document looks for the header in the response. The standard forbids it in the request.
    party: "${literal ? 'server' : 'client'}"
    on: [sdh]
    given: "!literal || served"
    then:
      - {if: "!literal", use: notPassedOn, with: {name: x-fapi-auth-date}}
      - {if: literal, use: notInResponse, with: {name: x-fapi-auth-date}}

  - id: A.CFC.004
    title: The customer's address is not passed to the SDH
    source: Test documentation, A.CFC.004
    erratum: The document looks for the header in the response. The standard forbids it in the request.
    party: "${literal ? 'server' : 'client'}"
    on: [sdh]
    then:
      - {if: "!literal", use: notPassedOn, with: {name: x-fapi-customer-ip-address}}
      - {if: literal, use: notInResponse, with: {name: x-fapi-customer-ip-address}}

  - id: A.CCH.004
    title: The customer's own headers are not passed to the SDH
    source: Test documentation, A.CCH.004
    erratum: >-
      The document looks in the response, and drops the last letter of x-cds-client-headers.
      The standard forbids that header in the request.
    party: "${literal ? 'server' : 'client'}"
    on: [sdh]
    then:
      - {if: "!literal", use: notPassedOn, with: {name: x-cds-client-headers}}
      - {if: literal, use: notInResponse, with: {name: x-cds-client-header}}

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
    on: [usage, invoices]
    given: oldest != null || newest != null
    then:
      - {use: goodFilter, with: {name: oldest-date}}
      - {use: goodFilter, with: {name: newest-date}}

  - id: request.interval-reads
    title: The client's interval-reads is a known value
    source: Standards, Energy APIs, interval-reads
    party: client
    on: [usage]
    given: intervalReads != null
    then:
      - {use: goodFilter, with: {name: interval-reads}}

  - id: request.filters
    title: The client's other filters are well formed
    source: Standards, Energy APIs and Common Field Types
    party: client
    on: [dh-accounts, billing, dh-plans]
    given: givenFilters.size() > 0
    then:
      - {each: {name: givenFilters}, use: goodFilter, with: {name: "${name}"}}
      - each: {name: givenFilters}
        forbid: name in unescapedFilters
        else: warn
        message: the + in ${name} is not escaped, so a server may read it as a space
        at: request.query[name]
        expected: "%2B"
        actual: "+"

  - id: request.body
    title: A POST holds a list of ids
    source: Standards, Energy APIs and Payload Conventions
    party: client
    on: [post]
    then:
      - forbid: bodyFault in ['no-body', 'not-json']
        message: ${tables.refusals[bodyFault].what}
        at: request.problemAt.orValue(place(request.body))
        expected: JSON with data.${subject.ids}
        actual: ${request.problem.orValue(request.format)}
      - schema: ${subject.body}
        of: sentBody

  - id: request.nmi
    title: The DH names a service point to the SDH by its NMI
    source: Standards, Endpoint Variations, servicePointId
    party: client
    on: [sdh]
    given: askedIds.size() > 0
    then:
      - check: strangeNmi == null
        else: warn
        message: a service point is named to the SDH by something other than its NMI
        at: "posted ? place(request.body) : place(request.path)"
        expected: an NMI of 10 letters and digits
        actual: ${strangeNmi}

  - id: request.retry-after
    title: A client that was told to wait does so before it tries the call again
    source: Standards, HTTP Response Codes, 429; HTTP Headers, Retry-After
    party: client
    on: [api]
    given: now >= lastWait.from
    then:
      - check: now + tables.wait_slack_seconds >= lastWait.from + lastWait.seconds
        message: the call was tried again before Retry-After had passed
        at: request.url
        expected: a wait of ${round(lastWait.seconds, 1)} s
        actual: ${round(now - lastWait.from, 1)} s
