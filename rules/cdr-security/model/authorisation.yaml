# From the pushed request, through the customer's browser, to the authorisation code.

tables:
  # In seconds.
  request_object_lifetime: 3600
  longest_sharing: 31536000
  one_time_sharing: 86400
  # How long after its expiry a request_uri may still be taken.
  request_uri_grace: 30

memory:
  # A pushed request, by its request_uri, state, code challenge and nonce.
  pushed: {per: ["'all holders'"], limit: 40000}
  # By address: the request_uri of the authorisation that was sent to that page.
  pages: {per: ["'all holders'"]}
  # By request_uri: the `fault` of the browser's call, and whether it `gaveCode`.
  visits: {per: ["'all holders'"]}
  # By code: the pushed request that it answers.
  codes: {per: ["'all holders'"]}

remember:
  - in: pushed
    on: [par]
    given: served && has(answer.request_uri) && key[1] != null
    each:
      key:
        - "['uri', answer.request_uri]"
        - "['state', requested.state]"
        - "['challenge', requested.code_challenge]"
        - "['nonce', requested.nonce]"
    key: key
    value:
      uri: answer.request_uri
      pushedAt: now
      expires: ended + answer.expires_in
      holder: holder
      issuer: issuer
      keySet: metadata.keySet
      client: clientId
      encrypts: client.encrypts
      readable: has(requestObject.claims)
      hybrid: requested.response_type == 'code id_token'
      redirectUri: requested.redirect_uri
      state: requested.state
      nonce: requested.nonce
      challenge: requested.code_challenge
      scope: requested.scope
      duration: min([sharingDuration.orValue(0), tables.longest_sharing])
      arrangement: amendedId
      wantsAuthTime: requested.claims.id_token.auth_time.essential == true || has(requested.max_age)
  - in: pages
    on: [authorisation, login]
    given: nextPage != null && visitId != null && !isAuthorisationResponse
    key: nextPage
    value: visitId
  - in: visits
    on: [front]
    given: visitId != null
    key: visitId
    value: {fault: visitFault, gaveCode: "hasCode || memory.visits[visitId].gaveCode == true"}
  - in: codes
    on: [front]
    given: hasCode && pushedRequest != null
    key: result.code
    value: pushedRequest

let:
  requestObject: jwt(form.request)
  # A client that sends no request object has its parameters in the form.
  requested: requestObject.claims.orValue(form)
  sharingDuration: requested.claims.sharing_duration.orValue(requested.sharing_duration)
  amendedId: requested.claims.cdr_arrangement_id.orValue(requested.cdr_arrangement_id)

  parameters: "request.method == 'POST' ? form : request.query"
  location: "exchange.answered ? response.headers.location : null"
  nextPage: "addressOf(location.startsWith('/') ? request.origin + location : location)"

  # The authorisation response is in a redirect's query or fragment, or in a form that submits itself.
  redirected: url('https://redirect.invalid/?' + location.extract(r'[?#](.*)$')[0].replace('#', '&')).query
  responseText:
    first:
      - {when: location != null, then: redirected.response}
      - {when: exchange.answered && response.format == 'html', then: "response.start.extract(r'name=\"response\"[^>]*?value=\"([^\"]+)\"')[0]"}
  responseJwt: jwt(responseText)
  responsePlace: response.headers.location.orValue(response.status)
  result: "responseText != null ? responseJwt.claims : redirected"
  hasCode: isAuthorisationResponse && has(result.code)
  isAuthorisationResponse: >-
    pushedRequest != null && nextPage != null && nextPage == addressOf(pushedRequest.redirectUri)
    || responseText != null && visitId != null
    || visitFault != null && has(redirected.code)

  # Which call of the authorisation endpoint this exchange belongs to. One without a request_uri goes by its own id.
  visitId:
    first:
      - {when: has(parameters.request_uri), then: parameters.request_uri}
      - {when: known.kind == 'authorisation' && has(parameters.client_id), then: "'exchange ' + string(exchange.id)"}
      - {when: "memory.pushed[['state', result.state]] != null", then: "memory.pushed[['state', result.state]].uri"}
      - {else: "memory.pages[here]"}
  pushedRequest: memory.pushed[['uri', visitId]]
  # Why this call must not end in a code.
  visitFault:
    first:
      - {when: "memory.visits[visitId].gaveCode", then: "'its request_uri had been used'"}
      - {when: "!has(parameters.client_id) && !has(parameters.request_uri)", then: "memory.visits[visitId].fault"}
      - {when: known.kind == 'authorisation' && (has(parameters.request) || !has(parameters.request_uri)), then: "'its request was not pushed'"}
      - {when: pushedRequest.expires + tables.request_uri_grace < now, then: "'its request_uri had expired'"}
