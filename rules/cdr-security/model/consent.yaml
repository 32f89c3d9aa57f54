# A consent, from its pushed request to its revocation. An amendment joins it by the arrangement's id.

conversations:
  consent:
    title: Consent ${steps.map(step, step.arrangement).flatten().first().orValue('that has no arrangement yet')}
    steps:
      - name: push
        on: [par]
        given: served
        keys: [exchange.id, "[holder, amendedId]"]
        data: {arrangement: amendedId}
        label: "ADR: asks ${amendedId == null ? 'for a consent' : 'to amend it'}, ${sharingText}"
      - name: authorise
        on: [authorisation]
        given: isAuthorisationCall && pushedRequest != null
        keys: [visitId]
        label: "ADR: sends the customer to the DH"
      - name: response
        on: [front]
        given: isAuthorisationResponse && pushedRequest != null
        keys: [visitId]
        data: {declined: has(result.error)}
        label:
          first:
            - {when: hasCode, then: "DH: returns a code"}
            - {when: has(result.error), then: "DH: returns the error ${result.error}"}
            - {else: "DH: returns a response that cannot be read"}
      - name: tokens
        on: [token]
        given: isCodeGrant && answered
        keys: [codeRequest.id, "[holder, answer.cdr_arrangement_id]"]
        data:
          arrangement: answer.cdr_arrangement_id
          served: served
          request: codeRequest.id
          code: digest(form.code)
          at: place(response.status)
          isOneTime: has(answer.refresh_token) && codeRequest.duration <= tables.one_time_sharing
        label: "ADR: exchanges the code (${response.status})"
      - name: use
        on: [token, introspection, data, userinfo]
        given: has(usedToken.arrangement) && answered
        keys: ["[usedToken.holder, usedToken.arrangement]"]
        data: {arrangement: usedToken.arrangement}
        # A consent may be used thousands of times, so each kind of use is shown once.
        once: [kind, usedToken.grant, response.status, answer.active]
        label: "ADR: ${tables.uses[kind]} (${answer.active == false ? 'inactive' : response.status})"
      - name: revoke-token
        on: [revocation]
        given: served && has(namedToken.arrangement)
        keys: ["[namedToken.holder, namedToken.arrangement]"]
        data: {arrangement: namedToken.arrangement, ends: namedToken.kind == 'refresh_token'}
        label: "ADR: revokes the ${namedToken.kind.replace('_', ' ')}"
      - name: revoke
        on: [arrangement-revocation, withdrawal-notice]
        given: answered && arrangementHolder != null
        keys: ["[arrangementHolder, arrangementId]"]
        data: {arrangement: arrangementId, ends: served}
        label: "${kind == 'withdrawal-notice' ? 'DH' : 'ADR'}: revokes the arrangement (${response.status})"
    waiting:
      first:
        - {when: steps.last().declined, then: "null"}
        - {when: "steps.last().name in ['push', 'authorise', 'response']", then: "'the exchange of a code for tokens'"}
        - when: steps.filter(step, step.name == 'tokens' || step.ends).last().isOneTime
          then: "'the ADR to revoke the refresh token of a one-time collection'"
    idle_seconds: 86400

tables:
  uses:
    token: refreshes its access token
    introspection: introspects a token
    data: fetches data
    userinfo: fetches UserInfo

let:
  sharingText:
    first:
      - {when: "!has(requestObject.claims)", then: "'in a request that cannot be read'"}
      - {when: sharingDuration >= 2 * 86400, then: "'for ' + string(int(sharingDuration / 86400)) + ' days'"}
      - {when: sharingDuration > 0, then: "'for ' + string(sharingDuration) + ' seconds'"}
      - {else: "'for once-off access'"}
