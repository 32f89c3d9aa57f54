examples:
  - name: a public call needs none of a customer's headers, and gets no interaction id
    exchanges: [{like: dh-plans}]
    expect: {public.open: pass, request.token: none, A.CFA.002: none, A.CFI.002: none, public.cors: none}

  - name: a public call gives a customer's address
    exchanges: [{like: dh-status, set: {request/headers/x-fapi-customer-ip-address: 192.0.2.7}}]
    expect: {public.no-customer: fail, A.CAA.0001: pass, status.times: pass}

  - name: a public endpoint wants a token
    exchanges: [{like: dh-outages, response: "${refusing('401')}"}]
    expect: {public.open: fail}

  - name: a public endpoint wants a certificate
    facts: {transport: strict}
    exchanges: [{like: dh-plans, set: {response/tls: {version: "1.3", certificate_requested: true, presented: "${tables.certificate}"}}}]
    expect: {public.open: fail}

  - name: a page from another origin is allowed by ${toJson(row[0])}
    each: {row: "[['*', 'pass'], ['https://app.example', 'fail'], [null, 'fail']]"}
    exchanges:
      - like: dh-plans
        set: {request/headers/origin: "https://app.example", response/headers/access-control-allow-origin: "${row[0]}"}
    expect: {public.cors: "${row[1]}"}

  - name: a status of OK has ${name}
    each: {name: "['detectionTime', 'expectedResolutionTime']"}
    exchanges: ["${withData('dh-status', name, '2026-05-20T08:00:00Z')}"]
    expect: {status.times: warn}
