KOLKATA = """\
rulebook: 1
name: A regional publisher
calendars:
  bengal: {name: West Bengal, country: IN, subdivision: WB, weekend: [sun], closed: [2024-03-13]}
  gulf: {weekend: [fri, sat], open: [2024-03-16], closed: {2024-03-21: A feast}}
clocks:
  kolkata: {zone: Asia/Kolkata, closes: "17:00", from: midnight, trading: ["10:00", "16:00"]}
  dubai: {zone: Asia/Dubai, closes: 15:00, from: previous-close}
groups:
  - code: india
    name: India
    defaults: {unit: ₹/t, calendar: bengal, clock: kolkata, valid_from: 2024-01-01}
    series:
      - {code: haldia, name: Haldia, places: 0, deal_weight: 100}
      - {code: paradip, name: Paradip, frequency: weekly, due: wed}
      - {code: monthly, name: Monthly, frequency: monthly, due: first}
      - {code: premium, name: Premium, may_be_negative: true, deal_weight: 100}
      - {code: jebel, name: Jebel Ali, unit: AED/t, calendar: gulf, clock: dubai, deal_weight: 100}
"""
