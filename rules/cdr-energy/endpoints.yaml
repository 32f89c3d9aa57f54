# One row for each endpoint, under any holder path. The rules, the test plan and `drive` all follow the row.
#
# tags
#   api        every real endpoint
#   dh, sdh    an authenticated call to the DH, or a call to the SDH
#   shared     the DH gets the data from the SDH
#   paged, post, usage
# with
#   suite      its suite in cases.yaml, and its `column` there if the test documentation numbers its cases
#   assertion  the test documentation's rule that it is served
#   resource   what it serves; both legs of one call share it
#   subject    what its ids name (tables.subjects)
#   schema     its 200 payload; `list` is the member of `data` that holds a page
#   versions   its schedule (tables.schedules); default: version 1 alone
#   filters    its query parameters, besides those of paging
#   tier       its response times (tables.tiers); `quick` if they depend on the other leg's being attended
endpoints:
  # Service points, from the ADR to the DH.
  dh-list:
    title: Get Service Points
    method: GET
    path: /**/energy/electricity/servicepoints
    client: ADR
    server: DH
    tags: [api, dh, shared, paged]
    threshold_ms: threshold
    with: {suite: EAR, column: 0, assertion: A.EAR.004, resource: points, subject: servicePoint,
           schema: ServicePointList, list: servicePoints, versions: points, tier: secondary, quick: true}
  dh-detail:
    title: Get Service Point Detail
    method: GET
    path: /**/energy/electricity/servicepoints/{id}
    client: ADR
    server: DH
    tags: [api, dh, shared]
    threshold_ms: threshold
    with: {suite: EAR, column: 1, assertion: A.EAR.001, resource: points, subject: servicePoint,
           schema: ServicePointDetail, versions: points, tier: secondary, quick: true}
  dh-usage:
    title: Get Usage For Service Point
    method: GET
    path: /**/energy/electricity/servicepoints/{id}/usage
    client: ADR
    server: DH
    tags: [api, dh, shared, paged, usage]
    threshold_ms: threshold
    with: {suite: EAR, column: 2, assertion: A.EAR.005, resource: usage, subject: servicePoint,
           schema: UsageList, list: reads, filters: [oldest-date, newest-date, interval-reads], tier: large-secondary}
  dh-bulk-usage:
    title: Get Bulk Usage
    method: GET
    path: /**/energy/electricity/servicepoints/usage
    client: ADR
    server: DH
    tags: [api, dh, shared, paged, usage]
    threshold_ms: threshold
    with: {suite: EAR, column: 3, assertion: A.EAR.010, resource: usage, subject: servicePoint,
           schema: UsageList, list: reads, filters: [oldest-date, newest-date, interval-reads], tier: large-secondary}
  dh-specific-usage:
    title: Get Usage For Specific Service Points
    method: POST
    path: /**/energy/electricity/servicepoints/usage
    client: ADR
    server: DH
    tags: [api, dh, shared, paged, usage, post]
    threshold_ms: threshold
    with: {suite: EAR, column: 4, assertion: A.EAR.006, resource: usage, subject: servicePoint,
           schema: UsageList, list: reads, filters: [oldest-date, newest-date, interval-reads], tier: large-secondary}
  dh-der:
    title: Get DER For Service Point
    method: GET
    path: /**/energy/electricity/servicepoints/{id}/der
    client: ADR
    server: DH
    tags: [api, dh, shared]
    threshold_ms: threshold
    with: {suite: EAR, column: 5, assertion: A.EAR.007, resource: der, subject: servicePoint,
           schema: DerDetail, tier: secondary, quick: true}
  dh-bulk-der:
    title: Get Bulk DER
    method: GET
    path: /**/energy/electricity/servicepoints/der
    client: ADR
    server: DH
    tags: [api, dh, shared, paged]
    threshold_ms: threshold
    with: {suite: EAR, column: 6, assertion: A.EAR.011, resource: der, subject: servicePoint,
           schema: DerList, list: derRecords, tier: large-secondary}
  dh-specific-der:
    title: Get DER For Specific Service Points
    method: POST
    path: /**/energy/electricity/servicepoints/der
    client: ADR
    server: DH
    tags: [api, dh, shared, paged, post]
    threshold_ms: threshold
    with: {suite: EAR, column: 7, assertion: A.EAR.008, resource: der, subject: servicePoint,
           schema: DerList, list: derRecords, tier: large-secondary}

  # Service points, from the DH to the SDH.
  sdh-list:
    title: Get Service Points (SDH)
    method: POST
    path: /**/secondary/energy/electricity/servicepoints
    client: DH
    server: SDH
    tags: [api, sdh, paged, post]
    threshold_ms: threshold
    with: {suite: EAS, column: 0, assertion: A.EAS.004, resource: points, subject: nmi,
           schema: ServicePointList, list: servicePoints, versions: points, tier: sdh-secondary, quick: true}
  sdh-detail:
    title: Get Service Point Detail (SDH)
    method: GET
    path: /**/secondary/energy/electricity/servicepoints/{id}
    client: DH
    server: SDH
    tags: [api, sdh]
    threshold_ms: threshold
    with: {suite: EAS, column: 1, assertion: A.EAS.001, resource: points, subject: nmi,
           schema: ServicePointDetail, versions: points, tier: sdh-secondary, quick: true}
  sdh-usage:
    title: Get Usage For Service Point (SDH)
    method: GET
    path: /**/secondary/energy/electricity/servicepoints/{id}/usage
    client: DH
    server: SDH
    tags: [api, sdh, paged, usage]
    threshold_ms: threshold
    with: {suite: EAS, column: 2, assertion: A.EAS.005, resource: usage, subject: nmi,
           schema: UsageList, list: reads, filters: [oldest-date, newest-date, interval-reads], tier: sdh-large-secondary}
  sdh-specific-usage:
    title: Get Usage For Specific Service Points (SDH)
    method: POST
    path: /**/secondary/energy/electricity/servicepoints/usage
    client: DH
    server: SDH
    tags: [api, sdh, paged, usage, post]
    threshold_ms: threshold
    with: {suite: EAS, column: 3, assertion: A.EAS.006, resource: usage, subject: nmi,
           schema: UsageList, list: reads, filters: [oldest-date, newest-date, interval-reads], tier: sdh-large-secondary}
  sdh-der:
    title: Get DER For Service Point (SDH)
    method: GET
    path: /**/secondary/energy/electricity/servicepoints/{id}/der
    client: DH
    server: SDH
    tags: [api, sdh]
    threshold_ms: threshold
    with: {suite: EAS, column: 4, assertion: A.EAS.007, resource: der, subject: nmi,
           schema: DerDetail, tier: sdh-secondary, quick: true}
  sdh-specific-der:
    title: Get DER For Specific Service Points (SDH)
    method: POST
    path: /**/secondary/energy/electricity/servicepoints/der
    client: DH
    server: SDH
    tags: [api, sdh, paged, post]
    threshold_ms: threshold
    with: {suite: EAS, column: 5, assertion: A.EAS.008, resource: der, subject: nmi,
           schema: DerList, list: derRecords, tier: sdh-large-secondary}

  # The same paths under any other method. HEAD and OPTIONS are outside the standard.
  dh-wrong-method:
    title: Wrong method
    path:
      - /**/energy/electricity/servicepoints
      - /**/energy/electricity/servicepoints/usage
      - /**/energy/electricity/servicepoints/der
      - /**/energy/electricity/servicepoints/{id}
      - /**/energy/electricity/servicepoints/{id}/usage
      - /**/energy/electricity/servicepoints/{id}/der
    given: request.method != 'HEAD' && request.method != 'OPTIONS'
    client: ADR
    server: DH
    tags: [wrong-method]
    with: {suite: EAR, subject: servicePoint, wrongMethod: true}
  sdh-wrong-method:
    title: Wrong method (SDH)
    path:
      - /**/secondary/energy/electricity/servicepoints
      - /**/secondary/energy/electricity/servicepoints/usage
      - /**/secondary/energy/electricity/servicepoints/der
      - /**/secondary/energy/electricity/servicepoints/{id}
      - /**/secondary/energy/electricity/servicepoints/{id}/usage
      - /**/secondary/energy/electricity/servicepoints/{id}/der
    given: request.method != 'HEAD' && request.method != 'OPTIONS'
    client: DH
    server: SDH
    tags: [wrong-method]
    with: {suite: EAS, subject: nmi, wrongMethod: true}
