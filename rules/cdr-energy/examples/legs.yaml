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
  inner-down: {like: inner, response: "${refusing('503 Service/Unavailable')}"}
  inner-refusing: {like: inner, response: "${refusing('404 Authorisation/UnavailableServicePoint')}"}
  inner-dropped: {like: inner, remove: [response]}
  inner-late: {like: inner, took_ms: 900}
  inner-retry: {like: inner, time: "2026-05-20T09:00:00.210Z", took_ms: 50}
  outer-down: {like: outer, response: "${refusing('503 Service/Unavailable')}"}
  outer-refusing: {like: outer, response: "${refusing('404 Authorisation/UnavailableServicePoint')}"}
  outer-flagged:
    like: outer
    response: ${refusing('500 GeneralError/Unexpected')}
    set: {response/body/errors/0/isSecondaryDataHolderError: true}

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
    - name: the SDH's failure is flagged
      calls: [outer-flagged, inner-down]
      expect: {legs.sdh-error: pass, legs.error-flag: pass, A.EAR.005: none}
    - {name: the SDH's failure is not flagged, calls: [outer-down, inner-down], expect: {legs.sdh-error: fail}}
    - {name: the SDH's silence is not flagged, calls: [outer-down, inner-dropped], expect: {legs.sdh-error: fail}}
    - {name: the SDH's lateness is not flagged, calls: [outer-down, inner-late], expect: {legs.sdh-error: fail}}
    - {name: the SDH's refusal is not flagged, calls: [outer-refusing, inner-refusing], expect: {legs.sdh-error: warn}}
    - {name: the SDH's failure is hidden, calls: [outer, inner-down], expect: {legs.sdh-error: warn}}
    - {name: an SDH that served the call is blamed, calls: [outer-flagged, inner], expect: {legs.error-flag: fail}}
    - {name: an SDH that was too late is blamed, calls: [outer-flagged, inner-late], expect: {legs.error-flag: pass}}

examples:
  # A proxy stores the SDH's call first, since it ends first; a HAR file may hold them either way.
  - name: "${row.name}${reversed ? ', stored in reverse' : ''}"
    each: {row: tables.leg_pairs, reversed: "[false, true]"}
    exchanges: "${(reversed ? row.calls.reverse() : row.calls).map(name, {'like': name})}"
    expect: ${row.expect}

  - name: calls more than two minutes apart are not paired
    exchanges: [{like: inner}, {like: outer, time: "2026-05-20T09:02:01Z"}]
    expect: {legs.interaction-id: none}

  - name: the DH tries the SDH again, stored as ${calls.join(', ')}
    each: {calls: "[['inner-down', 'inner-retry', 'outer'], ['outer', 'inner-down', 'inner-retry']]"}
    exchanges: "${calls.map(name, {'like': name})}"
    expect: {legs.sdh-error: none}
