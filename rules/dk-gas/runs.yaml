# A run is one attempt at a case: its messages, and the step that it still waits for.

let:
  byLeader: judged.groupBy(message, message.leader.part)
  runs: >-
    judged.filter(message, message.leader == null).map(first,
      cel.bind(members, [first] + byLeader[first.part].orValue([]),
      cel.bind(unanswered, members.find(member, needsAnswer(member) && size(member.answers) == 0),
      cel.bind(next, size(first.cases) > 0 && first.fault == null ? nextMessage(first, members) : null, {
        'first': first, 'last': members.last(), 'next': next,
        'steps': members + members.flatMap(member, member.answers) + [isMisreferred(first) ? first.request : null].flatten(),
        'awaits': unanswered != null ? 'an APERAK from ' + otherRole(unanswered.role) + ' for the ' + unanswered.title
          : next != null ? 'the ' + next : null,
        'spoilt': members.find(member, member.fault.case == null && size(member.answers) > 0 && !member.approved
          && (has(member.fault) || defectOf(member) != null))}))))

functions:
  needsAnswer(message): >-
    message.kind in ['base', 'statement', 'series', 'cancellation'] || isNotice(message) || has(message.fault)
  includes(members, kind): members.slice(1).exists(member, member.kind == kind)

  nextMessage(first, members): >-
    first.kind == 'start'
      ? (replyTo(first) == null ? 'UTILMD 414'
         : replyTo(first).status != '41' && !includes(members, 'base') ? 'UTILMD E07 with the base data' : null)
    : first.kind == 'stop' ? (replyTo(first) == null ? 'UTILMD 406' : null)
    : 'L2.49' in first.cases
      ? (first.method != tables.codes.methods.daily && !includes(members, 'statement')
         ? 'MSCONS Z01 up to the disconnection' : null)
    : 'L2.52' in first.cases
      ? (!includes(members, 'statement') ? 'MSCONS Z01 up to the change of method'
         : !includes(members, 'base') ? 'UTILMD E07 with the new annual estimate' : null)
    : null

  noteOn(run, case): >-
    size(run.first.cases) > 1
      ? run.first.cases.join(' and ') + ' look alike on the wire; ' + tables.plan[case].told_by.orValue('declare test_sites')
    : testSite(case) != null && !tables.plan[case].sites.exists(number, facts.test_sites[number] == run.first.site)
      ? 'run on another site than test site ' + string(tables.plan[case].sites.first())
    : null

rules:
  - id: flow.continues
    title: The distribution company sends the next message of the case
    source: Test cases for gas suppliers, the steps of L1.11 to L1.24, L2.49, L2.52 and L3.14
    conversation: site
    each: {run: runs}
    given: has(run.next) || run.last.part != run.first.part
    party: "${run.last.role == 'DC' ? run.last.party : run.last.otherParty}"
    role: DC
    about: run.last
    then:
      - check: run.next == null
        else: inconclusive
        message: the ${run.next} has not come yet
        at: run.last.at
        expected: ${run.next}
        actual: nothing yet

credits:
  - conversation: site
    each: {run: runs}
    given: size(run.first.cases) > 0
    case: run.first.cases
    about: run.steps
    note: ${noteOn(run, run.first.cases.last())}
    pending: >-
      ${has(run.awaits) ? 'waiting for ' + run.awaits
        : has(run.spoilt) ? 'the ' + run.spoilt.title + ' was rightly refused; send a sound one' : null}
