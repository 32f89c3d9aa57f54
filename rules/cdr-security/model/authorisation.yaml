# From the pushed request, through the customer's browser, to the authorisation code.

tables:
  # In seconds.
  request_object_lifetime: 3600
  longest_sharing: 31536000
  one_time_sharing: 86400
  # How long after its expiry a request_uri may still be taken.
  request_uri_grace: 30
  # How long a customer may take to log in.
  longest_login: 900

# A pushed request, and the browser's visit for it, are known by the id of the exchange that pushed it.
memory:
  pushed: {per: ["'all holders'"]}
  # That id by request_uri, and by a holder's code, code challenge and nonce.
  pushedIds: {per: ["'all holders'"], limit: 40000}
  # The visit that a state, or the address of a login page, leads to. It is `shared` if two may be under way.
  leads: {per: ["'all holders'"], limit: 40000}
  # The `address` called and when that `began`, the call's `fault`, whether it was `answered`, and with which `code`.
  visits: {per: ["'all holders'"]}

remember:
  - in: pushed
    on: [par]
    given: served
    key: exchange.id
    value:
      id: exchange.id
      pushedAt: now
      expires: ended + answer.expires_in
      holder: holder
      issuer: issuer
      keySet: metadata.keySet
      client: clientId
      encrypts: client.encrypts
      readable: has(requestObject.claims)
      wantsJwt: requested.response_mode in tables.offers.response_modes_supported
      redirectUri: requested.redirect_uri
      state: requested.state
      nonce: requested.nonce
      challenge: "requested.code_challenge_method == 'S256' ? requested.code_challenge : null"
      scope: requested.scope
      duration: grantedDuration
      arrangement: amendedId
      wantsAuthTime: requested.claims.id_token.auth_time.essential == true || has(requested.max_age)
  - in: pushedIds
    on: [par]
    each: {key: "[['uri', answer.request_uri], [holder, 'challenge', requested.code_challenge], [holder, 'nonce', requested.nonce]]"}
    given: served && key.last() != null
    key: key
    value: exchange.id
  - in: pushedIds
    on: [front]
    given: hasCode && pushedRequest != null
    key: [pushedRequest.holder, "'code'", result.code]
    value: visitId
  - in: leads
    on: [par]
    given: served && has(requested.state)
    key: ["'state'", requested.state]
    value: leadTo(exchange.id, memory.leads[['state', requested.state]])
  - in: leads
    on: [authorisation, login]
    given: nextPage != null && !isAuthorisationResponse
    key: ["'page'", nextPage]
    value: leadTo(visitId, memory.leads[['page', nextPage]])
  - in: visits
    on: [front]
    given: visitId != null && (isAuthorisationCall || isAuthorisationResponse)
    key: visitId
    value:
      address: visit.address.orValue(here)
      began: visit.began.orValue(now)
      fault: visitFault
      answered: isAuthorisationResponse
      code: "hasCode ? result.code : visit.code"

functions:
  pushedBy(name, value): memory.pushed[memory.pushedIds[[holder, name, value]]]
  leadTo(id, earlier):
    let:
      isUnderWay: earlier.time + tables.longest_login > now && !memory.visits[earlier.id].answered
    result: {id: id, time: now, shared: isUnderWay && (earlier.id != id || earlier.shared)}

let:
  requestObject: jwt(form.request)
  # A client that sends no request object has its parameters in the form.
  requested: requestObject.claims.orValue(form)
  sharingDuration: requested.claims.sharing_duration.orValue(requested.sharing_duration)
  grantedDuration:
    first:
      - {when: isNumber(requested.claims.sharing_duration), then: "min([sharingDuration, tables.longest_sharing])"}
      # One that is no number, or that stands outside `claims`, may or may not be heeded.
      - {when: sharingDuration == null, then: "0"}
  amendedId: requested.claims.cdr_arrangement_id.orValue(requested.cdr_arrangement_id)

  parameters: "request.method == 'POST' ? form : request.query"
  location: "answered ? response.headers.location : null"
  nextPage: "addressOf(location.startsWith('/') ? request.origin + location : location)"

  # The authorisation response is in a redirect's query or fragment, or in a form that submits itself.
  redirected: url('https://redirect.invalid/?' + location.extract(r'[?#](.*)$')[0].replace('#', '&')).query
  responseText:
    first:
      - {when: location != null, then: redirected.response}
      - {when: answered && response.format == 'html', then: "response.start.extract(r'name=\"response\"[^>]*?value=\"([^\"]+)\"')[0]"}
  responseJwt: jwt(responseText)
  responsePlace: response.headers.location.orValue(response.status)
  result: "responseText != null ? responseJwt.claims : redirected"
  hasCode: isAuthorisationResponse && has(result.code)
  isAuthorisationResponse:
    first:
      # What the ADR does with it is not the DH's doing.
      - {when: here == addressOf(pushedRequest.redirectUri), then: "false"}
      - {when: responseText != null, then: visitId != null || isLoginPage}
      - {when: pushedRequest != null, then: nextPage != null && nextPage == addressOf(pushedRequest.redirectUri)}
      - {else: visitFault != null && has(redirected.code)}

  # Whether the ADR sent the browser here. Login pages may carry its parameters along, or post them back to the endpoint.
  isAuthorisationCall:
    first:
      - {when: namedVisit != null, then: namedVisit.address == here && (request.method == 'GET' || namedVisit.answered)}
      - {when: known.kind != 'authorisation', then: "memory.pushed[namedId] != null && memory.pushed[namedId].issuer == null"}
      - {when: has(parameters.request_uri) || has(parameters.request), then: "true"}
      - {else: request.method == 'GET' && has(parameters.client_id) && !isLoginPage}
  # A request_uri from before the capture stands for itself.
  namedId: memory.pushedIds[['uri', parameters.request_uri]].orValue(parameters.request_uri)
  namedVisit: memory.visits[namedId]
  pageLead: memory.leads[['page', here]]
  stateLead: memory.leads[['state', result.state]]
  isLoginPage: pageLead != null

  # The visit that this exchange belongs to. One with no request_uri goes by the id of its first exchange.
  visitId:
    first:
      - {when: namedId != null, then: namedId}
      - {when: isAuthorisationCall, then: exchange.id}
      - {when: stateLead != null && !stateLead.shared, then: stateLead.id}
      - {when: "!pageLead.shared && !memory.visits[pageLead.id].answered", then: pageLead.id}
  visit: memory.visits[visitId]
  pushedRequest: memory.pushed[visitId]
  # Why this visit must not end in a code.
  visitFault:
    first:
      - {when: has(visit.code) && (isAuthorisationCall || result.code != visit.code), then: "'its request_uri had been used'"}
      - {when: "!isAuthorisationCall", then: visit.fault}
      - {when: has(parameters.request) || !has(parameters.request_uri), then: "'its request was not pushed'"}
      - {when: isOthersRequest, then: "'another client had pushed its request'"}
      - {when: pushedRequest.expires + tables.request_uri_grace < visit.began.orValue(now), then: "'its request_uri had expired'"}
  isOthersRequest: differ(parameters.client_id, pushedRequest.client)
