# Dynamic client registration.

tables:
  registration_claims:
    [iss, iat, jti, aud, token_endpoint_auth_method, token_endpoint_auth_signing_alg, grant_types, response_types,
     id_token_signed_response_alg, software_statement]
  statement_metadata:
    [software_id, org_id, org_name, client_name, client_description, client_uri, logo_uri, jwks_uri, tos_uri, policy_uri,
     revocation_uri, recipient_base_uri, legal_entity_id, legal_entity_name]
  registered_algorithms:
    [token_endpoint_auth_signing_alg, id_token_signed_response_alg, authorization_signed_response_alg, request_object_signing_alg]

rules:
  - id: registration.jwt
    title: A registration is a JWT that the ADR signed, sent as application/jwt
    source: Standards, Registration Request using JWT; Registration Validation
    on: [registers]
    each: {party: responsible}
    given: request.method in ['POST', 'PUT']
    party: ${party}
    then:
      - if: party == 'client'
        check: request.mediaType == 'application/jwt'
        message: the registration is not sent as application/jwt
        at: request.headers['content-type']
        continue: true
      - use: signed
        with: {text: "${registrationText}", name: registration, role: ADR, keySet: "${statement.claims.jwks_uri}", party: "${party}"}

  - id: registration.claims
    title: A registration has its claims, and agrees with its software statement
    source: Standards, Registration Request using JWT
    on: [registers]
    each: {party: responsible}
    let: {claims: registration.claims}
    given: claims != null
    party: ${party}
    then:
      - {use: hasClaims, with: {text: "${registrationText}", name: registration, claims: "${tables.registration_claims}", party: "${party}"}}
      - {use: unexpired, with: {text: "${registrationText}", name: registration, party: "${party}"}}
      - if: has(claims.iss) && has(statement.claims.software_id)
        check: claims.iss == statement.claims.software_id
        message: ${by(party)}the registration's iss is not the software_id of its statement
        at: request.text
        continue: true
      - if: has(claims.aud) && issuer != null
        check: issuer in audiences(claims)
        message: ${by(party)}the registration's aud is not the DH's issuer
        at: request.text
        expected: ${issuer}
        actual: ${claims.aud}
        continue: true
      - if: has(claims.token_endpoint_auth_method)
        check: claims.token_endpoint_auth_method == 'private_key_jwt'
        message: ${by(party)}the registration asks for another method than private_key_jwt
        at: request.text
        continue: true
      # The DH may register another in its place, so registration.answer judges that.
      - each: {member: tables.registered_algorithms}
        if: claims[member] != null && party == 'client'
        check: claims[member] in tables.algorithms
        message: the registration's ${member} is not an allowed algorithm
        at: request.text
        continue: true
      - each: {uri: "[claims.redirect_uris].flatten()"}
        if: has(statement.claims)
        check: uri in statement.claims.redirect_uris
        message: ${by(party)}the registration has a redirect URI that its statement lacks
        at: request.text

  - id: registration.statement
    title: The software statement is the Register's, and has not expired
    source: Standards, Software Statement Assertion; Registration Validation
    on: [registers]
    each: {party: responsible}
    given: statementText != null
    party: ${party}
    then:
      - use: signed
        with: {text: "${statementText}", name: software statement, role: Register, keySet: "${registerKeySet}", party: "${party}"}
      - {use: unexpired, with: {text: "${statementText}", name: software statement, party: "${party}"}}
      - check: statement.claims.iss == 'cdr-register'
        message: ${by(party)}the software statement is not the Register's
        at: request.text

  - id: registration.answer
    title: The DH returns the registered metadata, and the statement unchanged
    source: Standards, Registration Response; DCR APIs
    party: server
    on: [registers]
    given: served
    let: {wanted: "{'POST': 201, 'DELETE': 204}[request.method].orValue(200)"}
    then:
      - check: response.status == wanted
        message: a ${request.method} of a registration is served with the wrong status
        continue: true
      - if: request.method != 'DELETE'
        schema: Registration
        of: response.body
        continue: true
      - if: statementText != null && type(answer.software_statement) == 'string'
        check: answer.software_statement == statementText
        message: the software statement is not returned unchanged
        continue: true
      - each: {member: tables.statement_metadata}
        if: type(answer[member]) == 'string' && statement.claims[member] != null
        check: answer[member] == statement.claims[member]
        message: ${member} is not that of the software statement

  - id: registration.duplicate
    title: A second registration of a software product gets a 400
    source: Standards, Registration Validation; Registration Errors
    party: server
    on: [registration]
    given: isDuplicate && (served || refused) && !response.preempted
    then:
      - check: response.status == 400
        message: a second registration of an active software product was not refused with 400

  - id: registration.error
    title: A registration is refused with one of the registration errors
    source: Standards, Registration Errors; DCR APIs
    party: server
    on: [registers]
    given: status == 400
    then:
      - {schema: RegistrationError, of: response.body}
