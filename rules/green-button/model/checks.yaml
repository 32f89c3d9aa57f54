# That an element is present.

checks:
  entryHas(entry, name):
    - check: entry.child('atom:' + name) != null
      message: ${label(entry)} has no atom:${name}
      at: entry
      expected: atom:${name}
      actual: ${insteadOf(entry, name)}
  summaryHas(summary, path):
    - let: {missing: "gap(summary, path)"}
      check: summary.child(path) != null
      message: the summary of ${label(entryOf(summary))} has no ${path.replace('espi:', '')}
      at: missing.parent
      expected: ${path}
      actual: ${insteadOf(missing.parent, missing.name)}

functions:
  # The first name of `path` that is missing, and the element that should hold it.
  gap(summary, path):
    let:
      names: path.replace('espi:', '').split('/')
      outer: summary.child('espi:' + names[0])
    result: "outer == null ? {'parent': summary, 'name': names[0]} : {'parent': outer, 'name': names[1]}"
