functions:
  usageWith(query): "{'like': 'dh-usage', 'request': {'url': tables.dh + '/sp-1/usage?' + query}}"
  readsOf(like, ids): >-
    {'like': like, 'response': {'body': listed(tables.dh, 'reads', ids.map(id, readOn(id, '2026-05-19')))}}

examples:
  - name: the reads lie within both bounds, which are inclusive
    exchanges: ["${usageWith('oldest-date=2026-05-18&newest-date=2026-05-19')}"]
    expect: {A.COD.001: pass, A.CND.001: pass, request.dates: pass, usage.order: pass}
    cases: {T.EAR.015: pass, T.EAR.016: pass}

  - name: a read lies before oldest-date
    exchanges: ["${usageWith('oldest-date=2026-05-19')}"]
    expect: {A.COD.001: fail}
    cases: {T.EAR.015: fail, T.EAR.011: pass}

  - name: a read spans oldest-date
    exchanges: ["${usageWith('oldest-date=2026-05-19').merge({'set': {'response/body/data/reads/1/readEndDate': '2026-05-19'}})}"]
    expect: {A.COD.001: pass}

  - name: a read lies after newest-date
    exchanges: ["${usageWith('newest-date=2026-05-18')}"]
    expect: {A.CND.001: fail}

  - name: reads that a wider query showed are left out
    exchanges:
      - like: dh-usage
      - ${usageWith('oldest-date=2026-05-01').merge(readsOf('dh-usage', []))}
    expect: {A.COD.001: warn}

  - name: a good date is refused
    exchanges: ["${usageWith('oldest-date=2026-05-18').merge({'response': refusing('400 Field/InvalidDateTime')})}"]
    expect: {A.EAR.005: fail, A.COD.002: none}
    cases: {T.EAR.015: fail}

  - name: bounds in the wrong order may be refused
    exchanges: ["${usageWith('oldest-date=2026-05-19&newest-date=2026-05-01').merge({'response': refusing('400 Field/Invalid')})}"]
    expect: {A.EAR.005: none}

  - name: the oldest read comes first
    exchanges: [{like: dh-usage, set: {response/body/data/reads/0/readStartDate: "2026-05-01"}}]
    expect: {usage.order: fail}

  - name: the reads of two service points are mixed
    exchanges: ["${readsOf('dh-bulk-usage', ['sp-1', 'sp-2', 'sp-1'])}"]
    expect: {usage.order: fail}

  - name: the DH's ids may be in any order, until its list gives their NMIs
    exchanges:
      - "${readsOf('dh-bulk-usage', ['sp-2', 'sp-1']).merge({'expect': {'usage.order': 'pass'}})}"
      - like: dh-list
        response: {body: "${listed(tables.dh, 'servicePoints', [point('sp-1'), point('sp-2')])}"}
        set: {response/body/data/servicePoints/1/nationalMeteringId: "4999000022"}
      - "${readsOf('dh-bulk-usage', ['sp-2', 'sp-1']).merge({'expect': {'usage.order': 'fail'}})}"

  - name: the SDH's NMIs descend
    exchanges: ["${readsOf('sdh-specific-usage', ['4999000022', tables.nmi]).merge({'request': {'body': idList([tables.nmi, '4999000022'])}})}"]
    expect: {usage.order: fail}

  - name: intervals were asked for and are missing
    exchanges: ["${usageWith('interval-reads=FULL')}"]
    expect: {usage.intervals: fail, request.interval-reads: pass}

  - name: MIN_30 is served in intervals of ${row[0]} minutes
    each: {row: "[[30, 'pass'], [5, 'warn']]"}
    let: {figures: "{'aggregateValue': 1, 'readIntervalLength': row[0], 'intervalReads': [0.5, 0.5]}"}
    exchanges:
      - like: dh-usage
        request: {url: "${tables.dh}/sp-1/usage?interval-reads=MIN_30"}
        set: {response/body/data/reads/0/intervalRead: "${figures}", response/body/data/reads/1/intervalRead: "${figures}"}
    expect: {usage.intervals: "${row[1]}"}

  - name: the consumer changed on ${row[0]}, and ${row[1]} is asked
    each: {row: "[['2026-05-18', 'sdh', 'pass'], ['2026-05-19', 'sdh', 'fail'], ['2026-05-19', 'dh', 'warn'], ['2023-01-01', 'sdh', 'none']]"}
    exchanges: ["${withData(row[1] + '-detail', 'lastConsumerChangeDate', row[0])}", {like: "${row[1]}-usage"}]
    expect: {usage.consumer-change: "${row[2]}"}
