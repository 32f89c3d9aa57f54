samples:
  outer: {like: dh-usage, time: "2026-05-20T09:00:00Z", took_ms: 300}
  inner: {like: sdh-usage, time: "2026-05-20T09:00:00.100Z", took_ms: 100}
  inner-renamed:
    like: inner
    set:
      request/headers/x-fapi-interaction-id: ${tables.other_trace}
      response/headers/x-fapi-interaction-id: ${tables.other_trace}
  straight-after: {like: inner-renamed, time: "2026-05-20T09:00:00.3005Z", took_ms: 0}
  outer-renamed:
    like: outer
    took_ms: 400
    set:
      request/headers/x-fapi-interaction-id: ${tables.other_trace}
      response/headers/x-fapi-interaction-id: ${tables.other_trace}
  outer-with-sdh-link:
    like: outer
    set: {response/body/links/self: "https://sdh.example/cds-au/v1/energy/electricity/servicepoints/sp-1/usage"}
  outer-with-no-id: {like: outer, remove: [request/headers/x-fapi-interaction-id]}

tables:
  leg_pairs:
    - {name: the id is passed on, calls: [outer, inner], expect: {legs.interaction-id: pass, legs.links: pass}}
    - {name: the DH makes up the id, calls: [outer-with-no-id, inner], expect: {legs.interaction-id: pass}}
    - {name: the SDH is called under another id, calls: [outer, inner-renamed], expect: {legs.interaction-id: fail}}
    - {name: a link keeps the SDH's host, calls: [outer-with-sdh-link, inner], expect: {legs.links: fail}}
    - name: the SDH call belongs to another ADR call
      calls: [outer-renamed, outer, inner-renamed]
      expect: {legs.interaction-id: pass}
    - {name: only the ADR's leg was recorded, calls: [outer], expect: {legs.interaction-id: none}}
    - {name: one call follows the other at once, calls: [outer, straight-after], expect: {legs.interaction-id: none}}
    - {name: the calls are unrelated, calls: [dh-der, inner-renamed], expect: {legs.interaction-id: none}}

examples:
  # A proxy stores the SDH's call first, since it ends first; a HAR file may hold them either way.
  - name: "${row.name}${reversed ? ', stored in reverse' : ''}"
    each: {row: tables.leg_pairs, reversed: "[false, true]"}
    exchanges: "${(reversed ? row.calls.reverse() : row.calls).map(name, {'like': name})}"
    expect: ${row.expect}

  - name: calls more than two minutes apart are not paired
    exchanges: [{like: inner}, {like: outer, time: "2026-05-20T09:02:01Z"}]
    expect: {legs.interaction-id: none}
