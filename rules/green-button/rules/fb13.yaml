# FB_13, Security and Privacy: HTTPS and its version.

rules:
  - id: TC001
    title: Tokens and data go over HTTPS
    source: FB_13, TC001 (2019)
    party: server
    on: [api, token]
    # A server on the tester's own machine is a stand-in.
    given: delivered && !isLoopback(request.url)
    then:
      - check: request.scheme == 'https'
        continue: true
        message: the request was served over plain HTTP
        at: request.url
        expected: https
        actual: ${request.scheme}
      - each: {element: "application.children('espi:*')"}
        if: element.name() in tables.secureAddresses && size(element.text()) > 0 && !isLoopback(element.text())
        check: element.text().matches('(?i)^https://') || element.name() == 'dataCustodianBulkRequestURI' && element.text().startsWith('sftp://')
        message: ${element.name()} is not an HTTPS address
        at: element
        expected: https://...
        actual: ${element.text()}

  - id: TC003
    title: The data custodian speaks TLS 1.2
    source: FB_13, TC003 (2019)
    erratum: The test is older than TLS 1.3, which passes too.
    party: server
    on: [api, token]
    given: delivered && response.tls.version != null
    then:
      - check: response.tls.version.matches(r'1[._][23]$')
        message: the connection's TLS is older than 1.2
        at: response.tls.version
        expected: TLS 1.2 or later
        actual: ${response.tls.version}

tables:
  # The elements of ApplicationInformation that TC001 names.
  secureAddresses:
    - authorizationServerUri
    - thirdPartyNotifyUri
    - authorizationServerAuthorizationEndpoint
    - authorizationServerRegistrationEndpoint
    - authorizationServerTokenEndpoint
    - dataCustodianBulkRequestURI
    - dataCustodianResourceEndpoint
    - thirdPartyScopeSelectionScreenURI
    - thirdPartyUserPortalScreenURI
    - client_uri
    - redirect_uri
    - registration_client_uri

functions:
  isLoopback(target): target.matches(r'(?i)^https?://(localhost|127(\.\d+){3}|\[::1\])([:/]|$)')
