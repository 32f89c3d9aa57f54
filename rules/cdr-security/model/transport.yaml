# The certificates on each leg, and response times.

tables:
  threshold_ms: 1000
  # With fewer calls in an hour, one slow answer would be more than 5% by itself.
  least_calls: 20

memory:
  hours: {per: [holder], limit: 1000}
  lastPoll: {per: [request.origin]}

remember:
  - {in: hours, on: [timed], given: isTimed, key: hour, value: tally}
  - {in: lastPoll, on: [status-poll], key: request.path, value: now}

conversations:
  hour:
    title: Calls of the security endpoints in the hour from ${formatTime(steps.last().time, '%Y-%m-%d %H:00 UTC', 'UTC')}
    steps:
      - name: call
        on: [timed]
        # An hour with no slow call needs judging only once.
        given: isTimed && (tally.slow > 0 || tally.calls == tables.least_calls)
        keys: ["[holder, hour]"]
        data: tally
        label: ${tally.slow} slow of ${tally.calls}
    keep: 1
    idle_seconds: 7200

let:
  # A test bench on loopback, a private network or a reserved name may leave TLS or client certificates out.
  isTestHost: >-
    request.host.matches('^(127|10|192[.]168|172[.](1[6-9]|2[0-9]|3[01]))[.][0-9.]+$|^[^.]+$')
    || request.host.matches('[.](localhost|test|local|internal|example|invalid)$|(^|[.])example[.](com|net|org)$')
  isDeployed: facts.transport == 'strict' || facts.transport == 'auto' && !isTestHost
  # What the ADR showed to gridtap, and what gridtap showed to the DH.
  callerCertificate: request.tls.peer_certificates[0]
  relayedCertificate: "answered ? response.tls.presented : null"
  lacksCertificate: answered && response.tls.certificate_requested && relayedCertificate == null

  # cdr-energy judges the calls for its data whose JWT names a certificate.
  isBindingJudged: facts.transport != 'off' && (kind != 'data' || bearerJwt.certificate == null)
  # The certificate that an access token is bound to, as each party saw it. A JWT may name one that gridtap lent.
  boundForHolder: accessToken.relayedCertificate.orValue(bearerJwt.certificate)
  boundForCaller:
    first:
      - {when: has(accessToken.callerCertificate) || has(accessToken.relayedCertificate), then: accessToken.callerCertificate}
      - {when: answered && relayedCertificate.thumbprint != bearerJwt.certificate, then: bearerJwt.certificate}
      - {when: callerCertificate.thumbprint == bearerJwt.certificate, then: bearerJwt.certificate}
  isCallerSeen: callerCertificate != null || answered && request.tls.certificate_requested && relayedCertificate == null
  hasOtherCertificate: boundForHolder != null && answered && has(response.tls) && relayedCertificate.thumbprint != boundForHolder

  isTimed: answered && exchange.serverMs != null && now != null && response.status != 429
  hour: int(floor(now / 3600))
  tally:
    let:
      before: memory.hours[hour]
      isSlow: exchange.serverMs > tables.threshold_ms
    result:
      calls: before.calls.orValue(0) + 1
      slow: "before.slow.orValue(0) + (isSlow ? 1 : 0)"
      slowCall: "isSlow ? exchange.id : before.slowCall"
