# Queries. The feed's block starts on 1 May, and was published on 2 May.

examples:
  - name: the feed comes for ${asked.query}
    each: {asked: tables.dateQueries}
    exchanges: ["${get('Batch/Subscription/41?' + asked.query, wholeFeed)}"]
    expect: {QRY001: "${asked.outcome}", request.query: pass}
  - name: ${written} gets ${status}
    each: {written: "['published-min=never', 'updated-max=2026-02-30T00:00:00Z', 'max-results=ten']", status: "[400, 200]"}
    exchanges: ["${getWith('some', 'Batch/Subscription/41?' + written, status, wholeFeed)}"]
    expect: {QRY002: "${status == 400 ? 'pass' : 'fail'}", request.query: fail, FND005: none}
  - name: a query is ignored where the block is not claimed
    facts: {blocks: "1,4"}
    exchanges: ["${get('Batch/Subscription/41?published-min=2026-06-01T00:00:00Z', wholeFeed)}"]
    expect: {QRY001: warn}

tables:
  dateQueries:
    - {query: "published-min=2026-05-02T00:00:00Z", outcome: pass}
    - {query: "published-max=2026-05-01T12:00:00Z", outcome: pass}
    - {query: "published-min=2026-05-03T00:00:00+02:00", outcome: fail}
    - {query: "published-min=2026-04-01T00:00:00Z&published-max=2026-04-30T00:00:00Z", outcome: fail}
