# How an APERAK is tied to its message and judged.

let:
  soundData: updateToday('E32')
  faultyData: toRefuse['L2.25'][0]
  miscounted: "file(approval(soundData)).merge({'replace': {'UNZ+1': 'UNZ+2'}})"
  # A sound transaction and a faulty one, in one message.
  mixed: >-
    utilmd('DC', 'E07::260', 'U', [baseData(site, 'Z03', june, '202605102200', 'E01'),
      baseData(tables.gsrn[1], 'E32', june, june, 'E01').map(segment, segment.replace(tables.gln.GS, tables.gln.other))])

examples:
  - name: the answer comes first, and both come twice
    exchanges: ${files([approval(soundData), soundData, soundData, approval(soundData)])}
    expect: {answer.arrives: pass, answer.approves: pass, answer.refers: pass, answer.described: pass, answer.envelope: pass}
    cases: {L2.10: pass}
  - name: the answer is the HTTP response
    exchanges:
      - request: {method: POST, body: "${file(soundData).document}"}
        response: {body: {receipt: "${base64(file(refusal(soundData)).document)}"}}
    expect: {answer.approves: fail}
    cases: {L2.10: fail}
  - name: an APERAK from the sender itself is no answer
    exchanges: "${files([soundData, approval(soundData.merge({'from': soundData.to, 'to': soundData.from}))])}"
    cases: {L2.10: inconclusive}
  - name: an APERAK for a message that is not in the capture
    exchanges: ${files([refusal(soundData)])}
    expect: {envelope.counts: pass, answer.approves: none}
  - name: a later approval does not erase a refusal
    exchanges: ${files([refused(soundData), approval(soundData)])}
    expect: {answer.approves: fail}
    cases: {L2.10: fail}

  - name: the transactions of one APERAK are judged apart
    exchanges: ${files([mixed, aperak(mixed, ['100', '42'])])}
    cases: {L2.13: pass, L2.25: pass}
  - name: a fault in the answer to one transaction leaves the other's case alone
    exchanges: ${files([mixed, changed(aperak(mixed, ['100', '42']), 'Not accepted', '')])}
    expect: {answer.described: fail}
    cases: {L2.13: pass, L2.25: fail}
  - name: a refusal that does not say which transaction it means
    exchanges: ${files([mixed, lacking(aperak(mixed, ['42']), 'RFF+LI')])}
    cases: {L2.13: inconclusive, L2.25: inconclusive}

  - name: "${count} transactions, answered ${whole ? 'as a whole' : 'one by one'}"
    each: {count: "[10, 11]", whole: "[true, false]"}
    let:
      bulk: utilmd('DC', '406', 'N', range(count).map(index, about(string(1000 + index), 'E03', '93', june)))
    exchanges: "${files([bulk, whole ? lacking(aperak(bulk, ['100']), 'RFF+LI') : approval(bulk)])}"
    expect: {answer.arrives: "${whole && count > 10 ? 'inconclusive' : 'pass'}", site.gsrn: fail}

  - name: the wrong message reference
    exchanges: ${files([soundData, changed(approval(soundData), 'ACW:U', 'ACW:W')])}
    expect: {answer.refers: fail}
    cases: {L2.10: fail}
  - name: a reference to the interchange
    exchanges: ${files([soundData, changed(approval(soundData), 'ACW:U', 'ACW:IU')])}
    expect: {answer.refers: warn}
  - name: the place of the transaction reference is inferred, so a mismatch there decides nothing
    each: {answer: "[lacking(approval(soundData), 'RFF+LI'), changed(approval(soundData), 'LI:U-1', 'LI:U-2')]"}
    exchanges: ${files([soundData, answer])}
    expect: {answer.refers: inconclusive, answer.approves: pass}
    cases: {L2.10: inconclusive}
  - name: a refusal needs no transaction reference
    exchanges: ${files([faultyData, lacking(refusal(faultyData), 'RFF+LI')])}
    cases: {L2.25: pass}
  - name: L3.10 asks for references only if possible
    exchanges: ${files([notice('E03', june), lacking(approval(notice('E03', june)), 'RFF+LI')])}
    expect: {answer.refers: warn}
    cases: {L3.10: warn}
  - name: L3.10 asks for its own wording
    exchanges: ${files([notice('E03', june), changed(approval(notice('E03', june)), 'Godkendt/Approved', 'OK')])}
    expect: {answer.described: fail}

  - name: a refusal with the wrong ${edit[2]}
    each: {edit: "[['+++34', '+++27', 'function'], ['ERC+42', 'ERC+41', 'code']]"}
    exchanges: ${files([faultyData, changed(refusal(faultyData), edit[0], edit[1])])}
    expect: {answer.refuses: fail}
    cases: {L2.25: fail}
  - name: an APERAK with a wrong count, from a party whose role an earlier message showed
    exchanges: ${[file(soundData), miscounted]}
    expect: {envelope.counts: fail, envelope.sender: pass, answer.envelope: none}
    cases: {L2.10: inconclusive}
  - name: an APERAK with an invalid GLN in UNB, with the pack not named
    named: false
    exchanges:
      - ${file(soundData)}
      - document: "${file(approval(soundData)).document.replace(tables.gln.GS + ':14', '5799998000010:14')}"
    expect: {answer.header: fail}
  - name: an APERAK with no valid date in UNB, before its message
    exchanges:
      - document: ${file(approval(soundData)).document.replace('260511:', '261311:')}
      - ${file(soundData)}
    expect: {envelope.header: fail, answer.envelope: fail}
  - name: an APERAK with a wrong count, before its message
    exchanges: ${[miscounted, file(soundData)]}
    expect: {envelope.counts: fail, envelope.sender: inconclusive, answer.envelope: fail}
  - name: an APERAK with ${edit[1]} for ${edit[0]}
    each: {edit: "[['137:20260512', '137:20261312', 'fail'], ['+++34', '+++29', 'warn'], ['+++34', '+++34', 'pass']]"}
    exchanges: ${files([soundData, changed(approval(soundData), edit[0], edit[1])])}
    expect: {answer.header: "${edit[2]}"}
  - name: a refusal with a second ground does not show ${row.case}
    each:
      row:
        - {case: "'L2.25'", messages: "[lacking(faultyData, 'QTY+31')]"}
        - {case: "'L2.29'", messages: "[approved(thisYear()), changed(statement('V', '1', '202505010400', '202605010400'), '++3004', '++3003')]"}
        - {case: "'L2.45'", messages: "[changed(toRefuse['L2.45'][0], '++KWH', '++MWH')]"}
    exchanges: ${answeredWith(row.messages, '42')}
    cases: "${{row.case: 'inconclusive'}}"
    others: ignore
  - name: a statement with a further product may be ${row[0]}
    each: {row: "[['approved', '100', 'L2.26'], ['refused', '42', 'L2.29']]"}
    let:
      further: line('3001', 'KWH', [quantity('136:5', '202505010400', '202605010400')])
    facts: {supplied_sites: "${site}"}
    exchanges: "${answeredWith([thisYear().merge({'segments': thisYear().segments + further})], row[1])}"
    cases: "${{row[2]: 'pass'}}"
  - name: refusing a message that has some other defect is right
    exchanges: ${files(refused(lacking(soundData, 'QTY+31')))}
    expect: {base.complete: fail, answer.approves: pass}

  - name: refusing a ${message.segments[0]} decides nothing where its request or grounds are unknown
    each: {message: "[confirmation(), startData(), stopped(), change()]"}
    exchanges: ${files(refused(message))}
    expect: {answer.approves: inconclusive}
  - name: a sound confirmation needs no APERAK, but must not be refused
    exchanges: ${files([change(), refused(confirmation())])}
    expect: {answer.approves: fail}
    cases: {L1.11: fail, L1.15: unseen}
  - name: a confirmation for another date may be refused
    exchanges: ${files([stop(), refused(changed(stopped(), june, '202607010400'))])}
    expect: {reply.matches: fail, answer.approves: pass}
  - name: an APERAK for the site that refers to another statement is no answer
    exchanges: ${files([thisYear(), refusal(lastYear())])}
    expect: {answer.arrives: inconclusive, answer.approves: none}

  - name: a refused statement may be for an unknown site
    exchanges: ${files(refused(thisYear()))}
    expect: {answer.approves: inconclusive}
    cases: {L2.26: inconclusive, L2.30: inconclusive}
  - name: a statement that is refused with the wrong ${edit[2]} fails, whoever supplies the site
    each: {edit: "[['+++34', '+++27', 'function'], ['ERC+42', 'ERC+41', 'code']]"}
    exchanges: ${files([thisYear(), changed(refusal(thisYear()), edit[0], edit[1])])}
    expect: {answer.approves: fail}
    cases: {L2.26: fail, L2.30: fail}
  - name: a site is known once the supplier has approved ${row.is}
    each:
      row:
        - {is: "'the same statement'", messages: "changed(approval(thisYear()), '137:20260512', '137:20260511')"}
        - {is: "'a later end of supply'", messages: "approved(notice('E03', june))"}
    exchanges: ${files([row.messages, refused(thisYear())])}
    expect: {answer.approves: fail}
    cases: {L2.26: fail, L2.30: unseen}
  - name: "a refused statement for a site that is ${known ? '' : 'not '}declared as supplied"
    each: {known: "[true, false]"}
    facts: {supplied_sites: "${known ? site : tables.gsrn[1]}"}
    exchanges: ${files(refused(thisYear()))}
    expect: {answer.approves: "${known ? 'fail' : 'none'}"}
    cases: {L2.26: "${known ? 'fail' : 'unseen'}", L2.30: "${known ? 'unseen' : 'pass'}"}
  - name: a reading of ${row[0]} that was entered by hand
    each: {row: "[['2025-04-01', 'L2.32', 'fail'], ['2025-05-01', 'L2.26', 'pass'], ['2025-06-01', 'L2.33', 'fail']]"}
    facts: "${{'last_readings': {site: row[0]}}}"
    exchanges: ${files(approved(thisYear()))}
    cases: "${{row[1]: row[2]}}"
    others: ignore
  - name: a refused statement does not move the last reading
    exchanges: >-
      ${files([approved(lastYear()), refused(sentOn(statement('M', '1', '202506010400', '202604010400'), '20260405')),
               approved(thisYear())])}
    cases: {L2.26: pass, L2.32: pass, L2.33: unseen}
  - name: an approved correction moves the last reading
    exchanges: >-
      ${files([approved(lastYear()), approved(sentOn(replacing(statement('M', '1', '202405010400', '202504200400')), '20250601')),
               approved(statement('T', '1', '202504200400', '202605010400'))])}
    expect: {statement.correction: fail, answer.refuses: none}
    cases: {L2.26: pass, L2.33: unseen}
  - name: the final statement of L3.11 follows L2.52 on the same site
    exchanges: >-
      ${files([approved(toDaily('U', 'Z07')), approved(statement('T', '9', '202601010500', '202607010400')),
               approved(toDaily('V', 'Z04')), approved(notice('E03', june)),
               approved(sentOn(statement('W', '2', '202601010500', june), '20260512'))])}
    cases: {L2.52: pass, L3.10: pass, L3.11: pass, L2.33: unseen}
  - name: an APERAK that names the series and no message
    exchanges: ${files([ordinaryDay(), lacking(approval(ordinaryDay()), 'RFF+ACW')])}
    expect: {answer.refers: fail}
    cases: {L2.39: fail}
  - name: the distribution company's clock is two minutes behind
    exchanges: ${files([changed(change(), '110800', '110802'), confirmation(), approved(startData())])}
    cases: {L1.11: pass}
  - name: a wrong reference is approved, and the distribution company's clock is behind
    exchanges: ${files([changed(change(), '110800', '110802'), approved(toRefuse['L1.15'][1])])}
    expect: {answer.refuses: fail}
    cases: {L1.15: fail, L1.11: unseen}
  - name: periods that are marked as instants
    exchanges: ${files(refused(changed(ordinaryDay(), ':Z13', ':203')))}
    cases: {L2.41: pass, L2.39: unseen}

  - name: "approving ${row.is} is inconclusive until a fact decides"
    each:
      row:
        - {is: "'an unknown volume unit'", message: "changed(ordinaryDay(), '++NM3', '++Z15')", case: "'L2.44'", facts: "{'volume_units': 'MTQ,NM3'}"}
        - {is: "'a two-year-old correction'", message: "replacing(lastYear()).changed('20250505', '20270505')", case: "'L2.37'", facts: "{'correction_months': 12}"}
        - {is: "'an end date of last month'", message: "notice('E03', '202604010400')", case: "'L3.13'", facts: "{'end_date_days': 30}"}
      declared: "[false, true]"
    facts: "${declared ? row.facts : {}}"
    exchanges: ${files(approved(row.message))}
    expect: {answer.refuses: "${declared ? 'fail' : 'inconclusive'}"}
    cases: "${{row.case: declared ? 'fail' : 'inconclusive'}}"
  - name: a day with an hour left out
    exchanges: ${files(refused(changed(hourly('D', '202605090400', 23), '164:202605100300', '164:202605100400')))}
    cases: {L2.41: pass, L2.39: unseen}
  - name: cases that look alike are both named
    exchanges: ${files([change(), rejection('E10'), approved(updateToday('Z02'))])}
    cases: {L1.12: pass, L1.16: pass, L2.12: pass, L2.19: pass}
  - name: a test site tells two changes of address apart
    facts: {test_sites: {"9": "${site}"}}
    exchanges: ${files(approved(updateToday('Z02')))}
    cases: {L2.12: pass, L2.19: unseen}
