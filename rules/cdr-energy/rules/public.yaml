# The endpoints that anyone may call: plans, status and outages.

rules:
  - id: public.no-customer
    title: A public call does not give a customer's address
    source: Standards, HTTP Headers, x-fapi-customer-ip-address
    party: client
    on: [public]
    then:
      - check: customerIp == null
        message: x-fapi-customer-ip-address was sent to a public endpoint
        at: request.headers['x-fapi-customer-ip-address']
        expected: no such header
        actual: ${customerIp}

  - id: public.open
    title: A public endpoint asks for no token and no certificate
    source: Standards, Security Profile, Use of MTLS; Energy APIs and Common APIs
    party: server
    on: [public]
    given: served || response.status in [401, 403] || refusedAtTls
    then:
      - forbid: response.status in [401, 403] && token == null
        # A 403 may be a firewall's.
        else: "${response.status == 401 ? 'fail' : 'warn'}"
        message: a caller with no token was refused a public endpoint
        at: response.status
        expected: "200"
        actual: ${answerText}
      - if: deployed
        forbid: response.tls.certificate_requested == true
        else: "${served && relayedCertificate == null ? 'warn' : 'fail'}"
        message: a public endpoint asks for a client certificate
        at: response.tls.certificate_requested
        expected: TLS with no client certificate
        actual: mutual TLS

  - id: public.cors
    title: A page from any origin may read a public answer
    source: Standards, Security Profile, CORS
    party: server
    on: [public]
    given: served && request.headers['origin'] != null
    then:
      - check: response.headers['access-control-allow-origin'] == '*'
        message: a public answer is not open to every origin
        at: response.headers['access-control-allow-origin']
        expected: "*"
        actual: ${response.headers['access-control-allow-origin']}

  - id: status.times
    title: A status gives only the times that fit it
    source: Standards, Common APIs, ResponseCommonDiscoveryStatus
    party: server
    on: [dh-status]
    given: served
    let: {data: response.body.data}
    then:
      - forbid: has(data.detectionTime) && data.status in ['OK', 'SCHEDULED_OUTAGE']
        else: warn
        message: detectionTime is given though nothing has failed
        at: data.detectionTime
        expected: absent
        actual: ${data.detectionTime}
      - forbid: has(data.expectedResolutionTime) && data.status == 'OK'
        else: warn
        message: expectedResolutionTime is given though the status is OK
        at: data.expectedResolutionTime
        expected: absent
        actual: ${data.expectedResolutionTime}
