# Tokens: how they are issued, and which are taken.

examples:
  - name: the grant ${test.grant} is answered in full
    each: {test: tables.tokenTests}
    named: false
    exchanges: ["${postForToken(grantForm(test.grant), 200, answerFor(test))}"]
    expect: {"${test.id}": pass, token.request: pass}
  - name: the answer to ${test.grant} lacks ${name}
    each: {test: tables.tokenTests, name: "['resourceURI', 'expires_in']"}
    named: false
    exchanges: ["${postForToken(grantForm(test.grant), 200, answerFor(test).without(name))}"]
    expect: {"${test.id}": fail}
  - name: a token answer has ${toJson(change)}
    each: {change: "[{'token_type': 'mac'}, {'expires_in': 'soon'}, {'resourceURI': '41'}, {'refresh_token': ''}]"}
    exchanges: ["${postForToken(grantForm('refresh_token'), 200, tokenAnswer('new', 'FB=1').merge(change))}"]
    expect: {OAD012: fail}
  - name: client credentials get a refresh token
    exchanges: ["${postForToken('grant_type=client_credentials', 200, tokenAnswer('client', 'FB=35'))}"]
    expect: {OAD015: fail}
  - name: another service's token call is left alone
    named: false
    exchanges: ["${postForToken('grant_type=client_credentials', 200, {'access_token': 'other', 'scope': 'read'})}"]
    expect: {OAD015: none, token.request: none}
  - name: a code is used again and gets ${status}
    each: {status: "[400, 200]"}
    named: false
    exchanges: ["${codeGrant('FB=1')}", "${postForToken('grant_type=authorization_code&code=one', status, {})}"]
    expect: {OAD004: "${status == 400 ? 'pass' : 'fail'}", token.request: fail}
  - name: the token request ${form} gets ${status}
    each: {form: "['grant_type=refresh_token', 'grant_type=authorization_code', 'code=one']", status: "[400, 500]"}
    exchanges: ["${postForToken(form, status, {})}"]
    expect: {token.malformed: "${status == 400 ? 'pass' : 'fail'}", token.request: fail, OAD012: none}

  - name: ${test.id} with ${tables.tokenFaults[fault]} gets ${status}
    each: {test: tables.refusalTests, fault: test.faults, status: "[403, 200]"}
    exchanges:
      - ${threeTokens}
      - "${getWith(fault == 'none' ? null : fault, tables.resourcePaths[test.resource], status, '')}"
    expect: {"${test.id}": "${status == 403 ? 'pass' : 'fail'}", request.token: fail}
    cases: {"${test.id}": "${status == 403 ? 'pass' : 'fail'}"}
    others: ignore
  - name: a batch without a token gets 401, with literal ${asWritten}
    each: {asWritten: "[false, true]"}
    literal: ${asWritten}
    exchanges: ["${getWith(null, 'Batch/Subscription/41', 401, '')}"]
    expect: {OAD009: "${asWritten ? 'fail' : 'pass'}", FND005: none}
  - name: a recording that shows no Authorization header proves nothing
    exchanges: ["${codeGrant('FB=1_4')}", "${get('Batch/Subscription/41', wholeFeed)}"]
    expect: {OAD009: none, request.token: none, FND005: pass}
  - name: the right token is served
    exchanges: ["${threeTokens}", "${getWith('customer', 'Batch/Subscription/41', 200, wholeFeed)}"]
    expect: {OAD009: none, request.token: pass, FND005: pass}
  - name: a usage point without a token gets ${status}
    each: {status: "[401, 200]"}
    exchanges: ["${threeTokens}", "${getWith(null, 'UsagePoint', status, feedOf(''))}"]
    expect: {token.required: "${status == 401 ? 'pass' : 'fail'}", request.token: fail}

  - name: a replaced token gets ${status}
    each: {status: "[401, 200]"}
    exchanges:
      - ${codeGrant('FB=1_4')}
      - ${postForToken(grantForm('refresh_token'), 200, tokenAnswer('new', 'FB=1_4'))}
      - ${getWith('customer', 'Batch/Subscription/41', status, wholeFeed)}
    expect: {OAD013: "${status == 401 ? 'pass' : 'fail'}", request.token: pass}
  - name: a refresh may give the same token again
    exchanges:
      - ${codeGrant('FB=1_4')}
      - ${postForToken(grantForm('refresh_token'), 200, tokenAnswer('customer', 'FB=1_4'))}
      - ${getWith('customer', 'Batch/Subscription/41', 200, wholeFeed)}
    expect: {OAD013: none, FND005: pass}
  - name: a token of one hour gets ${use.status} at ${use.time}
    each: {use: tables.lateUses}
    exchanges:
      - "${codeGrant('FB=1_4').merge({'time': '2026-05-20T09:00:00Z'})}"
      - "${getWith('customer', 'Batch/Subscription/41', use.status, wholeFeed).merge({'time': use.time})}"
    expect: {OAD016: "${use.outcome}"}

tables:
  lateUses:
    - {time: "2026-05-20T10:00:30Z", status: 200, outcome: none}
    - {time: "2026-05-20T10:02:00Z", status: 200, outcome: fail}
    - {time: "2026-05-20T10:02:00Z", status: 401, outcome: pass}
  resourcePaths:
    application: ApplicationInformation/2
    authorization: Authorization/41
    authorizations: Authorization
    bulk: Batch/Bulk/3
    status: ReadServiceStatus
    subscription: Batch/Subscription/41

let:
  # Each token is named after its kind.
  threeTokens:
    - codeGrant('FB=1_4')
    - postForToken('grant_type=client_credentials', 200, tokenAnswer('client', 'FB=35').without('refresh_token'))
    - getWith('registration', 'ApplicationInformation/2', 200, applicationXml())

functions:
  grantForm(grant): "'grant_type=' + grant + '&code=one&refresh_token=refresh-customer'"
  answerFor(test): "tokenAnswer('new', 'FB=1_4').without(test.hasRefreshToken ? [] : ['refresh_token'])"
