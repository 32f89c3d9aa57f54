# A message with a defect may be refused. Each row is a case's conversation, in which one text becomes another.

tables:
  defects:
    - [L2.10, "MS+5799998000028::9'NAD+MR", "MS+5799998000028::9'NAD+XX"]
    - [L2.10, "101;1234", "x;1234"]
    - [L2.10, "31:18000", "31:many"]
    - [L1.11, "157:202606010400", "157:202606020400"]
    - [L1.21, "24+X-1", "24+R-1"]
    - [L3.17, "DTM+93", "DTM+94"]
    - [L2.27, "+9+AB", "+7+AB"]
    - [L2.27, "163:202601", "163:202613"]
    - [L2.27, "ZZ:3", "ZZ:x"]
    - [L2.27, "136:17600", "136:many"]
    - [L2.27, "QTY+136", "QTY+46"]
    - [L2.27, "++KWH", "++MWH"]
    - [L3.11, "QTY+136", "QTY+99"]
    - [L2.39, "136:40", "136:many"]
    - [L2.39, "++3003", "++3007"]
    - [L2.39, "QTY+136", "QTY+46"]
    - [L2.39, "+9+AB", "+5+AB"]
    - [L2.59, "12.345", "12.3456"]
    - [L2.59, "202503010500", "202703010500"]
    - [L2.57, "202605110400", "202605100500"]
    - [L2.55, "202606010400", "202606150400"]
    - [L2.58, "324:202604", "324:x"]
    - [L2.36, "ZZ:1", "ZZ:3"]
    - [L2.49, "202605130400", "202605050400"]
    - [L2.49, "ZZ:3", "ZZ:1"]
    - [L3.11, "++KWH", "++MTQ"]
    - [L2.10, "STS+7", "STS+8"]
    - [L2.10, "260511:1000+IU", "261311:1000+IU"]
  doubts:
    - [L2.10, "CAV+E22", "CAV+E99"]
    - [L2.56, "++3051", "++3059"]
    - [L2.55, "UNS+D'NAD+XX'LOC+90+579999800000000019::9'", "LOC+90+579999800000000019::9'LIN+9++9999'QTY+31:1'"]
    - [L3.17, "93:20260515", "93:20260315"]

functions:
  refusedAfter(row): >-
    answeredWith(toApprove[row[0]], '42').map(each, {'document': each.document.replace(row[1], row[2])})

examples:
  - name: ${row[0]} with ${row[2]} for ${row[1]} is rightly refused
    each: {row: tables.defects}
    exchanges: ${refusedAfter(row)}
    expect: {answer.approves: pass}
    others: ignore
  - name: ${row[0]} with ${row[2]} for ${row[1]} is refused, perhaps rightly
    each: {row: tables.doubts}
    named: true
    exchanges: ${refusedAfter(row)}
    expect: {answer.approves: inconclusive}

  - name: a stimulus with ${row.is} does not show ${row.case}
    each:
      row:
        - is: "'a site that is not supplied'"
          case: "'L2.44'"
          message: toRefuse['L2.44'][0]
          facts: {supplied_sites: "tables.gsrn[1]"}
        - {is: "'a malformed period too'", case: "'L2.45'", message: "changed(toRefuse['L2.45'][0], '324:202605090400', '324:x')"}
        - {is: "'an end date of yesterday'", case: "'L3.13'", message: "notice('E03', '202605100400')"}
        - {is: "'a period of two years ago'", case: "'L2.37'", message: "replacing(statement('T', '1', '202305010400', '202405010400'))"}
    facts: ${row.facts.orValue({})}
    exchanges: ${files(refused(row.message))}
    expect: {answer.refuses: pass}
    cases: "${{row.case: 'inconclusive'}}"
  - name: the sender of the stimulus of ${row[0]} answers for its other faults
    each:
      row:
        - "['L2.25', '101;1234;7', ';;', 'base.complete']"
        - "['L2.29', 'ZZ:1', 'ZZ:', 'statement.complete']"
        - "['L2.44', '136:40', '136:many', 'series.products']"
    exchanges: ${files(refused(changed(toRefuse[row[0]][0], row[1], row[2])))}
    expect: "${{row[3]: 'fail'}}"
    cases: "${{row[0]: 'inconclusive'}}"
  - name: even a message with a defect is refused with a code
    exchanges: ${files([lacking(soundData, 'STS+7'), aperak(soundData, [''])])}
    expect: {transaction.identified: fail, answer.header: fail}
