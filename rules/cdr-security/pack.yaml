name: cdr-security
title: Consumer Data Right, security profile
version: "1.36.0"
roles: [ADR, DH]

# Paths are the holder's own choice, so this admits all that looks like OAuth. model/recognition.yaml asks for a sign of the CDR.
recognise:
  first:
    - {when: exchange.kind != 'http', then: "false"}
    - when: has(request.headers.authorization) || request.mediaType in ['application/x-www-form-urlencoded', 'application/jwt']
      then: "true"
    - when: has(request.query.client_id) || has(request.query.request_uri) || has(request.query.access_token)
      then: "true"
    - when: >-
        request.method in ['POST', 'PUT'] && request.size < 8192
        && (jwt(request.start) != null || request.start.containsAny(['client_assertion', 'grant_type']))
      then: "true"
    - when: request.path.containsAny(['/.well-known/', 'jwk', '/keys', 'regist'])
      then: "true"
    - else: exchange.answered && (has(response.headers.location) || response.start.containsAny(['"keys"', '"sub"', 'name="response"']))

facts:
  transport:
    about: where mutual TLS is demanded; `auto` spares loopback, private hosts and reserved names
    default: auto
    one_of: [auto, strict, "off"]
  cdr_ca: {about: text that the issuer name of every certificate must contain}
  removed_clients: {type: list, default: [], about: client ids whose software product the Register lists as removed}

traits:
  volatile: [request_uri, cdr_arrangement_id, client_id_issued_at, exp, iat]
