# The rules for any market, and which traffic counts as gas.

samples:
  order:
    document: >-
      UNB+UNOA:3+SHOP+MILL+260511:1000+7'UNH+1+ORDERS:D:96A:UN'BGM+220+N1'UNT+3+1'UNZ+1+7'
  grouped:
    like: order
    replace: {"UNH": "UNG+ORDERS+SHOP+MILL+260511:1000+G1'UNH", "UNZ": "UNE+1+G1'UNZ"}

tables:
  envelope_faults:
    - {fault: no UNZ, from: "UNZ+1+7'", to: "", rule: envelope.structure}
    - {fault: a segment between messages, from: "UNE", to: "DTM+137'UNE", rule: envelope.structure}
    - {fault: no sender, from: "+SHOP+MILL+260511:1000+7", to: "++MILL+260511:1000+7", rule: envelope.header}
    - {fault: the 31st of April, from: "260511:1000+7", to: "260431:1000+7", rule: envelope.header}
    - {fault: a short date under syntax 4, from: "UNOA:3", to: "UNOA:4", rule: envelope.header}
    - {fault: UNT leaves out itself, from: "UNT+3", to: "UNT+2", rule: envelope.counts}
    - {fault: UNE counts two, from: "UNE+1", to: "UNE+2", rule: envelope.counts}
    - {fault: UNZ counts none, from: "UNZ+1", to: "UNZ+0", rule: envelope.counts}
    - {fault: another reference in UNT, from: "UNT+3+1", to: "UNT+3+01", rule: envelope.references}
    - {fault: another reference in UNE, from: "UNE+1+G1", to: "UNE+1+G2", rule: envelope.references}
    - {fault: another reference in UNZ, from: "UNZ+1+7", to: "UNZ+1+8", rule: envelope.references}

examples:
  - name: a sound interchange of another trade
    exchanges: [{like: order}, {like: grouped}, {like: order, replace: {"UNT+3": "UNT+003"}}]
    expect:
      interchange.readable: pass
      envelope.structure: pass
      envelope.notation: pass
      envelope.header: pass
      envelope.counts: pass
      envelope.references: pass
      message.header: none
  - name: "an envelope with a fault: ${row.fault}"
    each: {row: tables.envelope_faults}
    exchanges: [{like: grouped, replace: "${{row.from: row.to}}"}]
    expect: "${{row.rule: 'fail'}}"
  - name: two messages share a reference
    exchanges: [{like: order, replace: {"UNZ+1": "UNH+1+ORDERS'UNT+2+1'UNZ+2"}}]
    expect: {envelope.references: fail}
  - name: lower case under UNOA
    exchanges: [{like: order, replace: {N1: n1}}]
    expect: {envelope.notation: warn}

  - name: an encrypted AS2 message
    named: false
    exchanges:
      - request: {method: POST, headers: {content-type: application/pkcs7-mime; smime-type=enveloped-data}, hex: "30 80"}
        response: {}
    expect: {interchange.readable: inconclusive, envelope.structure: none}
  - name: "a body that is ${cut ? 'cut' : 'whole'}"
    each: {cut: "[true, false]"}
    exchanges:
      - request: {method: POST, headers: {content-type: application/EDIFACT}, body: "${file(change()).document}", cut: "${cut}"}
        response: {}
    expect: {interchange.recorded: "${cut ? 'inconclusive' : 'pass'}", envelope.counts: "${cut ? 'none' : 'pass'}"}

  - name: gas traffic is known without being named
    named: false
    exchanges: ${files([approved(updateToday('E32')), approved(thisYear())])}
    expect: {message.header: pass, message.gln: pass}
    cases: {L2.10: pass, L2.26: pass}
  - name: electricity gets the envelope rules only, even when the pack is named
    exchanges: ${files(refused(changed(updateToday('E32'), 'MKS+27', 'MKS+23')))}
    expect: {envelope.counts: pass, message.header: none, answer.approves: none}
    cases: {L2.10: unseen}
  - name: "a statement with no gas product, with ${row.is}"
    each:
      row:
        - {is: "'nothing declared'", named: "false", outcome: "'unseen'"}
        - {is: "'the pack named'", named: "true", outcome: "'pass'"}
        - {is: "'its supplier declared'", named: "false", supplier: tables.gln.GS, outcome: "'pass'"}
        - {is: "'another supplier declared'", named: "true", supplier: tables.gln.other, outcome: "'unseen'"}
    named: ${row.named}
    facts: "${has(row.supplier) ? {'gas_suppliers': row.supplier} : {}}"
    exchanges: ${files(refused(changed(changed(thisYear(), '++3002', '++9011'), '++3004', '++9016')))}
    cases: {L2.29: "${row.outcome}"}

  - name: a message with no date
    exchanges: ${files([lacking(change(), 'DTM+137')])}
    expect: {message.header: fail}
  - name: a message with no offset from UTC
    exchanges: ${files([lacking(change(), 'DTM+735')])}
    expect: {message.header: warn}
  - name: a GLN with the wrong check digit
    exchanges: ${files([changed(change(), 'MR+' + tables.gln.DC, 'MR+5799998000020')])}
    expect: {message.gln: fail}
  - name: a party's own invalid GLN is not the fault of those who write to it
    exchanges:
      - {document: "${file(change()).document.replace(tables.gln.GS, '5799998000010')}", expect: {message.gln: fail}}
      - {document: "${file(confirmation()).document.replace(tables.gln.GS, '5799998000010')}", expect: {message.gln: pass}}
  - name: the reply ${reply.segments[0]} comes first, and may repeat an invalid GLN
    each: {reply: "[confirmation(), startData(), stopped()]"}
    exchanges: [{document: "${file(reply).document.replace(tables.gln.GS, '5799998000010')}"}]
    expect: {message.gln: inconclusive}
  - name: an interval that is not a date
    exchanges: ${files([changed(thisYear(), '163:202505', '163:202513')])}
    expect: {message.header: fail}
  - name: "a control total of ${total}"
    each: {total: "['19200', '19200,0', '17600']"}
    exchanges: "${files([thisYear().merge({'segments': thisYear().segments + ['CNT+1:' + total]})])}"
    expect: {message.total: "${total == '17600' ? 'fail' : 'pass'}"}
