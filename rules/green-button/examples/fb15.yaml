# Each test passes on the clean feed, and fails alone when its part is changed.

examples:
  - name: a clean file passes test ${number}
    each: {number: "range(21).map(index, string(index + 1).padStart(3, '0'))"}
    facts: {blocks: 15}
    exchanges: [{like: file}]
    expect: {"EU_FB15_DE_${number}": pass, xml.well-formed: pass, summary.values: pass}
    cases: {"EU_FB15_DE_${number}": pass}

  - name: ${change.name}
    each: {change: tables.changes}
    facts: {blocks: 15}
    exchanges: [{like: file, replace: {"${change.from}": "${change.to.orValue('')}"}}]
    expect: {"EU_FB15_DE_${change.fails}": fail}
    cases: {"EU_FB15_DE_${change.fails}": fail}

  - name: ${change.name}
    each: {change: tables.harmless}
    facts: {blocks: 15}
    exchanges: [{like: file, replace: {"${change.from}": "${change.to}"}}]
    expect: {EU_FB15_DE_001: pass}

  - name: a missing parent fails each of its children
    facts: {blocks: 15}
    exchanges: [{like: file, replace: {"e:billingPeriod>": "e:period>"}}]
    expect: {EU_FB15_DE_008: fail, EU_FB15_DE_009: fail}

  - name: without a self link there is nothing to be unique
    facts: {blocks: 15}
    exchanges: [{like: file, replace: {'href="/espi/1_1/resource/UsageSummary/apr"': 'href=" "'}}]
    expect: {EU_FB15_DE_004: fail, EU_FB15_DE_005: none}

  - name: a batch with a summary
    facts: {blocks: 15}
    exchanges: [{like: batch}]
    expect: {EU_FB15_DE_001: pass, EU_FB15_DE_019: pass, certification.identifier: none}
  - name: a batch without one
    facts: {blocks: 15}
    exchanges: [{like: batch-without-summary}]
    expect: {EU_FB15_DE_001: fail}
    cases: {EU_FB15_DE_001: fail, EU_FB15_DE_002: unseen}
  - name: one day of a batch need not have one
    facts: {blocks: 15}
    exchanges:
      - like: batch-without-summary
        replace: {Subscription/41: "Subscription/41?published-min=2026-05-04T00:00:00Z"}
    expect: {EU_FB15_DE_001: none}
  - name: one day of the summaries cannot decide
    exchanges: [{like: batch, set: {response/body: "${feedOf('')}"}, replace: {Batch/Subscription/41: "UsageSummary?published-min=2026-05-04"}}]
    expect: {EU_FB15_DE_001: inconclusive}
  - name: a summary that is asked for is due without a claim
    exchanges: ["${get('UsageSummary', feedOf(''))}"]
    expect: {EU_FB15_DE_001: fail}
  - name: another resource need not have one
    facts: {blocks: 15}
    exchanges: [{like: batch-without-summary, replace: {Batch/Subscription/41: ReadingType}}]
    expect: {EU_FB15_DE_001: none, xml.well-formed: pass}
  - name: a summary in another resource is still judged
    facts: {blocks: 15}
    exchanges: [{like: batch, replace: {Batch/Subscription/41: UsagePoint, <title>April</title>: ""}}]
    expect: {EU_FB15_DE_001: pass, EU_FB15_DE_003: fail}
  - name: a file that a browser downloads should have one
    facts: {blocks: 15}
    exchanges:
      - like: batch-without-summary
        set:
          request/url: https://my.harbour-power.example/download?format=gb
          response/headers/content-disposition: attachment; filename=usage.xml
    expect: {EU_FB15_DE_001: fail}
  - name: a batch that lists addresses to fetch
    facts: {blocks: 15}
    exchanges: [{like: batch, set: {response/body: '<BatchList xmlns="http://naesb.org/espi"/>'}}]
    expect: {EU_FB15_DE_001: none}
  - name: a refusal is not a feed
    facts: {blocks: 15}
    exchanges: [{like: batch, set: {response/status: 401, response/body: ""}}]
    expect: {EU_FB15_DE_001: none, xml.well-formed: none}
  - name: a login page in place of the feed
    facts: {blocks: 15}
    exchanges: [{like: batch, set: {response/body: "<html><p>Sign in"}}]
    expect: {EU_FB15_DE_001: fail, FND005: fail, xml.well-formed: none}
  - name: an error text in place of the feed
    facts: {blocks: 15}
    exchanges: [{like: batch, set: {response/body: Try again later, response/headers/content-type: text/plain}}]
    expect: {EU_FB15_DE_001: fail, FND005: fail}
  - name: an archive in place of the feed
    facts: {blocks: 15}
    exchanges:
      - like: batch
        remove: [response/body]
        set: {response/hex: 504b03041400, response/headers/content-type: application/zip}
    expect: {EU_FB15_DE_001: inconclusive}
  - name: one summary is due whatever the query
    facts: {blocks: 15}
    exchanges: [{like: batch-without-summary, replace: {Batch/Subscription/41: "UsageSummary/apr?depth=1"}}]
    expect: {EU_FB15_DE_001: fail}
  - name: a feed that a gateway has rewritten
    facts: {blocks: 15}
    exchanges: [{like: batch, set: {response/status: 203}}]
    expect: {EU_FB15_DE_001: pass}
  - name: a broken answer for another resource
    facts: {blocks: 15}
    exchanges:
      - like: batch
        set: {request/url: "${tables.resource}/ReadingType", response/body: "<feed><entry></feed>"}
    expect: {xml.well-formed: fail, resource.served: fail, EU_FB15_DE_001: none}

  - name: the old name is not accepted by default
    facts: {blocks: 15}
    exchanges: [{like: file, replace: {UsageSummary: ElectricPowerUsageSummary}}]
    expect: {EU_FB15_DE_001: fail}
  - name: a fact accepts the old name
    facts: {blocks: 15, accept_old_summary_name: true}
    exchanges: [{like: file, replace: {UsageSummary: ElectricPowerUsageSummary}}]
    expect: {EU_FB15_DE_001: pass, EU_FB15_DE_004: pass, EU_FB15_DE_006: pass, EU_FB15_DE_008: pass}

  - name: the old name is a warning where the block is not claimed
    exchanges: [{document: "${wholeFeed.replace('UsageSummary', 'ElectricPowerUsageSummary')}"}]
    expect: {EU_FB15_DE_001: warn, D091: pass}

tables:
  changes:
    - {fails: "001", name: the summary is in another namespace, from: 'naesb.org/espi"', to: 'naesb.org/espi/"'}
    - {fails: "001", name: the feed is not Atom, from: 2005/Atom, to: 2005/atom}
    - {fails: "002", name: a random UUID, from: "-5d41-", to: "-4d41-"}
    - {fails: "002", name: a UUID of another variant, from: "-a6c8-", to: "-c6c8-"}
    - {fails: "002", name: no id, from: "id>", to: "ID>"}
    - {fails: "003", name: no title, from: <title>April</title>}
    - {fails: "004", name: a self link without an identifier, from: UsageSummary/apr, to: "UsageSummary/?id=apr"}
    - fails: "005"
      name: another kind of entry has the same self link
      from: </feed>
      to: <entry><link rel="self" href=" /espi/1_1/resource/UsageSummary/apr"/></entry></feed>
    - {fails: "006", name: an up link with an identifier, from: 'UsageSummary"', to: 'UsageSummary/apr"'}
    - {fails: "006", name: no up link, from: rel="up", to: rel="via"}
    - {fails: "007", name: no related link, from: 'shed" rel="related"', to: 'shed" rel="via"'}
    - {fails: "007", name: a related link to an absent usage point, from: 'shed" rel', to: 'barn" rel'}
    - fails: "007"
      name: related links to two usage points
      from: <published>
      to: <link rel="related" href="UsagePoint/barn"/><published>
    - {fails: "008", name: no duration, from: "<e:duration>2592000</e:duration>"}
    - {fails: "009", name: no start, from: "<e:start>1775001600</e:start>"}
    - {fails: "010", name: no last multiplier, from: "<e:powerOfTenMultiplier>3</e:powerOfTenMultiplier>"}
    - {fails: "011", name: no last time stamp, from: "<e:timeStamp>1777593600</e:timeStamp>"}
    - {fails: "012", name: no last unit, from: "<e:uom>72</e:uom>"}
    - {fails: "013", name: no last value, from: "<e:value>318</e:value>"}
    - {fails: "014", name: no current multiplier, from: "<e:powerOfTenMultiplier>0</e:powerOfTenMultiplier>"}
    - {fails: "015", name: no current time stamp, from: "<e:timeStamp>1777766400</e:timeStamp>"}
    - {fails: "016", name: no current unit, from: "<e:uom> 72 </e:uom>"}
    - {fails: "017", name: no current value, from: "<e:value>20450</e:value>"}
    - {fails: "018", name: the quality is in Atom's namespace, from: "e:qualityOfReading", to: qualityOfReading}
    - {fails: "019", name: the status time stamp is misspelt, from: statusTimeStamp, to: statusTimestamp}
    - {fails: "020", name: not published, from: "<published>2026-05-02T06:00:00Z</published>"}
    - {fails: "021", name: not updated, from: "<updated>2026-05-03T06:00:00Z</updated>"}
  harmless:
    - {name: a bare UUID in capitals, from: "urn:uuid:9c1f0a52", to: 9C1F0A52}
    - {name: a UUID of version 3, from: "-5d41-", to: "-3d41-"}
    - {name: an empty title, from: <title>April</title>, to: <title/>}
    - {name: a self link with extras, from: UsageSummary/apr, to: "UsageSummary//1,2/?a=b/c#d"}
    - {name: a usage point with an address of its own, from: UsagePoint/shed, to: meters/shed}
    - {name: summaries without their usage point, from: "<e:UsagePoint/>", to: ""}
    - name: the same related link twice
      from: <published>
      to: <link rel="related" href="/espi/1_1/resource/UsagePoint/shed"/><published>
