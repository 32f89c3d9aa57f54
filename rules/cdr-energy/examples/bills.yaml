tables:
  usage_charges: {totalUsageCharges: "90.00", totalGenerationCredits: "0.00", totalOnceOffCharges: "0.00", totalOnceOffDiscounts: "0.00"}

examples:
  - name: an invoice for usage has the period ${toJson(row[0])}
    each: {row: "[[{'startDate': '2026-04-01', 'endDate': '2026-04-30'}, 'pass'], [null, 'fail']]"}
    exchanges:
      - like: dh-invoices
        set:
          response/body/data/invoices/0/electricity: ${tables.usage_charges}
          response/body/data/invoices/0/period: ${row[0]}
    expect: {invoice.period: "${row[1]}"}

  - name: a payment's gst is ${row[0]}
    each: {row: "[['0.00', 'pass'], ['7.27', 'warn']]"}
    exchanges: ["${withData('dh-billing', 'transactions/0/gst', row[0])}"]
    expect: {billing.gst: "${row[1]}"}
