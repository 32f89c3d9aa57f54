# A good exchange on each endpoint, named after it. The other files change these.

tables:
  dh: https://dh.example/retail/cds-au/v1/energy/electricity/servicepoints
  sdh: https://sdh.example/cds-au/v1/secondary/energy/electricity/servicepoints
  trace: 3f2b8c1e-5a47-4d09-9c63-7e1f0a2b4d68
  other_trace: 9d0c6a52-1b7e-4f38-8a24-c5e3f7b1906d
  nmi: "4999000011"
  site:
    distributionLossFactor: {code: X1, description: Low voltage, lossValue: "1.05"}
    relatedParticipants: [{party: Example Retail, role: FRMP}]
    location:
      addressUType: simple
      simple: {addressLine1: 1 Example Street, city: Example, state: VIC, postcode: "3999"}
  der:
    approvedCapacity: 5
    availablePhasesCount: 1
    installedPhasesCount: 1
    islandableInstallation: false
    acConnections:
      - connectionIdentifier: 1
        count: 1
        commissioningDate: "2022-09-12"
        status: ACTIVE
        derDevices: [{deviceIdentifier: 1, count: 10, type: SOLAR_PV, nominalRatedCapacity: 0.5}]

functions:
  point(id): >-
    {'servicePointId': id, 'nationalMeteringId': tables.nmi, 'servicePointClassification': 'SMALL',
     'servicePointStatus': 'ACTIVE', 'jurisdictionCode': 'VIC', 'isGenerator': null,
     'validFromDate': '2021-03-01', 'lastUpdateDateTime': '2026-01-05T10:00:00+10:00'}
  site(id): "point(id).merge(tables.site)"
  readOn(id, day): >-
    {'servicePointId': id, 'registerSuffix': 'E1', 'readStartDate': day, 'readEndDate': null,
     'readUType': 'intervalRead', 'intervalRead': {'aggregateValue': 9.5}}
  derOf(id): "tables.der.merge({'servicePointId': id})"

  single(url, data): "{'data': data, 'links': {'self': url}}"
  listed(url, name, items): >-
    single(url, {name: items}).merge({'meta': {'totalRecords': items.size(), 'totalPages': min([items.size(), 1])}})
  usageOf(url, id): listed(url, 'reads', [readOn(id, '2026-05-19'), readOn(id, '2026-05-18')])
  idList(ids): "{'data': {'servicePointIds': ids}}"
  # The response for an answer such as `400 Field/Invalid`, or `405` alone.
  refusing(text):
    let:
      parts: text.split(' ')
      listedErrors: "parts.slice(1, 9).map(code, {'code': urnOf(code), 'title': 'Refused', 'detail': 'sp-1'})"
    result: {status: "int(parts[0])", body: "parts.size() == 1 ? null : {'errors': listedErrors}"}

samples:
  dh-list:
    request:
      url: ${tables.dh}
      headers:
        authorization: Bearer customer-1
        accept: application/json
        x-v: "1"
        x-fapi-interaction-id: ${tables.trace}
        x-fapi-auth-date: Wed, 20 May 2026 08:55:00 GMT
        x-fapi-customer-ip-address: 192.0.2.7
        x-cds-client-headers: VXNlci1BZ2VudDogZXhhbXBsZQ==
    response:
      headers:
        content-type: application/json; charset=utf-8
        x-v: "1"
        x-fapi-interaction-id: ${tables.trace}
      body: ${listed(tables.dh, 'servicePoints', [point('sp-1')])}
  dh-detail:
    like: dh-list
    request: {url: "${tables.dh}/sp-1"}
    response: {body: "${single(tables.dh + '/sp-1', site('sp-1'))}"}
  dh-usage:
    like: dh-list
    request: {url: "${tables.dh}/sp-1/usage"}
    response: {body: "${usageOf(tables.dh + '/sp-1/usage', 'sp-1')}"}
  dh-bulk-usage:
    like: dh-list
    request: {url: "${tables.dh}/usage"}
    response: {body: "${usageOf(tables.dh + '/usage', 'sp-1')}"}
  dh-specific-usage:
    like: dh-bulk-usage
    request: {method: POST, body: "${idList(['sp-1'])}"}
    set: {request/headers/content-type: application/json}
  dh-der:
    like: dh-list
    request: {url: "${tables.dh}/sp-1/der"}
    response: {body: "${single(tables.dh + '/sp-1/der', derOf('sp-1'))}"}
  dh-bulk-der:
    like: dh-list
    request: {url: "${tables.dh}/der"}
    response: {body: "${listed(tables.dh + '/der', 'derRecords', [derOf('sp-1')])}"}
  dh-specific-der:
    like: dh-specific-usage
    request: {url: "${tables.dh}/der"}
    response: {body: "${listed(tables.dh + '/der', 'derRecords', [derOf('sp-1')])}"}

  sdh-detail:
    request:
      url: ${tables.sdh}/${tables.nmi}
      headers:
        x-v: "1"
        x-fapi-interaction-id: ${tables.trace}
        x-cds-arrangement: arrangement-1
    response:
      headers: {content-type: application/json, x-v: "1", x-fapi-interaction-id: "${tables.trace}"}
      body: ${single(tables.sdh + '/' + tables.nmi, site(tables.nmi))}
  sdh-usage:
    like: sdh-detail
    request: {url: "${tables.sdh}/${tables.nmi}/usage"}
    response: {body: "${usageOf(tables.sdh + '/' + tables.nmi + '/usage', tables.nmi)}"}
  sdh-der:
    like: sdh-detail
    request: {url: "${tables.sdh}/${tables.nmi}/der"}
    response: {body: "${single(tables.sdh + '/' + tables.nmi + '/der', derOf(tables.nmi))}"}
  sdh-list:
    like: sdh-detail
    request: {method: POST, url: "${tables.sdh}", body: "${idList([tables.nmi])}"}
    response: {body: "${listed(tables.sdh, 'servicePoints', [point(tables.nmi)])}"}
    set: {request/headers/content-type: application/json}
  sdh-specific-usage:
    like: sdh-list
    request: {url: "${tables.sdh}/usage"}
    response: {body: "${usageOf(tables.sdh + '/usage', tables.nmi)}"}
  sdh-specific-der:
    like: sdh-list
    request: {url: "${tables.sdh}/der"}
    response: {body: "${listed(tables.sdh + '/der', 'derRecords', [derOf(tables.nmi)])}"}
