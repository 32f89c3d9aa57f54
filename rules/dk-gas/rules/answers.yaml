# The APERAK: a sound message is approved, and the stimulus of a negative case is refused.

rules:
  - id: answer.arrives
    title: Each transaction and series gets an APERAK
    source: Test cases for gas suppliers, every step with an APERAK
    conversation: site
    each: {message: classified}
    given: needsAnswer(message)
    let:
      # It may answer a statement from before the capture, so it cannot be held against its sender.
      stray: unmatchedAnswers[[message.sender, message.site]].find(answer, !(answer.sent < message.sent))
    party: ${message.answers.first().party.orValue(message.otherParty)}
    role: ${otherRole(message.role)}
    about: message.answers.first().orValue(message)
    then:
      - check: size(message.answers) > 0
        else: inconclusive
        message: no APERAK for ${nameOf(message)} has come yet
        at: message.at
        expected: an APERAK from ${message.recipient} that refers to message ${message.messageId}
        actual: >-
          ${stray == null ? 'nothing yet' : 'one for this site that refers to ' + stray.messageReference.orValue('no message')}

  - id: answer.approves
    title: A sound message is approved
    source: Test cases for gas suppliers, the positive cases; error code 100
    conversation: site
    each: {message: validMessages, answer: message.answers}
    let:
      defect: defectOf(message)
      doubt: doubtAbout(message, answer)
    party: ${answer.party}
    role: ${otherRole(message.role)}
    about: answer
    then:
      - check: answer.approves || defect != null
        else: "${doubt != null ? 'inconclusive' : 'fail'}"
        message: "${nameOf(message)} was refused, though it ${doubt != null ? 'looks sound; but ' + doubt : 'is sound' + readingHint(message, answer)}"
        at: placeOf(answer, 'code')
        expected: code 100
        actual: ${verdictOf(answer)}
    pass: "${answer.approves ? null : nameOf(message) + ' was rightly refused: ' + defect}"

  - id: answer.refuses
    title: A faulty message is refused with function 34 and code 42
    source: Test cases for gas suppliers, the negative cases
    conversation: site
    each: {message: "classified.filter(message, has(message.fault))", answer: message.answers}
    let:
      doubt: "concerns(answer, message) ? message.fault.unless : 'the APERAK means another transaction'"
    party: ${answer.party}
    role: ${otherRole(message.role)}
    about: answer
    then:
      - check: "!answer.approves"
        else: "${doubt != null ? 'inconclusive' : 'fail'}"
        message: "${nameOf(message)} was approved, though ${message.fault.what}${doubt != null ? '; that is a fault unless ' + doubt : ''}"
        at: placeOf(answer, 'code')
        expected: ${['code 42', message.fault.detail].join(', since ')}
        actual: ${verdictOf(answer)}
      - check: answer.function == '34'
        message: ${nameOf(message)} was refused with the wrong message function
        at: placeOf(answer, 'function')
        continue: true
      - if: answer.function != '27'
        check: answer.code == '42'
        message: ${nameOf(message)} was refused with the wrong error code
        at: placeOf(answer, 'code')
    pass: "${nameOf(message)} was rightly refused: ${message.fault.detail.orValue(message.fault.what)}"

  - id: answer.refers
    title: An APERAK refers to its message, and to the transaction or series
    source: Test cases for gas suppliers, the checkpoints on an APERAK
    erratum: >-
      L2.26 and L2.27 ask for a transaction id, which an MSCONS lacks; the series id is read in its place.
      The negative cases ask for the site, which an APERAK lacks; it is reached through the references.
    conversation: site
    each: {message: classified, answer: message.answers}
    let:
      rows: tables.messages.APERAK
    party: ${answer.party}
    role: ${otherRole(message.role)}
    about: answer
    then:
      - check: answer.messageReference == message.messageId
        else: >-
          ${answer.messageReference == message.interchangeId ? 'warn' : referenceMiss(message, rows.header.messageReference)}
        message: >-
          ${answer.messageReference == message.interchangeId
            ? 'the APERAK refers to the interchange, not the message, that holds ' + nameOf(message)
            : 'the APERAK does not refer to the message that holds ' + nameOf(message)}
        erratum: false
        at: placeOf(answer, 'messageReference')
        continue: true
      # A refusal need only lead to the site.
      - if: has(message.id) && (answer.approves || has(answer.reference) || !concerns(answer, message))
        check: message.id in answer.mentions || !answer.approves && message.site in answer.mentions
        else: ${referenceMiss(message, rows.item.reference)}
        message: the APERAK does not refer to the id of ${nameOf(message)}${inferredNote(rows.item.reference)}
        erratum: has(message.lines) || !answer.approves
        at: placeOf(answer, 'reference')
        expected: ${message.id}
        actual: ${answer.reference.orValue('absent')}

  - id: answer.described
    title: An APERAK has an error description
    source: Test cases for gas suppliers, the checkpoints on an APERAK; its wording in L1.21 and L3.10
    conversation: site
    each: {message: classified, answer: message.answers}
    party: ${answer.party}
    role: ${otherRole(message.role)}
    about: answer
    then:
      - check: answer.description != ''
        else: ${outcomeOfMiss(tables.messages.APERAK.description)}
        message: the APERAK for ${nameOf(message)} has no error description
        at: placeOf(answer, 'description')
        expected: a text in ${segmentName(tables.messages.APERAK.description)}
        actual: absent
      - if: answer.approves && message.cases.exists(case, case in ['L1.21', 'L3.10'])
        check: answer.description.lowerAscii().replace(' ', '') in ['godkendt/approved', 'godkendt', 'approved']
        message: the approval of ${nameOf(message)} is not worded as ${message.cases.first()} asks
        at: placeOf(answer, 'description')
        expected: Godkendt/Approved
        actual: ${answer.description}

  - id: answer.header
    title: An APERAK has a date, valid GLNs, an error code, and function 34 or 27
    source: Danish APERAK message guide
    conversation: site
    each: {message: classified, answer: message.answers}
    party: ${answer.party}
    role: ${otherRole(message.role)}
    about: answer
    then:
      - check: has(answer.sent)
        else: "${has(answer.places.sent) ? 'fail' : 'warn'}"
        message: "the APERAK's date is ${has(answer.places.sent) ? 'not a date' : 'missing'}"
        at: placeOf(answer, 'sent')
        expected: CCYYMMDDHHMM in ${segmentName(tables.messages.APERAK.header.sent)}
        actual: "${has(answer.places.sent) ? 'another text' : 'absent'}"
      - forbid: has(answer.invalidGln)
        message: a GLN is not valid
        at: answer.at
        expected: 13 digits, the last a GS1 check digit
        actual: ${answer.invalidGln}
      - if: answer.function != '27'
        check: answer.code.matches(r'^[0-9A-Z]{1,3}$')
        message: the APERAK's error code is missing or malformed
        at: placeOf(answer, 'code')
        expected: a code such as 100 or 42 in ERC
        actual: ${answer.code.orValue('absent')}
      # The cases ask for the function only of a refusal, where answer.refuses judges it.
      - if: answer.approves
        check: answer.function == '34'
        else: warn
        message: an approval does not have function 34
        at: placeOf(answer, 'function')

  - id: answer.envelope
    title: An APERAK whose sender shows only in its conversation is intact
    source: ISO 9735, UNT and UNZ
    conversation: site
    # It came before its message, so the envelope rules could not tell whose it is.
    each: {message: classified, answer: message.answers}
    given: answer.role == null
    party: ${answer.party}
    role: ${otherRole(message.role)}
    about: answer
    then:
      - check: answer.intact
        message: the APERAK for ${nameOf(message)} has a faulty envelope
        at: answer.at
        expected: right counts and references
        actual: see the findings of the envelope rules
