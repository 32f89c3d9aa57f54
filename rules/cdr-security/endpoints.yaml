# No endpoint has a fixed path: `kind`, in model/recognition.yaml, says which one an exchange is.
#
#   authenticated  the client sends a signed assertion
#   bearer         the client sends an access token
#   front          the customer's browser is the client
#   mutual, public it is served with, or without, mutual TLS
#   timed          it is in the 1,000 ms tier

endpoints:
  discovery:
    title: OpenID Provider Configuration
    given: kind == 'discovery'
    client: ADR
    server: DH
    tags: [public, timed]
    threshold_ms: tables.threshold_ms
  holder-keys:
    title: The DH's key set
    given: kind == 'holder-keys'
    client: ADR
    server: DH
    tags: [keys, public, timed]
    threshold_ms: tables.threshold_ms
  recipient-keys:
    title: The ADR's key set
    given: kind == 'recipient-keys'
    client: DH
    server: ADR
    tags: [keys, public]
  other-keys:
    title: A key set
    given: kind == 'other-keys'
    client: ADR
    server: DH
  registration:
    title: Register a client
    given: kind == 'registration'
    client: ADR
    server: DH
    tags: [mutual, timed, registers]
    threshold_ms: tables.threshold_ms
  registration-management:
    title: Read, update or delete a registration
    given: kind == 'registration-management'
    client: ADR
    server: DH
    tags: [mutual, timed, registers, bearer]
    threshold_ms: tables.threshold_ms
  par:
    title: Pushed authorisation request
    given: kind == 'par'
    client: ADR
    server: DH
    tags: [mutual, timed, authenticated]
    threshold_ms: tables.threshold_ms
  authorisation:
    title: Authorisation
    given: kind == 'authorisation'
    client: ADR
    server: DH
    tags: [public, front]
  authorisation-response:
    title: Authorisation response
    given: kind == 'authorisation-response'
    client: ADR
    server: DH
    tags: [front]
  login:
    title: A login page
    given: kind == 'login'
    client: ADR
    server: DH
  token:
    title: Token
    given: kind == 'token'
    client: ADR
    server: DH
    tags: [mutual, timed, authenticated]
    threshold_ms: tables.threshold_ms
  userinfo:
    title: UserInfo
    given: kind == 'userinfo'
    client: ADR
    server: DH
    tags: [mutual, timed, bearer]
    threshold_ms: tables.threshold_ms
  introspection:
    title: Token introspection
    given: kind == 'introspection'
    client: ADR
    server: DH
    tags: [mutual, timed, authenticated]
    threshold_ms: tables.threshold_ms
  revocation:
    title: Token revocation
    given: kind == 'revocation'
    client: ADR
    server: DH
    tags: [mutual, timed, authenticated]
    threshold_ms: tables.threshold_ms
  arrangement-revocation:
    title: Arrangement revocation at the DH
    given: kind == 'arrangement-revocation'
    client: ADR
    server: DH
    tags: [mutual, timed, authenticated]
    threshold_ms: tables.threshold_ms
  withdrawal-notice:
    title: Arrangement revocation at the ADR
    given: kind == 'withdrawal-notice'
    client: DH
    server: ADR
    tags: [public]
  data:
    title: A call for data
    given: kind == 'data'
    client: ADR
    server: DH
    tags: [bearer]
  status-poll:
    title: Software product statuses at the Register
    given: kind == 'status-poll'
    client: DH
