# Any holder path may come first. Beside its tags, an endpoint carries:
#   suite, column  its place in the test plan (plan.yaml)
#   resource       what it serves; both legs of one call share it
#   schema, list   its 200 payload, and the member of `data` that holds a page
#   quick          an attended call to it is in the faster response-time tier
endpoints:
  dh-list:
    title: Get Service Points
    method: GET
    path: /**/energy/electricity/servicepoints
    client: ADR
    server: DH
    tags: [api, dh, paged]
    with: {suite: EAR, column: 0, resource: points, schema: ServicePointList, list: servicePoints, quick: true}
    threshold_ms: threshold
  dh-detail:
    title: Get Service Point Detail
    method: GET
    path: /**/energy/electricity/servicepoints/{id}
    client: ADR
    server: DH
    tags: [api, dh]
    with: {suite: EAR, column: 1, resource: points, schema: ServicePointDetail, quick: true}
    threshold_ms: threshold
  dh-usage:
    title: Get Usage For Service Point
    method: GET
    path: /**/energy/electricity/servicepoints/{id}/usage
    client: ADR
    server: DH
    tags: [api, dh, paged, usage]
    with: {suite: EAR, column: 2, resource: usage, schema: UsageList, list: reads}
    threshold_ms: threshold
  dh-bulk-usage:
    title: Get Bulk Usage
    method: GET
    path: /**/energy/electricity/servicepoints/usage
    client: ADR
    server: DH
    tags: [api, dh, paged, usage]
    with: {suite: EAR, column: 3, resource: usage, schema: UsageList, list: reads}
    threshold_ms: threshold
  dh-specific-usage:
    title: Get Usage For Specific Service Points
    method: POST
    path: /**/energy/electricity/servicepoints/usage
    client: ADR
    server: DH
    tags: [api, dh, paged, usage, post]
    with: {suite: EAR, column: 4, resource: usage, schema: UsageList, list: reads}
    threshold_ms: threshold
  dh-der:
    title: Get DER For Service Point
    method: GET
    path: /**/energy/electricity/servicepoints/{id}/der
    client: ADR
    server: DH
    tags: [api, dh]
    with: {suite: EAR, column: 5, resource: der, schema: DerDetail, quick: true}
    threshold_ms: threshold
  dh-bulk-der:
    title: Get Bulk DER
    method: GET
    path: /**/energy/electricity/servicepoints/der
    client: ADR
    server: DH
    tags: [api, dh, paged]
    with: {suite: EAR, column: 6, resource: der, schema: DerList, list: derRecords}
    threshold_ms: threshold
  dh-specific-der:
    title: Get DER For Specific Service Points
    method: POST
    path: /**/energy/electricity/servicepoints/der
    client: ADR
    server: DH
    tags: [api, dh, paged, post]
    with: {suite: EAR, column: 7, resource: der, schema: DerList, list: derRecords}
    threshold_ms: threshold

  sdh-list:
    title: Get Service Points (SDH)
    method: POST
    path: /**/secondary/energy/electricity/servicepoints
    client: DH
    server: SDH
    tags: [api, sdh, paged, post]
    with: {suite: EAS, column: 0, resource: points, schema: ServicePointList, list: servicePoints, quick: true}
    threshold_ms: threshold
  sdh-detail:
    title: Get Service Point Detail (SDH)
    method: GET
    path: /**/secondary/energy/electricity/servicepoints/{id}
    client: DH
    server: SDH
    tags: [api, sdh]
    with: {suite: EAS, column: 1, resource: points, schema: ServicePointDetail, quick: true}
    threshold_ms: threshold
  sdh-usage:
    title: Get Usage For Service Point (SDH)
    method: GET
    path: /**/secondary/energy/electricity/servicepoints/{id}/usage
    client: DH
    server: SDH
    tags: [api, sdh, paged, usage]
    with: {suite: EAS, column: 2, resource: usage, schema: UsageList, list: reads}
    threshold_ms: threshold
  sdh-specific-usage:
    title: Get Usage For Specific Service Points (SDH)
    method: POST
    path: /**/secondary/energy/electricity/servicepoints/usage
    client: DH
    server: SDH
    tags: [api, sdh, paged, usage, post]
    with: {suite: EAS, column: 3, resource: usage, schema: UsageList, list: reads}
    threshold_ms: threshold
  sdh-der:
    title: Get DER For Service Point (SDH)
    method: GET
    path: /**/secondary/energy/electricity/servicepoints/{id}/der
    client: DH
    server: SDH
    tags: [api, sdh]
    with: {suite: EAS, column: 4, resource: der, schema: DerDetail, quick: true}
    threshold_ms: threshold
  sdh-specific-der:
    title: Get DER For Specific Service Points (SDH)
    method: POST
    path: /**/secondary/energy/electricity/servicepoints/der
    client: DH
    server: SDH
    tags: [api, sdh, paged, post]
    with: {suite: EAS, column: 5, resource: der, schema: DerList, list: derRecords}
    threshold_ms: threshold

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
    with: {suite: EAR, wrongMethod: true}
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
    with: {suite: EAS, wrongMethod: true}
