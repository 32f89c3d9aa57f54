# Rules for a gas message as a whole. They belong to no case.

rules:
  - id: message.header
    title: A message has its name, id, date, parties and content
    source: Danish UTILMD and MSCONS message guides
    each: {edifactMessage: gasMessages}
    given: edifactMessage.type != 'APERAK'
    party: ${edifactMessage.party}
    role: ${edifactMessage.role.orValue(seenRole(edifactMessage.sender))}
    then:
      - each: {name: missingFromHeader(edifactMessage)}
        check: edifactMessage.header[name] != null
        else: ${outcomeOfMiss(edifactMessage.layout.header[name])}
        message: the ${edifactMessage.title} has no ${tables.header_labels[name]}${inferredNote(edifactMessage.layout.header[name])}
        at: edifactMessage.message
        expected: ${segmentName(edifactMessage.layout.header[name])}
      - each: {name: tables.header_dates}
        if: edifactMessage.header[name] != null
        check: instantOf(edifactMessage.header[name], 0) != null
        message: the ${tables.header_dates[name]} is not a date
        at: edifactMessage.header[name]
        expected: CCYYMMDDHHMM
        actual: ${edifactMessage.header[name]}
      - check: offsetOf(edifactMessage.header.offset) != null
        else: warn
        message: the ${edifactMessage.title} declares no offset from UTC, so its times are read as UTC
        at: edifactMessage.message
        expected: ${segmentName(edifactMessage.layout.header.offset)}
        actual: ${edifactMessage.header.offset.orValue('absent')}
      # Counting steps rather than items makes a message that is too large to follow inconclusive.
      - if: edifactMessage.title in tables.kinds
        check: size(messageSteps) > 0 && size(edifactMessage.items) > 0
        else: "${edifactMessage.title == 'MSCONS 7' ? outcomeOfMiss(tables.codes.series_layout) : 'fail'}"
        message: the ${edifactMessage.title} holds no transaction or series
        at: edifactMessage.message
        expected: ${edifactMessage.layout.opens}
        actual: absent

  - id: message.gln
    title: Each GLN has 13 digits and the right check digit
    source: GS1 General Specifications, check digit
    each: {edifactMessage: gasMessages}
    party: ${edifactMessage.party}
    role: ${edifactMessage.role.orValue(seenRole(edifactMessage.sender))}
    then:
      - each: {gln: glnsOf(edifactMessage)}
        if: gln == edifactMessage.sender || isGln(gln) || !isOwnGln(gln)
        check: isGln(gln)
        else: "${mayRepeatGln(edifactMessage, gln) ? 'inconclusive' : 'fail'}"
        message: "a GLN is not valid${mayRepeatGln(edifactMessage, gln) ? ', but the recipient may have given it; declare its GLN' : ''}"
        actual: ${gln}
        expected: 13 digits, the last a GS1 check digit

  - id: message.total
    title: The control total is the sum of the quantities
    source: Danish MSCONS messages, CNT+1
    each: {edifactMessage: gasMessages}
    given: totalOf(edifactMessage) != null
    party: ${edifactMessage.party}
    role: ${edifactMessage.role.orValue(seenRole(edifactMessage.sender))}
    then:
      - check: addsUp(edifactMessage)
        else: "${edifactMessage.title == 'MSCONS 7' ? outcomeOfMiss(tables.codes.series_layout) : 'fail'}"
        message: the control total is not the sum of the message's quantities
        at: totalOf(edifactMessage)
        expected: ${round(sumOf(edifactMessage), 6).orValue('quantities that are numbers')}
        actual: ${totalOf(edifactMessage)}
