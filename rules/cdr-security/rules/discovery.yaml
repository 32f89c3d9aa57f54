# The holder's metadata, and both parties' key sets.

tables:
  # Of each list, the metadata must offer at least one.
  offers:
    response_types_supported: [code]
    response_modes_supported: [jwt, query.jwt, fragment.jwt, form_post.jwt]
    code_challenge_methods_supported: [S256]
    subject_types_supported: [pairwise]
    token_endpoint_auth_methods_supported: [private_key_jwt]
    token_endpoint_auth_signing_alg_values_supported: [PS256, ES256]
    id_token_signing_alg_values_supported: [PS256, ES256]
    request_object_signing_alg_values_supported: [PS256, ES256]
    authorization_signing_alg_values_supported: [PS256, ES256]
  encryption_offers:
    authorization_encryption_alg_values_supported: [RSA-OAEP, RSA-OAEP-256]
    authorization_encryption_enc_values_supported: [A256GCM, A128CBC-HS256]

checks:
  offers(member, wanted):
    - check: answer[member].exists(value, value in wanted)
      message: ${member} lacks ${wanted.join(' or ')}
      at: answer[member].orValue(answer)
      expected: ${wanted.join(' or ')}
      actual: ${answer[member].join(', ').orValue('absent')}
      continue: true

  soundKeys(set):
    - each: {kid: set.repeatedKids}
      forbid: kid in set.repeatedKids
      message: two keys have the same kid
      at: set.at
      expected: a kid of its own for each key
      actual: ${kid}
      continue: true
    - each: {key: set.smallKeys}
      check: key.bits >= 2048
      message: an RSA key is too small
      at: key.at
      expected: 2048 bits or more
      continue: true

rules:
  - id: discovery.members
    title: The metadata has every required member, and demands PAR and certificate-bound tokens
    source: Standards, OpenID Provider Configuration endpoint; Request Object Submission
    party: server
    on: [discovery]
    given: served
    then:
      - {schema: ProviderMetadata, of: response.body}

  - id: discovery.offers
    title: The metadata offers the flow, methods, scopes and algorithms of the profile
    source: Standards, Authentication Flows, Client Authentication, Scopes and Claims, Identifiers; FAPI Advanced 8.6
    party: server
    on: [discovery]
    given: served && answer != null
    then:
      # discovery.members reports those that are missing or are no lists, but for the one that only the code flow needs.
      - each: {member: tables.offers}
        if: type(answer[member]) == 'list' || answer[member] == null && member == 'authorization_signing_alg_values_supported'
        use: offers
        with: {member: "${member}", wanted: "${tables.offers[member]}"}
      - each: {scope: "['openid', 'profile']"}
        if: type(answer.scopes_supported) == 'list'
        use: offers
        with: {member: scopes_supported, wanted: ["${scope}"]}
      - each: {member: tables.encryption_offers}
        if: size(answer.authorization_encryption_alg_values_supported) > 0
        use: offers
        with: {member: "${member}", wanted: "${tables.encryption_offers[member]}"}

  - id: discovery.issuer
    title: The issuer is the URL under which the metadata was fetched
    source: OpenID Connect Discovery 4.3
    erratum: The example in the Standards has its issuer on another host, so a mismatch is only a warning.
    party: server
    on: [discovery]
    # Behind a reverse route, the holder may build its issuer from gridtap's address.
    given: served && isUri(answer.issuer) && !isCalledHost(answer.issuer)
    then:
      - check: addressOf(answer.issuer.extract('^(.*?)/?$')[0] + '/.well-known/openid-configuration') == here
        else: warn
        message: the issuer is not the start of the discovery URL
        at: answer.issuer
        expected: ${here.replace('/.well-known/openid-configuration', '')}
        actual: ${answer.issuer}

  - id: discovery.alias
    title: The ADR calls an endpoint at its mutual-TLS alias, if it has one
    source: RFC 8705, section 5
    party: client
    on: [mutual]
    given: has(known.alias)
    then:
      - check: addressOf(known.alias) == here
        message: the endpoint was not called at its mutual-TLS alias
        at: request.url
        expected: ${known.alias}
        actual: ${here}

  - id: keys.sound
    title: No two keys of a set share a kid, and RSA keys have at least 2,048 bits
    source: Standards, JWKS URIs; FAPI Baseline 5.2.2-5 and 5.2.4
    party: server
    on: [keys]
    given: served
    then:
      - {schema: KeySet, of: response.body}
      - {use: soundKeys, with: {set: {at: "${place(answer.keys)}", repeatedKids: "${repeatedKids}", smallKeys: "${smallKeys}"}}}
      - each: {notice: exchange.notices}
        forbid: notice.kind == 'key-set-ignored'
        else: inconclusive
        message: the key set is past a limit, so no signature is checked with it
        at: answer.keys
        expected: a key set within the limits
        actual: ${size(answer.keys)} keys

  - id: keys.registered
    title: The key set that a software statement names is sound
    source: Standards, JWKS URIs; FAPI Baseline 5.2.4
    conversation: key-set
    party: server
    role: ADR
    about: steps.first()
    then:
      - {use: soundKeys, with: {set: "${steps.first()}"}}
