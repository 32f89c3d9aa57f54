# FB_03, the core of Connect My Data, and FB_35, the bulk feed: a proper request gets its resource.

rules:
  - id: FND002
    title: ApplicationInformation is served
    source: FB_03, FND002 (2019)
    party: server
    on: [application]
    given: isToBeServed
    then:
      - use: isServed
      - use: isAtom
      - {use: holdsResource, with: {found: "${application}", kind: ApplicationInformation}}
      - use: hasOneOf
        each: {name: tables.applicationValues}
        with: {parent: "${application}", name: "${name}", allowed: "${tables.applicationValues[name]}"}

  - id: FND003
    title: The Authorization feed is served
    source: FB_03, FND003 (2019)
    party: server
    on: [authorizations]
    given: isToBeServed
    then:
      - use: isServed
      - use: isAtom
      - use: isFeed
      - use: authorizationsAreComplete

  - id: FND004
    title: An Authorization is served, with its scope, addresses and status
    source: FB_03, FND004 (2019)
    party: server
    on: [authorization]
    given: isToBeServed
    then:
      - use: isServed
      - use: isAtom
      - {use: holdsResource, with: {found: "${authorizations.first()}", kind: Authorization}}
      - use: authorizationsAreComplete

  - id: FND005
    title: A subscription's batch is served, as a feed with a UsagePoint
    source: FB_03, FND005 (2019)
    party: server
    on: [batch]
    given: resourceName == 'subscription' && isToBeServed && !holdsOtherData
    then:
      - use: isServed
      - use: isAtom
      - {use: isFeed, if: params.point == null}
      - use: feedHolds
        if: isWholeFeed
        with: {kinds: [UsagePoint], miss: "${feedMissIn(1)}"}

  - id: FND006
    title: ReadServiceStatus is served, and says that the service is normal
    source: FB_03, FND006 (2019)
    party: server
    on: [status]
    given: isToBeServed
    let:
      status: "root.is('espi:ServiceStatus') ? root : root.descendants('espi:ServiceStatus').first()"
    then:
      - use: isServed
      - {use: holdsResource, with: {found: "${status}", kind: ServiceStatus}}
      - {use: hasOneOf, with: {parent: "${status}", name: currentStatus, allowed: ["1"]}}

  - id: RBK001
    title: A bulk feed is served, with at least one entry
    source: FB_35, RBK001 (2019)
    party: server
    on: [batch]
    given: resourceName == 'bulk' && isToBeServed && !root.is('espi:BatchList')
    then:
      - use: isServed
      - use: isAtom
      - use: isFeed
      - if: "!isPage && !isDateRange"
        check: size(entries) > 0
        message: the bulk feed has no entries
        at: root
        expected: at least one entry
        actual: none

  - id: resource.served
    title: Any other resource is served
    source: FB_03, as for FND002 to FND006 (2019)
    party: server
    on: [api]
    given: request.method == 'GET' && tables.neededToken[resourceName] == null && isToBeServed && response.status != 204
    then:
      - use: isServed

tables:
  applicationValues:
    dataCustodianApplicationStatus: ["1", "2", "3", "4"]
    token_endpoint_auth_method: [client_secret_basic]
    grant_types: [authorization_code, refresh_token, client_credentials]
    response_types: [code]
  authorizationFields: [expires_at, scope, token_type, resourceURI, authorizationURI]

let:
  # A data custodian may also redirect, say that nothing has changed, or promise the data for later (202).
  isToBeServed: >-
    tokenFault == null && size(badParameters) == 0 && !isInjected
    && response.status != 202 && !(response.status >= 300 && response.status < 400)

checks:
  isServed:
    - forbid: response.preempted
      else: inconclusive
      message: the request was refused, and traffic cannot show whether its token was still good; a request that is served would decide
      at: response.status
      expected: "200"
      actual: ${response.status}
    - forbid: response.status in [204, 400, 404] && (isDateRange || isPage) || response.status == 404 && grantedBlocks == null
      else: inconclusive
      message: nothing was served, but there may be nothing under this address and query; a request for a granted resourceURI would decide
      at: response.status
      expected: "200"
      actual: ${response.status}
    - check: delivered
      message: a proper request was not served
      at: response.status
      expected: "200"
      actual: ${response.status}
    - check: response.problem == null
      message: the document is not well-formed XML
      at: response.problemAt
      expected: well-formed XML
      actual: ${response.problem}

  isFeed:
    - check: feed != null
      message: the answer is a lone entry
      at: root
      expected: a feed
      actual: an entry

  holdsResource(found, kind):
    - check: found != null
      message: the answer holds no ${kind}
      at: response.body
      expected: ${kind} in the namespace http://naesb.org/espi
      actual: "${size(contentNames) > 0 ? contentNames.join(', ') : root.name().orValue(response.format)}"

  hasOneOf(parent, name, allowed):
    - {use: hasChild, with: {parent: "${parent}", path: "espi:${name}", miss: fail}}
    - each: {element: "parent.children('espi:' + name)"}
      check: element.text() in allowed
      message: ${name} has a value that the test does not allow
      at: element
      expected: ${allowed.join(' or ')}
      actual: ${element.text()}

  authorizationsAreComplete:
    - each: {granted: authorizations, name: tables.authorizationFields}
      check: size(granted.child('espi:' + name).text()) > 0
      continue: true
      message: Authorization has no ${name}
      at: granted
      expected: espi:${name}, with a value
      actual: none, in ${label(granted)}
    - use: hasOneOf
      each: {granted: authorizations}
      with: {parent: "${granted}", name: status, allowed: ["0", "1", "2"]}
