# What the standard says of invoices and transactions that a schema cannot.

rules:
  - id: invoice.period
    title: An invoice that charges for usage says for what period
    source: Standards, Energy APIs, EnergyInvoice
    party: server
    on: [invoices]
    each: {invoice: records}
    given: double(invoice.electricity.totalUsageCharges) > 0 || double(invoice.gas.totalUsageCharges) > 0
    then:
      - check: has(invoice.period)
        message: period is missing
        at: invoice.period
        expected: the period of the usage
        actual: absent

  - id: billing.gst
    title: A payment bears no GST
    source: Standards, Energy APIs, EnergyBillingTransactionV3
    party: server
    on: [billing]
    each: {transaction: records}
    given: transaction.transactionUType == 'payment'
    then:
      - check: double(transaction.gst).orValue(0) == 0
        else: warn
        message: a payment bears GST
        at: transaction.gst
        expected: absent
        actual: ${transaction.gst}
