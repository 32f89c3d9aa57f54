name: meters
title: Meter hub
version: "1"
roles: [App, Hub]

endpoints:
  readings:
    title: List readings
    method: GET
    path: /**/meters/{meter}/readings
    client: App
    server: Hub
    threshold_ms: 1000
  submit: {title: Submit order, method: POST, path: /**/orders, client: App, server: Hub}
  poll: {title: Get order, method: GET, path: "/**/orders/{id}", client: App, server: Hub}

conversations:
  order:
    title: Order ${steps.first().id}
    steps:
      - name: submitted
        on: [submit]
        keys: [response.body.id]
        data: {id: response.body.id}
      - name: polled
        on: [poll]
        keys: [params.id]
        data: {state: response.body.state, at: place(response.body.state)}
    needs: [submitted]
    done: steps.exists(s, s.name == 'polled')
    waiting: "steps.exists(s, s.name == 'polled') ? null : 'the result'"

rules:
  - id: limit.number
    title: The limit is a number
    source: Agreement, clause 2.1
    party: client
    on: [readings]
    given: request.query.limit != null
    then:
      - check: request.query.limit.matches('^[0-9]+$')
        message: the limit is not a number
  - id: readings.dated
    title: Every reading has a date
    source: Agreement, clause 4.2
    party: server
    on: [readings]
    given: response.status == 200
    then:
      - each: {reading: response.body.readings}
        check: isDate(reading.day)
        message: a reading has no proper date
  - id: order.accepted
    title: An order is accepted
    source: Agreement, clause 5.1
    party: server
    on: [submit]
    then:
      - check: response.status == 202
  - id: order.known
    title: A submitted order is known
    source: Agreement, clause 5.2
    party: server
    on: [poll]
    then:
      - check: response.status == 200
  - id: order.done
    title: An order is carried out
    source: Agreement, clause 5.3
    party: server
    role: Hub
    conversation: order
    given: steps.last().name == 'polled'
    then:
      - check: steps.last().state == 'done'
        else: warn
        at: steps.last().at
        message: the order was not carried out

groups: {reads: Reading meters, orders: Orders}
cases:
  - {id: R.1, title: Readings are listed, groups: [reads], rules: [readings.dated]}
  - id: R.2
    title: An unknown meter is refused
    groups: [reads]
    rules: [readings.dated]
    hint: GET /meters/0/readings
  - each: {action: "['connect', 'disconnect', 'swap']", class: "['valid', 'twice']"}
    id: ${action}.${class}
    title: An order to ${action}, ${class}
    groups: [orders]
    cell: ["${action}", "${class}"]
    rules: [order.accepted]
    hint: POST /orders with ${action}, ${class}

credits:
  - {on: [readings], case: "'R.1'"}
  - {on: [submit], case: "request.body.action + '.valid'"}
