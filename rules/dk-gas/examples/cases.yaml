# A passing, a failing and an unfinished conversation for each of the 44 cases.

let:
  threeSites: range(3).map(index, about(tables.gsrn[index], 'E03', '92', june))
  # The last message of each is sound, and must be approved.
  toApprove:
    L1.11: "[change(), confirmation(), startData()]"
    L1.20:
      - utilmd('GS', '392', 'R', threeSites)
      - utilmd('DC', '414', 'C', range(3).map(index, threeSites[index] + confirming('R-' + string(index + 1))))
      - "utilmd('DC', 'E07::260', 'S', range(3).map(index, baseData(tables.gsrn[index], 'E03', june, june, index < 2 ? 'E01' : 'E02')))"
    L1.21: "[change(), confirmation(), approved(startData()), cancellation()]"
    L1.24: "[moveIn(), forMoveIn(confirmation()), forMoveIn(startData())]"
    L2.10: "[updateToday('E32')]"
    L2.12: "[approved(oldData()), updateToday('Z02')]"
    L2.13: "[updateToday('Z03')]"
    L2.14: "[approved(oldData()), updateToday('Z05')]"
    L2.15: "[approved(oldData()), changed(updateToday('Z05'), '31:18000', '31:21000')]"
    L2.19: "[approved(changed(oldData(), ';1234;', ';;')), updateToday('Z02')]"
    L2.26: "[approved(lastYear()), thisYear()]"
    L2.27: "[statement('T', '3', '202601010500', '202605010400')]"
    L2.36: "[approved(thisYear()), replacing(statement('V', '1', '202505010400', '202605010400'))]"
    # Assumed, as the test document has no steps: the message of L2.47, for a day of 24 hours.
    L2.39: "[ordinaryDay()]"
    L2.46: "[approved(ordinaryDay()), hourly('E', '202605090400', 24)]"
    L2.47: "[sentOn(hourly('D', '202603280500', 23), '20260329')]"
    L2.48: "[sentOn(hourly('D', '202510250400', 25), '20251026')]"
    L2.49: "[approved(disconnection()), statement('T', '3', '202601010500', '202605130400')]"
    L2.52: >-
      [approved(toDaily('U', 'Z07')), approved(statement('T', '9', '202601010500', '202607010400')), toDaily('V', 'Z04')]
    L2.55: "[marketShares()]"
    # Assumed: one value for a month, of a product that the user declares.
    L2.56: "[monthOf('3051')]"
    L2.57: "[residual()]"
    # Assumed: the message of L2.57, for a month.
    L2.58: "[monthOf('3050')]"
    L2.59: "[reconciliation()]"
    L3.10: "[notice('E03', june)]"
    L3.11: "[approved(notice('E03', june)), sentOn(statement('T', '2', '202601010500', june), '20260603')]"
    L3.17: "[sentOn(notice('E01', '202605150400'), '20260520')]"

  # The last message of each is the stimulus, and must be refused.
  toRefuse:
    L1.15: "[change(), changed(confirmation(), 'TN:R-1', 'TN:Q-9')]"
    L2.25: "[changed(updateToday('E32'), 'DDQ+' + tables.gln.GS, 'DDQ+' + tables.gln.other)]"
    L2.29: "[changed(thisYear(), '++3004', '++3003')]"
    L2.30: "[approved(sentOn(notice('E01', '202504150400'), '20250416')), thisYear()]"
    L2.32: "[approved(lastYear()), statement('T', '1', '202506010400', '202605010400')]"
    L2.33: "[approved(lastYear()), statement('T', '1', '202504010400', '202605010400')]"
    L2.37: "[replacing(statement('T', '1', '202205010400', '202305010400'))]"
    L2.41: "[changed(ordinaryDay(), '324:202605090400202605090500:Z13', '324:202605090400:203')]"
    L2.44: "[changed(ordinaryDay(), '++KWH', '++MWH')]"
    L2.45: "[changed(ordinaryDay(), '202605100300202605100400', '202605100400202605100500')]"
    L2.51: "[lacking(disconnection(), 'DTM+157')]"
    L3.13: "[notice('E03', '202405010400')]"

tables:
  rejected:
    L1.12: {reason: E10, site: "12", unseen: L1.16}
    L1.13: {reason: E22, site: "6", unseen: L1.11}
    L1.14: {reason: E59, site: "13", unseen: L1.11}
    L1.16: {reason: E10, site: "6", unseen: L1.12}

functions:
  answeredWith(messages, code):
    let:
      last: messages.last()
      answer: "code == null ? null : aperak(last, last.references.map(reference, code))"
    result: files(messages + [answer])

examples:
  - name: "${case} ${outcome}: a sound message is ${{'pass': 'approved', 'fail': 'refused'}[outcome].orValue('not answered')}"
    each: {case: toApprove, outcome: "['pass', 'fail', 'inconclusive']"}
    facts: {adjusted_product: "3051"}
    exchanges: "${answeredWith(toApprove[case], {'pass': '100', 'fail': '42'}[outcome])}"
    expect: "${outcome == 'inconclusive' ? {'answer.arrives': outcome} : {'answer.arrives': 'pass', 'answer.approves': outcome}}"
    cases: "${{case: outcome}}"

  - name: "${case} ${outcome}: the stimulus is ${{'pass': 'refused', 'fail': 'approved'}[outcome].orValue('not answered')}"
    each: {case: toRefuse, outcome: "['pass', 'fail', 'inconclusive']"}
    exchanges: "${answeredWith(toRefuse[case], {'pass': '42', 'fail': '100'}[outcome])}"
    expect: "${outcome == 'inconclusive' ? {'answer.arrives': outcome} : {'answer.refuses': outcome}}"
    cases: "${{case: outcome}}"

  - name: "${case} ${outcome}: a request that is ${outcome == 'pass' ? 'in time' : 'late'} is rejected"
    each: {case: tables.rejected, outcome: "['pass', 'fail']"}
    let:
      row: tables.rejected[case]
      day: "outcome == 'pass' ? '20260513' : '20260518'"
    facts: "${{'test_sites': {row.site: site}}}"
    exchanges: ${files([sentOn(change(), day), sentOn(rejection(row.reason), day)])}
    expect: {start.deadline: "${outcome}", reply.complete: pass}
    cases: "${{case: outcome, row.unseen: 'unseen'}}"

  - name: "L3.14 pass: an end of supply is confirmed"
    exchanges: ${files([stop(), stopped()])}
    expect: {stop.dated: pass, stop.confirmed: pass, reply.matches: pass, flow.continues: pass, answer.arrives: none}
    cases: {L3.14: pass, L3.10: unseen}
  - name: "L3.14 fail: the confirmation has another date"
    exchanges: ${files([stop(), changed(stopped(), june, '202607010400')])}
    expect: {reply.matches: fail}
    cases: {L3.14: fail}
  - name: "L3.14 inconclusive: no reply has come"
    exchanges: ${files([stop()])}
    expect: {flow.continues: inconclusive}
    cases: {L3.14: inconclusive}
