# FB_37, Query Parameters.

rules:
  - id: QRY001
    title: published-min and published-max narrow the interval blocks
    source: FB_37, QRY001 (2019)
    party: server
    on: [api]
    each: {entry: inDocument('IntervalBlock')}
    given: earliestAsked != null || latestAsked != null
    let:
      published: entry.element.child('atom:published')
      intervals: entry.element.children('atom:content/espi:IntervalBlock/espi:interval')
    then:
      # Some data custodians go by when an entry was published, and others by when its energy was used.
      - forbid: >-
          isOutsideRange(timestamp(published.text()), 0) && intervals.all(interval,
            isOutsideRange(int(interval.child('espi:start')), int(interval.child('espi:duration')).orValue(0)))
        else: ${queryMiss}
        message: an IntervalBlock entry lies outside the dates that were asked for
        at: entry.element
        expected: from ${request.query['published-min'].orValue('any time')} to ${request.query['published-max'].orValue('any time')}
        actual: published ${published.text()}, starting ${formatTime(int(entry.values[0]), '%Y-%m-%dT%H:%M:%SZ', 'UTC')}

  - id: QRY002
    title: A query value that is no date, or no number, is refused
    source: FB_37, QRY002 (2019)
    party: server
    on: [api]
    each: {name: badParameters}
    given: "!response.preempted && !isInjected"
    then:
      - check: response.status == 400
        else: ${queryMiss}
        message: a request with an unusable ${name} did not get 400
        at: response.status

  - id: request.query
    title: The query's dates are dates, and its counts are numbers
    source: FB_37, QRY002 (2019)
    party: client
    on: [api]
    each: {name: tables.dateParameters + tables.countParameters}
    given: size(request.query[name]) > 0
    then:
      - forbid: name in badParameters
        message: "${name} is not ${name in tables.dateParameters ? 'a date' : 'a whole number'}"
        at: request.query[name]
        expected: "${name in tables.dateParameters ? 'such as 2026-05-20T00:00:00Z' : 'such as 100'}"
        actual: ${request.query[name]}

let:
  earliestAsked: queryTime('published-min')
  latestAsked: queryTime('published-max')
  # The block is optional, and a query shows it unless a claim leaves it out.
  queryMiss: "claimedBlocks == null || isClaimed(37) ? 'fail' : 'warn'"

functions:
  isOutsideRange(start, seconds): start != null && (start + seconds < earliestAsked || start > latestAsked)
