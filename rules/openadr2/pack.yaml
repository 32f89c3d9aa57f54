name: openadr2
title: OpenADR 2.0b over simple HTTP
version: Profile Specification 1.1
roles: [VEN, VTN]

# The well-known path, or a request or file whose root element is OpenADR's. The pattern finds a root
# element called oadr-something in a body that is cut or malformed.
recognise:
  let:
    message: "exchange.kind == 'document' ? response : request"
    start: "exchange.kind == 'document' || request.method == 'POST' && request.format == 'xml' ? message.start : ''"
    startsLikePayload: start.matches(r'^[^<]*(<(\?[^>]*|!--(?s:.)*?--)>[^<]*)*<([^ :>]+:)?oadr[A-Z]')
  result: >-
    request.path.contains('/OpenADR2/Simple/')
    || start.contains('http://openadr.org/oadr-2.0') && (startsLikePayload || message.body.is('oadr:*'))

namespaces:
  oadr: http://openadr.org/oadr-2.0b/2012/07
  oadrA: http://openadr.org/oadr-2.0a/2012/07
  ei: http://docs.oasis-open.org/ns/energyinterop/201110
  pyld: http://docs.oasis-open.org/ns/energyinterop/201110/payloads
  emix: http://docs.oasis-open.org/ns/emix/2011/06
  power: http://docs.oasis-open.org/ns/emix/2011/06/power
  scale: http://docs.oasis-open.org/ns/emix/2011/06/siscale
  xcal: urn:ietf:params:xml:ns:icalendar-2.0
  strm: urn:ietf:params:xml:ns:icalendar-2.0:stream
  gml: http://www.opengis.net/gml/3.2
  ds: http://www.w3.org/2000/09/xmldsig#
  dsp: http://openadr.org/oadr-2.0b/2012/07/xmldsig-properties
  atom: http://www.w3.org/2005/Atom
  xhtml: http://www.w3.org/1999/xhtml
  espi: http://naesb.org/espi

facts:
  reply_seconds:
    about: How long a VEN may go on with other business before a reply that it owes is warned of
    type: number
    default: 60
  clock_seconds:
    about: How far the clocks of the VTN, the VEN and the recorder may differ
    type: number
    default: 60

traits:
  volatile: [requestID, createdDateTime, modificationDateTime, Signature]
  assigned_ids: [venID, registrationID]
  personal: [oadrVenName, posList]
