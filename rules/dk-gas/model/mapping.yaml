# Where each business field stands. The test document names fields but no segments, and no Danish gas
# interchange was available, so this file rests on Danish electricity messages and the UN directories.
# docs/packs/dk-gas.md shows how to change it.
#
#   tag       the segment
#   code      its qualifier, or a list of them; it stands at `code_at` (default "1.1")
#   after     the segment that must come just before it
#   value     element.component, counted from 1 without the tag
#   inferred  no Danish message confirms the row, so a mismatch that rests on it is inconclusive

tables:
  messages:
    UTILMD:
      header:
        name: {tag: BGM, value: "1.1"}
        messageId: {tag: BGM, value: "2.1"}
        function: {tag: BGM, value: "3.1"}
        sent: {tag: DTM, code: "137", value: "1.2"}
        offset: {tag: DTM, code: "735", value: "1.2"}
        market: {tag: MKS, value: "1.1"}
        sender: {tag: NAD, code: MS, value: "2.1"}
        recipient: {tag: NAD, code: MR, value: "2.1"}
      opens: IDE
      item:
        id: {tag: IDE, code: "24", value: "2.1"}
        site: {tag: LOC, code: "172", value: "2.1"}
        start: {tag: DTM, code: "92", value: "1.2"}
        end: {tag: DTM, code: "93", value: "1.2"}
        validity: {tag: DTM, code: "157", value: "1.2"}
        nextReading: {tag: DTM, code: "752", value: "1.2"}
        cause: {tag: STS, code: "7", value: "3.1"}
        status: {tag: STS, code: E01, value: "2.1", inferred: true}
        reason: {tag: STS, code: E01, value: "3.1", inferred: true}
        reference: {tag: RFF, code: TN, value: "1.2", inferred: true}
        method: {tag: CAV, after: {tag: CCI, code: E02, code_at: "3.1"}, value: "1.1"}
        physical: {tag: CAV, after: {tag: CCI, code: E15, code_at: "3.1"}, value: "1.1"}
        annual: {tag: QTY, code: "31", value: "1.2"}
        supplier: {tag: NAD, code: DDQ, value: "2.1"}
        consumer: {tag: NAD, code: UD, value: "4.1"}
        contact: {tag: NAD, code: UD, value: "5.1", inferred: true}
        street: {tag: NAD, code: IT, value: "5.1"}
        address: {tag: NAD, code: IT, value: "5.4"}

    MSCONS:
      header:
        name: {tag: BGM, value: "1.1"}
        messageId: {tag: BGM, value: "2.1"}
        function: {tag: BGM, value: "3.1"}
        sent: {tag: DTM, code: "137", value: "1.2"}
        from: {tag: DTM, code: "163", value: "1.2"}
        to: {tag: DTM, code: "164", value: "1.2"}
        offset: {tag: DTM, code: ZZZ, value: "1.2"}
        sender: {tag: NAD, code: FR, value: "2.1"}
        recipient: {tag: NAD, code: DO, value: "2.1"}
      opens: LOC
      item:
        site: {tag: LOC, code: "90", value: "2.1"}
        readingReason: {tag: MEA, code: SV, value: "3.2"}
      line_opens: LIN
      product: {tag: LIN, value: "3.1"}
      unit: {tag: MEA, code: AAZ, value: "3.1"}
      quantity: {tag: QTY, status: "1.1", value: "1.2"}
      period: {tag: DTM, code: "324", value: "1.2", format: "1.3"}
      total: {tag: CNT, code: "1", value: "1.2"}

    APERAK:
      header:
        function: {tag: BGM, value: "3.1"}
        sent: {tag: DTM, code: "137", value: "1.2"}
        sender: {tag: NAD, code: FR, value: "2.1"}
        recipient: {tag: NAD, code: DO, value: "2.1"}
        messageReference: {tag: RFF, code: ACW, value: "1.2"}
      opens: ERC
      item:
        code: {tag: ERC, value: "1.1"}
        reference: {tag: RFF, code: [LI, TN, ACW, AES], value: "1.2", inferred: true}
      # A reference with another qualifier counts too, if its value is the id.
      mention: {tag: RFF, value: "1.2"}
      description: {tag: FTX, code: AAO, values: ["4.1", "4.2", "4.3", "4.4", "4.5"]}

  codes:
    gas_market: "27"
    # A time series (MSCONS 7) is read as if it were laid out like a statement (MSCONS Z01).
    series_layout: {inferred: true}
    # The appointed date is `start` in a 392, 414 or E07, and `end` in a 432 or 406.
    appointed_date: {inferred: true}
    # A 392 is a cancellation if it has this cause or this function, or refers to a transaction.
    cancellation: {cause: E05, function: "1"}
    methods: {non_daily: E01, daily: E02, inferred: true}
    # Date formats for one day or instant. A period that is marked with one is not an interval.
    instant_formats: ["102", "203", "204", "303"]
    energy_unit: KWH
    volume_units: {codes: [MTQ, NM3], inferred: true}
    # UN/ECE codes for other things, which cannot be the unknown code for Nm3.
    other_units: [WHR, MWH, GWH, KWT, MAW, K3, JOU, KJO, 3B, GV, LTR, FTQ, GRM, KGM, TNE, MTR, MTK, PCE, C62]
    volume_products: ["3003", "3004", "3005", "3006"]
    # In these business transactions only the supplier sends an APERAK.
    answered_by_supplier: [DK-BT-002, DK-BT-004, DK-BT-007, DK-BT-008, DK-BT-009]
