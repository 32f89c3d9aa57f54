# Which documents are Green Button's, and the rules that have no test id.

examples:
  - name: a feed that mentions a schema and holds a style sheet
    facts: {blocks: 15}
    exchanges:
      - like: file
        replace:
          "<feed ": '<!-- see <schema xmlns="urn:x"> --><feed '
          </feed>: '<stylesheet xmlns="http://www.w3.org/1999/XSL/Transform"/></feed>'
    expect: {EU_FB15_DE_001: pass}
  - name: a style sheet is not a feed
    facts: {blocks: 15}
    exchanges:
      - document: |
          <?xml version="1.0"?>
          <!-- Shows a <feed> -->
          <!DOCTYPE x:stylesheet [<!ENTITY nbsp "&#160;">]>
          <x:stylesheet xmlns:x="http://www.w3.org/1999/XSL/Transform" xmlns:e="http://naesb.org/espi"/>
    expect: {EU_FB15_DE_001: none}
  - name: a news feed is not Green Button
    named: false
    exchanges: [{document: '<feed xmlns="http://www.w3.org/2005/Atom"><entry/></feed>'}]
    expect: {EU_FB15_DE_001: none, xml.well-formed: none}

  - name: a feed that is not well-formed
    facts: {blocks: 15}
    exchanges: [{like: file, replace: {April: "April & May"}}]
    expect: {xml.well-formed: fail, EU_FB15_DE_001: fail, EU_FB15_DE_003: none}
  - name: a server's warning stands before the feed
    facts: {blocks: 15}
    exchanges: [{like: file, replace: {"<?xml": "Warning: out of time\n<?xml"}}]
    expect: {xml.well-formed: fail, EU_FB15_DE_001: fail}
  - name: a file that breaks off before it shows what it is
    named: false
    exchanges: [{document: '<?xml version="1.0"?><fe'}]
    expect: {xml.well-formed: fail, EU_FB15_DE_001: none}

  - name: the assigned certification identifier
    facts: {blocks: 15, certification_id: HP-2026-17}
    exchanges: [{like: file}]
    expect: {certification.identifier: pass}
    cases: {CERT001: pass, CERT004: unseen}
  - name: another certification identifier
    facts: {blocks: 15, certification_id: hp-2026-1}
    exchanges: [{like: file}]
    expect: {certification.identifier: fail}
  - name: no certification link
    facts: {blocks: 15, certification_id: hp-2026-17}
    exchanges: [{like: batch, replace: {cert.greenbuttonalliance.org: harbour-power.example}}]
    expect: {certification.identifier: fail}

  - name: a time in milliseconds
    facts: {blocks: 15}
    exchanges: [{like: file, replace: {"1777788000": "1777788000000"}}]
    expect: {summary.values: warn, EU_FB15_DE_019: pass}
  - name: an empty value
    facts: {blocks: 15}
    exchanges: [{like: file, replace: {">318<": "><"}}]
    expect: {summary.values: warn, EU_FB15_DE_013: pass}
  - name: a time without a zone
    facts: {blocks: 15}
    exchanges: [{like: file, replace: {"06:00:00Z": "06:00:00"}}]
    expect: {summary.values: warn, EU_FB15_DE_020: pass}

  - name: ${other.name} is not Green Button, whatever it declares
    each: {other: tables.otherDocuments}
    exchanges:
      - document: ${other.text}
      - request: {method: POST, url: "https://vtn.example/OpenADR2/Simple/2.0b/EiEvent"}
        response: {status: 200, body: "${other.text}"}
    expect: {xml.well-formed: none, EU_FB01_DE_001: none}
  - name: an Authorization needs the certification link
    facts: {certification_id: hp-2026-17}
    exchanges: ["${get('Authorization/41', loneEntry(authorizationXml('FB=1_4')))}"]
    expect: {certification.identifier: fail}
    cases: {CERT003: fail}

  - name: a clean feed fits the schema
    exchanges: [{document: "${wholeFeed}"}]
    expect: {resource.schema: pass, entry.atom: none}
  - name: a reading's value is ${value}
    each: {value: "['4.5', '', 'n/a']"}
    exchanges: [{document: "${feedChanging('IntervalBlock', '>40<', '>' + value + '<')}"}]
    expect: {resource.schema: warn, D046: pass}
  - name: readings start in milliseconds
    exchanges: [{document: "${feedChanging('IntervalBlock', '</e:start>', '000</e:start>')}"}]
    expect: {resource.schema: warn}

  - name: customer data gets no data block
    facts: {blocks: "1,4,15"}
    exchanges: [{document: "${customerFeed}"}]
    expect: {entry.atom: pass, EU_FB01_DE_006: none, D137: none, EU_FB15_DE_001: none}
  - name: an entry of customer data has no title
    exchanges: [{document: "${customerFeed.replace('<title/>', '')}"}]
    expect: {entry.atom: warn}

let:
  customerFeed: >-
    feedOf(entriesOf(['LocalTimeParameters']) + entryXml('Customer', 3, '')
      .replace('<e:Customer>', '<e:Customer xmlns:e="http://naesb.org/espi/customer">'))

tables:
  otherDocuments:
    - name: an OpenADR message
      text: <oadrPayload xmlns:atom="http://www.w3.org/2005/Atom" xmlns:espi="http://naesb.org/espi"/>
    - name: an OpenADR message that is not well-formed
      text: <oadrPayload xmlns:espi="http://naesb.org/espi"><feed></oadrPayload>
    - name: an OpenADR report that holds a feed
      text: <oadrPayload><feed><entry><content><UsagePoint xmlns="http://naesb.org/espi"/></content></entry></feed></oadrPayload>
