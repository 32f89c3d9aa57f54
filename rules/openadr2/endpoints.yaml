# In push the VTN is the HTTP client, at the same paths. The first endpoint that fits is taken.

endpoints:
  pushedRegistration:
    {title: EiRegisterParty (pushed), path: /**/EiRegisterParty, given: isPushed, client: VTN, server: VEN, tags: [http]}
  pushedEvent: {title: EiEvent (pushed), path: /**/EiEvent, given: isPushed, client: VTN, server: VEN, tags: [http]}
  pushedReport: {title: EiReport (pushed), path: /**/EiReport, given: isPushed, client: VTN, server: VEN, tags: [http]}

  registration: {title: EiRegisterParty, path: /**/EiRegisterParty, given: "!isFile", client: VEN, server: VTN, tags: [http]}
  event: {title: EiEvent, path: /**/EiEvent, given: "!isFile", client: VEN, server: VTN, tags: [http]}
  report: {title: EiReport, path: /**/EiReport, given: "!isFile", client: VEN, server: VTN, tags: [http]}
  opt: {title: EiOpt, path: /**/EiOpt, given: "!isFile", client: VEN, server: VTN, tags: [http]}
  poll: {title: OadrPoll, path: /**/OadrPoll, given: "!isFile", client: VEN, server: VTN, tags: [http]}

  file: {title: A saved payload, given: isFile}
  pushedElsewhere: {title: Another path (pushed), given: isPushed, client: VTN, server: VEN, tags: [http]}
  elsewhere: {title: Another path, client: VEN, server: VTN, tags: [http]}
