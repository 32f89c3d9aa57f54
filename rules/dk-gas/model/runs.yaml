# A run is one attempt at a case: its messages, and the step that it still waits for.

let:
  byLeader: classified.groupBy(message, message.leader.part)
  runs: classified.filter(message, message.leader == null).map(message, runOf(message))

functions:
  runOf(opening):
    let:
      members: "[opening] + byLeader[opening.part].orValue([])"
      unanswered: members.find(member, needsAnswer(member) && size(member.answers) == 0)
      next: "size(opening.cases) > 0 && opening.fault == null ? nextMessage(opening, members) : null"
      misreferredRequest: "isMisreferred(opening) ? [opening.request] : []"
    result:
      first: opening
      last: members.last()
      next: next
      steps: members + members.flatMap(member, member.answers) + misreferredRequest
      awaits:
        first:
          - when: unanswered != null
            then: "'an APERAK from ' + otherRole(unanswered.role) + ' for the ' + unanswered.title"
          - when: next != null
            then: "'the ' + next"
          - when: "'L1.20' in opening.cases && mayBeMixture(opening) && !isMixture(opening)"
            then: "'the base data of the other sites'"
      isStaged: members.all(member, isAsStaged(member))
      shortfall: members.map(member, shortfallOf(member)).flatten().first()
  # Why a message does not show what its case is about. Its sender's own rules report the fault.
  shortfallOf(message):
    first:
      - when: defectOf(message) != null
        then: nameOf(message) + ' has a fault that the case does not call for, as ' + defectOf(message)
      - when: has(message.fault) && message.fault.case == null
        then: nameOf(message) + ' has a fault that the case does not call for, as ' + message.fault.what
      - when: has(message.fault) && secondFault(message) != null
        then: nameOf(message) + ' has a second ground for refusal, as ' + secondFault(message).what
      - when: has(message.fault) && possibleGround(message) != null
        then: nameOf(message) + ' may have a second ground for refusal, as ' + possibleGround(message)
      - when: message.fault.isRecent == true
        then: nameOf(message) + ' is not about a date as far back as the case calls for'
      - when: size(unknownCodes(message)) > 0
        then: nameOf(message) + ' has a code that the test document does not name'
      - when: message.fault == null && !hasStagedDates(message)
        then: nameOf(message) + ' lacks the dates that the case sets'
      - when: message.answers.exists(answer, !answer.intact || has(answer.places.sent) && answer.sent == null)
        then: "'the APERAK for ' + nameOf(message) + ' has a faulty envelope or date'"
      - when: message.kind == 'start' && message.cause == 'E03' && message.today > deadlineOf(message, surelyClosed)
        then: nameOf(message) + ' came too late'

  needsAnswer(message): >-
    message.kind in ['base', 'statement', 'series', 'cancellation'] || isNotice(message) || has(message.fault)
  includes(members, kind): members.slice(1).exists(member, member.kind == kind)

  nextMessage(opening, members):
    let:
      reply: replyTo(opening)
      hasBase: includes(members, 'base')
      hasStatement: includes(members, 'statement')
    result:
      first:
        - when: opening.kind == 'start' && reply == null
          then: "'UTILMD 414'"
        - when: opening.kind == 'start' && reply.status != '41' && !hasBase
          then: "'UTILMD E07 with the base data'"
        - when: opening.kind == 'stop' && reply == null
          then: "'UTILMD 406'"
        - when: "'L2.49' in opening.cases && opening.method != tables.codes.methods.daily && !hasStatement"
          then: "'MSCONS Z01 up to the disconnection'"
        - when: "'L2.52' in opening.cases && !hasStatement"
          then: "'MSCONS Z01 up to the change of method'"
        - when: "'L2.52' in opening.cases && !hasBase"
          then: "'UTILMD E07 with the new annual estimate'"

  caseNote(run, case):
    first:
      - when: size(run.first.cases) > 1
        then: run.first.cases.join(' and ') + ' look alike on the wire; ' + tables.plan[case].told_by.orValue('declare test_sites')
      - when: testSite(case) != null && !tables.plan[case].sites.exists(number, facts.test_sites[number] == run.first.site)
        then: "'run on another site than test site ' + string(tables.plan[case].sites.first())"
