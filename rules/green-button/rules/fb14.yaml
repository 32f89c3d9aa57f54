# FB_14, Authorization and Authentication, with the refusals of FB_35: how tokens are issued, and which are taken.

tables:
  tokenFields: [access_token, token_type, expires_in, scope, resourceURI, authorizationURI]
  tokenTests:
    - {id: OAD005, block: 14, grant: authorization_code, hasRefreshToken: true}
    - {id: OAD012, block: 14, grant: refresh_token, hasRefreshToken: true}
    - {id: OAD015, block: 14, grant: client_credentials, hasRefreshToken: false}
  # `faults` are values of `tokenFault`. `asWritten` are the statuses that --literal takes.
  refusalTests:
    - id: OAD006
      block: 14
      title: ApplicationInformation is refused without the registration token
      resource: application
      faults: [none, client, customer]
    - id: OAD007
      block: 14
      title: An Authorization is refused without the client's token
      resource: authorization
      faults: [none, registration, customer]
    - id: OAD008
      block: 14
      title: The Authorization feed is refused without the client's token
      resource: authorizations
      faults: [none, registration, customer]
    - id: OAD009
      block: 14
      title: A subscription's batch is refused without a customer's token
      resource: subscription
      faults: [none, registration, client]
      asWritten: [403]
      erratum: The test wants 403 even with no token, where RFC 6750 has 401. Both pass.
    - id: OAD010
      block: 14
      title: ReadServiceStatus is refused without the client's token
      resource: status
      faults: [none, registration, customer]
    - {id: RBK002, block: 35, title: A bulk feed is refused to a customer's token, resource: bulk, faults: [customer]}
    - {id: RBK003, block: 35, title: A bulk feed is refused to the registration token, resource: bulk, faults: [registration]}
    - {id: RBK004, block: 35, title: A bulk feed is refused without a token, resource: bulk, faults: [none]}
  tokenFaults:
    none: no token
    customer: a customer's token
    client: the client's token
    registration: the registration token
    replaced: a token that a refresh has replaced
    expired: an expired token

rules:
  - for: {test: tables.tokenTests}
    id: ${test.id}
    title: The answer to the grant ${test.grant} has a token, its scope and its addresses
    source: FB_14, ${test.id} (2019)
    party: server
    on: [token]
    given: grantType == test.grant && missingParameter == null && !isCodeReused && !isInjected
    let: {answer: response.body}
    then:
      - forbid: response.preempted || response.status == 400
        else: inconclusive
        message: the grant was refused, and traffic cannot show whether its credentials were good; a grant that succeeds would decide
        at: response.status
        expected: "200"
        actual: ${response.status}
      - check: response.status == 200
        message: a proper request was not served
        at: response.status
        expected: "200"
        actual: ${response.status}
      - check: response.format == 'json' && type(answer) == 'map'
        message: the token answer is not a JSON object
        at: answer
        expected: a JSON object
        actual: ${response.problem.orValue(response.format)}
      - each: {name: "tables.tokenFields + (test.hasRefreshToken ? ['refresh_token'] : [])"}
        check: answer[name] != null && answer[name] != ''
        continue: true
        message: the token answer has no ${name}
        at: answer[name]
        expected: a value
        actual: none
      - if: "!test.hasRefreshToken"
        forbid: answer.refresh_token != null
        continue: true
        message: the answer to client credentials has a refresh_token
        at: answer.refresh_token
        expected: none
        actual: a refresh token
      - {schema: TokenAnswer, of: answer}
      - if: size(answer.scope) > 0
        check: blocksIn(answer.scope) != null
        else: warn
        message: the scope lists no function blocks
        at: answer.scope
        expected: such as FB=1_3_4_5;IntervalDuration=900
        actual: ${answer.scope}

  - id: OAD004
    title: An authorization code that is used again is refused
    source: FB_14, OAD004 (2019)
    party: server
    on: [token]
    given: isCodeReused && !response.preempted && !isInjected
    then:
      - check: response.status == 400
        message: an authorization code that was used before did not get 400
        at: response.status

  - id: token.malformed
    title: A token request that lacks a parameter is refused
    source: FB_14, OAD003, OAD011 and OAD014 (2019); RFC 6749, section 5.2
    party: server
    on: [token]
    given: missingParameter != null && !response.preempted && !isInjected
    then:
      - check: response.status == 400
        message: a token request without ${missingParameter} did not get 400
        at: response.status

  - for: {test: tables.refusalTests}
    id: ${test.id}
    title: ${test.title}
    source: ${sourceOf(test.block, test.id)}
    erratum: ${test.erratum}
    party: server
    on: [api]
    given: resourceName == test.resource && tokenFault in test.faults && isRefusalDue
    then:
      - use: isRefused
        with: {statuses: "${literal && test.asWritten != null ? test.asWritten : [401, 403]}"}

  - id: token.required
    title: Any other resource is refused without a token
    source: RFC 6750, section 3.1
    party: server
    on: [api]
    given: tables.neededToken[resourceName] == null && tokenFault == 'none' && isRefusalDue && response.status != 404
    then:
      - {use: isRefused, with: {statuses: [401, 403]}}

  - id: OAD013
    title: A token that a refresh has replaced is refused
    source: FB_14, OAD013 (2019)
    party: server
    on: [api]
    given: tokenFault == 'replaced' && isRefusalDue && response.status != 403
    then:
      - {use: isRefused, with: {statuses: [401]}}

  - id: OAD016
    title: An expired token is refused
    source: FB_14, OAD016 (2019)
    party: server
    on: [api]
    given: tokenFault == 'expired' && isRefusalDue && response.status != 403
    then:
      - {use: isRefused, with: {statuses: [401]}}

  - id: token.request
    title: A token request has its parameters, and uses a code once
    source: RFC 6749, sections 4.1.2, 4.1.3 and 6
    party: client
    on: [token]
    then:
      - check: missingParameter == null
        message: the token request has no ${missingParameter}
        at: request.body
        expected: ${missingParameter}
        actual: none
      - forbid: isCodeReused
        message: the authorization code was used before
        at: tokenRequest.code
        expected: a new code
        actual: ${tokenRequest.code}

  # To learn from a 401 that a token has run out is ordinary, and no fault.
  - id: request.token
    title: A request carries the kind of token that its resource takes
    source: FB_14, OAD006 to OAD010, and FB_35, RBK002 to RBK004 (2019)
    party: client
    on: [api]
    given: knownToken.kind != null || lacksToken && memory.authorizationSeen['header'] != null
    then:
      - forbid: lacksToken || hasWrongToken
        message: the request carries ${tables.tokenFaults[tokenFault]}
        at: request.headers.authorization
        expected: ${tables.tokenFaults[tables.neededToken[resourceName]].orValue('a token')}
        actual: ${tables.tokenFaults[tokenFault]}

let:
  isRefusalDue: "!(response.status in [429, 503]) && !isRefusedForQuery && !isInjected"

checks:
  isRefused(statuses):
    - check: response.status in statuses
      message: "a request with ${tables.tokenFaults[tokenFault]} ${delivered ? 'was served' : 'got the wrong status'}"
      at: response.status
      expected: ${statuses.join(' or ')}
      actual: ${response.status}
