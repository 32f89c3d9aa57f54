# The forms of a token answer's fields (RFC 6749, section 5.1). The rules report a field that is missing or empty.

schemas:
  TokenAnswer:
    properties:
      access_token: {type: string, nullable: true}
      refresh_token: {type: string, nullable: true}
      token_type: {title: Bearer, type: string, pattern: '^([Bb][Ee][Aa][Rr][Ee][Rr])?$', nullable: true}
      expires_in: {title: a number of seconds, type: [integer, string], minimum: 0, pattern: '^\d*$', nullable: true}
      scope: {type: string, nullable: true}
      resourceURI: {$ref: "#/$defs/Address"}
      authorizationURI: {$ref: "#/$defs/Address"}
  Address: {title: an absolute address, type: string, pattern: '^((https?|sftp)://\S+)?$', nullable: true}
