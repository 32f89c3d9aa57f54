# Which traffic is Green Button's. The tag `whole` marks what should hold a summary.

endpoints:
  summaries:
    title: Usage summaries
    method: GET
    path:
      - /**/UsageSummary
      - /**/UsageSummary/{id}
      - /**/ElectricPowerUsageSummary
      - /**/ElectricPowerUsageSummary/{id}
    given: onEspiPath || named || showsEspi
    client: ThirdParty
    server: DataCustodian
    tags: [whole]
  batch:
    title: Batch of usage data
    method: GET
    path:
      - /**/Batch/Subscription/{subscription}
      - /**/Batch/Subscription/{subscription}/UsagePoint
      - /**/Batch/Subscription/{subscription}/UsagePoint/{point}
      - /**/Batch/RetailCustomer/{customer}/UsagePoint
      - /**/Batch/RetailCustomer/{customer}/UsagePoint/{point}
      - /**/Batch/Bulk/{bulk}
    given: onEspiPath || named || showsEspi
    client: ThirdParty
    server: DataCustodian
    tags: [whole]
  file:
    title: Download My Data file
    given: isFile && (showsEspi || named && !showsOther && response.format == 'xml')
    client: ThirdParty
    server: DataCustodian
    tags: [whole]
  resource:
    title: Other ESPI resource
    given: exchange.kind == 'http' && (showsEspi || onEspiPath && !showsOther && response.format == 'xml')
    client: ThirdParty
    server: DataCustodian
  # Nothing shows whose such a file is, and to pass over it would hide that it is broken.
  broken-file:
    title: XML file that cannot be read
    given: >-
      exchange.kind == 'document' && !showsOther
      && (!response.readable || response.problem != null && size(response.interchanges) == 0)
    server: DataCustodian

let:
  onEspiPath: request.path.contains('/espi/')
  isFile: >-
    exchange.kind == 'document'
    || response.headers['content-disposition'].matches(r'(?i)^\s*attachment')
       && !onEspiPath
    || request.path.matches(r'(?i)\.xml$') && !onEspiPath
  # These go by the text, so that they also work on a document that is cut or not well-formed.
  showsEspi: >-
    (!response.complete || response.format == 'xml') && !showsOther
    && (isEspiText(response.start) || response.complete && isEspiText(response.text))
  # Downloads often come with a style sheet or schema, which name the namespace too. Only the
  # root counts, since a feed may hold a style sheet of its own.
  showsOther: >-
    response.start.extract(r'^[^<]*(?:(?:<!--(?s:.*?)-->|<!DOCTYPE[^>\[]*\[[^\]]*\]\s*>|<[?!][^->][^>]*>)\s*)*<(?:[^\s:<>!?]+:)?([^\s/<>!?]+)')[0]
    in ['Envelope', 'schema', 'stylesheet', 'transform']

functions:
  isEspiText(source): >-
    source.matches(r'''xmlns(:[\w.-]+)?\s*=\s*["']https?://(www\.)?naesb\.org/espi''')
    || source.matches(r'<([\w.-]+:)?(feed|entry)[\s>]')
       && source.matches(r'/espi/1_1/|[<:](UsagePoint|UsageSummary|IntervalBlock)[\s/>]')
