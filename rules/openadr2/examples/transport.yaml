examples:
  - name: a good poll over TLS
    exchanges:
      - like: securePoll
        set: {request/headers/accept: application/xml, response/headers/content-type: "application/xml;charset=UTF-8"}
    expect: {http.method: pass, R511: pass, R53: pass, http.accept: pass, http.status: pass, http.refusal: none, tls.used: pass,
      R67: pass, R68: pass, R68.client: pass, R68.server: pass, R516: pass}
    cases: {R53: pass, R514: unseen}

  - name: a GET is refused with 501
    exchanges: [{like: poll, set: {request/method: GET, request/body: "", response/status: 501}}]
    expect: {http.method: fail, http.refusal: pass, payload.structure: none}

  - name: a poll at the event service
    exchanges: [{like: poll, replace: {/OadrPoll: /EiEvent}}]
    expect: {R511: fail}

  - name: a poll at a path of the VTN's own is known by its root element
    named: false
    exchanges: [{like: poll, replace: {/OpenADR2/Simple/2.0b/OadrPoll: /dr}}]
    expect: {R511: fail, message.pair: pass}

  - name: a document that only mentions the namespace is left alone
    named: false
    exchanges: [{document: '<feed xmlns:o="http://openadr.org/oadr-2.0b/2012/07"><!-- x --><o:oadrPoll xmlns:o="http://openadr.org/oadr-2.0b/2012/07"/></feed>'}]
    expect: {payload.structure: none}

  - name: ${change.keys().first()} is ${change.values().first()}
    each:
      change:
        - {request/headers/content-type: "'text/xml'"}
        - {response/headers/content-type: "'application/xml; charset=iso-8859-1'"}
        - {response/headers/transfer-encoding: "'chunked'"}
    exchanges: [{like: poll, set: "${change}"}]
    expect: {R53: fail, http.refusal: none}

  - name: anything is accepted, and the offer to take gzip is passed over
    exchanges: [{like: poll, set: {request/headers/accept: "*/*", request/headers/accept-encoding: "gzip, deflate"}}]
    expect: {http.accept: warn, http.compressed-answer: warn}

  - name: the answer names a coding
    exchanges: [{like: poll, set: {request/headers/accept-encoding: "gzip;q=0.5, identity", response/headers/content-encoding: identity}}]
    expect: {http.compressed-answer: pass}

  - name: a push with and without a coding
    exchanges:
      - {like: pushedEvent, expect: {http.uncompressed-push: pass}}
      - {like: pushedEvent, set: {request/headers/content-encoding: identity}, expect: {http.uncompressed-push: fail}}

  - name: a good poll gets ${row[0]}
    each: {row: "[[404, 'warn'], [500, 'warn'], [406, 'warn'], [503, 'none']]"}
    exchanges: [{like: poll, set: {response/status: "${row[0]}", response/body: sorry}}]
    expect: {http.status: "${row[1]}", payload.structure: pass}

  - name: a status that gridtap injected is not held against the VTN
    exchanges: [{like: poll, injected: 500, set: {response/status: 500, response/body: ""}}]
    expect: {http.status: none, payload.structure: pass}

  - name: an invalid poll gets ${row[0]} and the code ${row[1]}
    each: {row: "[[406, 200, 'pass'], [400, 200, 'warn'], [200, 459, 'pass'], [200, 200, 'fail']]"}
    exchanges:
      - like: poll
        set: {response/status: "${row[0]}"}
        replace: {"</oadrPoll>": "<colour/></oadrPoll>", ">200<": ">${row[1]}<"}
    expect: {payload.structure: fail, http.refusal: "${row[2]}"}

  - name: plain HTTP to ${row[0]}
    each: {row: "[['grid.example', 'warn'], ['127.0.0.1:8080', 'none']]"}
    exchanges: [{like: poll, replace: {"https://grid.example": "http://${row[0]}"}}]
    expect: {tls.used: "${row[1]}"}

  - name: a VEN offers only other cipher suites, and no certificate
    exchanges:
      - like: securePoll
        set: {request/tls/offered_ciphers: [TLS_AES_128_GCM_SHA256], request/tls/peer_certificates: [], response/tls/presented: null}
    expect: {R67: warn, R68.client: warn, R68.server: warn}

  - name: a short RSA key
    exchanges: ["${secured(polled(done(200)), {'key_bits': 1024}, {})}"]
    expect: {R68: fail}

  - name: a VEN with an expired certificate gets the code ${row[0]}
    each: {row: "[[200, 'fail'], [463, 'pass']]"}
    exchanges: ["${secured(polled(done(row[0])), {'not_after': 1700000000}, {})}"]
    expect: {R516: fail, R516.peer: "${row[1]}"}

  - name: a signature with ${row[0]} changed to ${row[1]}
    each: {row: "[['rsa-sha256', 'ecdsa-sha1', 'pass'], ['rsa-sha256', 'rsa-sha512', 'warn'], ['ReplayProtect', 'Note', 'fail']]"}
    exchanges: [{like: poll, replace: {"<oadrSignedObject>": "${tables.xml.signature.replace(row[0], row[1])}<oadrSignedObject>"}}]
    expect: {R514: "${row[2]}", payload.structure: pass}
