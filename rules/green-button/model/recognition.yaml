# The evidence that traffic is Green Button's. A mention of the ESPI namespace is none: OpenADR 2.0b messages,
# style sheets and schemas declare it too.

let:
  onEspiPath: request.path.contains('/espi/')
  isFile: >-
    exchange.kind == 'document' || !onEspiPath
    && (response.headers['content-disposition'].matches(r'(?i)^\s*attachment') || request.path.matches(r'(?i)\.xml$'))

  isParsed: response.readable && response.format == 'xml' && response.problem == null
  responseRoot: "isParsed ? response.body.name() : rootName(response.start)"
  hasAtomRoot: responseRoot in ['feed', 'entry']
  # The root is an ESPI resource, or a feed or entry that holds one.
  showsEspi:
    let:
      held: "response.body.children(responseRoot == 'feed' ? '*:entry/*:content/*' : '*:content/*')"
    result:
      first:
        - when: response.complete && response.format != 'xml'
          then: "false"
        - when: isParsed && !hasAtomRoot
          then: isEspiElement(response.body)
        - when: isParsed && size(held) > 0
          then: held.exists(element, isEspiElement(element) || element.name() in tables.usageKinds)
        # It is empty, cut or not well-formed, so its text must tell.
        - else: hasAtomRoot && (isEspiText(response.start) || response.complete && isEspiText(response.text))

  # A token call looks like any other of OAuth 2.0, but for its address, its scope and two fields of its answer.
  showsEspiGrant: >-
    named || request.path.matches('/espi/|/DataCustodian/') || tokenRequest.scope.contains('FB=')
    || response.start.matches(r'"(resourceURI|authorizationURI)"|"scope"\s*:\s*"[^"]*FB=')
    || memory.tokenAddresses[request.path] != null

functions:
  isEspiElement(element): element.namespace().matches(r'^https?://(www\.)?naesb\.org/espi')
  isEspiText(source): >-
    source.matches(r'''xmlns(:[\w.-]+)?\s*=\s*["']https?://(www\.)?naesb\.org/espi''')
    || source.matches(r'/espi/1_1/|[<:](UsagePoint|UsageSummary|IntervalBlock)[\s/>]')
  # The local name of the first element in a text, past comments, instructions and a DOCTYPE.
  rootName(source): >-
    source.extract(r'^[^<]*(?:(?:<!--(?s:.*?)-->|<!DOCTYPE[^>\[]*\[[^\]]*\]\s*>|<[?!][^->][^>]*>)[^<]*)*<(?:[^\s:<>!?]+:)?([^\s:/<>!?]+)[\s/>]')[0]
