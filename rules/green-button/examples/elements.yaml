# Each element test, and which blocks apply.

examples:
  - name: a clean feed has every element
    exchanges: [{document: "${wholeFeed}"}]
    expect: ${(tables.elementTests + tables.intervalTests).map(test, [test.id, 'pass']).toMap()}
  - name: ${test.id} without ${name}
    each: {test: tables.elementTests + tables.intervalTests}
    let: {name: "test.paths.orValue([test.path]).last().split(':').last()"}
    facts: {blocks: "${test.block}"}
    exchanges: [{document: "${wholeFeed.replace(':' + name + '>', ':other>')}"}]
    expect: {"${test.id}": fail}
    cases: {"${test.id}": fail}
    others: ignore
  - name: one of two readings has no value, with literal ${asWritten}
    each: {asWritten: "[false, true]"}
    literal: ${asWritten}
    exchanges: [{document: "${wholeFeed.replace('<e:value>40</e:value></e:IntervalReading></e:IntervalBlock>', '</e:IntervalReading></e:IntervalBlock>')}"}]
    expect: {D046: "${asWritten ? 'pass' : 'fail'}"}
  - name: electricity with its phase
    exchanges: [{document: "${wholeFeed}"}]
    expect: {D064: pass}

  - name: a miss in a block that is only shown is a warning
    exchanges: [{document: "${withoutPhase}"}]
    expect: {D064: warn}
  - name: a block that is not shown does not apply
    exchanges: [{document: "${feedWithout('UsageSummary').replace('<e:cost>3</e:cost>', '')}"}]
    cases: {EU_FB15_DE_001: unseen, D043: unseen, D058: unseen, D091: unseen, EU_FB10_DE_001: unseen, D046: pass}
  - name: nor does one that the fact leaves out, but every summary is tested
    facts: {blocks: "1,4"}
    exchanges: [{document: "${withoutPhase.replace('qualityOfReading', 'quality')}"}]
    expect: {D064: none, EU_FB15_DE_018: fail}
  - name: a token's scope claims blocks for its feed
    exchanges:
      - ${codeGrant('FB=1_4_5;IntervalDuration=900')}
      - "${get('Batch/Subscription/41', withoutPhase).merge({'expect': {'D064': 'fail', 'D043': 'none'}})}"
      - "${get('Batch/Subscription/42', withoutPhase).merge({'expect': {'D064': 'warn', 'D043': 'pass'}})}"
  - name: so does an Authorization
    exchanges:
      - ${get('Authorization', feedOf(authorizationXml('FB=1_4_15')))}
      - ${get('Batch/Subscription/41', feedWithout('UsageSummary'))}
    expect: {EU_FB15_DE_001: fail}
  - name: the fact stands over the scope
    facts: {blocks: "1,4"}
    exchanges: ["${codeGrant('FB=1_4_15')}", "${get('Batch/Subscription/41', feedWithout('UsageSummary'))}"]
    expect: {EU_FB15_DE_001: none}

let:
  withoutPhase: feedChanging('ReadingType', '<e:phase>769</e:phase>', '')
