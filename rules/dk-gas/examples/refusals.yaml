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
  doubts:
    - [L2.10, "CAV+E22", "CAV+E99"]
    - [L2.56, "++3051", "++3059"]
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
