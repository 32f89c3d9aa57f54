# What the rules demand of a refusal.

checks:
  # The response has the status, its body is a list of errors, and one of them has the code.
  refused(fault, status, code):
    - check: response.status == status
      message: ${refusalMessage(fault, 'status')}
      at: response.status
      expected: ${status} ${code}
      actual: ${answerText}
    - schema: ErrorList
      of: response.body
    - check: code in codes
      message: ${refusalMessage(fault, 'error code')}
      at: codePlace
      expected: ${status} ${code}
      actual: ${answerText}

  # The same for a fault that has several right answers, one with no code, or one that earns only a warning.
  refusedWithOneOf(fault, answers):
    - check: hasStatusOf(answers)
      else: ${missOutcome(fault)}
      erratum: followsMistake(fault) || !areStandard(fault, answers)
      message: ${refusalMessage(fault, 'status')}${erratumNote(fault, answers)}
      at: response.status
      expected: ${answers.join(' or ')}
      actual: ${answerText}
    - if: hasStatusOf(answers)
      check: answeredWith(answers)
      else: ${missOutcome(fault)}
      erratum: followsMistake(fault) || !areStandard(fault, answers)
      message: ${refusalMessage(fault, 'error code')}${erratumNote(fault, answers)}
      at: codePlace
      expected: ${answers.join(' or ')}
      actual: ${answerText}
    - if: answeredWith(answers) && !(string(response.status) in answers)
      schema: ErrorList
      of: response.body

  # The standard wants `answers`, where the test document wants `document`. Only --literal demands that one.
  refusedByStandard(fault, answers, document):
    - use: refusedWithOneOf
      with: {fault: "${fault}", answers: "${literal ? [document] : answers}"}

  # The standard wants the request served, where the test document wants it refused with `document`.
  notRefused(fault, document):
    - {if: literal, use: refusedWithOneOf, with: {fault: "${fault}", answers: ["${document}"]}}
    - if: "!literal"
      check: served
      else: ${missOutcome(fault)}
      erratum: followsMistake(fault)
      message: ${tables.refusals[fault].what}, yet the request was refused for it${erratumNote(fault, [])}
      at: response.status
      expected: "200"
      actual: ${answerText}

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

let:
  codePlace: "errors.size() > 0 ? place(errors[0].code) : place(response.body)"

functions:
  followsMistake(fault): "!literal && answeredWith(mistakenAnswers(fault))"
  areStandard(fault, answers): answers.all(one, one in tables.refusals[fault].standard)
  missOutcome(fault):
    first:
      - {when: followsMistake(fault), then: "'warn'"}
      - {when: response.status >= 500, then: "'fail'"}
      - {else: "tables.refusals[fault].miss.orValue('fail')"}
  refusalMessage(fault, wrongPart): >-
    tables.refusals[fault].what + (served ? ', yet the request was served' : ', and the refusal has the wrong ' + wrongPart)
  erratumNote(fault, answers):
    first:
      - {when: followsMistake(fault), then: "'; this follows a mistake in the test document'"}
      - {when: "!areStandard(fault, answers)", then: "'; --literal demands the answer of the test document'"}
      - {else: "''"}
