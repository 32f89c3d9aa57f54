# Whether a request must be served, and what the answer holds.

let:
  served: response.status == 200
  readable: served && response.complete
  # The page of records. Reading it makes a rule inconclusive if the body was not recorded.
  listed: response.body.data[endpoint.list]
  hasRecords: paged && readable && type(listed) == 'list'
  # A page was served. If its body was not recorded, the rules that read it are inconclusive.
  hasPage: served && (hasRecords || !response.complete)
  # The records that could be read: those of a page, or the one of a detail.
  records:
    first:
      - {when: hasRecords, then: listed}
      - {when: readable && !paged, then: "[response.body.data]"}
      - {else: "[]"}
  servedUnattended: served && forCustomer && customerIp == null && allFaults.size() == 0

  # The request is well formed, but the standard does not say that it must be served.
  mayBeRefused:
    first:
      - {when: emptyPeriod || unescapedFilters.size() > 0, then: "true"}
      - {when: bodyKnown && askedIds.size() == 0, then: "true"}
      - {when: hasClosingSlash || obsoleteAuthDate || leakedHeaders.size() > 0, then: "true"}
      - {when: strangeNmi != null, then: "true"}
      - {when: hasUnknownParameter && followedLink == null && response.status == 400, then: "true"}
      - {when: hasCursor && followedLink == null && response.status == 422, then: "true"}
      - {when: "accept.matches('(?i)charset=\"?(iso|us|utf-16|windows)')", then: "true"}
      # A DH that checks its own headers before it routes gives this answer to `drive`'s search for an SDH.
      - {else: "!atDh && response.status == 400 && request.headers['x-gridtap-probe'] != null"}
  isConditional: request.headers['if-none-match'] != null || request.headers['if-modified-since'] != null
  # The answer is not a 200, and need not be.
  hasExcuse:
    first:
      - {when: isPreempted, then: "true"}
      - {when: response.status == 304, then: isConditional}
      - {when: "response.status in [301, 302, 307, 308]", then: hasClosingSlash}
      - {when: "response.status in [400, 404, 406, 422]", then: mayBeRefused}
      - {else: "false"}
  deservesData: allFaults.size() == 0 && !hasExcuse

checks:
  # The response has status 200, and its body fits the endpoint's schema for the version served.
  servesData:
    - if: "!served && posted"
      check: request.complete
      else: inconclusive
      message: the request's body was not recorded, so the refusal may be right
    - check: served
      message: a good request was not served
      at: response.status
      expected: "200"
      actual: ${answerText}
    - use: servesRealVersion
    - forbid: servesUnknownVersion
      else: inconclusive
      message: this pack has no schema for the version that was served
      at: response.headers['x-v']
      expected: ${schedule.filter(one, one.suffix != null).map(one, string(one.number)).join(' or ')}
      actual: ${servedVersion}
    - check: response.body != null
      message: the answer holds no JSON payload
      at: response.problemAt.orValue(place(response.body))
      expected: a JSON object
      actual: ${response.problem.orValue(response.format)}
    - schema: ${payloadSchema}
      of: response.body
