# Balances, invoices and billing transactions.
schemas:
  BalanceDetail:
    type: object
    required: [data, links]
    properties:
      data:
        type: object
        required: [balance]
        properties: {balance: {$ref: '#/$defs/Amount'}}
      links: {$ref: '#/$defs/Links'}
      meta: {type: object, nullable: true}
  BalanceList:
    type: object
    required: [data, links, meta]
    properties:
      data:
        type: object
        required: [balances]
        properties: {balances: {type: array, items: {$ref: '#/$defs/Balance'}}}
      links: {$ref: '#/$defs/PageLinks'}
      meta: {$ref: '#/$defs/PageMeta'}
  Balance:
    type: object
    required: [accountId, balance]
    properties: {accountId: {$ref: '#/$defs/Ascii'}, balance: {$ref: '#/$defs/Amount'}}

  InvoiceList:
    type: object
    required: [data, links, meta]
    properties:
      data:
        type: object
        required: [invoices]
        properties: {invoices: {type: array, items: {$ref: '#/$defs/Invoice'}}}
      links: {$ref: '#/$defs/PageLinks'}
      meta: {$ref: '#/$defs/PageMeta'}
  Invoice:
    type: object
    required: [accountId, invoiceNumber, issueDate, balanceAtIssue, servicePoints, paymentStatus]
    properties:
      accountId: {$ref: '#/$defs/Ascii'}
      invoiceNumber: {type: string}
      issueDate: {type: string, format: date}
      dueDate: {type: string, format: date, nullable: true}
      period:
        type: object
        nullable: true
        required: [startDate, endDate]
        properties: {startDate: {type: string, format: date}, endDate: {type: string, format: date}}
      invoiceAmount: {$ref: '#/$defs/Amount', nullable: true}
      gstAmount: {$ref: '#/$defs/Amount', nullable: true}
      payOnTimeDiscount:
        type: object
        nullable: true
        required: [discountAmount, date]
        properties:
          discountAmount: {$ref: '#/$defs/Amount'}
          gstAmount: {$ref: '#/$defs/Amount', nullable: true}
          date: {type: string, format: date}
      balanceAtIssue: {$ref: '#/$defs/Amount'}
      servicePoints: {type: array, items: {type: string}}
      gas: {$ref: '#/$defs/FuelCharges', nullable: true}
      electricity: {$ref: '#/$defs/FuelCharges', nullable: true}
      accountCharges:
        type: object
        nullable: true
        required: [totalCharges, totalDiscounts]
        properties:
          totalCharges: {$ref: '#/$defs/Amount'}
          totalDiscounts: {$ref: '#/$defs/Amount'}
          totalGst: {$ref: '#/$defs/Amount', nullable: true}
      paymentStatus: {enum: [PAID, PARTIALLY_PAID, NOT_PAID]}
  FuelCharges:
    type: object
    required: [totalUsageCharges, totalGenerationCredits, totalOnceOffCharges, totalOnceOffDiscounts]
    properties:
      totalUsageCharges: {$ref: '#/$defs/Amount'}
      totalGenerationCredits: {$ref: '#/$defs/Amount'}
      totalOnceOffCharges: {$ref: '#/$defs/Amount'}
      totalOnceOffDiscounts: {$ref: '#/$defs/Amount'}
      otherCharges:
        type: array
        nullable: true
        items: {$ref: '#/$defs/DescribedAmount', properties: {type: {$ref: '#/$defs/ChargeType', nullable: true}}}
      totalGst: {$ref: '#/$defs/Amount', nullable: true}
  DescribedAmount:
    type: object
    required: [amount, description]
    properties: {amount: {$ref: '#/$defs/Amount'}, description: {type: string}}

  # Version 3 adds one field to version 2.
  TransactionListV2:
    type: object
    required: [data, links, meta]
    properties:
      data:
        type: object
        required: [transactions]
        properties: {transactions: {type: array, items: {$ref: '#/$defs/Transaction'}}}
      links: {$ref: '#/$defs/PageLinks'}
      meta: {$ref: '#/$defs/PageMeta'}
  TransactionListV3:
    $ref: '#/$defs/TransactionListV2'
    properties:
      data:
        properties:
          transactions:
            items: {properties: {demand: {properties: {measureUnit: {$ref: '#/$defs/Unit', nullable: true}}}}}
  Transaction:
    type: object
    required: [accountId, executionDateTime, transactionUType]
    properties:
      accountId: {$ref: '#/$defs/Ascii'}
      executionDateTime: {type: string, format: date-time}
      gst: {$ref: '#/$defs/Amount', nullable: true}
      transactionUType: {enum: [usage, demand, onceOff, otherCharges, payment]}
      usage:
        $ref: '#/$defs/MeteredCharge'
        nullable: true
        required: [usage]
        properties:
          timeOfUseType:
            enum: [PEAK, OFF_PEAK, OFF_PEAK_DEMAND_CHARGE, SHOULDER, SHOULDER1, SHOULDER2, CONTROLLED_LOAD, SOLAR,
                   AGGREGATE, ALL_DAY]
          measureUnit: {$ref: '#/$defs/Unit', nullable: true}
          usage: {type: number}
      demand:
        $ref: '#/$defs/MeteredCharge'
        nullable: true
        required: [rate]
        properties:
          timeOfUseType:
            enum: [PEAK, OFF_PEAK, OFF_PEAK_DEMAND_CHARGE, SHOULDER, SHOULDER1, SHOULDER2, CONTROLLED_LOAD, SOLAR,
                   AGGREGATE, ALL_DAY, EXCESS]
          rate: {type: number}
      onceOff:
        nullable: true
        allOf: [{$ref: '#/$defs/DescribedAmount'}, {$ref: '#/$defs/ChargeReferences'}]
      otherCharges:
        nullable: true
        allOf: [{$ref: '#/$defs/DescribedAmount'}, {$ref: '#/$defs/ChargeReferences'}, {$ref: '#/$defs/ChargeWorkings'}]
        properties:
          startDate: {type: string, format: date, nullable: true}
          endDate: {type: string, format: date, nullable: true}
          type: {$ref: '#/$defs/ChargeType', nullable: true}
      payment:
        type: object
        nullable: true
        required: [amount, method]
        properties:
          amount: {$ref: '#/$defs/Amount'}
          method: {enum: [DIRECT_DEBIT, CARD, TRANSFER, BPAY, CASH, CHEQUE, OTHER]}
    allOf:
      - if: {required: [transactionUType], properties: {transactionUType: {const: usage}}}
        then: {required: [usage], properties: {usage: {$ref: '#/$defs/Present'}}}
      - if: {required: [transactionUType], properties: {transactionUType: {const: demand}}}
        then: {required: [demand], properties: {demand: {$ref: '#/$defs/Present'}}}
      - if: {required: [transactionUType], properties: {transactionUType: {const: onceOff}}}
        then: {required: [onceOff], properties: {onceOff: {$ref: '#/$defs/Present'}}}
      - if: {required: [transactionUType], properties: {transactionUType: {const: otherCharges}}}
        then: {required: [otherCharges], properties: {otherCharges: {$ref: '#/$defs/Present'}}}
      - if: {required: [transactionUType], properties: {transactionUType: {const: payment}}}
        then: {required: [payment], properties: {payment: {$ref: '#/$defs/Present'}}}
  # What a charge for usage and one for demand share.
  MeteredCharge:
    type: object
    allOf: [{$ref: '#/$defs/ChargeReferences'}, {$ref: '#/$defs/ChargeWorkings'}]
    required: [timeOfUseType, startDate, endDate, amount]
    properties:
      description: {type: string, nullable: true}
      isEstimate: {type: boolean, nullable: true}
      startDate: {type: string, format: date-time}
      endDate: {type: string, format: date-time}
      amount: {$ref: '#/$defs/Amount'}
  ChargeReferences:
    properties:
      servicePointId: {$ref: '#/$defs/Ascii', nullable: true}
      invoiceNumber: {type: string, nullable: true}
  ChargeWorkings:
    properties:
      calculationFactors:
        type: array
        nullable: true
        items:
          type: object
          required: [value, type]
          properties: {value: {type: number}, type: {enum: [DLF, MLF]}}
      adjustments: {type: array, nullable: true, items: {$ref: '#/$defs/DescribedAmount'}}
