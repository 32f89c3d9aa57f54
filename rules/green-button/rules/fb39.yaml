# FB_39, Push Model. In a notification the data custodian is the client.

tables:
  # The source makes one test three times, for the resource that the notification names.
  notificationCases:
    ApplicationInformation: PSH001
    Authorization: PSH002
    Subscription: PSH003

rules:
  - id: notification.list
    title: A notification is a BatchList of resource addresses
    source: FB_39, PSH001 to PSH003 (2019)
    party: client
    on: [notification]
    then:
      - check: request.problem == null
        message: the notification is not well-formed XML
        at: request.problemAt
        expected: well-formed XML
        actual: ${request.problem}
      - check: batchList != null
        message: the notification is not a BatchList
        at: request.body
        expected: BatchList in the namespace http://naesb.org/espi
        actual: "${request.format == 'xml' ? request.body.name() + ' in ' + namespaceOf(request.body) : request.format}"
      - {use: hasChild, with: {parent: "${batchList}", path: "espi:resources", miss: fail}}
      - each: {resource: notifiedResources}
        check: isNotifiable(resource.text())
        message: the notification names a resource that is not an HTTPS or SFTP address
        at: resource
        expected: https://... or sftp://...
        actual: ${resource.text()}
      - {schema: espi, of: batchList, else: warn}

  - id: notification.accepted
    title: A proper notification is accepted
    source: FB_39, PSH004 (2019), in which any other answer is a failed delivery
    party: server
    on: [notification]
    given: >-
      size(notifiedResources) > 0 && notifiedResources.all(resource, isNotifiable(resource.text())) && !isInjected
    then:
      - forbid: response.preempted
        else: inconclusive
        message: the notification was refused before it was read; one that is let in would decide
        at: response.status
        expected: 200 to 299
        actual: ${response.status}
      - check: response.status >= 200 && response.status < 300
        message: a proper notification was not accepted
        at: response.status
        expected: 200 to 299
        actual: ${response.status}

let:
  # Some data custodians wrap the list in an Atom entry.
  batchList: "request.body.is('espi:BatchList') ? request.body : request.body.child('atom:content/espi:BatchList')"
  notifiedResources: batchList.children('espi:resources')

functions:
  # RBK001 takes plain HTTP for a bulk feed.
  isNotifiable(target): >-
    target.matches(r'(?i)^(https|sftp)://[^\s/]\S*$|^http://\S+/Batch/Bulk/\S+$') || isLoopback(target)
