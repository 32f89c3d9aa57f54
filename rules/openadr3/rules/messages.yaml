# What each request and response must look like by itself (the OpenAPI document; Definitions: General Usage).
rules:
  - id: request.operation
    title: The client asks only for operations that OpenADR defines
    source: OpenAPI document, paths
    party: client
    role: ${clientRole}
    on: [vtn]
    given: endpoint.name == 'undefined' || operationVersion != null
    then:
      # A warning, since a VTN may have extensions and a client may be probing for the version.
      - check: isDefinedOperation
        else: warn
        message: OpenADR ${version.orValue('3')} has no such operation
        at: request.url
        expected: an operation of OpenADR ${version.orValue('3')}
        actual: ${request.method} ${request.path}

  - id: request.body
    title: A written object has the right shape
    source: OpenAPI document, request bodies
    party: client
    role: ${clientRole}
    on: [write]
    then:
      - {use: labelledAsJson, with: {message: "${request}"}}
      - schema: ${requestSchema}
        of: request.body

  - id: request.refused
    title: The VTN refuses a malformed object
    source: Definitions, Required and optional properties; Message validation
    party: server
    on: [write]
    let:
      missing: shapeFaults.find(fault, fault.actual == 'absent' || type(request.body) != 'map')
      fault: missing.orValue(shapeFaults[0])
    given: "!response.preempted && size(shapeFaults) > 0"
    then:
      - if: missing != null
        forbid: succeeded || response.status == 422
        message: "an incomplete object did not get 400: ${fault.message}"
        at: fault.place
        expected: "400"
        actual: ${response.status}
      # Beyond required properties, the standard leaves checking to the VTN's choice.
      - forbid: succeeded
        else: warn
        message: "accepted an object that breaks the schema: ${fault.message}"
        at: fault.place
        expected: "400"
        actual: ${response.status}
      - check: response.status < 500
        else: inconclusive
        message: the status neither accepts nor refuses the object; send it again
        at: response.status

  - id: request.served
    title: The VTN has every operation, and does not refuse a good request
    source: OpenAPI document, paths; Definitions, Response Codes and Errors
    party: server
    on: [objects, notifiers]
    let:
      lacksOperation: response.status in [405, 501] || (response.status == 404 && namesNoUnknownObject)
      # Until something works under it, the base path may be the client's mistake.
      isSure: knownVtn.works == true && (operationVersion == null || settledVersion != null)
      # Each `source` is the rule that judges such a refusal instead.
      hasOwnRule:
        first:
          - {when: params.id != null && response.status == 404, then: "true", source: object.kept}
          - {when: isWrite && writesValues, then: "true", source: enum.valid-accepted}
          - {when: isWrite && kind == 'subscription', then: isRefusedAsBad, source: webhook.subscription-accepted}
          - {when: isPaged && size(filters) == 0, then: isRefusedAsBad, source: list.paging}
    given:
      first:
        - {when: succeeded, then: "!isWrite || (size(writtenFaults) == 0 && isWellFormed)"}
        - {when: lacksOperation, then: isDefinedOperation && (params.ven == null || areReferencesLive)}
        - {else: isRefused && isGoodRequest && !hasOwnRule}
    then:
      - forbid: lacksOperation
        else: "${isSure ? 'fail' : 'inconclusive'}"
        message: "the VTN lacks the operation${isSure ? '' : ', unless the base path or the version is wrong'}"
        at: response.status
        expected: "${endpoint.action == 'create' ? 201 : 200}"
        actual: ${response.status} for ${endpoint.title}
      - if: endpoint.action == 'list' && size(filters) == 0
        forbid: isRefusedAsBad
        message: the VTN refused a list that has no filter
        at: response.status
        expected: "200"
        actual: ${response.status} ${refusalText}
      # A VTN may check content by rules of its own (Definitions, Message validation).
      - check: succeeded
        else: inconclusive
        message: the VTN refused a request in which gridtap finds no fault; only its own rules or data can explain that
        at: response.status
        expected: accepted
        actual: ${response.status} ${refusalText}

  - id: request.query
    title: A list's query is one that the operation defines
    source: OpenAPI document, query parameters
    party: client
    role: ${clientRole}
    on: [list]
    given: size(request.query) > 0
    then:
      - each: {name: badQueryNames}
        check: isGoodQuery(name)
        message: ${name} is not ${tables.queryValues[name]}
        at: request.query[name]
        expected: ${tables.queryValues[name]}
        actual: ${request.query[name]}
        continue: true
      - each: {name: queryNames}
        check: isQueryName(name)
        else: warn
        message: OpenADR ${version.orValue('3')} defines no ${name} for this list, so the VTN may ignore it
        at: request.query[name]
        expected: one of ${(filterNames + ['skip', 'limit']).distinct().join(', ')}
        actual: ${name}

  - id: request.query-refused
    title: The VTN refuses a query with a bad value
    source: OpenAPI document, query parameters
    party: server
    on: [list]
    given: size(badQueryNames) > 0 && !response.preempted && response.status < 500
    then:
      - forbid: succeeded
        else: warn
        message: answered a query whose ${badQueryNames[0]} is not ${tables.queryValues[badQueryNames[0]]}
        at: response.status
        expected: "400"
        actual: ${response.status}

  - id: response.status
    title: The VTN answers with the status of the operation
    source: Definitions, Response Codes and Errors; Token endpoint discovery
    party: server
    on: [vtn]
    let:
      due: "endpoint.action == 'create' ? 201 : 200"
    given: endpoint.name != 'undefined' && !(response.status in [429, 503])
    then:
      - if: succeeded
        check: response.status == due
        message: the status of a success is not ${due}
        at: response.status
      - if: endpoint.name == 'auth.server' && settledVersion == '3.1'
        forbid: isNotOffered
        message: the VTN lacks /auth/server
        at: response.status
        expected: "200"
        actual: ${response.status}
      - check: response.status < 300 || response.status == 304 || response.status >= 400
        else: warn
        message: the answer is a redirect, which OpenADR does not list and a client may not follow
        at: response.status
        expected: ${due}
        actual: ${response.status}
      - check: response.status < 500 || (response.status == 501 && !has(endpoint.kind))
        else: warn
        message: the VTN failed to serve the request
        at: response.status
        expected: ${due}, or a refusal with a 4xx status
        actual: ${response.status}

  - id: response.body
    title: A served object has the right shape
    source: OpenAPI document, responses
    erratum: >-
      As published, no 3.1.0 ven or resource can be valid, because it needs two objectTypes. VEN and RESOURCE pass.
    party: server
    on: [objects, discovery]
    # A 204 has no body to judge, and response.status reports it.
    given: succeeded && response.status != 204
    then:
      - {use: labelledAsJson, with: {message: "${response}"}}
      - if: has(endpoint.schema)
        schema: ${endpoint.schema}
        of: response.body
        erratum: false
      - if: endpoint.name == 'notifiers'
        check: response.body.WEBHOOK == true
        message: the VTN does not offer webhooks
        at: response.body.WEBHOOK
        erratum: false
      - if: endpoint.action == 'list'
        schema: List
        of: response.body
        erratum: false
      - if: has(endpoint.kind)
        each: {object: "endpoint.action == 'list' ? response.body : [response.body]"}
        schema: ${schemaFor(kindInfo.title, object)}
        of: object
        erratum: object.objectType.endsWith('_REQUEST')

  - id: response.problem
    title: An error comes with a problem object
    source: Definitions, Problem
    party: server
    on: [vtn]
    # It is demanded for 40x and 500. Other errors often come from a gateway, with any body.
    given: >-
      response.status >= 400 && !isTokenError
      && (response.status < 410 || response.status == 500 || (response.status < 500 && response.format == 'json'))
      && !(endpoint.name == 'auth.token' && response.status in [404, 405])
    then:
      - schema: Problem
        of: response.body
      - if: has(response.body.status)
        check: response.body.status == response.status
        else: warn
        message: the problem's status is not the response's
        at: response.body.status
      - check: "['title', 'detail', 'status', 'type', 'error'].exists(name, response.body[name] != null)"
        else: warn
        message: the body has none of a problem's properties, so a client learns nothing from it
        at: response.body
        expected: a title, status or detail
        actual: ${toJson(response.body)}

  - id: request.retry-after
    title: A client waits as long as Retry-After asks
    source: RFC 9110, 10.2.3; RFC 6585, 4
    party: client
    role: ${clientRole}
    on: [vtn, webhook.notification]
    given: pendingWait != null
    then:
      # A warning, since HTTP says only that a client ought to wait, and OpenADR adds nothing.
      - forbid: isTooEarly
        else: warn
        message: the client sent a request before the time that Retry-After gave
        at: request.url
        expected: "a wait, as ${pendingWait.status} with Retry-After: ${pendingWait.header} asked"
        actual: a request after ${max([exchange.time - pendingWait.when.ended, 0]).round(1)} s
