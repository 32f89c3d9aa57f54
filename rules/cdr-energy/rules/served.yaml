# A good request is served, and whatever is served fits its schema.

rules:
  - id: A.EAR.001
    title: The DH serves a service point's detail
    source: Test documentation, A.EAR.001
    erratum: The document allows only 200. The standard also has 304, 401, 403, 429 and 503.
    party: server
    on: [dh-detail]
    given: served || deservesData
    then: [{use: servesData}]

  - id: A.EAR.004
    title: The DH serves the list of service points
    source: Test documentation, A.EAR.004
    erratum: The document allows only 200. The standard also has 304, 401, 403, 429 and 503.
    party: server
    on: [dh-list]
    given: served || deservesData
    then: [{use: servesData}]

  - id: A.EAR.005
    title: The DH serves a service point's usage
    source: Test documentation, A.EAR.005
    erratum: The document allows only 200. The standard also has 304, 401, 403, 429 and 503.
    party: server
    on: [dh-usage]
    given: served || deservesData
    then: [{use: servesData}]

  - id: A.EAR.006
    title: The DH serves the usage of chosen service points
    source: Test documentation, A.EAR.006
    erratum: The document allows only 200. The standard also has 304, 401, 403, 429 and 503.
    party: server
    on: [dh-specific-usage]
    given: served || deservesData
    then: [{use: servesData}]

  - id: A.EAR.007
    title: The DH serves a service point's DER record
    source: Test documentation, A.EAR.007
    erratum: The document allows only 200. The standard also has 304, 401, 403, 429 and 503.
    party: server
    on: [dh-der]
    given: served || deservesData
    then: [{use: servesData}]

  - id: A.EAR.008
    title: The DH serves the DER records of chosen service points
    source: Test documentation, A.EAR.008
    erratum: The document allows only 200. The standard also has 304, 401, 403, 429 and 503.
    party: server
    on: [dh-specific-der]
    given: served || deservesData
    then: [{use: servesData}]

  - id: A.EAR.010
    title: The DH serves the usage of all service points
    source: Test documentation, A.EAR.010
    erratum: The document allows only 200. The standard also has 304, 401, 403, 429 and 503.
    party: server
    on: [dh-bulk-usage]
    given: served || deservesData
    then: [{use: servesData}]

  - id: A.EAR.011
    title: The DH serves the DER records of all service points
    source: Test documentation, A.EAR.011
    erratum: The document allows only 200. The standard also has 304, 401, 403, 429 and 503.
    party: server
    on: [dh-bulk-der]
    given: served || deservesData
    then: [{use: servesData}]

  - id: A.EAS.001
    title: The SDH serves a service point's detail
    source: Test documentation, A.EAS.001
    erratum: The document allows only 200. The standard also has 304, 401, 403, 429 and 503.
    party: server
    on: [sdh-detail]
    given: served || deservesData
    then: [{use: servesData}]

  - id: A.EAS.004
    title: The SDH serves a list of service points
    source: Test documentation, A.EAS.004
    erratum: The document allows only 200. The standard also has 304, 401, 403, 429 and 503.
    party: server
    on: [sdh-list]
    given: served || deservesData
    then: [{use: servesData}]

  - id: A.EAS.005
    title: The SDH serves a service point's usage
    source: Test documentation, A.EAS.005
    erratum: The document allows only 200. The standard also has 304, 401, 403, 429 and 503.
    party: server
    on: [sdh-usage]
    given: served || deservesData
    then: [{use: servesData}]

  - id: A.EAS.006
    title: The SDH serves the usage of chosen service points
    source: Test documentation, A.EAS.006
    erratum: The document allows only 200. The standard also has 304, 401, 403, 429 and 503.
    party: server
    on: [sdh-specific-usage]
    given: served || deservesData
    then: [{use: servesData}]

  - id: A.EAS.007
    title: The SDH serves a service point's DER record
    source: Test documentation, A.EAS.007
    erratum: The document allows only 200. The standard also has 304, 401, 403, 429 and 503.
    party: server
    on: [sdh-der]
    given: served || deservesData
    then: [{use: servesData}]

  - id: A.EAS.008
    title: The SDH serves the DER records of chosen service points
    source: Test documentation, A.EAS.008
    erratum: The document allows only 200. The standard also has 304, 401, 403, 429 and 503.
    party: server
    on: [sdh-specific-der]
    given: served || deservesData
    then: [{use: servesData}]

  - id: A.EAA.0001
    title: The DH serves the list of accounts
    source: Test documentation 2.4.0, A.EAA.0001
    erratum: >-
      The document allows only 200. The standard also has 304, 401, 403, 429 and 503.
      It names the schema of version 1, which is retired.
    party: server
    on: [dh-accounts]
    given: served || deservesData
    then: [{use: servesData}]

  - id: A.EAA.0002
    title: The DH serves an account's detail
    source: Test documentation 2.4.0, A.EAA.0002
    erratum: >-
      The document allows only 200. The standard also has 304, 401, 403, 429 and 503.
      It names the schema of version 1, which is retired.
    party: server
    on: [dh-account-detail]
    given: served || deservesData
    then: [{use: servesData}]

  - id: A.EAA.0005
    title: The DH serves an account's payment schedules
    source: Test documentation 2.4.0, A.EAA.0005
    erratum: The document allows only 200. The standard also has 304, 401, 403, 429 and 503.
    party: server
    on: [dh-payment-schedule]
    given: served || deservesData
    then: [{use: servesData}]

  - id: A.EAA.0006
    title: The DH serves an account's concessions
    source: Test documentation 2.4.0, A.EAA.0006
    erratum: The document allows only 200. The standard also has 304, 401, 403, 429 and 503.
    party: server
    on: [dh-concessions]
    given: served || deservesData
    then: [{use: servesData}]

  - id: A.CAC.0001
    title: The DH serves the customer
    source: Test documentation 2.4.0, A.CAC.0001
    erratum: The document allows only 200. The standard also has 304, 401, 403, 429 and 503.
    party: server
    on: [dh-customer]
    given: served || deservesData
    then: [{use: servesData}]

  - id: A.CAC.0002
    title: The DH serves the customer's detail
    source: Test documentation 2.4.0, A.CAC.0002
    erratum: The document allows only 200. The standard also has 304, 401, 403, 429 and 503.
    party: server
    on: [dh-customer-detail]
    given: served || deservesData
    then: [{use: servesData}]

  - id: A.CAA.0001
    title: The DH serves its status
    source: Test documentation 2.4.0, A.CAA.0001
    erratum: The document allows only 200. The standard also has 304, 401, 403, 429 and 503.
    party: server
    on: [dh-status]
    given: served || deservesData
    then: [{use: servesData}]

  - id: A.CAA.0002
    title: The DH serves its planned outages
    source: Test documentation 2.4.0, A.CAA.0002
    erratum: The document allows only 200. The standard also has 304, 401, 403, 429 and 503.
    party: server
    on: [dh-outages]
    given: served || deservesData
    then: [{use: servesData}]

  - id: payload.served
    title: The DH serves an endpoint for which the test documentation has no assertion
    source: Standards, Energy APIs
    party: server
    on: [api]
    given: endpoint.assertion == null && (served || deservesData)
    then: [{use: servesData}]
