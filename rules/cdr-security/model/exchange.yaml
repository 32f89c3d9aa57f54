# The parts of an exchange that many rules read.

tables:
  # Seconds by which two parties' clocks may differ. No source gives a figure.
  clock_skew: 60
  algorithms: [PS256, ES256]

let:
  form: "request.mediaType == 'application/x-www-form-urlencoded' ? request.body : null"
  # A status that gridtap injected is not the server's.
  answered: exchange.answered && int(exchange.injected) == null
  status: "answered ? response.status : null"
  answer: "answered && response.format == 'json' ? response.body : null"
  served: status >= 200 && status < 300
  # A server may answer so before it looks at the request.
  busy: status in [429, 503]
  refused: status >= 400 && status < 500 && !busy
  now: exchange.time
  ended: now + exchange.tookMs.orValue(0) / 1000.0
  here: addressOf(request.url)
  parent: here.extract(r'^(.*)/[^/]+$')[0]
  # From this day, only the authorisation code flow is allowed and a refresh token's expiry is binding.
  isCodeFlowOnly: "!(now < timestamp('2025-05-12T00:00:00+10:00'))"

  # Who answers for a fault in the request: the client, and also a server that served it.
  responsible: "served ? ['client', 'server'] : ['client']"

functions:
  # Starts the message of a fault in the request.
  by(party): "party == 'server' ? 'the request was served, though ' : ''"
  # A URL without its query.
  addressOf(text): url(text).origin + url(text).path
  words(text): text.split(' ').orValue([])
  isNumber(value): type(value) in ['int', 'double']
  # Both are known, and they are not the same.
  differ(one, other): one != null && other != null && one != other
  isPast(time): time + tables.clock_skew < now
  clock(time): formatTime(time, '%Y-%m-%d %H:%M:%S UTC', 'UTC').orValue('absent')
  audiences(claims): "[claims.aud].flatten()"
  # Behind a reverse route, the client knows the endpoint by gridtap's address.
  isCalledUrl(text): addressOf(text) == here || isCalledHost(text)
  isCalledHost(text): has(request.headers.host) && url(text).origin.endsWith('//' + request.headers.host) && url(text).origin != request.origin
