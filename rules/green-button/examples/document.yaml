# What is judged, and the facts.

examples:
  - name: a batch with a summary
    exchanges: [{like: batch}]
    expect: {EU_FB15_DE_001: pass, EU_FB15_DE_019: pass, certification.identifier: none}
  - name: a batch without one
    exchanges: [{like: batch-without-summary}]
    expect: {EU_FB15_DE_001: fail}
    cases: {EU_FB15_DE_001: fail, EU_FB15_DE_002: unseen}
  - name: one day of a batch need not have one
    exchanges:
      - like: batch-without-summary
        replace: {Subscription/41: "Subscription/41?published-min=2026-05-04T00:00:00Z"}
    expect: {EU_FB15_DE_001: inconclusive}
  - name: another resource need not have one
    exchanges: [{like: batch-without-summary, replace: {Batch/Subscription/41: ReadingType}}]
    expect: {EU_FB15_DE_001: none, xml.well-formed: pass}
  - name: a summary in another resource is still judged
    exchanges: [{like: batch, replace: {Batch/Subscription/41: UsagePoint, <title>April</title>: ""}}]
    expect: {EU_FB15_DE_001: pass, EU_FB15_DE_003: fail}
  - name: a file that a browser downloads should have one
    exchanges:
      - like: batch-without-summary
        set:
          request/url: https://my.harbour-power.example/download?format=gb
          response/headers/content-disposition: attachment; filename=usage.xml
    expect: {EU_FB15_DE_001: fail}
  - name: a batch that lists addresses to fetch
    exchanges: [{like: batch, set: {response/body: '<BatchList xmlns="http://naesb.org/espi"/>'}}]
    expect: {EU_FB15_DE_001: none}
  - name: a refusal is not a feed
    exchanges: [{like: batch, set: {response/status: 401, response/body: ""}}]
    expect: {EU_FB15_DE_001: none, xml.well-formed: none}
  - name: a login page in place of the feed
    exchanges: [{like: batch, set: {response/body: "<html><p>Sign in"}}]
    expect: {EU_FB15_DE_001: fail, xml.well-formed: none}
  - name: an error text in place of the feed
    exchanges: [{like: batch, set: {response/body: Try again later, response/headers/content-type: text/plain}}]
    expect: {EU_FB15_DE_001: fail}
  - name: an archive in place of the feed
    exchanges:
      - like: batch
        remove: [response/body]
        set: {response/hex: 504b03041400, response/headers/content-type: application/zip}
    expect: {EU_FB15_DE_001: inconclusive}
  - name: one summary is due whatever the query
    exchanges: [{like: batch-without-summary, replace: {Batch/Subscription/41: "UsageSummary/apr?depth=1"}}]
    expect: {EU_FB15_DE_001: fail}
  - name: a feed that a gateway has rewritten
    exchanges: [{like: batch, set: {response/status: 203}}]
    expect: {EU_FB15_DE_001: pass}
  - name: a broken answer for another resource
    exchanges:
      - like: batch
        set: {request/url: "${tables.resource}/ReadingType", response/body: "<feed><entry></feed>"}
    expect: {xml.well-formed: fail, EU_FB15_DE_001: none}
  - name: a feed that mentions a schema and holds a style sheet
    exchanges:
      - like: file
        replace:
          "<feed ": '<!-- see <schema xmlns="urn:x"> --><feed '
          </feed>: '<stylesheet xmlns="http://www.w3.org/1999/XSL/Transform"/></feed>'
    expect: {EU_FB15_DE_001: pass}
  - name: a style sheet is not a feed
    exchanges:
      - document: |
          <?xml version="1.0"?>
          <!-- Shows a <feed> -->
          <!DOCTYPE x:stylesheet [<!ENTITY nbsp "&#160;">]>
          <x:stylesheet xmlns:x="http://www.w3.org/1999/XSL/Transform" xmlns:e="http://naesb.org/espi"/>
    expect: {EU_FB15_DE_001: none}
  - name: a cut feed passes nothing
    exchanges: [{like: batch, set: {response/cut: true}}]
    expect: {EU_FB15_DE_001: inconclusive, EU_FB15_DE_008: inconclusive}
  - name: a cut answer for another resource leaves the tests alone
    exchanges: [{like: batch, set: {response/cut: true}, replace: {Batch/Subscription/41: IntervalBlock}}]
    expect: {xml.well-formed: inconclusive, EU_FB15_DE_001: none, EU_FB15_DE_008: none}
  - name: a news feed is not Green Button
    named: false
    exchanges: [{document: '<feed xmlns="http://www.w3.org/2005/Atom"><entry/></feed>'}]
    expect: {EU_FB15_DE_001: none, xml.well-formed: none}

  - name: a feed that is not well-formed
    exchanges: [{like: file, replace: {April: "April & May"}}]
    expect: {xml.well-formed: fail, EU_FB15_DE_001: fail, EU_FB15_DE_003: none}
  - name: a server's warning stands before the feed
    exchanges: [{like: file, replace: {"<?xml": "Warning: out of time\n<?xml"}}]
    expect: {xml.well-formed: fail, EU_FB15_DE_001: fail}
  - name: a file that breaks off before it shows what it is
    named: false
    exchanges: [{document: '<?xml version="1.0"?><fe'}]
    expect: {xml.well-formed: fail, EU_FB15_DE_001: none}

  - name: the old name is not accepted by default
    exchanges: [{like: file, replace: {UsageSummary: ElectricPowerUsageSummary}}]
    expect: {EU_FB15_DE_001: fail}
  - name: a fact accepts the old name
    facts: {accept_old_summary_name: true}
    exchanges: [{like: file, replace: {UsageSummary: ElectricPowerUsageSummary}}]
    expect: {EU_FB15_DE_001: pass, EU_FB15_DE_004: pass, EU_FB15_DE_006: pass, EU_FB15_DE_008: pass}

  - name: the assigned certification identifier
    facts: {certification_id: HP-2026-17}
    exchanges: [{like: file}]
    expect: {certification.identifier: pass}
  - name: another certification identifier
    facts: {certification_id: hp-2026-1}
    exchanges: [{like: file}]
    expect: {certification.identifier: fail}
  - name: no certification link
    facts: {certification_id: hp-2026-17}
    exchanges: [{like: batch, replace: {cert.greenbuttonalliance.org: harbour-power.example}}]
    expect: {certification.identifier: fail}

  - name: a time in milliseconds
    exchanges: [{like: file, replace: {"1777788000": "1777788000000"}}]
    expect: {summary.values: warn, EU_FB15_DE_019: pass}
  - name: an empty value
    exchanges: [{like: file, replace: {">318<": "><"}}]
    expect: {summary.values: warn, EU_FB15_DE_013: pass}
  - name: a time without a zone
    exchanges: [{like: file, replace: {"06:00:00Z": "06:00:00"}}]
    expect: {summary.values: warn, EU_FB15_DE_020: pass}
