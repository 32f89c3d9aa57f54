# Where the files and names of release 0.1.0 are, for packs that extend it.

renamed:
  files:
    document.yaml: rules/document.yaml
    fb15-entry.yaml: [rules/fb15-entry.yaml, model/scope.yaml]
    fb15-summary.yaml: [rules/fb15-summary.yaml, model/checks.yaml]
    feed.yaml: model/feed.yaml
    examples/scope.yaml: examples/document.yaml
    examples/tests.yaml: examples/fb15.yaml
