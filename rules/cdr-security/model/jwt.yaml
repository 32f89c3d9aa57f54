# What is asked of every JWT.

tables:
  # The schema of each required claim that is not a text.
  claim_schemas: {aud: Audience, iat: Seconds, auth_time: Seconds, grant_types: Texts, response_types: Texts}

memory:
  # By a key's thumbprint and a role: the iss of the latest JWT of that role which the key verified.
  signers: {per: ["'all holders'"]}

remember:
  - in: signers
    on: [authenticated, registers, front, withdrawal-notice]
    each: {role: jwtsByRole, key: "jwtsByRole[role].verifiedBy"}
    given: has(key.thumbprint)
    key: [key.thumbprint, role]
    value: jwtsByRole[role].claims.iss.orValue('')

let:
  recipientJwt: assertion.orValue(registration)
  jwtsByRole:
    ADR: recipientJwt
    DH: "kind == 'withdrawal-notice' ? bearerJwt : responseJwt.orValue(idToken)"
    Register: statement

checks:
  # `role` is the signer's, and `keySet` the URL of its keys, where that is known.
  signed(text, name, role, keySet, party):
    - check: jwt(text) != null
      message: ${by(party)}the ${name} is missing or is not a JWT
      at: text.orValue(request.url)
      expected: a signed JWT
      actual: "${text == null ? 'absent' : 'other text'}"
    - check: jwt(text).problem == null
      message: ${by(party)}the ${name} is malformed
      at: text
      expected: a signed JWT
      actual: ${jwt(text).problem}
    - if: jwt(text).encrypted
      forbid: jwt(text).header.alg == 'RSA1_5'
      message: ${by(party)}the ${name} is encrypted with RSA1_5
      at: text
      expected: RSA-OAEP or RSA-OAEP-256
      actual: RSA1_5
    - if: has(jwt(text).header) && !jwt(text).encrypted
      check: jwt(text).header.alg in tables.algorithms
      message: ${by(party)}the ${name} is not signed with an allowed algorithm
      at: text
      expected: PS256 or ES256
      actual: ${jwt(text).header.alg.orValue('none')}
    - if: party != 'server'
      forbid: has(jwt(text).header.jku) || has(jwt(text).header.x5u)
      else: warn
      message: the ${name} names its key by jku or x5u
      at: text
      expected: a kid alone
      actual: a URL
    - forbid: isRefuted(jwt(text), role, keySet)
      message: ${by(party)}the signature of the ${name} is wrong
      at: text
      expected: a signature by the published key ${jwt(text).header.kid}
      actual: one that this key does not verify
    - if: keySet == null && party != 'server'
      forbid: refutingKeys(jwt(text)).exists(key, mayBeOwnKey(key, role))
      else: inconclusive
      message: a key with its kid does not verify the ${name}, but it may not be the signer's; give the signer's keys with --jwks
      at: text
      expected: a signature by the published key ${jwt(text).header.kid}
      actual: one that the key at ${refutingKeys(jwt(text)).find(key, mayBeOwnKey(key, role)).keySet} does not verify
    - check: has(jwt(text).claims)
      else: inconclusive
      message: "the claims of the ${name} cannot be read: ${jwt(text).unreadable}"
      at: text
      expected: readable claims
      actual: ${jwt(text).unreadable}

  unexpired(text, name, party):
    - check: isNumber(jwt(text).claims.exp)
      message: ${by(party)}the ${name} has no exp that is a number
      at: text
      expected: seconds since 1970
      actual: ${jwt(text).claims.exp.orValue('absent')}
      continue: true
    - forbid: isPast(jwt(text).claims.exp)
      message: ${by(party)}the ${name} has expired
      at: text
      expected: an exp after ${clock(now)}
      actual: ${clock(jwt(text).claims.exp)}
      continue: true

  hasClaims(text, name, claims, party):
    - each: {claim: claims}
      check: jwt(text).claims[claim] != null
      message: ${by(party)}the ${name} has no ${claim}
      at: text
      expected: ${claim}
      actual: absent
      continue: true
    - each: {claim: claims}
      let: {value: "jwt(text).claims[claim]", schema: "tables.claim_schemas[claim].orValue('Text')"}
      if: value != null
      check: value.valid(schema)
      message: ${by(party)}the ${name}'s ${claim} is empty or has the wrong type
      at: text
      expected: ${value.complaints(schema).first().expected}
      actual: ${toJson(value)}

functions:
  # An unknown kid may be a key that was just rolled, so only a key with that kid counts against a signature.
  refutingKeys(token): "size(token.verifiedBy) > 0 ? [] : token.refutedBy.orValue([])"
  # Two parties may choose the same kid, so the key must also be the signer's own.
  isRefuted(token, role, keySet): refutingKeys(token).exists(key, isOwnKey(key, role, keySet, token.claims.iss))
  isOwnKey(key, role, keySet, iss):
    first:
      # A key of --jwks has no owner until it has verified something.
      - {when: key.keySet == null, then: "role in rolesOf(key) || rolesOf(key) == []"}
      - {when: keySet != null, then: addressOf(key.keySet) == addressOf(keySet)}
      - {else: "iss != null && memory.signers[[key.thumbprint, role]] == iss"}
  mayBeOwnKey(key, role):
    let: {published: "memory.endpoints[addressOf(key.keySet)].kind"}
    result:
      first:
        - {when: key.keySet == null || isRegisterKey(key), then: "false"}
        # The Register lists a brand's keys for its calls to the ADR, and they need not be those of discovery.
        - {when: published == 'holder-keys', then: role == 'DH'}
        - {else: "published == null && rolesOf(key) == []"}
  # The roles for which a key was seen to sign.
  rolesOf(key): >-
    ['ADR', 'DH', 'Register'].filter(role, memory.signers[[key.thumbprint, role]] != null
      || role == 'ADR' && recipientJwt.verifiedBy.exists(own, own.thumbprint == key.thumbprint))
  isRegisterKey(key): key.keySet.contains('/cdr-register/')
