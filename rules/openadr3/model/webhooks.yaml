# Subscriptions and their callbacks, in which the VTN is the client. The callbacks are seen only
# if the VTN's outbound traffic crosses gridtap too.
memory:
  # By callback address: the VTN, and each subscription that names it.
  callbacks:
    per: ["'everyone'"]
  # The addresses that were challenged, and the values that were used.
  challenges:
    per: ["'everyone'"]
  # Subscriptions that the VTN said it did not make.
  refusals:
    per: [vtn]
    limit: 1000

remember:
  - in: callbacks
    on: [subscriptions.list, subscriptions.create, subscriptions.read, subscriptions.update, subscriptions.delete]
    each:
      address: (subscriptionsAfter.flatMap(subscription, addressesOf(subscription)) + asList(stored.callbacks)).distinct()
    let:
      before: memory.callbacks[address].subscriptions
      live: before.filter(key, size(before[key].entries) > 0).map(key, [key, before[key]]).toMap()
      # A reply may hide the bearer token, so a read never replaces what a write showed.
      changed: subscriptionsAfter.filter(subscription, request.method != 'GET' || !(keyOf(subscription) in before))
    given: address != null && size(changed) > 0
    key: address
    value:
      vtn: vtn
      version: version
      subscriptions: live.merge(changed.map(subscription, [keyOf(subscription), recordOf(subscription, address)]).toMap())

  - in: challenges
    on: [webhook.echo]
    each: {key: "[['address', challengedAddress], ['value', request.query.echo]]"}
    given: key[0] == 'address' || status == 200
    key: key
    value: "true"

  - in: refusals
    on: [subscriptions.create]
    given: status != null && status != 409 && status <= 500
    key: [sent.clientName, addressesOf(sent)]
    value: "succeeded ? null : {'status': status, 'when': now}"

let:
  # The subscriptions as this exchange leaves them. A deleted one has no entries.
  subscriptionsAfter:
    first:
      - when: "!succeeded"
        then: "[]"
      - when: request.method == 'GET'
        then: served.filter(object, type(object.id) == 'string' && entryOf(kind, object.id).state != 'deleted')
      - when: type(objectId) != 'string'
        then: "[]"
      - when: request.method == 'DELETE'
        then: "[{'id': objectId}]"
      - else: "[sent.merge({'id': objectId, 'clientID': received.clientID})]"
  # The callback URLs in the request that are not https.
  plainCallbacks: plainCallbacksOf(sent)
  # The 3.0 prose is not among this pack's sources, so what only the prose demands is a warning there.
  webhookOutcome: "version == '3.0' ? 'warn' : 'fail'"

  # For a call from the VTN: what is known of the address that it calls.
  callback: memory.callbacks[addressOf(request.url)]
  # Some VTNs add /echo to the callback. That is still a challenge of it, at the wrong address.
  challengedAddress: withoutEcho(addressOf(request.url))
  subscriptions: callback.subscriptions.values()
  matchingSubscriptions: >-
    subscriptions.filter(subscription, coversProgram(subscription) && subscription.entries.exists(entry, coversOperation(entry)))
  subscribedTokens: >-
    matchingSubscriptions.flatMap(subscription, subscription.entries).filter(entry, coversOperation(entry)).map(entry, entry.bearerToken)

  # In the conversation `challenge`.
  echoSteps: steps.filter(step, step.name == 'echo')
  subscriptionSteps: steps.filter(step, step.name == 'subscription')

functions:
  # A URL without its query.
  addressOf(text):
    let:
      parts: url(text)
    result: "parts.origin + (parts.path == '' ? '/' : parts.path)"
  addressesOf(subscription): subscription.objectOperations.map(entry, addressOf(entry.callbackUrl)).distinct()
  withoutEcho(address): address.extract('^(.*?)/?(?:/echo)?$')[0]
  plainCallbacksOf(subscription): >-
    subscription.objectOperations.map(entry, entry.callbackUrl)
    .filter(text, type(text) == 'string' && !text.lowerAscii().startsWith('https://'))

  keyOf(subscription): vtn + ' ' + subscription.id
  # What memory.callbacks keeps of a subscription under one of its addresses.
  recordOf(subscription, address):
    id: subscription.id
    owner: subscription.clientID
    program: subscription.programID
    when: now
    isNew: endpoint.action == 'create'
    entries: subscription.objectOperations.filter(entry, addressOf(entry.callbackUrl) == address)
  # What such a record asks for, in words.
  describe(subscription):
    let:
      program: "subscription.program == null ? '' : ' in program ' + string(subscription.program)"
    result: subscription.entries.map(entry, entry.operations.join('/') + ' of ' + entry.objects.join('/') + program)

  # An operation in the words of 3.1.
  operationName(word): "{'GET': 'READ', 'POST': 'CREATE', 'PUT': 'UPDATE'}[word].orValue(word)"
  coversOperation(entry): >-
    sent.objectType in entry.objects && entry.operations.exists(word, operationName(word) == operationName(sent.operation))
  coversProgram(subscription):
    let:
      program: "kind == 'program' ? sent.object.id : sent.object.programID"
    result: subscription.program == null || program == null || program == subscription.program
  isDuring(echo, subscription): echo.time >= subscription.time && echo.time <= subscription.ended

conversations:
  challenge:
    title: Echo challenge of ${steps.first().address}
    steps:
      - name: subscription
        on: [subscriptions.create, subscriptions.update]
        each: {address: addressesOf(sent)}
        given: address != null && exchange.answered
        keys: [withoutEcho(address)]
        data: {address: address, status: status, accepted: succeeded, ended: now.ended, level: webhookOutcome}
        label: "subscription ${succeeded ? 'accepted' : 'refused'}"
      - name: echo
        on: [webhook.echo]
        keys: [challengedAddress]
        data:
          address: addressOf(request.url)
          value: request.query.echo
          isRepeat: memory.challenges[['value', request.query.echo]] != null
          status: status
          # Null where the answer was not recorded.
          returned: "exchange.answered && response.complete ? response.text.contains(request.query.echo) : null"
        label: echo challenge
    # Other traffic may have an `echo` in its query.
    needs: [subscription]
    done: >-
      size(echoSteps) > 0 && (steps.last().name == 'subscription' || subscriptionSteps.exists(step, isDuring(steps.last(), step)))
    idle_seconds: 60
    keep: 50
