# What to say about traffic that no pack took, where its protocol can be told.
# The first entry whose `filter` matches is used. docs/reference/filters.md describes the filters.
# `{subject}` stands for the request, as in `GET /meters`, or for the document.

- filter: path:/cds-au/ path:/banking/,/telco/
  reason: "{subject} belongs to another sector of the Consumer Data Right, for which there is no pack"
  advice: judge it with --openapi FILE, or add it to `ignore` in gridtap.toml

- filter: path:/cdr-register/
  reason: "{subject} is a call to the CDR Register, for which there is no pack"
  advice: add `path:/cdr-register/` to `ignore` in gridtap.toml

- filter: header:sec-websocket-protocol=ocpp
  reason: "{subject} opens an OCPP connection, for which there is no pack"

- filter: path:/ocpi/
  reason: "{subject} looks like OCPI, for which there is no pack"
  advice: judge it with --openapi FILE

- filter: header:application/sep+xml,application/sep-exi
  reason: "{subject} is IEEE 2030.5, for which there is no pack"

- filter: header:upgrade=websocket
  reason: "{subject} opens a WebSocket, whose messages gridtap relays and does not read"

- filter: body:"UNB+" body:"UNH+"
  reason: "{subject} is EDIFACT that does not show itself to be of the Danish gas market"
  advice: if it is, use --pack dk-gas, or name the parties with --set gas_suppliers=GLN
