# An XML signature, with OpenADR's protection against replay.

xml_models:
  profileB: |
    namespace ds

    type Identified = @Id?: ID
    type Method = @Algorithm: anyURI, mixed

    element Signature = Identified, SignedInfo, SignatureValue: (Identified, base64Binary), KeyInfo?, Object*
    element SignedInfo =
      Identified,
      CanonicalizationMethod: (Method, any*),
      SignatureMethod: (Method, HMACOutputLength?: integer, other*),
      Reference+
    element Reference =
      Identified, @URI?: anyURI, @Type?: anyURI,
      Transforms?, DigestMethod: (Method, other*), DigestValue: base64Binary
    element Transforms = Transform+: (Method, (XPath: string | other)*)

    element KeyInfo =
      Identified, mixed,
      (X509Data | KeyValue | RetrievalMethod | KeyName: string | MgmtData: string | PGPData | SPKIData | other)+
    element X509Data = (
      X509Certificate: base64Binary | X509SubjectName: string | X509SKI: base64Binary | X509CRL: base64Binary
      | X509IssuerSerial: (X509IssuerName: string, X509SerialNumber: integer) | other)+
    element KeyValue = mixed, (RSAKeyValue: (Modulus: base64Binary, Exponent: base64Binary) | DSAKeyValue | other)
    element DSAKeyValue =
      (P: base64Binary, Q: base64Binary)?, G?: base64Binary, Y: base64Binary, J?: base64Binary,
      (Seed: base64Binary, PgenCounter: base64Binary)?
    element RetrievalMethod = @URI?: anyURI, @Type?: anyURI, Transforms?
    element PGPData = ((PGPKeyID: base64Binary, PGPKeyPacket?: base64Binary) | PGPKeyPacket: base64Binary), other*
    element SPKIData = (SPKISexp: base64Binary, other?)+

    element Object = Identified, @MimeType?: string, @Encoding?: anyURI, mixed, any*
    element Manifest = Identified, Reference+
    element SignatureProperties = Identified, SignatureProperty+
    element SignatureProperty = Identified, @Target: anyURI, mixed, other+

    namespace dsp

    element ReplayProtect = timestamp: dateTime, nonce: (@EncodingType?: anyURI, string)
