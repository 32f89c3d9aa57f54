# The test document's four demands. In a notification the VTN is the client and the VEN the server.
rules:
  - id: enum.request-valid
    title: The client sent only valid enumerated values
    source: Enumeration testing, Introduction; 3.1.0 enumerations
    erratum: >-
      The 3.1.0 schemas allow one value for types such as PRICE, which the User Guide (7.3) and later schemas
      let carry several. In 3.1 several pass, unless --literal is given.
    party: client
    role: ${clientRole}
    on: [write, webhook.notification]
    given: writesValues
    then:
      - {use: valuesAreValid, with: {faults: "${writtenFaults}"}}
      - {use: stringsLookMeant, with: {suspects: "${suspectStrings(writtenByType, writtenNames)}"}}

  - id: enum.response-valid
    title: The server sent only valid enumerated values
    source: Enumeration testing, Introduction; 3.1.0 enumerations
    erratum: >-
      The 3.1.0 schemas allow one value for types such as PRICE, which the User Guide (7.3) and later schemas
      let carry several. In 3.1 several pass, unless --literal is given.
    party: server
    on: [objects]
    given: has(kindInfo.enumerations) && (size(servedByType) > 0 || size(servedNames) > 0)
    then:
      - {use: valuesAreValid, with: {faults: "${servedFaults}"}}
      # A server is not to blame for handing back a private string that it was just given.
      - if: "!isWrite"
        use: stringsLookMeant
        with: {suspects: "${suspectStrings(servedByType, servedNames)}"}

  - id: enum.invalid-rejected
    title: The receiver refused a bad enumerated value
    source: Enumeration testing, Testing a VEN or VTN for compliant behavior
    erratum: >-
      OpenADR 3.1.0 (Definitions, Message validation) leaves the checking of values optional. A party can
      satisfy both documents by refusing, so the test document's demand stands.
    party: server
    on: [write, webhook.notification]
    given: size(writtenFaults) > 0 && !response.preempted
    then:
      - each: {pair: "writtenFaults.slice(0, 10)"}
        forbid: succeeded
        message: >-
          accepted a bad value (${pair.type}: ${tables.classes[faultOf(pair)]}). The demand to refuse it comes from
          the test document; OpenADR 3.1.0 leaves it optional
        at: faultyValue(pair)
        expected: refused with 400
        actual: ${actualValues(pair)} accepted with ${response.status}
        erratum: true
      - check: response.status >= 400 && response.status < 500
        else: inconclusive
        message: the status neither accepts nor refuses the bad value; send it again
        at: response.status
        expected: "400"
        actual: ${response.status}
    pass: refused ${faultMessage(writtenFaults[0])}

  - id: enum.valid-accepted
    title: The receiver did not refuse good enumerated values
    source: Enumeration testing, Testing a VEN or VTN for compliant behavior
    erratum: >-
      Refusing several values for a type such as PRICE follows the 3.1.0 schemas against the User Guide (7.3),
      and is a warning.
    party: server
    on: [write, webhook.notification]
    # A request with another fault was rightly refused.
    let:
      refusedNames: "size(blamedTypes) > 0 ? blamedTypes : writtenTypes + writtenNames.map(entry, entry.name)"
    given: isAcceptanceDue
    then:
      - if: "!succeeded"
        check: otherCause == null
        else: inconclusive
        message: "good values were not accepted, but that may have another cause: ${otherCause}"
        at: response.status
        expected: accepted
        actual: ${response.status} ${refusalText}
      - check: succeeded
        else: "${hasSeveralValues ? 'warn' : 'fail'}"
        message: >-
          refused good values of ${refusedNames.distinct().join(', ')}${
          hasSeveralValues ? '; 3.1 lets one payload carry several, though the 3.1.0 schemas say one' : ''}
        at: response.status
        expected: accepted
        actual: ${response.status} ${refusalText}
        erratum: hasSeveralValues
