examples:
  - name: a VEN polls again before it replies
    exchanges: [{like: register}, {like: askPeriodic}, {like: poll, time: "2026-05-20T09:00:01.1Z"}, {like: acceptRequest}, {like: poll}]
    expect: {R500.direction: pass, R500.reply: pass, R500.acknowledgement: pass, R500.interval: pass}

  - name: a reply that is still owed at the end is no fault
    exchanges: [{like: askPeriodic}, {like: poll}]
    expect: {R500.reply: none}

  - name: a VEN goes on polling and never replies, which is told once
    exchanges:
      - like: askPeriodic
      - {like: poll, time: "2026-05-20T09:05:00Z", expect: {R500.reply: warn}}
      - {like: poll, expect: {R500.reply: none}}

  - name: a VEN turns a request away with a plain error
    exchanges: [{like: askPeriodic}, "${post('https://grid.example/OpenADR2/Simple/2.0b/EiReport', document(done(459)), '')}"]
    expect: {R500.reply: pass}

  - name: a VEN that registered for push polls
    exchanges: [{like: registerForPush}, {like: poll}]
    expect: {R500.direction: fail}

  - name: a proper reply is refused
    exchanges: ["${toVtn(pending('oadrCreatedReport', 200, []), done(459))}"]
    expect: {R500.acknowledgement: warn}

  - name: a VEN polls too fast
    exchanges: [{like: register, replace: {PT1S: PT30S}}, {like: poll}, {like: poll}]
    expect: {R500.interval: warn}

  - name: a VEN leaves messages waiting
    exchanges: [{like: register, replace: {PT1S: PT30S}}, {like: vtnMetadata}, {like: poll, time: "2026-05-20T09:00:31Z"}]
    expect: {R500.interval: warn}
