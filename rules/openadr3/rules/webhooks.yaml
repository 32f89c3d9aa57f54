# Subscriptions and their callbacks, in which the VTN is the client (Definitions: Subscriptions; Webhooks).
rules:
  - id: webhook.https
    title: A callback URL is https
    source: Definitions, Webhooks
    party: client
    role: ${clientRole}
    on: [subscriptions.create, subscriptions.update]
    given: size(request.body.objectOperations) > 0
    then:
      - each: {text: plainCallbacks}
        check: text.startsWith('https://')
        else: ${webhookOutcome}
        message: the callback URL is not https
        at: text

  - id: webhook.https-enforced
    title: The VTN holds no subscription whose callback URL is not https
    source: Definitions, Webhooks
    party: server
    on: [subscriptions.create, subscriptions.update, subscriptions.list, subscriptions.read]
    given: "request.method == 'GET' ? size(served) > 0 : size(plainCallbacks) > 0 && !response.preempted && response.status < 500"
    then:
      - if: succeeded
        each: {text: "request.method == 'GET' ? served.flatMap(object, plainCallbacksOf(object)) : plainCallbacks"}
        check: text.startsWith('https://')
        else: ${webhookOutcome}
        message: the VTN took a callback URL that is not https
        at: text

  - id: webhook.echo-sent
    title: The echo challenge goes to the callback URL, with a random value
    source: Definitions, Webhooks
    conversation: challenge
    party: client
    role: VTN
    each: {echo: echoSteps}
    about: echo
    then:
      - check: subscriptionSteps.exists(subscription, subscription.address == echo.address)
        else: ${subscriptionSteps[0].level}
        message: the challenge went to another address than the callback URL
        at: "'request.url'"
        expected: ${subscriptionSteps[0].address}
        actual: ${echo.address}
        continue: true
      - check: "!echo.isRepeat && !echo.value.matches('(?i-u)^[a-z_ -]*(echo|test|challenge)[a-z_ -]*$|^$')"
        else: warn
        message: "the challenge ${echo.isRepeat ? 'has been used before' : 'looks fixed'}, so it proves nothing"
        at: "'request.query/echo'"
        expected: a random value
        actual: ${echo.value}

  - id: webhook.echo-answered
    title: The subscriber answers the echo challenge with its value
    source: Definitions, Webhooks
    conversation: challenge
    party: server
    role: VEN
    each: {echo: echoSteps}
    # A subscriber owes no answer at an address that it never gave.
    given: >-
      echo.status != null && !(echo.status in [429, 503])
      && subscriptionSteps.exists(subscription, subscription.address == echo.address)
    about: echo
    then:
      - check: echo.status == 200
        else: ${subscriptionSteps[0].level}
        message: the challenge was not answered with 200
        at: "'response.status'"
      - check: echo.returned == true
        else: "${echo.returned == null ? 'inconclusive' : subscriptionSteps[0].level}"
        message: "the answer ${echo.returned == null ? 'was not recorded whole' : 'lacks the value of the challenge'}"
        at: "'response.body'"
        expected: ${echo.value}
        actual: absent

  # For a capture made in front of the subscriber, which never holds the subscription.
  - id: webhook.echo-returned
    title: A 200 to an echo challenge holds its value
    source: Definitions, Webhooks
    party: server
    on: [webhook.echo]
    given: named && response.status == 200
    then:
      - check: response.text.contains(request.query.echo)
        else: ${webhookOutcome}
        message: the answer lacks the value of the challenge
        at: response.body
        expected: ${request.query.echo}
        actual: absent

  - id: webhook.echo-heeded
    title: No subscription is made when the echo challenge fails
    source: Definitions, Webhooks
    conversation: challenge
    party: server
    role: VTN
    each: {subscription: subscriptionSteps}
    given: size(echoesOf(subscription)) > 0
    about: subscription
    then:
      - if: subscription.accepted
        check: echoesOf(subscription).exists(echo, isPassed(echo))
        else: ${subscription.level}
        message: the subscription was accepted though its callback failed the echo challenge
        at: "'response.status'"
        expected: a refusal
        actual: ${subscription.status}

  - id: webhook.subscription-accepted
    title: A good subscription is refused only when its echo challenge fails
    source: Definitions, Webhooks
    conversation: challenge
    party: server
    role: VTN
    each: {subscription: subscriptionSteps}
    given: subscription.accepted || subscription.isRefusedWithoutFault
    about: subscription
    then:
      - if: "!subscription.accepted"
        check: echoesOf(subscription).exists(echo, !isPassed(echo))
        else: inconclusive
        message:
          first:
            - when: size(echoesOf(subscription)) == 0
              then: a good subscription was refused; the VTN's own calls, sent through gridtap, would show whether its echo challenge failed
            - else: a good subscription was refused though its callback passed the echo challenge
        at: "'response.status'"
        expected: accepted
        actual: ${subscription.status}

  - id: webhook.challenged
    title: A callback is challenged before it is notified
    source: Definitions, Webhooks
    party: client
    on: [webhook.notification]
    # The subscription was made, and the VTN's calls to this address are recorded: so was any challenge.
    given: subscriptions.exists(subscription, subscription.isNew == true)
    then:
      - check: memory.challenges[['address', challengedAddress]] != null
        else: ${webhookOutcome}
        message: the VTN made the subscription without an echo challenge
        at: request.url
        expected: an earlier GET with ?echo=
        actual: none

  - id: webhook.refusal-kept
    title: A subscription that was refused does not exist
    source: Definitions, Webhooks
    party: server
    on: [subscriptions.list, subscriptions.read]
    each: {object: served}
    let:
      refusal: sinceReset(memory.refusals[[object.clientName, addressesOf(object)]])
    given: refusal != null && entryOf(kind, object.id) == null && timeOf(object.createdDateTime) != null
    then:
      - check: abs(timeOf(object.createdDateTime) - refusal.when.started) > refusal.when.ended - refusal.when.started + 2
        message: the VTN answered ${refusal.status} to the request for a subscription, yet made it
        at: object
        expected: left out
        actual: subscription ${object.id}

  - id: webhook.notification
    title: A notification has the right shape
    source: OpenAPI document, notification
    party: client
    on: [webhook.notification]
    then:
      - {use: labelledAsJson, with: {message: "${request}"}}
      - if: type(request.body) == 'string'
        check: parseJson(request.body) == null
        message: >-
          the body is a JSON string that holds JSON${has(parseJson(request.body).object_type) ? ', with snake_case names' : ''}
        at: request.body
        expected: an object with objectType, operation and object
        actual: a string
      - schema: ${schemaFor('Notification', request.body)}
        of: request.body
      - schema: ${schemaFor(kindInfo.title, written)}
        of: written

  - id: webhook.subscribed
    title: A notification matches a live subscription, and bears its token
    source: Definitions, Subscriptions
    party: client
    on: [webhook.notification]
    let:
      asked: subscriptions.flatMap(subscription, describe(subscription))
      ended: subscriptions.filter(subscription, size(subscription.entries) == 0)
      change: entryOf(kind, sent.object.id).when
      # It may be about a change to the subscriptions, or still on its way from before one.
      mayBeLate: >-
        kind == 'subscription' || subscriptions.exists(subscription, !isSettled(subscription))
        || (exchange.time - change.ended < 1 && ended.exists(subscription, change.exchange < subscription.when.exchange))
    given: size(subscriptions) > 0 && has(sent.operation) && kindInfo != null && (size(matchingSubscriptions) > 0 || !mayBeLate)
    then:
      - check: size(matchingSubscriptions) > 0
        message:
          first:
            - {when: size(ended) == size(subscriptions), then: the subscription for this callback has ended}
            - {else: no subscription seen for this callback asks for this notification}
        at: request.body
        expected: "${size(asked) > 0 ? asked.join('; ') : 'no notification'}"
        actual: ${sent.operation} of ${sent.objectType} ${sent.object.id}
      - if: "!(null in subscribedTokens)"
        check: bearer in subscribedTokens
        message: the notification does not bear the subscription's bearerToken
        at: request.headers.authorization
        expected: Bearer ${subscribedTokens[0]}
        actual: ${request.headers.authorization.orValue('absent')}

  - id: webhook.content
    title: A notification carries the object as it was written
    source: Definitions, Subscriptions
    conversation: revision
    party: client
    role: VTN
    each: {notification: "steps.filter(step, step.name == 'notification')"}
    let:
      # Several writes may share a stamp that has only whole seconds.
      changesByWrite: steps.filter(step, step.name == 'write').map(write, contentChanges(write, notification))
      change: changesByWrite.last()[0]
    given: size(changesByWrite) > 0
    about: notification
    then:
      - check: changesByWrite.exists(found, size(found) == 0)
        message: the notified object differs from the written one that has the same id and stamps
        at: "'request.body/object' + change.path"
        expected: "${change.expected == null ? 'absent' : toJson(change.expected)}"
        actual: "${change.actual == null ? 'absent' : toJson(change.actual)}"

  - id: webhook.privacy
    title: A VEN is notified only of what it may see
    source: Definitions, Object Privacy
    party: client
    on: [webhook.notification]
    let:
      owners: matchingSubscriptions.map(subscription, noGrants(subscription.owner).orValue(grantsOf(subscription.owner)))
      targets: targetsOf(sent.object)
    given: >-
      size(matchingSubscriptions) > 0 && owners.all(grants, areAllKnown(grants) && isSettled(grants))
      && !matchingSubscriptions.exists(subscription, memory.callers[subscription.owner].role == 'BL')
    then:
      - if: isTargetedKind && type(targets[0]) == 'string'
        check: targets.exists(target, owners.exists(grants, isGranted(target, grants)))
        message: a VEN was notified of an object though it has none of its targets
        at: sent.object
        expected: one of ${toJson(owners[0].targets.values().flatten())}
        actual: ${toJson(targets)}
      - if: isTargetedKind
        each: {target: sent.object.targets}
        check: owners.exists(grants, isGranted(target, grants))
        message: a VEN was notified of a target that it was not granted
        at: target
        expected: one of ${toJson(owners[0].targets.values().flatten())}
        actual: ${target}
      - if: has(sent.object.clientID)
        check: matchingSubscriptions.exists(subscription, subscription.owner == sent.object.clientID)
        message: a VEN was notified of an object of another client
        at: sent.object.clientID
        expected: ${matchingSubscriptions[0].owner}
        actual: ${sent.object.clientID}

  - id: webhook.acknowledged
    title: The subscriber answers a good notification with 200
    source: OpenAPI document, callbacks
    party: server
    on: [webhook.notification]
    given: "!response.preempted && isWellFormed && size(writtenFaults) == 0 && (callback == null || size(matchingSubscriptions) > 0)"
    then:
      - check: response.status == 200
        else: warn
        message: a good notification did not get 200, so the VTN may send it again
        at: response.status
