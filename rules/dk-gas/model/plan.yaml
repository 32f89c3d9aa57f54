# Each case as `gridtap rules show` prints it. A single word among the steps is one of `shared_steps` in cases.yaml.

tables:
  plan:
    L1.11:
      name: BS-201-P1b
      title: Change of supplier, non-daily read site
      sites: [1]
      rules: [request, deadline, base, approval]
      hint: a UTILMD 392 with cause E03 that is confirmed
      steps: [request, confirm, base, approve]
      by_hand: [The supplier's application holds the confirmation and the base data.]
    L1.12:
      name: BS-201-N4
      title: Change of supplier, unknown site
      sites: [12]
      rules: [request, deadline, approval]
      hint: a UTILMD 392 that is rejected with reason E10
      steps:
        - request
        - DC does not know the GSRN, though it is well formed, and sends a UTILMD 414 with status 41 and reason E10.
      by_hand: ["The supplier's application shows the rejection with its site, status and reason."]
    L1.13:
      name: BS-201-N6
      title: Change of supplier, already reported by another
      sites: [6]
      rules: [request, deadline, approval]
      hint: a UTILMD 392 that is rejected with reason E22
      steps:
        - request
        - DC has another supplier's request for the site, and sends a UTILMD 414 with status 41 and reason E22.
      by_hand: ["The supplier's application shows the rejection with its site, status and reason."]
    L1.14:
      name: BS-201-N13
      title: Change of supplier, already the supplier
      sites: [13]
      rules: [request, deadline, approval]
      hint: a UTILMD 392 that is rejected with reason E59
      steps:
        - request
        - DC finds that GS has the site already, and sends a UTILMD 414 with status 41 and reason E59.
      by_hand: ["The supplier's application shows the rejection with its site, status and reason."]
    L1.15:
      name: BS-201-N14
      title: Confirmation with the wrong transaction id
      sites: [3]
      rules: [deadline, refusal]
      hint: a UTILMD 392, then a 414 for its site and date that refers to another transaction
      steps:
        - request
        - DC confirms with a UTILMD 414 that refers to a transaction id which GS never sent.
        - refuse
    L1.16:
      name: BS-201-N6
      title: Change of supplier, site closed down
      sites: [6]
      rules: [request, deadline, approval]
      hint: a UTILMD 392 that is rejected with reason E10
      steps:
        - request
        - DC has closed the site, and sends a UTILMD 414 with status 41 and reason E10.
      by_hand: ["The supplier's application shows the rejection with its site, status and reason."]
    L1.20:
      name: BS-201-P2
      title: Change of supplier, several sites in one message (voluntary)
      sites: [11, 4, 7]
      rules: [request, deadline, mixture, base, approval]
      hint: one UTILMD 392 whose E03 transactions are confirmed for two non-daily read sites and a daily read one
      steps:
        - GS sends one UTILMD 392 with a transaction for each of two non-daily read sites and a daily read one.
        - Each transaction goes on as in L1.11. The answers may share messages.
      by_hand: [The supplier's application holds the confirmation and the base data of each site.]
    L1.21:
      name: BS-201-P3
      title: Change of supplier, cancelled
      sites: [2]
      rules: [request, deadline, base, cancellation, approval]
      hint: a confirmed UTILMD 392, then another that cancels it before its date
      steps:
        - request
        - confirm
        - base
        - approve
        - GS cancels with a UTILMD 392 for the same site and date. It has a new transaction id and refers to the first.
        - DC approves the cancellation with an APERAK. Both approvals read Godkendt/Approved.
      by_hand:
        - The supplier's application holds the confirmation and the base data.
        - The change of supplier is then cancelled in it, and the receipt is recorded.
    L1.24:
      name: BS-209-P1
      title: A consumer moves in
      sites: [9]
      rules: [request, relocation, base, approval]
      hint: a UTILMD 392 with cause E01 for the 10th of next month that is confirmed
      steps:
        - GS sends a UTILMD 392 with cause E01 for the 10th of next month, with the consumer's name and contact address.
        - confirm
        - base
        - approve
      by_hand: [The supplier's application holds the confirmation and the base data.]

    L2.10:
      name: BS-203-P1a
      title: Base data with no particular cause
      sites: [5]
      rules: [base, approval]
      hint: a UTILMD E07 with cause E32
      steps:
        - DC sends the full base data of a non-daily read site in a UTILMD E07 with cause E32.
        - approve
      by_hand: ["The supplier's application holds the base data, and names and dates are those of the test data."]
    L2.12:
      name: BS-203-P2
      title: New meter location address
      sites: [9]
      rules: [base, approval]
      hint: a UTILMD E07 with cause Z02, valid from today
      steps:
        - DC sends the new address in a UTILMD E07 with cause Z02, valid from today.
        - approve
      by_hand: [The supplier's application holds the new address.]
    L2.13:
      name: BS-203-P3
      title: New meter-reading dates
      sites: [5]
      rules: [base, approval]
      hint: a UTILMD E07 with cause Z03 for a non-daily read site, valid from today
      steps:
        - DC sends the next reading date in a UTILMD E07 with cause Z03, valid from today.
        - approve
      by_hand: [The supplier's application holds the new reading date.]
    L2.14:
      name: BS-203-P4
      title: New consumer name
      sites: [5]
      rules: [base, approval]
      hint: a UTILMD E07 with cause Z05, valid from today
      steps:
        - DC sends the new name in a UTILMD E07 with cause Z05, valid from today.
        - approve
      by_hand: [The supplier's application holds the new name.]
    L2.15:
      name: BS-203-P5
      title: New consumer name, with other data that differ
      sites: [5]
      rules: [base, approval]
      hint: a UTILMD E07 with cause Z05 and another annual consumption than the E07 before it
      told_by: include the site's earlier base data
      steps:
        - DC sends a new name in a UTILMD E07 with cause Z05. Its estimated annual consumption has changed too.
        - approve
      by_hand:
        - Note the site's base data in the supplier's application beforehand.
        - Afterwards the name has changed, and the estimated annual consumption has not.
    L2.19:
      name: BS-203-P6
      title: A street code is added
      sites: [5]
      rules: [base, approval]
      hint: a UTILMD E07 with cause Z02 and a street code, valid from today, after one without
      told_by: declare test_sites, or include the site's earlier base data
      steps:
        - DC sends the address, now with its street code, in a UTILMD E07 with cause Z02, valid from today.
        - approve
      by_hand: [The supplier's application holds the street code.]
    L2.25:
      name: BS-203-N12
      title: Base data that name another supplier
      sites: [5]
      rules: [refusal]
      hint: a UTILMD E07 whose gas supplier is not its recipient
      steps:
        - DC sends a UTILMD E07 with cause E32 in which the gas supplier's GLN is not the recipient's.
        - refuse
    L2.26:
      name: BS-205-P1a
      title: Periodic statement
      sites: [2]
      rules: [statement, approval]
      hint: an MSCONS Z01 for one year, with reading reason 1
      steps:
        - DC sends an original MSCONS Z01 for one year, with reading reason 1 and products 3002 and 3004 or 3006.
        - approve
      by_hand: [The supplier's application holds the consumption.]
    L2.27:
      name: BS-205-P1b
      title: Non-periodic statement
      sites: [2]
      rules: [statement, approval]
      hint: an MSCONS Z01 with reading reason 3
      steps:
        - DC sends an original MSCONS Z01 with reading reason 3 and products 3002 and 3004 or 3006.
        - approve
      by_hand: [The supplier's application holds the consumption.]
    L2.29:
      name: BS-205-N4
      title: Statement with the wrong product
      sites: [2]
      rules: [refusal]
      hint: an MSCONS Z01 that lacks product 3002, or both 3004 and 3006
      steps:
        - DC sends an MSCONS Z01 whose products are not 3002 and 3004 or 3006.
        - refuse
    L2.30:
      name: BS-205-N11
      title: Statement for an unknown site
      sites: [2]
      rules: [approval]
      hint: an MSCONS Z01 for a site outside the fact supplied_sites, or for a time after its supply ended
      told_by: declare supplied_sites
      steps:
        - DC sends an MSCONS Z01 for a site that GS does not supply.
        - refuse
      by_hand: [The supplier really does not supply the site.]
    L2.32:
      name: BS-205-N13
      title: Statement that leaves a gap
      sites: [2]
      rules: [refusal]
      hint: an MSCONS Z01 that starts after the last approved statement, or the fact last_readings, ends
      steps:
        - GS has a reading for the site, from an approved statement or entered by hand.
        - DC sends an original MSCONS Z01 whose period starts after that reading.
        - refuse
      by_hand: [The earlier reading is in the supplier's application.]
    L2.33:
      name: BS-205-N14
      title: Statement that overlaps
      sites: [2]
      rules: [refusal]
      hint: an MSCONS Z01 that starts before the last approved statement, or the fact last_readings, ends
      steps:
        - GS has a reading for the site, from an approved statement or entered by hand.
        - DC sends an original MSCONS Z01 whose period starts before that reading.
        - refuse
      by_hand: [The earlier reading is in the supplier's application.]
    L2.36:
      name: BS-205-P2
      title: Corrected statement
      sites: [2]
      rules: [statement, approval]
      hint: an MSCONS Z01 with function 5
      steps:
        - L2.26 has been run.
        - DC replaces that statement with an MSCONS Z01 that has function 5 and reading reason 1.
        - approve
      by_hand: [The supplier's application holds the corrected value.]
    L2.37:
      name: BS-205-N8
      title: Correction that comes years too late
      sites: [2]
      rules: [refusal]
      hint: an MSCONS Z01 with function 5 for a period that ended three years ago
      steps:
        - DC sends an MSCONS Z01 with function 5 for a statement of three years ago.
        - refuse
    L2.39:
      name: BS-206-P1
      title: Daily statement
      sites: [6]
      rules: [daily, approval]
      hint: an MSCONS 7 with product 3001 for a 24-hour gas day
      steps:
        - The test document gives no steps. These are assumed from L2.46 and L2.47.
        - DC sends an MSCONS 7 with 24 hourly values each of products 3001 and 3003 or 3005.
        - approve
    L2.41:
      name: BS-206-N3
      title: Daily statement whose periods are not its interval
      sites: [6]
      rules: [refusal]
      hint: an MSCONS 7 whose periods are malformed or leave out part of its interval
      steps:
        - DC sends an MSCONS 7 in which a period is not a start and an end, or the periods do not fill the interval.
        - refuse
    L2.44:
      name: BS-206-N8
      title: Daily statement in the wrong unit
      sites: [6]
      rules: [refusal]
      hint: an MSCONS 7 in a unit such as MWH
      steps:
        - DC sends an MSCONS 7 with a unit other than kWh, Nm3 and m3.
        - refuse
    L2.45:
      name: BS-206-N9
      title: Daily statement with a period outside its interval
      sites: [6]
      rules: [refusal]
      hint: an MSCONS 7 with a value before or after its interval
      steps:
        - DC sends an MSCONS 7 in which a period lies wholly or partly outside the interval.
        - refuse
    L2.46:
      name: BS-206-P2
      title: Corrected daily statement
      sites: [6]
      rules: [daily, approval]
      hint: a second MSCONS 7 for a gas day that was approved
      steps:
        - L2.39 has been run. DC reports an error in it by e-mail, and GS unlocks the series.
        - DC sends the same gas day again in a new MSCONS 7, as an original, with metered values (status 136).
        - approve
      by_hand:
        - The error report arrived, and the series was unlocked.
        - The supplier's application holds the corrected values.
    L2.47:
      name: BS-206-P3
      title: The 23-hour gas day
      sites: [6]
      rules: [daily, approval]
      hint: an MSCONS 7 for the gas day that starts on the Saturday before summer time
      steps:
        - DC sends an MSCONS 7 with 23 hourly values each of products 3001 and 3003.
        - approve
      by_hand: [The supplier's application takes the 23 values without an error.]
    L2.48:
      name: BS-206-P4
      title: The 25-hour gas day
      sites: [6]
      rules: [daily, approval]
      hint: an MSCONS 7 for the gas day that starts on the last Saturday of summer time
      steps:
        - DC sends an MSCONS 7 with 25 hourly values each of products 3001 and 3003.
        - approve
      by_hand: [The supplier's application takes the 25 values without an error.]
    L2.49:
      name: BS-210-P1
      title: Disconnection and reconnection
      sites: [2]
      rules: [base, chain, statement, approval]
      hint: a UTILMD E07 with cause Z06 and physical status E23, valid in two days, then an MSCONS Z01
      steps:
        - DC sends full base data in a UTILMD E07 with cause Z06 and physical status E23, valid in two days.
        - approve
        - For a non-daily read site, DC sends a metered MSCONS Z01 up to the disconnection, with reading reason 3.
        - approve
        - The test document gives no steps for the reconnection. An E07 with status E22 is judged if it comes.
      by_hand: [The supplier's application holds the disconnection and the consumption.]
    L2.51:
      name: BS-210-N1
      title: Disconnection with no date
      sites: [2]
      rules: [refusal]
      hint: a UTILMD E07 with cause Z06 and no validity start date
      steps:
        - DC sends a UTILMD E07 with cause Z06 and no validity start date. (The test document swaps the two roles.)
        - refuse
    L2.52:
      name: BS-212-P1
      title: Change to daily reading
      sites: [1]
      rules: [base, chain, statement, approval]
      hint: a UTILMD E07 with cause Z07 for the 1st of the month after next, an MSCONS Z01 with reading reason 9, and an E07 with cause Z04
      steps:
        - DC sends full base data in a UTILMD E07 with cause Z07, valid from the 1st of the month after next.
        - approve
        - DC sends a metered MSCONS Z01 up to that date, with reading reason 9, in whole kWh.
        - approve
        - DC sends the new annual estimate in a UTILMD E07 with cause Z04 and physical status E22, valid from the same date.
        - approve
      by_hand: ["The supplier's application holds the method, the consumption and the annual estimate."]
    L2.55:
      name: BS-213-P2
      title: Market shares
      sites: [18]
      rules: [market_share, approval]
      hint: an MSCONS 7 with products 3013 and 3014
      steps:
        - DC sends an MSCONS 7 with products 3013 and 3014, with status 31, from the 1st of a month.
        - approve
      by_hand: ["The supplier's application holds the values, and they are those of test series 18."]
    L2.56:
      name: BS-215-P1
      title: Adjusted residual consumption
      sites: [21]
      rules: [monthly, approval]
      hint: a monthly MSCONS 7 with the product in the fact adjusted_product
      steps:
        - The test document gives no steps and no product code. These are assumed.
        - DC sends an MSCONS 7 with the adjusted residual consumption of one month.
        - approve
    L2.57:
      name: BS-216-P1
      title: Residual consumption of a gas day
      sites: [21]
      rules: [residual, approval]
      hint: an MSCONS 7 with product 3050 for the previous gas day
      steps:
        - DC sends an MSCONS 7 for the supplier's portfolio, with one value in kWh of product 3050 for the previous gas day.
        - approve
      by_hand:
        - The supplier's application holds the value.
        - The portfolio number belongs to the zone.
    L2.58:
      name: BS-216-P8
      title: Residual consumption of a month
      sites: [21]
      rules: [monthly, approval]
      hint: a monthly MSCONS 7 with product 3050, or with that in the fact monthly_product
      told_by: declare adjusted_product or monthly_product
      steps:
        - The test document gives no steps and no product code. These are assumed from L2.57.
        - DC sends an MSCONS 7 with the residual consumption of one month.
        - approve
    L2.59:
      name: BS-217-P1
      title: Reconciliation statement
      sites: [22]
      rules: [reconciliation, approval]
      hint: an MSCONS 7 with products 3011, 3012 and 3053 for the month 15 months back
      steps:
        - DC sends an MSCONS 7 for one month, 15 months back, with products 3011, 3012 and 3053 in kWh with up to 3 decimals.
        - approve
      by_hand: [The supplier's application holds the values.]

    L3.10:
      name: BS-201-P1
      title: Notice of end of supply on a change of supplier
      sites: [1]
      rules: [notice, approval]
      hint: a UTILMD 406 with cause E03 for the next 1st, sent unasked on the 6th to 8th business day
      steps:
        - On the 6th to 8th business day of a month, DC sends a UTILMD 406 with cause E03 that ends supply on the next 1st.
        - GS sends an APERAK with code 100 that reads Godkendt/Approved. If it can, it refers to the message and the transaction.
      by_hand: [The supply is ended in the supplier's application.]
    L3.11:
      name: BS-201-P1
      title: Final statement on a change of supplier
      sites: [1]
      rules: [statement, approval]
      hint: an MSCONS Z01 with reading reason 2, or one that ends when supply does
      steps:
        - L3.10 has been run for a non-daily read site.
        - DC sends a metered MSCONS Z01 from the last reading to the end of supply, both in kWh and as volume.
        - approve
      by_hand: [The supplier's application holds the final consumption.]
    L3.13:
      name: BS-201-N33
      title: End of supply on a date long past
      sites: [5]
      rules: [refusal]
      hint: a UTILMD 406 with cause E03 and an end date at least 90 days back
      steps:
        - DC sends a UTILMD 406 with cause E03 whose end date passed long ago.
        - refuse
    L3.14:
      name: BS-202-P1
      title: The supplier ends supply
      sites: [3]
      rules: [stop, approval]
      hint: a UTILMD 432 and its confirmation
      steps:
        - GS sends a UTILMD 432 with an end date. No deadline applies.
        - DC confirms with a UTILMD 406 for the same site and date. No APERAK follows.
      by_hand: [The supplier's application holds the confirmation.]
    L3.17:
      name: BS-207-P1
      title: A consumer moves out
      sites: [6]
      rules: [notice, approval]
      hint: a UTILMD 406 with cause E01 for the 15th of this month, sent unasked
      steps:
        - DC sends a UTILMD 406 with cause E01 that ends supply on the 15th of the month, which may have passed.
        - approve
      by_hand: [The supply is ended in the supplier's application.]
