# Reads segments by the rows of mapping.yaml.

functions:
  fits(segment, row): >-
    segment.tag == row.tag
    && (row.code == null || segment[row.code_at.orValue('1.1')] in [row.code].flatten())
  segmentOf(segments, row): >-
    row.after == null
      ? segments.find(segment, fits(segment, row))
      : segments.pairs().find(pair, fits(pair[1], row) && fits(pair[0], row.after))[1]
  valueOf(segments, row): segmentOf(segments, row)[row.value]
  valuesOf(segments, row): segments.filter(segment, fits(segment, row)).map(segment, segment[row.value])
  fieldsOf(segments, rows): rows.map(name, [name, valueOf(segments, rows[name])]).toMap()
  # Steps outlive their exchange, so they keep each field's place as text.
  placesOf(fields): fields.filter(name, fields[name] != null).map(name, [name, place(fields[name])]).toMap()

  # What a mismatch comes to, if it rests on this row.
  outcomeOfMiss(row): "row.inferred ? 'inconclusive' : 'fail'"
  # A row as a tester would look for it, such as DTM+157.
  segmentName(row):
    let:
      before: "row.after == null ? '' : row.after.tag + ' ' + row.after.code + ', then '"
      qualifier: "row.code == null ? '' : '+' + [row.code].flatten().first()"
    result: before + row.tag + qualifier
  inferredNote(row): "row.inferred ? ' (this place is inferred; see mapping.yaml)' : ''"

  # EDIFACT has no exponent or thousands separator, and either decimal mark.
  numberOf(text): double(text.extract(r'^\+?(-?\d*[.,]?\d+)$')[0].replace(',', '.'))
