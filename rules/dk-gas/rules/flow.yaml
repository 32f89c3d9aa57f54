# The steps of a case follow each other.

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
