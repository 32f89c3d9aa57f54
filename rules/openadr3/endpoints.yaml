# Every operation of both versions. `kind` is the object that it carries, and `only` the one
# version that has it.
endpoints:
  programs.list:
    title: List programs
    method: GET
    path: /**/programs
    given: isOpenAdr
    client: VEN
    server: VTN
    tags: [vtn, objects, list]
    with: {kind: program, action: list}
  programs.create:
    title: Create a program
    method: POST
    path: /**/programs
    given: isOpenAdr
    client: BL
    server: VTN
    tags: [vtn, objects, write]
    with: {kind: program, action: create}
  programs.read:
    title: Read a program
    method: GET
    path: /**/programs/{id}
    given: isOpenAdr
    client: VEN
    server: VTN
    tags: [vtn, objects, item]
    with: {kind: program, action: read}
  programs.update:
    title: Update a program
    method: PUT
    path: /**/programs/{id}
    given: isOpenAdr
    client: BL
    server: VTN
    tags: [vtn, objects, write, item]
    with: {kind: program, action: update}
  programs.delete:
    title: Delete a program
    method: DELETE
    path: /**/programs/{id}
    given: isOpenAdr
    client: BL
    server: VTN
    tags: [vtn, objects, item]
    with: {kind: program, action: delete}

  events.list:
    title: List events
    method: GET
    path: /**/events
    given: isOpenAdr
    client: VEN
    server: VTN
    tags: [vtn, objects, list]
    with: {kind: event, action: list}
  events.create:
    title: Create an event
    method: POST
    path: /**/events
    given: isOpenAdr
    client: BL
    server: VTN
    tags: [vtn, objects, write]
    with: {kind: event, action: create}
  events.read:
    title: Read an event
    method: GET
    path: /**/events/{id}
    given: isOpenAdr
    client: VEN
    server: VTN
    tags: [vtn, objects, item]
    with: {kind: event, action: read}
  events.update:
    title: Update an event
    method: PUT
    path: /**/events/{id}
    given: isOpenAdr
    client: BL
    server: VTN
    tags: [vtn, objects, write, item]
    with: {kind: event, action: update}
  events.delete:
    title: Delete an event
    method: DELETE
    path: /**/events/{id}
    given: isOpenAdr
    client: BL
    server: VTN
    tags: [vtn, objects, item]
    with: {kind: event, action: delete}

  reports.list:
    title: List reports
    method: GET
    path: /**/reports
    given: isOpenAdr
    client: VEN
    server: VTN
    tags: [vtn, objects, list]
    with: {kind: report, action: list}
  reports.create:
    title: Create a report
    method: POST
    path: /**/reports
    given: isOpenAdr
    client: VEN
    server: VTN
    tags: [vtn, objects, write]
    with: {kind: report, action: create}
  reports.read:
    title: Read a report
    method: GET
    path: /**/reports/{id}
    given: isOpenAdr
    client: VEN
    server: VTN
    tags: [vtn, objects, item]
    with: {kind: report, action: read}
  reports.update:
    title: Update a report
    method: PUT
    path: /**/reports/{id}
    given: isOpenAdr
    client: VEN
    server: VTN
    tags: [vtn, objects, write, item]
    with: {kind: report, action: update}
  reports.delete:
    title: Delete a report
    method: DELETE
    path: /**/reports/{id}
    given: isOpenAdr
    client: VEN
    server: VTN
    tags: [vtn, objects, item]
    with: {kind: report, action: delete}

  subscriptions.list:
    title: List subscriptions
    method: GET
    path: /**/subscriptions
    given: isOpenAdr
    client: VEN
    server: VTN
    tags: [vtn, objects, list]
    with: {kind: subscription, action: list}
  subscriptions.create:
    title: Create a subscription
    method: POST
    path: /**/subscriptions
    given: isOpenAdr
    client: VEN
    server: VTN
    tags: [vtn, objects, write]
    with: {kind: subscription, action: create}
  subscriptions.read:
    title: Read a subscription
    method: GET
    path: /**/subscriptions/{id}
    given: isOpenAdr
    client: VEN
    server: VTN
    tags: [vtn, objects, item]
    with: {kind: subscription, action: read}
  subscriptions.update:
    title: Update a subscription
    method: PUT
    path: /**/subscriptions/{id}
    given: isOpenAdr
    client: VEN
    server: VTN
    tags: [vtn, objects, write, item]
    with: {kind: subscription, action: update}
  subscriptions.delete:
    title: Delete a subscription
    method: DELETE
    path: /**/subscriptions/{id}
    given: isOpenAdr
    client: VEN
    server: VTN
    tags: [vtn, objects, item]
    with: {kind: subscription, action: delete}

  vens.list:
    title: List vens
    method: GET
    path: /**/vens
    given: isOpenAdr
    client: VEN
    server: VTN
    tags: [vtn, objects, list]
    with: {kind: ven, action: list}
  vens.create:
    title: Create a ven
    method: POST
    path: /**/vens
    given: isOpenAdr
    client: VEN
    server: VTN
    tags: [vtn, objects, write]
    with: {kind: ven, action: create}
  vens.read:
    title: Read a ven
    method: GET
    path: /**/vens/{id}
    given: isOpenAdr
    client: VEN
    server: VTN
    tags: [vtn, objects, item]
    with: {kind: ven, action: read}
  vens.update:
    title: Update a ven
    method: PUT
    path: /**/vens/{id}
    given: isOpenAdr
    client: VEN
    server: VTN
    tags: [vtn, objects, write, item]
    with: {kind: ven, action: update}
  vens.delete:
    title: Delete a ven
    method: DELETE
    path: /**/vens/{id}
    given: isOpenAdr
    client: VEN
    server: VTN
    tags: [vtn, objects, item]
    with: {kind: ven, action: delete}

  resources.list:
    title: List resources
    method: GET
    path: ["/**/resources", "/**/vens/{ven}/resources"]
    given: isOpenAdr
    client: VEN
    server: VTN
    tags: [vtn, objects, list]
    with: {kind: resource, action: list}
  resources.create:
    title: Create a resource
    method: POST
    path: ["/**/resources", "/**/vens/{ven}/resources"]
    given: isOpenAdr
    client: VEN
    server: VTN
    tags: [vtn, objects, write]
    with: {kind: resource, action: create}
  resources.read:
    title: Read a resource
    method: GET
    path: ["/**/resources/{id}", "/**/vens/{ven}/resources/{id}"]
    given: isOpenAdr
    client: VEN
    server: VTN
    tags: [vtn, objects, item]
    with: {kind: resource, action: read}
  resources.update:
    title: Update a resource
    method: PUT
    path: ["/**/resources/{id}", "/**/vens/{ven}/resources/{id}"]
    given: isOpenAdr
    client: VEN
    server: VTN
    tags: [vtn, objects, write, item]
    with: {kind: resource, action: update}
  resources.delete:
    title: Delete a resource
    method: DELETE
    path: ["/**/resources/{id}", "/**/vens/{ven}/resources/{id}"]
    given: isOpenAdr
    client: VEN
    server: VTN
    tags: [vtn, objects, item]
    with: {kind: resource, action: delete}

  auth.token:
    title: Get a token
    method: POST
    path: /**/auth/token
    given: isOpenAdr
    client: VEN
    server: VTN
    tags: [vtn]
  auth.server:
    title: Find the token endpoint
    method: GET
    path: /**/auth/server
    given: isOpenAdr
    client: VEN
    server: VTN
    tags: [vtn, discovery]
    with: {schema: AuthServer, only: "3.1"}
  notifiers:
    title: List notifiers
    method: GET
    path: /**/notifiers
    given: isOpenAdr
    client: VEN
    server: VTN
    tags: [vtn, discovery]
    with: {schema: Notifiers, only: "3.1"}
  notifiers.topics:
    title: List MQTT topics
    method: GET
    path:
      - /**/notifiers/mqtt/topics/programs
      - /**/notifiers/mqtt/topics/programs/{id}
      - /**/notifiers/mqtt/topics/programs/{id}/events
      - /**/notifiers/mqtt/topics/events
      - /**/notifiers/mqtt/topics/reports
      - /**/notifiers/mqtt/topics/subscriptions
      - /**/notifiers/mqtt/topics/vens
      - /**/notifiers/mqtt/topics/vens/{id}
      - /**/notifiers/mqtt/topics/vens/{id}/events
      - /**/notifiers/mqtt/topics/vens/{id}/programs
      - /**/notifiers/mqtt/topics/vens/{id}/resources
      - /**/notifiers/mqtt/topics/resources
    given: isOpenAdr
    client: VEN
    server: VTN
    tags: [vtn, discovery]
    with: {schema: Topics, only: "3.1"}
  undefined:
    title: A request that OpenADR does not define
    method: [GET, POST, PUT, PATCH, DELETE]
    given: isUndefinedOperation
    client: VEN
    server: VTN
    tags: [vtn]

  # A callback may have any host and path.
  webhook.echo:
    title: Echo challenge
    method: GET
    given: isEcho
    client: VTN
    server: VEN
  webhook.notification:
    title: Notification
    method: POST
    given: isNotification
    client: VTN
    server: VEN

  # Never judged, since it need not be OpenADR's. It only tells whose token is whose.
  oauth.token:
    title: Get a token elsewhere
    method: POST
    path: /**/token
    given: succeeded && sent.grant_type == 'client_credentials'
    client: VEN
    server: VTN
