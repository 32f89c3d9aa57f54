# What is asked of every JWT.

checks:
  # `keySet` is the URL of the signer's keys, where it is known. `declared` admits the keys of --jwks as the signer's.
  signed(text, name, keySet, declared, party):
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
    # An unknown kid may be a key that was just rolled, so only a key with that kid counts against a signature.
    - let: {keys: refutingKeys(jwt(text))}
      forbid: "keys.exists(key, key.keySet == null ? declared : addressOf(key.keySet) == addressOf(keySet))"
      message: ${by(party)}the signature of the ${name} is wrong
      at: text
      expected: a signature by the published key ${jwt(text).header.kid}
      actual: one that this key does not verify
    - if: keySet == null && party != 'server'
      forbid: refutingKeys(jwt(text)).exists(key, has(key.keySet) && memory.endpoints[addressOf(key.keySet)] == null)
      else: inconclusive
      message: a key with its kid does not verify the ${name}, but nothing shows whose key it is; give the signer's keys with --jwks
      at: text
      expected: a signature by the published key ${jwt(text).header.kid}
      actual: one that the key at ${refutingKeys(jwt(text)).first().keySet} does not verify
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

functions:
  refutingKeys(token): "size(token.verifiedBy) > 0 ? [] : token.refutedBy.orValue([])"
