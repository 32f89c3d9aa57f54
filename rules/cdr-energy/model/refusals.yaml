# What the rules demand of a refusal.

checks:
  # The response has the status and the error code of one of `answers`, in a list of errors.
  refused(fault, answers):
    - check: hasStatusOf(answers)
      else: ${missOutcome(fault)}
      erratum: followsMistake(fault) || !areStandard(fault, answers)
      message: ${refusalMessage(fault, answers)}
      at: response.status
      expected: "${answers.size() == 0 ? '200' : answers.join(' or ')}"
      actual: ${answerText}
    - if: hasStatusOf(answers)
      check: answeredWith(answers)
      else: ${missOutcome(fault)}
      erratum: followsMistake(fault) || !areStandard(fault, answers)
      message: ${refusalMessage(fault, answers)}
      at: "errors.size() > 0 ? place(errors[0].code) : place(response.body)"
      expected: ${answers.join(' or ')}
      actual: ${answerText}
    - if: answeredWith(answers) && !(string(response.status) in answers)
      schema: ErrorList
      of: response.body

  # The standard wants `answers`, where the test document wants `document`. Only --literal demands that one.
  refusedByStandard(fault, answers, document):
    - use: refused
      with: {fault: "${fault}", answers: "${literal ? [document] : answers}"}

  refusesBody(document):
    - if: bodyFault == 'not-json'
      use: refusedByStandard
      with: {fault: not-json, answers: [400 Field/Invalid], document: "${document}"}
    - if: bodyFault == 'no-body'
      use: refusedByStandard
      with: {fault: no-body, answers: [400 Field/Invalid, 400 Field/Missing], document: "${document}"}
    - if: bodyFault == 'no-field'
      use: refusedByStandard
      with: {fault: no-field, answers: [400 Field/Missing], document: "${document}"}
    - if: bodyFault == 'bad-field'
      use: refusedByStandard
      with: {fault: bad-field, answers: [400 Field/Invalid], document: "${document}"}

functions:
  followsMistake(fault): "!literal && answeredWith(mistakenAnswers(fault))"
  areStandard(fault, answers): answers.all(one, one in tables.refusals[fault].standard)
  missOutcome(fault):
    first:
      - {when: followsMistake(fault), then: "'warn'"}
      - {when: response.status >= 500, then: "'fail'"}
      - {else: "tables.refusals[fault].miss.orValue('fail')"}
  refusalMessage(fault, answers):
    let:
      outcome:
        first:
          - {when: served, then: "', yet the request was served'"}
          - {when: answers.size() == 0, then: "', yet the request was refused for it'"}
          - {else: "', and the refusal is not the right one'"}
      erratum:
        first:
          - {when: followsMistake(fault), then: "'; this follows a mistake in the test document'"}
          - when: "!areStandard(fault, answers)"
            then: "'; --literal demands the answer of the test document'"
          - {else: "''"}
    result: tables.refusals[fault].what + outcome + erratum
