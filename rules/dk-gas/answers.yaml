# The APERAK: a sound message is approved, and the stimulus of a negative case is refused.

functions:
  # A ground for refusal that no negative case calls for. The sender's own rules report it.
  defectOf(message): >-
    has(message.flaw) ? message.flaw
    : needsGsrn(message) && !isGsrn(message.site) ? 'its GSRN is invalid'
    : message.sharesId || message.id == null ? 'it has no transaction id of its own'
    : message.kind == 'base' ? baseDefect(message)
    : message.kind == 'statement' ? statementDefect(message)
    : message.kind == 'series' ? seriesDefect(message)
    : has(message.request) ? followUpDefect(message)
    : message.kind == 'end' && message.end == null ? 'it has no end date'
    : null

  # Why refusing a message that looks sound may still be right.
  doubtAbout(message, answer): >-
    !concerns(answer, message) ? 'the APERAK does not say which transaction it means'
    : mayBeUnknownSite(message) && isProperRefusal(answer)
      ? 'nothing shows that the supplier supplies the site (L2.30); declare supplied_sites'
    : message.kind == 'statement' && message.function == '9' && size(unanswered(message)) > 0
      ? 'it may clash with an earlier statement, whose APERAK is not in the capture'
    : message.kind == 'series' && !message.products.exists(product, product in gasProducts)
      ? 'its product is not one that the test document names; declare adjusted_product or monthly_product'
    : (message.kind in ['base', 'end'] || isDaily(message)) && isDeclaredForeign(message)
      ? 'its site is not among the supplied_sites'
    : message.kind in ['start', 'stop'] ? 'the test document does not say when an APERAK may refuse a request'
    : message.request == null && (message.kind in ['reply', 'end'] && !isNotice(message)
                                  || message.kind == 'base' && message.cause in ['E01', 'E03'])
      ? 'the request that it follows is not in the capture'
    : isNotice(message) && daysUntil(message.end, message.today) > 31 ? 'its end date had long passed'
    : message.kind == 'cancellation' && !(has(message.request) && message.today <= deadlineOf(message.request, possiblyClosed))
      ? 'the cancellation period, which the test document does not give, may have run out'
    : null

  # What every negative case calls for. Any other refusal is wrong whether or not the site is known.
  isProperRefusal(answer): answer.function == '34' && answer.code == '42'
  readingHint(message, answer): >-
    !isProperRefusal(answer) ? ' (even a faulty one must get function 34 and code 42)'
    : message.kind == 'statement' && message.function == '9' && lastReading(message) == null
      ? ' (if it clashes with a reading that was entered by hand, declare last_readings)' : ''
  verdictOf(answer): "answer.function == '27' ? 'function 27' : 'code ' + answer.code.orValue('absent')"
  nameOf(message): "'the ' + message.title + ' for ' + message.site.orValue('an unnamed site')"
  # L3.10 asks for the references only "if possible".
  referenceMiss(message, row): "'L3.10' in message.cases ? 'warn' : missOf(row)"

rules:
  - id: answer.arrives
    title: Each transaction and series gets an APERAK
    source: Test cases for gas suppliers, every step with an APERAK
    conversation: site
    each: {message: judged}
    given: needsAnswer(message)
    let:
      # It may answer a statement from before the capture, so it cannot be held against its sender.
      stray: strayAnswers[[message.sender, message.site]].find(answer, !(answer.sent < message.sent))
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
    each: {message: sound, answer: message.answers}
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
    each: {message: "judged.filter(message, has(message.fault))", answer: message.answers}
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
        expected: code 42
        actual: ${verdictOf(answer)}
      - check: answer.function == '34'
        message: ${nameOf(message)} was refused with the wrong message function
        at: placeOf(answer, 'function')
        continue: true
      - if: answer.function != '27'
        check: answer.code == '42'
        message: ${nameOf(message)} was refused with the wrong error code
        at: placeOf(answer, 'code')
    pass: "${nameOf(message)} was rightly refused: ${message.fault.what}"

  - id: answer.refers
    title: An APERAK refers to its message, and to the transaction or series
    source: Test cases for gas suppliers, the checkpoints on an APERAK
    erratum: >-
      L2.26 and L2.27 ask for a transaction id, which an MSCONS lacks; the series id is read in its place.
      The negative cases ask for the site, which an APERAK lacks; it is reached through the references.
    conversation: site
    each: {message: judged, answer: message.answers}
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
        at: placeOf(answer, 'messageReference')
        continue: true
      # A refusal need only lead to the site.
      - if: has(message.id) && (answer.approves || has(answer.reference) || !concerns(answer, message))
        check: message.id in answer.mentions || !answer.approves && message.site in answer.mentions
        else: ${referenceMiss(message, rows.item.reference)}
        message: the APERAK does not refer to the id of ${nameOf(message)}${hedge(rows.item.reference)}
        at: placeOf(answer, 'reference')
        expected: ${message.id}
        actual: ${answer.reference.orValue('absent')}

  - id: answer.described
    title: An APERAK has an error description
    source: Test cases for gas suppliers, the checkpoints on an APERAK; its wording in L1.21 and L3.10
    conversation: site
    each: {message: judged, answer: message.answers}
    party: ${answer.party}
    role: ${otherRole(message.role)}
    about: answer
    then:
      - check: answer.description != ''
        else: ${missOf(tables.messages.APERAK.description)}
        message: the APERAK for ${nameOf(message)} has no error description
        at: placeOf(answer, 'description')
        expected: a text in ${spelled(tables.messages.APERAK.description)}
        actual: absent
      - if: answer.approves && message.cases.exists(case, case in ['L1.21', 'L3.10'])
        check: answer.description.lowerAscii().replace(' ', '') in ['godkendt/approved', 'godkendt', 'approved']
        message: the approval of ${nameOf(message)} is not worded as ${message.cases.first()} asks
        at: placeOf(answer, 'description')
        expected: Godkendt/Approved
        actual: ${answer.description}

  - id: answer.envelope
    title: An APERAK whose sender shows only in its conversation is intact
    source: ISO 9735, UNT and UNZ
    conversation: site
    # The envelope rules could name no role for it, and `--under-test GS` would pass over their findings.
    each: {message: judged, answer: message.answers}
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
