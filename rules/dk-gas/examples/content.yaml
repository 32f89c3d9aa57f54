# Each rule about a message's content, on a sound conversation and on the same with one thing changed.

let:
  # By rule: the conversation of `case`, in which `old` becomes `new`.
  departures:
    - "departure('site.gsrn', 'L2.10', site, site.substring(0, 17) + '0', 'fail')"
    - "departure('transaction.identified', 'L2.10', 'IDE+24', 'IDE+25', 'fail')"
    - "departure('start.relocation', 'L1.24', 'Consumer+Testvej 7', 'Consumer+', 'inconclusive')"
    - "departure('reply.complete', 'L1.11', 'STS+E01', 'STS+Z99', 'inconclusive')"
    - "departure('reply.complete', 'L1.24', '+++Test Consumer', '+++', 'fail')"
    - "departure('start.cancellation', 'L1.21', '24+X-1', '24+R-1', 'fail')"
    - "departure('base.complete', 'L2.10', 'CCI+++E15', 'CCI+++E16', 'fail')"
    - "departure('base.complete', 'L2.10', '101;1234', '10101;1234', 'fail')"
    - "departure('base.complete', 'L2.10', 'DTM+752', 'DTM+753', 'inconclusive')"
    - "departure('base.complete', 'L2.13', 'DTM+752', 'DTM+753', 'fail')"
    - "departure('base.starts', 'L1.11', '157:' + june, '157:202606020400', 'fail')"
    - "departure('statement.complete', 'L2.27', 'QTY+136', 'QTY+46', 'fail')"
    - "departure('statement.correction', 'L2.36', 'ZZ:1', 'ZZ:3', 'fail')"
    - "departure('statement.closing', 'L2.49', '202605130400', '202605140400', 'fail')"
    - "departure('statement.closing', 'L2.52', '136:17600', '136:17600.5', 'fail')"
    - "departure('statement.closing', 'L3.11', 'QTY+136', 'QTY+99', 'fail')"
    - "departure('statement.closing', 'L3.11', '++MTQ', '++KWH', 'fail')"
    - "departure('statement.closing', 'L3.11', '++MTQ', '++Z15', 'inconclusive')"
    - "departure('series.products', 'L2.47', '++3003', '++3005', 'fail')"
    - "departure('series.products', 'L2.46', 'QTY+136', 'QTY+99', 'fail')"
    - "departure('series.products', 'L2.55', '++3014', '++3015', 'fail')"
    - "departure('series.gas-day', 'L2.48', 'ZZZ:0', 'ZZZ:1', 'fail')"
    - "departure('series.market-share', 'L2.55', june, '202606020400', 'fail')"
    - "departure('series.reconciliation', 'L2.59', '12.345', '12.3456', 'fail')"
    - "departure('transaction.form', 'L2.10', '31:18000', '31:many', 'fail')"
    - "departure('transaction.form', 'L2.10', '31:18000', '31:-5', 'fail')"
    - "departure('transaction.form', 'L2.10', '752:1231', '752:1332', 'fail')"
    - "departure('transaction.form', 'L2.13', '92:202401010500', '92:202401012430', 'fail')"
    - "departure('transaction.form', 'L2.10', 'CAV+E22', 'CAV+yes', 'fail')"
    - "departure('transaction.form', 'L2.10', 'CAV+E22', 'CAV+E99', 'inconclusive')"
    - "departure('base.complete', 'L2.10', '101;1234;7;;', ';;;;', 'fail')"
    - "departure('base.complete', 'L2.14', '+++Test Consumer', '+++ ', 'fail')"
    - "departure('statement.complete', 'L2.27', '136:17600', '136:1e4', 'fail')"
    - "departure('statement.complete', 'L2.27', '++KWH', '++MWH', 'fail')"
    - "departure('series.products', 'L2.58', '136:90000', '136:lots', 'fail')"
    - "departure('series.residual', 'L2.57', '202605100400', '202605100500', 'fail')"
    - "departure('notice.staged', 'L3.10', 'DTM+93', 'DTM+94', 'fail')"
  # Departures from what a case only stages. The outcome is that of `--literal`.
  unstaged:
    - "departure('start.relocation', 'L1.24', '202606100400', '202606110400', 'fail')"
    - "departure('start.mixture', 'L1.20', 'CAV+E01', 'CAV+E02', 'inconclusive')"
    - "departure('base.staged', 'L2.13', '157:202605102200', '157:202605102100', 'fail')"
    - "departure('base.staged', 'L2.49', '137:20260511', '137:20260510', 'fail')"
    - "departure('base.staged', 'L2.52', 'CAV+E22', 'CAV+E23', 'fail')"
    - "departure('series.residual', 'L2.57', '137:20260511', '137:20260512', 'fail')"
    - "departure('series.reconciliation', 'L2.59', '137:20260511', '137:20250311', 'warn')"
    - "departure('notice.staged', 'L3.10', june, '202607010400', 'fail')"
    - "departure('notice.staged', 'L3.10', '137:20260511', '137:20260513', 'warn')"
    - "departure('notice.staged', 'L3.17', '202605150400', '202605160400', 'fail')"

functions:
  departure(rule, case, old, new, outcome): "{'rule': rule, 'case': case, 'old': old, 'new': new, 'outcome': outcome}"
  departed(row): "answeredWith(toApprove[row.case], '100').map(each, {'document': each.document.replace(row.old, row.new)})"

examples:
  - name: ${row.rule} holds in ${row.case}
    facts: {adjusted_product: "3051"}
    each: {row: "(departures + unstaged).map(row, row.without(['old', 'new', 'outcome'])).distinct()"}
    exchanges: ${answeredWith(toApprove[row.case], '100')}
    expect: "${{row.rule: 'pass'}}"
  - name: ${row.case} with ${row.new} for ${row.old}
    each: {row: departures}
    exchanges: ${departed(row)}
    expect: "${{row.rule: row.outcome}}"
    cases: "${{row.case: row.outcome}}"
    others: ignore
  - name: ${row.case} with ${row.new} for ${row.old} fails nobody, and is not that case
    each: {row: unstaged}
    exchanges: ${departed(row)}
    cases: "${{row.case: 'unseen'}}"
  - name: ${row.case} with ${row.new} for ${row.old}, read literally
    each: {row: unstaged}
    literal: true
    exchanges: ${departed(row)}
    expect: "${{row.rule: row.outcome}}"
    others: ignore

  - name: a periodic statement for a year
    exchanges: ${files(approved(thisYear()))}
    expect: {statement.yearly: pass}
  - name: a periodic statement for half a year
    exchanges: ${files(approved(statement('T', '1', '202511010500', '202605010400')))}
    expect: {statement.yearly: warn}
    cases: {L2.26: unseen}
  - name: a daily statement that is sent as a replacement
    exchanges: ${files(approved(replacing(ordinaryDay())))}
    expect: {series.gas-day: warn}
    cases: {L2.39: inconclusive}
  - name: a sum for a quarter is neither daily nor monthly
    exchanges: ${files(approved(sums(['3050'], '136:90000', '202601010500', '202604010400')))}
    cases: {L2.56: unseen, L2.57: unseen, L2.58: unseen}
  - name: a series ${row.is} is no monthly sum
    each:
      row:
        - {is: "'from the 15th'", series: "sums(['3050'], '136:9', '202603150500', '202604150400')"}
        - {is: "'of a product for non-daily read sites'", series: monthOf('3002')}
        - {is: "'with no product'", series: "sums([], '', '202604010400', '202605010400')"}
        - {is: "'with a value for one day'", series: "changed(monthOf('3050'), '202605010400:Z13', '202604020400:Z13')"}
    exchanges: ${files(approved(row.series))}
    cases: {L2.56: unseen, L2.58: unseen}
  - name: a monthly sum whose quantity starts in ${row[0]}
    each: {row: "[['x', 'fail'], ['202404', 'inconclusive']]"}
    exchanges: ${files(approved(changed(monthOf('3050'), '324:202604', '324:' + row[0])))}
    expect: {series.products: "${row[1]}"}
    cases: {L2.58: "${row[1]}"}
  - name: a move in does not count among the three sites
    exchanges: >-
      ${answeredWith(toApprove['L1.20'], '100').map(each,
        {'document': each.document.replace("E03'LOC+172+" + tables.gsrn[2], "E01'LOC+172+" + tables.gsrn[2])})}
    cases: {L1.20: unseen}
    others: ignore
  - name: the answers to a move in have another cause
    exchanges: ${files([moveIn(), approved(changed(startData(), june, '202606100400')), changed(confirmation(), june, '202606100400')])}
    expect: {reply.complete: fail, base.starts: fail}
  - name: a rejection need not repeat the appointed date
    exchanges: ${files([change(), lacking(rejection('E22'), 'DTM+92')])}
    cases: {L1.13: pass}
  - name: a rejection repeats the malformed date of its request
    exchanges:
      - {document: "${file(changed(change(), june, '202613010400')).document}", expect: {transaction.form: fail, start.deadline: none}}
      - {document: "${file(changed(rejection('E22'), june, '202613010400')).document}", expect: {transaction.form: pass}}
  - name: a rejection may repeat the invalid GSRN of a request that was not seen
    exchanges: ${files([changed(rejection('E10'), site, '123')])}
    expect: {site.gsrn: none}
  - name: a cancellation after supply has begun
    exchanges: ${files([change(), confirmation(), approved(startData()), approved(changed(cancellation(), '20260512', '20260615'))])}
    cases: {L1.21: unseen}
  - name: a request for three sites, of which one is rejected
    let:
      messages: toApprove['L1.20']
    exchanges:
      - ${file(messages[0])}
      - ${file(utilmd('DC', '414', 'C', [threeSites[0] + confirming('R-1'), threeSites[1] + confirming('R-2')]))}
      - ${file(utilmd('DC', '414', 'D', [threeSites[2] + ['STS+E01::260+41+E22::260', 'RFF+TN:R-3']]))}
    cases: {L1.20: unseen, L1.13: pass}
  - name: a rejection repeats the invalid GSRN of its request
    let:
      invalid: site.substring(0, 17) + '0'
    exchanges:
      - {document: "${file(changed(change(), site, invalid)).document}", expect: {site.gsrn: fail}}
      - {document: "${file(changed(rejection('E10'), site, invalid)).document}", expect: {site.gsrn: none}}
  - name: 24 hours on the day that summer time starts
    exchanges: ${files(approved(sentOn(hourly('D', '202603280500', 24), '20260329')))}
    expect: {series.gas-day: fail}
    cases: {L2.47: fail}
  - name: times at an offset, and hour 24
    exchanges: >-
      ${files(approved(updateToday('Z03').changed('?+0000', '?+0200').changed('157:202605102200', '157:202605102400')))}
    cases: {L2.13: pass}
  - name: a reconnection is judged if it comes
    exchanges: >-
      ${answeredWith(toApprove['L2.49'], '100') + files(refused(sentOn(update('W', 'Z06', '202605202200'), '20260519')))}
    expect: {answer.approves: fail}
    cases: {L2.49: fail, L2.27: unseen}
  - name: a disconnection waits for its statement
    exchanges: ${files(approved(disconnection()))}
    expect: {flow.continues: inconclusive}
    cases: {L2.49: inconclusive}
  - name: a rejected end of supply
    exchanges: ${files([stop(), changed(stopped(), '+39', '+41')])}
    expect: {stop.confirmed: pass}
    cases: {L3.14: unseen}
  - name: an end of supply that is neither confirmed nor rejected
    exchanges: ${files([stop(), changed(stopped(), '+39', '+40')])}
    expect: {stop.confirmed: warn}
    cases: {L3.14: unseen}
  - name: an end of supply with no date
    exchanges: ${files([lacking(stop(), 'DTM+93')])}
    expect: {stop.dated: fail}

  - name: "a change on ${row[1]} reported on ${row[0]}${size(row) > 3 ? ', with closed_days=' + row[3] : ''}"
    each:
      row:
        - "['20110919', '20111001', 'pass']"
        - "['20110920', '20111001', 'fail']"
        - "['20260515', '20260601', 'inconclusive']"
        - "['20260515', '20260601', 'pass', 'none']"
        - "['20260515', '20260601', 'fail', 'after-ascension']"
        - "['20230501', '20230515', 'fail']"
        - "['20240417', '20240501', 'pass']"
        - "['20261217', '20270101', 'inconclusive']"
        - "['20261218', '20270101', 'fail']"
    facts: "${size(row) > 3 ? {'closed_days': row[3]} : {}}"
    exchanges: ${files([change().changed(june, row[1] + '0500').sentOn(row[0])])}
    expect: {start.deadline: "${row[2]}"}
    cases: {L1.11: "${row[2] == 'fail' ? 'fail' : 'inconclusive'}"}

  - name: "the E07 of L2.51 comes from the ${row.from}${row.literal ? ', read literally' : ''}"
    each:
      row:
        - {from: "'DC'", literal: "false", outcome: "'pass'"}
        - {from: "'GS'", literal: "false", outcome: "'warn'"}
        - {from: "'GS'", literal: "true", outcome: "'pass'"}
        - {from: "'DC'", literal: "true", outcome: "'fail'"}
    literal: ${row.literal}
    facts: {gas_suppliers: "${tables.gln.GS}"}
    exchanges: ${files(refused(utilmd(row.from, 'E07::260', 'U', [baseData(site, 'Z06', june, june, 'E01').map(segment, segment.replace(tables.gln.GS, tables.gln[otherRole(row.from)]))]).lacking('DTM+157')))}
    expect: {transaction.sender: "${row.outcome}"}
    cases: {L2.51: "${row.outcome}"}
  - name: read literally, a non-periodic statement covers a year too
    literal: true
    exchanges: ${answeredWith(toApprove['L2.27'], '100')}
    expect: {statement.yearly: fail}
  - name: read literally, a daily read site needs a reading date
    literal: true
    exchanges: ${answeredWith(toApprove['L2.52'], '100')}
    expect: {base.complete: fail}
