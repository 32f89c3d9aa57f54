# Where a summary must be.

let:
  # A batch may also answer with a list of addresses to fetch, or with customers' data.
  shouldHoldSummary: >-
    'whole' in endpoint.tags && !(endpoint.name == 'batch' && (response.body.is('espi:BatchList') || isCustomerData))
  isCustomerData: >-
    size(entries) > 0 && entries.all(entry,
      entry.child('atom:content/*').namespace() == 'http://naesb.org/espi/customer'
      && entry.child('atom:content/*:UsageSummary') == null)
  entryKinds: >-
    size(entries) == 0 ? 'no entries'
    : 'only ' + entries.map(entry, entry.child('atom:content/*').name().orValue('empty')).distinct().slice(0, 10).join(', ')
      + ' entries'
  isNarrowed: >-
    request.query.keys().exists(name, name.matches('^(published|updated)-(min|max)$|^(max-results|start-index|depth)$'))
    || links(response.body, 'next').size() > 0 && exchange.kind == 'http'

functions:
  oldNameHint(link): >-
    !facts.accept_old_summary_name && href(link).contains('ElectricPowerUsageSummary')
    ? '; it has the old name ElectricPowerUsageSummary, which --set accept_old_summary_name=true accepts' : ''
