schemas:
  Text: {type: string, minLength: 1}
  Seconds: {type: number}
  Audience: {title: a text or a list of texts, anyOf: [{$ref: "#/$defs/Text"}, {$ref: "#/$defs/Texts"}]}
  Texts: {type: array, items: {type: string}}
  Url: {type: string, format: uri}
  Algorithm: {enum: [PS256, ES256]}

  ProviderMetadata:
    type: object
    required:
      [issuer, jwks_uri, authorization_endpoint, token_endpoint, userinfo_endpoint, registration_endpoint, introspection_endpoint,
       revocation_endpoint, pushed_authorization_request_endpoint, cdr_arrangement_revocation_endpoint, acr_values_supported,
       claims_supported, grant_types_supported, response_modes_supported, response_types_supported, scopes_supported,
       subject_types_supported, code_challenge_methods_supported, token_endpoint_auth_methods_supported,
       token_endpoint_auth_signing_alg_values_supported, id_token_signing_alg_values_supported,
       request_object_signing_alg_values_supported, tls_client_certificate_bound_access_tokens, require_pushed_authorization_requests]
    properties:
      issuer: {$ref: "#/$defs/Url"}
      jwks_uri: {$ref: "#/$defs/Url"}
      tls_client_certificate_bound_access_tokens: {const: true}
      require_pushed_authorization_requests: {const: true}
    patternProperties:
      _endpoint$: {$ref: "#/$defs/Url"}
      _(values|types|modes|methods)_supported$|^(claims|scopes)_supported$: {$ref: "#/$defs/Texts"}

  KeySet:
    type: object
    required: [keys]
    properties:
      keys: {type: array, items: {type: object, required: [kty]}}

  Registration:
    type: object
    required:
      [client_id, client_name, client_description, client_uri, org_id, org_name, logo_uri, jwks_uri, redirect_uris, scope,
       software_id, software_statement, grant_types, response_types, token_endpoint_auth_method, token_endpoint_auth_signing_alg,
       id_token_signed_response_alg, request_object_signing_alg]
    properties:
      client_id_issued_at: {type: integer}
      redirect_uris: {$ref: "#/$defs/Texts"}
      scope: {type: string}
      grant_types: {type: array, items: {enum: [client_credentials, authorization_code, refresh_token]}}
      response_types: {type: array, items: {enum: [code, code id_token]}}
      application_type: {const: web}
      software_roles: {const: data-recipient-software-product}
      token_endpoint_auth_method: {const: private_key_jwt}
      authorization_encrypted_response_alg: {enum: [RSA-OAEP, RSA-OAEP-256]}
      authorization_encrypted_response_enc: {enum: [A256GCM, A128CBC-HS256]}
    patternProperties:
      _(id|name|description|uri|statement)$: {type: string}
      _(signing|signed_response)_alg$: {$ref: "#/$defs/Algorithm"}

  RegistrationError:
    type: object
    required: [error]
    properties:
      error: {enum: [invalid_redirect_uri, invalid_client_metadata, invalid_software_statement, unapproved_software_statement]}
      error_description: {type: string}

  PushedRequest:
    type: object
    required: [request_uri, expires_in]
    properties:
      request_uri: {type: string}
      expires_in: {type: integer, minimum: 10, maximum: 90}

  Tokens:
    type: object
    required: [access_token, token_type, expires_in]
    properties:
      access_token: {type: string}
      refresh_token: {type: string}
      token_type: {type: string, title: Bearer, pattern: "^[Bb][Ee][Aa][Rr][Ee][Rr]$"}
      expires_in: {type: number, minimum: 120, maximum: 600}
      scope: {type: string}
      cdr_arrangement_id: {type: string, minLength: 1}

  OAuthError:
    type: object
    required: [error]
    properties:
      error: {type: string}

  ActiveToken:
    type: object
    required: [exp, scope, cdr_arrangement_id]
    properties:
      exp: {type: number}
      scope: {type: string}
      cdr_arrangement_id: {type: string}
