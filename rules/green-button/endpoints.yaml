# Which traffic is Green Button's. The tag `api` marks the resources that take a token, and `whole` those that are
# meant to hold usage data.

endpoints:
  summaries:
    title: Usage summaries
    method: GET
    path:
      - /**/UsageSummary
      - /**/UsageSummary/{id}
      - /**/ElectricPowerUsageSummary
      - /**/ElectricPowerUsageSummary/{id}
    given: onEspiPath || named || showsEspi
    client: ThirdParty
    server: DataCustodian
    tags: [api, whole]
  batch:
    title: Batch of usage data
    method: GET
    path:
      - /**/Batch/Subscription/{subscription}
      - /**/Batch/Subscription/{subscription}/UsagePoint
      - /**/Batch/Subscription/{subscription}/UsagePoint/{point}
      - /**/Batch/RetailCustomer/{customer}/UsagePoint
      - /**/Batch/RetailCustomer/{customer}/UsagePoint/{point}
      - /**/Batch/Bulk/{bulk}
    given: onEspiPath || named || showsEspi
    client: ThirdParty
    server: DataCustodian
    tags: [api, whole]
  application:
    title: Application information
    method: GET
    path: /**/ApplicationInformation/{id}
    given: onEspiPath || named || showsEspi
    client: ThirdParty
    server: DataCustodian
    tags: [api]
  authorizations:
    title: Authorizations
    method: GET
    path: /**/Authorization
    given: onEspiPath || showsEspi
    client: ThirdParty
    server: DataCustodian
    tags: [api]
  authorization:
    title: Authorization
    method: GET
    path: /**/Authorization/{id}
    given: onEspiPath || showsEspi
    client: ThirdParty
    server: DataCustodian
    tags: [api]
  status:
    title: Service status
    method: GET
    path: [/**/ReadServiceStatus, /**/ServiceStatus]
    given: onEspiPath || named || showsEspi
    client: ThirdParty
    server: DataCustodian
    tags: [api]
  token:
    title: Token
    method: POST
    given: (tokenRequest.grant_type != null || request.path.endsWith('/token')) && showsEspiGrant
    client: ThirdParty
    server: DataCustodian
  notification:
    title: Notification
    method: POST
    given: >-
      rootName(request.start) == 'BatchList' && (named || isEspiText(request.start))
      || onEspiPath && request.path.matches('(?i)/Notification/?$')
    client: DataCustodian
    server: ThirdParty
  file:
    title: Download My Data file
    given: isFile && (showsEspi || named && hasAtomRoot)
    client: ThirdParty
    server: DataCustodian
    tags: [whole]
  resource:
    title: Other ESPI resource
    given: >-
      exchange.kind == 'http' && (showsEspi || onEspiPath
        && (hasAtomRoot || response.status >= 400 && request.path.contains('/resource/')))
    client: ThirdParty
    server: DataCustodian
    tags: [api]
  # It breaks off before it shows what it holds, and to pass over it would hide that it is broken.
  broken-file:
    title: Feed that cannot be read
    given: >-
      exchange.kind == 'document' && (hasAtomRoot || responseRoot == null)
      && (!response.readable || response.problem != null && size(response.interchanges) == 0)
    server: DataCustodian
