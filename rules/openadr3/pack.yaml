name: openadr3
title: OpenADR 3 between a VTN and its clients
version: 3.0.1 and 3.1.0
roles: [VTN, VEN, BL]

# A first, rough choice. model/recognition.yaml tells OpenADR from other traffic with such paths.
recognise:
  first:
    - when: named
      then: "true"
    - when: request.path.matches('/(programs|events|reports|subscriptions|vens|resources)(/[^/]*)?/?$|/(token|auth/server|notifiers)/?$|(?i-u:/o(pen)?adr)')
      then: "true"
    # An echo challenge or a notification, which may have any path.
    - when: request.method == 'GET'
      then: request.url.contains('echo=')
    - else: >-
        request.method == 'POST' && request.start.matches('"(objectType|object_type|operation)\\\\?"|^\\s*\\{\\s*"object"')

facts:
  openadr_version:
    about: The version that the VTN speaks. Without it, the path or the bodies tell
    one_of: ["3.0", "3.0.1", "3.1", "3.1.0"]
  ven_clients:
    about: The client ids of VENs, where their tokens' scopes do not show it
    type: list
    default: []
  ven_client_id:
    about: For `drive`, the client that writes reports, if the main one may not
  ven_client_secret:
    about: For `drive`, that client's secret

traits:
  volatile: [createdDateTime, modificationDateTime, access_token, refresh_token, expires_in]
  assigned_ids: [id]
  secrets: [client_secret, access_token, refresh_token, bearerToken, clientKey]
  personal: [venName, clientName, resourceName, clientID]
