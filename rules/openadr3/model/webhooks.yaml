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
    subscriptions.filter(subscription, coversProgram(subscription) && coversTargets(subscription)
      && subscription.entries.exists(entry, coversOperation(entry)))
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
    targets: subscription.targets
    when: now
    isNew: endpoint.action == 'create'
    entries: subscription.objectOperations.filter(entry, addressOf(entry.callbackUrl) == address)
  # What such a record asks for, in words.
  describe(subscription):
    let:
      program: "subscription.program == null ? '' : ' in program ' + string(subscription.program)"
      targets: "type(subscription.targets[0]) == 'string' ? ' for ' + subscription.targets.join(', ') : ''"
    result: subscription.entries.map(entry, entry.operations.join('/') + ' of ' + entry.objects.join('/') + program + targets)

  # An operation in the words of 3.1.
  operationName(word): "{'GET': 'READ', 'POST': 'CREATE', 'PUT': 'UPDATE'}[word].orValue(word)"
  coversOperation(entry): >-
    sent.objectType in entry.objects && entry.operations.exists(word, operationName(word) == operationName(sent.operation))
  coversProgram(subscription):
    let:
      program: "kind == 'program' ? sent.object.id : sent.object.programID"
    result: subscription.program == null || program == null || program == subscription.program
  # Only 3.1's targets are compared, and only where both sides have some.
  coversTargets(subscription): >-
    type(subscription.targets[0]) != 'string' || type(sent.object.targets[0]) != 'string'
    || sent.object.targets.exists(target, target in subscription.targets)
  # The echo steps that belong to a subscription step.
  echoesOf(subscription):
    let:
      during: echoSteps.filter(echo, isDuring(echo, subscription))
    result: "size(during) == 0 && size(subscriptionSteps) == 1 ? echoSteps : during"
  isPassed(echo): echo.status == 200 && echo.returned != false
  isDuring(echo, subscription): echo.time >= subscription.time && echo.time <= subscription.ended

  # An object's id and stamps, which change with its content.
  revisionOf(object): >-
    [kind, object.id] + [object.createdDateTime, object.modificationDateTime].map(stamp, timeOf(stamp).orValue(stamp))
  # What must be the same wherever the VTN shows a revision. Targets may be hidden.
  comparablePart(object): sorted(object.without(object.filter(name, name == 'targets' || !isProperty(name))))
  contentChanges(write, notification): >-
    differences(write.content, notification.content).filter(change, isRealChange(change, stepsOf(change)))
    + leftovers(write.content, notification.content).map(name, {'path': '/' + name, 'actual': notification.content[name]})

conversations:
  challenge:
    title: Echo challenge of ${steps.first().address}
    steps:
      - name: subscription
        on: [subscriptions.create, subscriptions.update]
        each: {address: addressesOf(sent)}
        given: address != null && status != null
        keys: [withoutEcho(address)]
        data:
          address: address
          status: status
          accepted: succeeded
          ended: now.ended
          level: webhookOutcome
          isRefusedWithoutFault: status in [400, 422] && sent != null && !hasOtherFault && !writesValues
        label: "subscription ${succeeded ? 'accepted' : 'refused'}"
      - name: echo
        on: [webhook.echo]
        keys: [challengedAddress]
        data:
          address: addressOf(request.url)
          value: request.query.echo
          isRepeat: memory.challenges[['value', request.query.echo]] != null
          # What the VTN got, even if gridtap injected it.
          status: "exchange.answered ? response.status : null"
          # Null where the answer was not recorded.
          returned: "exchange.answered && response.complete ? response.text.contains(request.query.echo) : null"
        label: echo challenge
    # Other traffic may have an `echo` in its query.
    needs: [subscription]
    done: >-
      size(echoSteps) > 0 && (steps.last().name == 'subscription' || subscriptionSteps.exists(step, isDuring(steps.last(), step)))
    idle_seconds: 60
    keep: 50

  # A notification may be recorded before or after the answer to the write that caused it.
  revision:
    title: Notification of ${steps.first().subject}
    steps:
      - name: write
        on: [write]
        given: succeeded && type(received) == 'map' && response.size <= 16384
        keys: [revisionOf(received)]
        data: {subject: "kind + ' ' + string(received.id)", content: comparablePart(received)}
        label: object written
      - name: notification
        on: [webhook.notification]
        given: type(sent.object) == 'map' && kindInfo != null && request.size <= 32768
        keys: [revisionOf(sent.object)]
        data: {subject: "kind + ' ' + string(sent.object.id)", content: comparablePart(sent.object)}
    needs: [write, notification]
    idle_seconds: 120
    keep: 20
    limit: 1000
