# A plan of our own. Its scenarios take their names from the regulator's Conformance Test Suite, but it is not that suite.

groups:
  holder: Data holder (not the regulator's suite)
  recipient: Data recipient (not the regulator's suite)
  registration: Dynamic client registration
  concurrent: Concurrent consent
  amending: Amending an existing consent
  assertion: Client assertion in a token request
  mutual-tls: Security endpoints use mutual TLS
  holder-of-key: Holder of key for resource requests
  arrangement-revocation: Revocation by the recipient
  token-revocation: Token revocation by the recipient
  withdrawal: Revocation by the holder
  register: Software product status

tables:
  plan:
    - id: dh.discovery
      group: registration
      title: The metadata is complete
      hint: GET /.well-known/openid-configuration
      rules: [discovery.members, discovery.offers, discovery.issuer]
    - id: dh.register
      group: registration
      title: A client is registered
      hint: a registration that is accepted
      rules: [registration.answer]
    - id: dh.faulty-statement
      group: registration
      title: A faulty software statement is refused
      hint: a registration whose statement has expired or is wrongly signed
      rules: [registration.statement, registration.error]
    - id: dh.register-twice
      group: registration
      title: A second registration is refused
      hint: register the same software product again
      rules: [registration.duplicate, registration.error]
    - id: dh.read-registration
      group: registration
      title: A registration is read
      hint: GET the registration with a cdr:registration token
      rules: [registration.answer, access.valid]
    - id: dh.update-registration
      group: registration
      title: A registration is updated
      hint: PUT the registration with a cdr:registration token
      rules: [registration.answer, access.valid]
    - id: dh.consent
      group: concurrent
      title: A first consent's tokens are sound
      hint: push a request, consent, and exchange the code
      rules: [token.answer, token.arrangement, token.refresh-token, id-token.signed, id-token.claims]
    - id: dh.consent-flow
      group: concurrent
      title: A consent runs from its pushed request to one grant of tokens
      hint: push a request, consent, and exchange the code
      rules: [consent.one-grant]
    - id: dh.concurrent
      group: concurrent
      title: Two arrangements of one customer both serve data
      hint: consent twice as one customer, and fetch data under each arrangement
      rules: [access.valid]
    - id: dh.amend
      group: amending
      title: An amendment keeps the arrangement's id
      hint: push a request with cdr_arrangement_id, and exchange its code
      rules: [token.answer, token.arrangement, token.refresh-token]
    - id: dh.amend-ends-tokens
      group: amending
      title: An amendment ends the old tokens
      hint: after an amendment, use or introspect a token from before it
      rules: [token.refresh-ended, access.valid, introspection.state]
    - id: dh.faulty-assertion
      group: assertion
      title: A faulty assertion is refused
      hint: a token request whose assertion is expired, replayed, wrongly signed or for another audience
      rules: [assertion.signed, assertion.claims, request.served]
    - id: dh.no-certificate
      group: mutual-tls
      title: A caller with no certificate is refused
      hint: call the back channel with no client certificate, through a route that lends none
      rules: [transport.mutual]
    - id: dh.other-certificate
      group: holder-of-key
      title: A token is refused over another certificate
      hint: call UserInfo with a token that was issued over another certificate
      rules: [access.bound]
    - id: dh.revoke
      group: arrangement-revocation
      title: An arrangement is revoked
      hint: POST an arrangement's id to cdr_arrangement_revocation_endpoint
      rules: [arrangement.answer]
    - id: dh.revoke-ends-tokens
      group: arrangement-revocation
      title: Its tokens end with it
      hint: after the revocation, use or introspect one of its tokens
      rules: [token.refresh-ended, access.valid, introspection.state]
    - id: dh.revoke-token
      group: token-revocation
      title: A token is revoked
      hint: POST a token to revocation_endpoint
      rules: [revocation.answer]
    - id: dh.revoked-token-ends
      group: token-revocation
      title: A revoked token is refused
      hint: after the revocation, use or introspect that token
      rules: [token.refresh-ended, access.valid, introspection.state]
    - id: dh.notify
      group: withdrawal
      title: The holder tells the recipient of a withdrawal
      hint: withdraw a consent on the holder's dashboard, with the holder's outgoing calls through gridtap
      rules: [notice.bearer, notice.arrangement]
    - id: dh.poll-register
      group: register
      title: The holder polls the Register
      hint: two polls of the software product statuses, with --pack cdr-security
      rules: [register.polled]
    - id: dh.removed-product
      group: register
      title: A removed software product is refused
      hint: declare removed_clients, and call as that client
      rules: [client.removed]
    - id: adr.register
      title: The recipient registers
      hint: a registration
      rules: [registration.jwt, registration.claims, registration.statement, keys.registered]
    - id: adr.push
      title: The recipient asks for a consent
      hint: a pushed authorisation request
      rules: [assertion.signed, assertion.claims, par.signed, par.validity, par.flow, par.redirect, par.duration, par.arrangement]
    - id: adr.tokens
      title: The recipient exchanges its code
      hint: a token request with the code of a pushed request
      rules: [assertion.signed, assertion.claims, token.grant, token.client, token.proof, token.code-once]
    - id: adr.revoke
      title: The recipient withdraws a consent
      hint: POST an arrangement's id to cdr_arrangement_revocation_endpoint
      rules: [assertion.signed, assertion.claims, arrangement.request]
    - id: adr.accept-notice
      title: The recipient accepts the holder's withdrawal
      hint: a call of the holder to the recipient's /arrangements/revoke
      rules: [arrangement.answer]
  cases_of_endings: {amended: dh.amend-ends-tokens, withdrawn: dh.revoke-ends-tokens, revoked: dh.revoked-token-ends}

cases:
  - each: {row: tables.plan}
    id: ${row.id}
    title: ${row.title}
    groups: "${has(row.group) ? ['holder', row.group] : ['recipient']}"
    rules: ${row.rules}
    hint: ${row.hint}

credits:
  - {conversation: consent, case: "'dh.consent-flow'"}
  - {on: [discovery], given: served, case: "'dh.discovery'"}
  - {on: [registration], given: served && !isDuplicate, case: "'dh.register'"}
  - on: [registration]
    given: isDuplicate && (served || refused && !response.preempted && !hasFaultyStatement && !hasFaultyRegistration)
    case: "'dh.register-twice'"
  - {on: [registration], given: "!isDuplicate", case: "'adr.register'"}
  - {conversation: key-set, case: "'adr.register'"}
  - on: [registration]
    given: hasFaultyStatement && !isDuplicate && (served || refused && !hasFaultyRegistration)
    case: "'dh.faulty-statement'"
    outcome: "${served ? null : 'pass'}"
    pending: "${served || response.status == 400 ? null : 'a refusal with 400'}"
  - {on: [token], given: served && isNewConsent, case: "'dh.consent'"}
  - on: [registration-management]
    given: served
    case: "{'GET': 'dh.read-registration', 'PUT': 'dh.update-registration'}[request.method]"
  - on: [data]
    let: {other: "memory.lastServed[[accessToken.holder, accessToken.customer]]"}
    given: served && other != null && other != accessToken.arrangement && memory.arrangements[[accessToken.holder, other]].revokedAt == null
    case: "'dh.concurrent'"
  - {on: [token], given: served && has(codeRequest.arrangement), case: "'dh.amend'"}
  - on: [token, introspection, bearer]
    given: ending != null && (served && (kind != 'introspection' || answer.active) || isRefusedForEnding)
    case: tables.cases_of_endings[ending]
  # The fault is this case's stimulus, so only serving it fails the case.
  - on: [token]
    given: hasFaultyAssertion && (served || refused && answer.error in ['invalid_client', 'invalid_request'] && !lacksCertificate && !isRemovedClient)
    case: "'dh.faulty-assertion'"
    outcome: "${served ? null : 'pass'}"
  - {on: [mutual], given: lacksCertificate && callerCertificate == null && (served || !('authenticated' in endpoint.tags && hasFaultyAssertion)), case: "'dh.no-certificate'"}
  - {on: [bearer], given: hasOtherCertificate && relayedCertificate != null && (served || !mayBeRefused), case: "'dh.other-certificate'"}
  - {on: [arrangement-revocation], given: served, case: "'dh.revoke'"}
  - {on: [revocation], given: served && namedToken != null, case: "'dh.revoke-token'"}
  - {on: [withdrawal-notice], case: "'dh.notify'"}
  - {on: [status-poll], case: "'dh.poll-register'"}
  - {on: [par, token, data], given: isRemovedClient && (served || ending == null && !lacksScope && !lacksCertificate), case: "'dh.removed-product'"}
  - {on: [par], case: "'adr.push'"}
  - {on: [token], given: codeRequest != null && !isUsedCode && !hasFaultyAssertion, case: "'adr.tokens'"}
  - {on: [arrangement-revocation], case: "'adr.revoke'"}
  - {on: [withdrawal-notice], given: served, case: "'adr.accept-notice'"}
