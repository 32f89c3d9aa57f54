# Builds the messages of the examples. Unless it says otherwise, each is sent on Monday 11 May 2026.

tables:
  gln: {GS: "5799998000011", DC: "5799998000028", other: "5799998000035"}
  gsrn: ["579999800000000019", "579999800000000026", "579999800000000033"]

let:
  site: tables.gsrn[0]
  june: "'202606010400'"

functions:
  # A message as a file.
  file(message):
    let:
      segments:
        - "'UNB+UNOC:3+' + message.from + ':14+' + message.to + ':14+260511:1000+I' + message.id"
        - "'UNH+1+' + message.type"
        - message.segments
        - "'UNT+' + string(size(message.segments) + 2) + '+1'"
        - "'UNZ+1+I' + message.id"
    result:
      document: >-
        "UNA:+.? '" + segments.flatten().join("'") + "'"
  files(messages): messages.flatten().map(message, file(message))
  changed(message, old, new): >-
    message.segments.exists(segment, segment.contains(old))
      ? message.merge({'segments': message.segments.map(segment, segment.replace(old, new))})
      : undecided('there is no ' + old + ' to change')
  lacking(message, start): >-
    message.merge({'segments': message.segments.filter(segment, !segment.startsWith(start))})
  sentOn(message, day): changed(message, '137:20260511', '137:' + day)
  stamp(instant): formatTime(instant, '%Y%m%d%H%M')

  # Each transaction is a list of segments, and gets the id of its message and a number.
  utilmd(role, name, id, transactions):
    let:
      header:
        - "'BGM+' + name + '+' + id + '+9+AB'"
        - "['DTM+137:202605110800:203', 'DTM+735:?+0000:406', 'MKS+27']"
        - "['NAD+MS+' + tables.gln[role] + '::9', 'NAD+MR+' + tables.gln[otherRole(role)] + '::9']"
      ids: range(size(transactions)).map(index, id + '-' + string(index + 1))
    result:
      from: tables.gln[role]
      to: tables.gln[otherRole(role)]
      id: id
      type: "'UTILMD:D:02B:UN:E5DK02'"
      references: ids.map(each, 'LI:' + each)
      segments: header.flatten() + range(size(ids)).flatMap(index, ['IDE+24+' + ids[index]] + transactions[index])
  about(gsrn, cause, qualifier, date): >-
    ['DTM+' + qualifier + ':' + date + ':203', 'STS+7++' + cause, 'LOC+172+' + gsrn + '::9']
  confirming(reference): "['STS+E01::260+39', 'RFF+TN:' + reference, 'NAD+UD+++Test Consumer']"
  baseData(gsrn, cause, start, validity, method):
    let:
      segments:
        - about(gsrn, cause, '92', start)
        - "['DTM+157:' + validity + ':203', method == 'E01' ? 'DTM+752:1231:106' : null]"
        - "['CCI+++E02::260', 'CAV+' + method + '::260', 'CCI+++E15::260', 'CAV+E22::260', 'SEQ++1', 'QTY+31:18000:KWH']"
        - "['NAD+IT++++Testvej::7:101;1234;7;;+Testby++9990+DK', 'NAD+UD+++Test Consumer']"
        - "'NAD+DDQ+' + tables.gln.GS + '::9'"
    result: segments.flatten()

  change(): utilmd('GS', '392', 'R', [about(site, 'E03', '92', june)])
  confirmation(): utilmd('DC', '414', 'C', [about(site, 'E03', '92', june) + confirming('R-1')])
  rejection(reason): lacking(changed(confirmation(), '+39', '+41+' + reason + '::260'), 'NAD+UD')
  startData(): utilmd('DC', 'E07::260', 'S', [baseData(site, 'E03', june, june, 'E01')])
  cancellation(): sentOn(utilmd('GS', '392', 'X', [about(site, 'E05', '92', june) + ['RFF+TN:R-1']]), '20260512')
  moveIn(): >-
    utilmd('GS', '392', 'R', [about(site, 'E01', '92', '202606100400') + ['NAD+UD+++Test Consumer+Testvej 7+Testby++9990+DK']])
  forMoveIn(message): changed(changed(message, june, '202606100400'), '++E03', '++E01')
  update(id, cause, validity): utilmd('DC', 'E07::260', id, [baseData(site, cause, '202401010500', validity, 'E01')])
  updateToday(cause): update('U', cause, '202605102200')
  oldData(): sentOn(update('O', 'E32', '202603312200'), '20260401')
  disconnection(): changed(update('U', 'Z06', '202605122200'), 'CAV+E22', 'CAV+E23')
  toDaily(id, cause): utilmd('DC', 'E07::260', id, [baseData(site, cause, '202401010500', '202607010400', 'E02')])
  notice(cause, end): utilmd('DC', '406', 'N', [about(site, cause, '93', end)])
  stop(): utilmd('GS', '432', 'R', [about(site, 'E20', '93', june)])
  stopped(): utilmd('DC', '406', 'C', [about(site, 'E20', '93', june) + confirming('R-1')])

  mscons(name, id, from, to, lines):
    let:
      header:
        - "'BGM+' + name + '+' + id + '+9+AB'"
        - "['DTM+137:202605110800:203', 'DTM+163:' + from + ':203', 'DTM+164:' + to + ':203', 'DTM+ZZZ:0:805']"
        - "['NAD+FR+' + tables.gln.DC + '::9', 'NAD+DO+' + tables.gln.GS + '::9']"
        - "['UNS+D', 'NAD+XX', 'LOC+90+' + site + '::9']"
    result:
      from: tables.gln.DC
      to: tables.gln.GS
      id: id
      type: "'MSCONS:D:96A:ZZ:E2DK02'"
      references: "['AES:' + site]"
      segments: header.flatten() + lines.flatten()
  line(product, unit, quantities): "['LIN+1++' + product + ':::DK', 'MEA+AAZ++' + unit] + quantities.flatten()"
  quantity(value, from, to): "['QTY+' + value, 'DTM+324:' + from + to + ':Z13']"
  statement(id, reason, from, to): >-
    mscons('Z01::260', id, from, to, [['3002', 'KWH', '17600'], ['3004', 'MTQ', '1600']].map(product,
      line(product[0], product[1], [quantity('136:' + product[2], from, to), 'CCI+++Z04', 'MEA+SV++ZZ:' + reason])))
  lastYear(): sentOn(statement('L', '1', '202405010400', '202505010400'), '20250505')
  thisYear(): statement('T', '1', '202505010400', '202605010400')
  replacing(message): changed(message, '+9+AB', '+5+AB')
  # Hourly values that start at `from`, in UTC.
  hourly(id, from, hours):
    let:
      stamps: range(hours + 1).map(hour, stamp(instantOf(from, 0) + hour * 3600))
      quantities: range(hours).map(hour, quantity('136:' + string(40 + hour), stamps[hour], stamps[hour + 1]))
    result: mscons('7', id, from, stamps.last(), [line('3001', 'KWH', quantities), line('3003', 'NM3', quantities)])
  ordinaryDay(): hourly('D', '202605090400', 24)
  sums(products, value, from, to): mscons('7', 'G', from, to, products.map(product, line(product, 'KWH', [quantity(value, from, to)])))
  monthOf(product): sums([product], '136:90000', '202604010400', '202605010400')
  marketShares(): sums(['3013', '3014'], '31:500000', june, '202607010400')
  residual(): sums(['3050'], '136:3000', '202605100400', '202605110400')
  reconciliation(): sums(['3011', '3012', '3053'], '136:-12.345', '202502010500', '202503010500')

  # An APERAK with one code for each transaction or series of `message`.
  aperak(message, codes):
    let:
      header:
        - "['BGM+++34', 'DTM+137:202605121000:203', 'RFF+ACW:' + message.id]"
        - "['NAD+FR+' + message.to + '::9', 'NAD+DO+' + message.from + '::9']"
    result:
      from: message.to
      to: message.from
      id: "'A' + message.id"
      type: "'APERAK:D:96A:UN:E2DK02'"
      segments: header.flatten() + range(size(codes)).flatMap(index, errorGroup(codes[index], message.references[index]))
  errorGroup(code, reference): >-
    ['ERC+' + code + '::ZZZ', 'FTX+AAO+++' + (code == '100' ? 'Godkendt/Approved' : 'Not accepted'), 'RFF+' + reference]
  approval(message): aperak(message, message.references.map(reference, '100'))
  refusal(message): aperak(message, message.references.map(reference, '42'))
  approved(message): "[message, approval(message)]"
  refused(message): "[message, refusal(message)]"
