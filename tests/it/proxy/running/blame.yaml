name: own
title: A pack that knows nothing of gridtap's set-up or injections
memory:
  gone:
    per: [request.origin]
remember:
  - {in: gone, given: response.status == 410, key: request.path, value: true}
rules:
  - id: server.serves
    title: The server serves every request
    party: server
    then:
      - {check: response.status == 200, message: the request was refused}
  - id: server.stays-gone
    title: What is gone stays gone
    party: server
    given: memory.gone[request.path] != null
    then:
      - check: response.status == 410
  - id: client.gives-up
    title: The client does not ask again for what is gone
    party: client
    then:
      - check: memory.gone[request.path] == null
