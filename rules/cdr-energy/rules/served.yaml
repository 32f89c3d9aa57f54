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
