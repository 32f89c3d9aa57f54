# Subscriptions, echo challenges and notifications.
examples:
  - name: a challenge, a subscription and a notification
    named: false
    exchanges:
      - ${echo('/hook', 200, 'k3x9')}
      - ${subscribe()}
      - ${notify('CREATE', simple(1), 200)}
    expect:
      webhook.https: pass
      webhook.echo-sent: pass
      webhook.echo-answered: pass
      webhook.echo-heeded: pass
      webhook.challenged: pass
      webhook.notification: pass
      webhook.subscribed: pass
      webhook.acknowledged: pass
  - name: the VTN's own calls are not recorded
    exchanges:
      - ${subscribe()}
    expect: {webhook.echo-sent: none, webhook.echo-heeded: none}
  - name: an http callback is refused
    exchanges:
      - ${refuse('POST /subscriptions', aSubscription('http://ven.example/hook'), 400, 'https only')}
    expect: {webhook.https: fail, webhook.https-enforced: pass}
  - name: an http callback is taken
    exchanges:
      - ${create('subscription', 's1', aSubscription('http://ven.example/hook'))}
    expect: {webhook.https: fail, webhook.https-enforced: fail}
  - name: a challenge at another address is not the VEN's to answer
    exchanges:
      - ${echo('/hook/echo', 404, null)}
      - ${refuse('POST /subscriptions', aSubscription('https://ven.example/hook'), 400, 'no echo')}
    expect: {webhook.echo-sent: fail, webhook.echo-answered: none, webhook.echo-heeded: pass}
  - name: a fixed challenge
    exchanges:
      - "${echo('/hook', 200, 'test_echo').merge({'replace': {'k3x9': 'test_echo'}})}"
      - ${subscribe()}
    expect: {webhook.echo-sent: warn}
  - name: a wrong answer is accepted, whichever is recorded first
    exchanges:
      - ${subscribe()}
      - ${echo('/hook', 200, 'hello')}
    expect: {webhook.echo-answered: fail, webhook.echo-returned: fail, webhook.echo-heeded: fail}
  - name: a challenge without its subscription
    exchanges:
      - ${echo('/hook', 200, 'k3x9')}
    expect: {webhook.echo-returned: pass, webhook.echo-answered: none}
  - name: a notification without a challenge
    exchanges:
      - ${subscribe()}
      - ${notify('CREATE', simple(1), 200)}
    expect: {webhook.challenged: fail}
  - name: a refused subscription is listed
    exchanges:
      - ${refuse('POST /subscriptions', aSubscription('https://ven.example/hook'), 500, 'no echo')}
      - ${get('/subscriptions', [stamp('subscription', 's1', aSubscription('https://ven.example/hook'))])}
    expect: {webhook.refusal-kept: fail}
  - name: an older subscription of the same client is listed
    exchanges:
      - >-
        ${refuse('POST /subscriptions', aSubscription('https://ven.example/hook'), 400, 'no echo').merge({'time':
        '2026-05-22T09:00:00Z'})}
      - ${get('/subscriptions', [stamp('subscription', 's1', aSubscription('https://ven.example/hook'))])}
    expect: {webhook.refusal-kept: pass}
  - name: a notification as a string
    named: false
    exchanges:
      - >-
        ${call('POST https://ven.example/hook', toJson(toJson({'object_type': 'EVENT', 'operation': 'CREATE', 'object':
        {}})), 200, null)}
    expect: {webhook.notification: fail, webhook.acknowledged: none}
  - name: a notification whose object is incomplete
    exchanges:
      - ${notify('CREATE', {}, 200)}
    expect: {webhook.notification: fail}
  - name: an operation that nobody asked for
    exchanges:
      - ${echo('/hook', 200, 'k3x9')}
      - ${subscribe()}
      - ${notify('DELETE', simple(1), 200)}
    expect: {webhook.subscribed: fail}
  - name: a notification after the subscription ended
    exchanges:
      - ${echo('/hook', 200, 'k3x9')}
      - ${subscribe()}
      - ${delete('subscription', 's1', aSubscription('https://ven.example/hook'))}
      - ${notify('CREATE', simple(1), 200)}
    expect: {webhook.subscribed: fail}
  - name: a notification with another token
    exchanges:
      - ${echo('/hook', 200, 'k3x9')}
      - ${subscribe()}
      - ${notify('CREATE', simple(1), 200).by('nobody')}
    expect: {webhook.subscribed: fail}
  - name: a subscription from before the capture
    exchanges:
      - ${notify('CREATE', simple(1), 200)}
    expect: {webhook.subscribed: none, webhook.challenged: none}
  - name: a VEN is told of its own event, and of another's
    exchanges:
      - ${create('ven', 'v1', aVen('ven-1', ['north']))}
      - ${echo('/hook', 200, 'k3x9')}
      - ${subscribe()}
      - "${notify('CREATE', simple(1).merge({'targets': ['north']}), 200).giving('webhook.privacy', 'pass')}"
      - "${notify('CREATE', simple(1).merge({'targets': ['south']}), 200).giving('webhook.privacy', 'fail')}"
  - name: 204 for a notification
    exchanges:
      - ${notify('CREATE', simple(1), 204)}
    expect: {webhook.acknowledged: warn, enum.valid-accepted: pass}
  - name: a notification of level ${level} comes ${order} the answer to a write of level 1
    each: {level: "[1, 2]", order: "['before', 'after']"}
    let:
      both: "[notify('CREATE', simple(level), 200), create('event', 'e1', simple(1))]"
    exchanges:
      - "${order == 'before' ? both[0] : both[1]}"
      - "${order == 'before' ? both[1] : both[0]}"
    expect: {webhook.content: "${level == 1 ? 'pass' : 'fail'}"}
  - name: two writes share a stamp
    exchanges:
      - ${create('event', 'e1', simple(1))}
      - ${update('event', 'e1', simple(2))}
      - ${notify('CREATE', simple(1), 200)}
    expect: {webhook.content: pass}
  - name: a subscription is refused after its challenge got ${code}
    each: {code: "[200, 503]"}
    exchanges:
      - ${echo('/hook', code, 'k3x9')}
      - ${refuse('POST /subscriptions', aSubscription('https://ven.example/hook'), 400, 'no')}
    expect: {webhook.subscription-accepted: "${code == 200 ? 'inconclusive' : 'pass'}"}
  - name: a VEN is told of another's event with its targets hidden
    exchanges:
      - ${create('ven', 'v1', aVen('ven-1', ['north']))}
      - ${echo('/hook', 200, 'k3x9')}
      - ${subscribe()}
      - "${create('event', 'e1', simple(1).merge({'targets': ['south']}))}"
      - ${notify('CREATE', simple(1), 200)}
    expect: {webhook.privacy: fail, webhook.content: pass}
  - name: a notification for a target that the subscription does not name
    exchanges:
      - ${echo('/hook', 200, 'k3x9')}
      - "${create('subscription', 's1', aSubscription('https://ven.example/hook').merge({'targets': ['north']}))}"
      - "${notify('CREATE', simple(1).merge({'targets': ['south']}), 200)}"
    expect: {webhook.subscribed: fail}
  - name: a notification with ${toJson(change)} is not the event that was written
    each:
      change:
        - "{'priority': 1}"
        - "{'programID': 'p2', 'createdDateTime': '2026-05-20T11:00:01.000+02:00'}"
    exchanges:
      - ${create('event', 'e1', simple(1))}
      - ${notify('CREATE', simple(1).merge(change), 200)}
    expect: {webhook.content: fail}
