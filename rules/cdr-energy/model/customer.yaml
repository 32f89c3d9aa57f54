# The customer in an answer.

let:
  person: response.body.data.person
  organisation: response.body.data.organisation
  phones: listOf(person.phoneNumbers)
  addresses: listOf(person.physicalAddresses) + listOf(organisation.physicalAddresses)

checks:
  # At most one of `items` has this value in `field`.
  atMostOne(items, field, value, what):
    - let: {second: "items.filter(item, item[field] == value)[1]"}
      check: second == null
      message: the customer has more than one ${what}
      at: second[field]
      expected: one at most
      actual: ${items.filter(item, item[field] == value).size()}
      continue: true
