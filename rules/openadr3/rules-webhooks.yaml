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
      address: (subscribed.flatMap(s, addressesOf(s)) + [stored].flatMap(entry, entry.callbacks)).distinct()
    let:
      before: memory.callbacks[address].subscriptions
      # A reply may hide the bearer token, so a read never replaces what a write showed.
      news: subscribed.filter(s, request.method != 'GET' || !((vtn + ' ' + s.id) in before))
    given: address != null && size(news) > 0
    key: address
    value:
      vtn: vtn
      version: version
      subscriptions: >-
        before.filter(key, size(before[key].entries) > 0).map(key, [key, before[key]]).toMap().merge(news.map(s, [vtn + ' ' + s.id, {
          'id': s.id, 'owner': s.clientID, 'program': s.programID, 'when': now, 'isNew': endpoint.action == 'create',
          'entries': s.objectOperations.filter(entry, addressOf(entry.callbackUrl) == address)}]).toMap())

  - in: challenges
    on: [webhook.echo]
    each: {key: "[['address', challenged], ['value', request.query.echo]]"}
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
  subscribed: >-
    !succeeded ? []
    : request.method == 'GET' ? served.filter(s, type(s.id) == 'string' && entryOf(kind, s.id).state != 'deleted')
    : type(objectId) != 'string' ? []
    : request.method == 'DELETE' ? [{'id': objectId}]
    : [sent.merge({'id': objectId, 'clientID': received.clientID})]
  callback: memory.callbacks[addressOf(request.url)]
  # Some VTNs add /echo to the callback; that is still a challenge of it, at the wrong address.
  challenged: withoutEcho(addressOf(request.url))
  # The 3.0 prose is not among this pack's sources.
  webhookLevel: "version == '3.0' ? 'warn' : 'fail'"
  plainCallbacks: plainCallbacksOf(sent)

  subscriptions: callback.subscriptions.values()
  matching: subscriptions.filter(s, coversProgram(s) && s.entries.exists(entry, coversOperation(entry)))
  offeredTokens: matching.flatMap(s, s.entries.filter(entry, coversOperation(entry))).map(entry, entry.bearerToken)

  echoes: steps.filter(step, step.name == 'echo')
  requests: steps.filter(step, step.name == 'subscription')

functions:
  addressOf(text): >-
    cel.bind(parts, url(text), parts.origin + (parts.path == '' ? '/' : parts.path))
  addressesOf(subscription): subscription.objectOperations.map(entry, addressOf(entry.callbackUrl)).distinct()
  withoutEcho(address): address.extract('^(.*?)/?(?:/echo)?$')[0]
  plainCallbacksOf(subscription): >-
    subscription.objectOperations.map(entry, entry.callbackUrl)
    .filter(text, type(text) == 'string' && !text.lowerAscii().startsWith('https://'))
  action(word): "{'GET': 'READ', 'POST': 'CREATE', 'PUT': 'UPDATE'}[word].orValue(word)"
  coversOperation(entry): >-
    sent.objectType in entry.objects && entry.operations.exists(word, action(word) == action(sent.operation))
  coversProgram(subscription): >-
    cel.bind(program, kind == 'program' ? sent.object.id : sent.object.programID,
      subscription.program == null || program == null || program == subscription.program)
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
        data: {address: address, status: status, accepted: succeeded, ended: now.ended, level: webhookLevel}
        label: "subscription ${succeeded ? 'accepted' : 'refused'}"
      - name: echo
        on: [webhook.echo]
        keys: [challenged]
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
      size(echoes) > 0 && (steps.last().name == 'subscription' || requests.exists(s, isDuring(steps.last(), s)))
    idle_seconds: 60
    keep: 50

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
        else: ${webhookLevel}
        message: the callback URL is not https

  - id: webhook.https-enforced
    title: The VTN holds no subscription whose callback URL is not https
    source: Definitions, Webhooks
    party: server
    on: [subscriptions.create, subscriptions.update, subscriptions.list, subscriptions.read]
    given: "request.method == 'GET' ? size(served) > 0 : size(plainCallbacks) > 0 && !isPreempted && response.status < 500"
    then:
      - each: {text: "request.method == 'GET' ? served.flatMap(s, plainCallbacksOf(s)) : succeeded ? plainCallbacks : []"}
        check: text.startsWith('https://')
        else: ${webhookLevel}
        message: the VTN took a callback URL that is not https

  - id: webhook.echo-sent
    title: The echo challenge goes to the callback URL, with a random value
    source: Definitions, Webhooks
    conversation: challenge
    party: client
    role: VTN
    each: {echo: echoes}
    about: echo
    then:
      - check: requests.exists(s, s.address == echo.address)
        else: ${requests[0].level}
        message: the challenge went to another address than the callback URL
        at: "'request.url'"
        expected: ${requests[0].address}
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
    each: {echo: echoes}
    # A subscriber owes no answer at an address that it never gave.
    given: echo.status != null && !(echo.status in [429, 503]) && requests.exists(s, s.address == echo.address)
    about: echo
    then:
      - check: echo.status == 200
        else: ${requests[0].level}
        message: the challenge was not answered with 200
        at: "'response.status'"
      - check: echo.returned == true
        else: "${echo.returned == null ? 'inconclusive' : requests[0].level}"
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
        else: ${webhookLevel}
        message: the answer lacks the value of the challenge

  - id: webhook.echo-heeded
    title: No subscription is made when the echo challenge fails
    source: Definitions, Webhooks
    conversation: challenge
    party: server
    role: VTN
    each: {subscription: requests}
    let:
      during: echoes.filter(echo, isDuring(echo, subscription))
      own: "size(during) > 0 ? during : size(requests) == 1 ? echoes : []"
    given: size(own) > 0
    about: subscription
    then:
      - check: "!subscription.accepted || own.exists(echo, echo.status == 200 && echo.returned != false)"
        else: ${subscription.level}
        message: the subscription was accepted though its callback failed the echo challenge
        at: "'response.status'"
        expected: a refusal
        actual: ${subscription.status}

  - id: webhook.challenged
    title: A callback is challenged before it is notified
    source: Definitions, Webhooks
    party: client
    on: [webhook.notification]
    # The subscription was made, and the VTN's calls to this address are recorded: so was any challenge.
    given: subscriptions.exists(s, s.isNew == true)
    then:
      - check: memory.challenges[['address', challenged]] != null
        else: ${webhookLevel}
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
      refusal: current(memory.refusals[[object.clientName, addressesOf(object)]])
    given: refusal != null && entryOf(kind, object.id) == null && momentOf(object.createdDateTime) != null
    then:
      - check: abs(momentOf(object.createdDateTime) - refusal.when.started) > refusal.when.ended - refusal.when.started + 2
        message: the VTN answered ${refusal.status} to the request for subscription ${object.id}, yet made it
        at: object
        expected: left out
        actual: served

  - id: webhook.notification
    title: A notification has the right shape
    source: OpenAPI document, notification
    party: client
    on: [webhook.notification]
    then:
      - check: isLabelledJson
        message: the body is not labelled as JSON
        at: request.mediaType
        expected: application/json
        actual: ${request.mediaType}
        continue: true
      - if: type(request.body) == 'string'
        check: parseJson(request.body) == null
        message: >-
          the body is a JSON string that holds JSON${has(parseJson(request.body).object_type) ? ', with snake_case names' : ''}
        at: request.body
        expected: an object with objectType, operation and object
        actual: a string
      - schema: ${schemaFor('Notification', request.body)}
        of: request.body
      - schema: ${schemaFor(model.title, written)}
        of: written

  - id: webhook.subscribed
    title: A notification matches a live subscription, and bears its token
    source: Definitions, Subscriptions
    party: client
    on: [webhook.notification]
    let:
      change: entryOf(kind, sent.object.id).when
      # It may be about a change to the subscriptions, or still on its way from before one.
      mayBeLate: >-
        kind == 'subscription' || subscriptions.exists(s, !isSettled(s) || (change.exchange < s.when.exchange && size(s.entries) == 0 && exchange.time - change.ended < 1))
    given: size(subscriptions) > 0 && has(sent.operation) && model != null && (size(matching) > 0 || !mayBeLate)
    then:
      - check: size(matching) > 0
        message: >-
          ${subscriptions.all(s, size(s.entries) == 0) ? 'the subscription for this callback has ended'
            : 'no subscription seen for this callback asks for this notification'}
        at: request.body
        expected: >-
          ${subscriptions.flatMap(s, s.entries.map(entry, entry.operations.join('/') + ' of ' + entry.objects.join('/')
            + (s.program == null ? '' : ' in program ' + string(s.program)))).join('; ').extract('.+')[0].orValue('no notification')}
        actual: ${sent.operation} of ${sent.objectType} ${sent.object.id}
      - if: "!(null in offeredTokens)"
        check: bearer in offeredTokens
        message: the notification does not bear the subscription's bearerToken
        at: request.headers.authorization
        expected: Bearer ${offeredTokens[0]}
        actual: ${request.headers.authorization.orValue('absent')}

  - id: webhook.privacy
    title: A VEN is notified only of what it may see
    source: Definitions, Object Privacy
    party: client
    on: [webhook.notification]
    let:
      owners: matching.map(s, grantsOf(s.owner))
    given: >-
      size(matching) > 0 && owners.all(grants, isComplete(grants) && isSettled(grants))
      && !matching.exists(s, memory.callers[s.owner].role == 'BL')
    then:
      - each: {target: "kind in ['program', 'event'] ? sent.object.targets : []"}
        check: owners.exists(grants, isGranted(target, grants))
        message: ${kind} ${sent.object.id} was announced with a target that ${matching[0].owner} was not granted
        at: target
        expected: one of ${toJson(owners[0].targets.values().flatten())}
        actual: ${target}
      - if: has(sent.object.clientID)
        check: matching.exists(s, s.owner == sent.object.clientID)
        message: ${kind} ${sent.object.id} was announced to a VEN that does not own it
        at: sent.object.clientID
        expected: ${matching[0].owner}
        actual: ${sent.object.clientID}

  - id: webhook.acknowledged
    title: The subscriber answers a sound notification with 200
    source: OpenAPI document, callbacks
    party: server
    on: [webhook.notification]
    given: "!isPreempted && isWellFormed && size(writtenFaults) == 0 && (callback == null || size(matching) > 0)"
    then:
      - check: response.status == 200
        else: warn
        message: the VTN expects 200, and may send the notification again
