# What a request says, and what is wrong with each part of it.

tables:
  customer_headers: [x-fapi-auth-date, x-fapi-customer-ip-address, x-cds-client-headers]
  # Stands in for a number too large to hold, which is still a positive integer.
  huge: 1000000000000

functions:
  # The positive integer that the text spells, or null.
  positive(text): "text.matches('^0*[1-9][0-9]*$') ? min([int(text).orValue(tables.huge), tables.huge]) : null"
  listOf(value): "type(value) == 'list' ? value : []"

let:
  atDh: endpoint.suite != 'EAS'
  isPublic: "'public' in endpoint.tags"
  # The call is an ADR's, on behalf of a customer.
  forCustomer: atDh && !isPublic
  resource: endpoint.resource
  holder: request.origin + params.base
  now: exchange.time
  today: localDate(now, 'Australia/Brisbane')
  interactionId: request.headers['x-fapi-interaction-id']
  authDate: request.headers['x-fapi-auth-date']
  customerIp: request.headers['x-fapi-customer-ip-address']
  clientHeaders: request.headers['x-cds-client-headers']
  arrangement: request.headers['x-cds-arrangement']
  token: request.headers['authorization']
  accept: request.headers['accept']
  hasInteractionId: isUuid(interactionId)
  attended: isIp(customerIp)
  # The wire ties calls to one customer only by the access token or, at the SDH, the arrangement.
  customer:
    first:
      - {when: isPublic, then: "'anyone'"}
      - {when: atDh, then: token}
      - {else: arrangement}
  hasClosingSlash: request.path.endsWith('/')
  methodsOfPath: >-
    endpoints.values().filter(row, 'api' in row.tags && row.server == (atDh ? 'DH' : 'SDH'))
    .filter(row, (request.path + '/').replace('//', '/').endsWith(pathOf(row) + '/')).map(row, row.method)
  leakedHeaders: "atDh ? [] : tables.customer_headers.filter(name, request.headers[name] != null)"

  version: positive(request.headers['x-v'])
  minVersion: positive(request.headers['x-min-v'])
  # An x-min-v that is not below x-v counts as absent.
  lowestVersion: "minVersion < version ? minVersion : version"

  paged: endpoint.list != null
  pageParam: "paged ? request.query['page'] : null"
  sizeParam: "paged ? request.query['page-size'] : null"

  posted: request.method == 'POST' && !endpoint.wrongMethod
  bodyKnown: posted && request.complete
  # JSON under a wrong Content-Type is one fault, not two.
  sentBody: "request.format == 'json' ? request.body : parseJson(request.text)"
  hasGoodBody: bodyKnown && valid(sentBody, subject.body)

  # The first fault in each part of the request, by its name in tables.refusals, or null.
  methodFault: "endpoint.wrongMethod ? 'method' : null"
  versionFault:
    first:
      - {when: version != null, then: "null"}
      - {when: "request.headers['x-v'] == null", then: "'no-version'"}
      - {when: "request.headers['x-v'].matches('^-?[0-9]+$')", then: "'version-value'"}
      - {else: "'version-format'"}
  minVersionFault: "request.headers['x-min-v'] != null && minVersion == null ? 'min-version' : null"
  interactionIdFault:
    first:
      - {when: interactionId != null && !hasInteractionId && !isPublic, then: "'bad-interaction-id'"}
      - {when: interactionId == null && !atDh, then: "'no-interaction-id'"}
  tokenFault:
    first:
      - {when: token == null && facts.tokens_removed, then: "null"}
      - {when: "forCustomer && !token.matches('^(?i)bearer +[^ ]')", then: "'no-token'"}
  authDateFault:
    first:
      - {when: forCustomer && authDate == null, then: "'no-auth-date'"}
      - {when: forCustomer && !isHttpDate(authDate), then: "'bad-auth-date'"}
  # RFC 7231 forbids sending its two older forms, but has the receiver accept them.
  obsoleteAuthDate: >-
    authDateFault == 'bad-auth-date'
    && (timestamp(authDate, '%A, %d-%b-%y %H:%M:%S GMT') != null || timestamp(authDate, '%a %b %e %H:%M:%S %Y') != null)
  customerIpFault: "forCustomer && customerIp != null && !attended ? 'bad-customer-ip' : null"
  clientHeadersFault:
    first:
      - {when: forCustomer && clientHeaders == null && attended, then: "'no-client-headers'"}
      - {when: forCustomer && clientHeaders != null && (clientHeaders == '' || !isBase64(clientHeaders)), then: "'bad-client-headers'"}
  arrangementFault:
    first:
      - {when: "!atDh && arrangement == null", then: "'no-arrangement'"}
      - {when: "!atDh && arrangement.trim() == ''", then: "'bad-arrangement'"}
  acceptFault: "accept.orValue('') == '' || accepts(accept, 'application/json') ? null : 'accept'"
  contentTypeFault: "posted && request.mediaType != 'application/json' ? 'content-type' : null"
  pageFault: "pageParam != null && positive(pageParam) == null ? 'bad-page' : null"
  sizeFault:
    first:
      - {when: sizeParam == null, then: "null"}
      - {when: positive(sizeParam) == null, then: "'bad-size'"}
      - {when: positive(sizeParam) > 1000, then: "'big-size'"}
  bodyFault:
    first:
      - {when: "!bodyKnown || hasGoodBody", then: "null"}
      - {when: request.size == 0, then: "'no-body'"}
      - {when: sentBody == null && request.text.trim() != 'null', then: "'not-json'"}
      - {when: type(sentBody) == 'map' && sentBody.data == null, then: "'no-field'"}
      - {when: "type(sentBody.data) == 'map' && sentBody.data[subject.ids] == null", then: "'no-field'"}
      - {else: "'bad-field'"}

  headerFaults:
    - tokenFault
    - versionFault
    - minVersionFault
    - interactionIdFault
    - "obsoleteAuthDate ? null : authDateFault"
    - customerIpFault
    - clientHeadersFault
    - arrangementFault
    - acceptFault
    - contentTypeFault
  requestFaults: ([methodFault, pageFault, sizeFault, bodyFault] + headerFaults + filterFaults).filter(fault, fault != null)
  faulty: requestFaults.size() > 0

checks:
  goodAuthDate:
    - check: authDateFault == null
      message: ${tables.refusals[authDateFault].what}
      at: request.headers['x-fapi-auth-date']
      expected: an HTTP date, such as Wed, 20 May 2026 03:00:00 GMT
      actual: ${authDate}

  goodCustomerIp:
    - check: isIp(customerIp)
      erratum: customerIp == null && !facts.attended
      message: "x-fapi-customer-ip-address is ${customerIp != null ? 'not an IP address' : 'missing'}"
      at: request.headers['x-fapi-customer-ip-address']
      expected: an IPv4 or IPv6 address
      actual: ${customerIp}

  goodClientHeaders:
    - check: clientHeadersFault == null
      message: ${tables.refusals[clientHeadersFault].what}
      at: request.headers['x-cds-client-headers']
      expected: Base64 text
      actual: ${clientHeaders}

  goodArrangement:
    - check: arrangementFault == null
      message: ${tables.refusals[arrangementFault].what}
      at: request.headers['x-cds-arrangement']
      expected: the arrangement id
      actual: ${arrangement}

  notPassedOn(name):
    - check: request.headers[name] == null
      message: ${name} was passed to the SDH
      at: request.headers[name]
      expected: no such header
      actual: ${request.headers[name]}

  notInResponse(name):
    - check: response.headers[name] == null
      erratum: true
      message: ${name} is in the response
      at: response.headers[name]
      expected: no such header
      actual: ${response.headers[name]}
