calendars:
  london: {name: Bank holidays in England, country: GB, subdivision: ENG}
  us: {name: New York Stock Exchange closures, exchange: NYSE}

# A series that names no clock takes the first.
clocks:
  london-close: {zone: Europe/London, closes: "18:00", from: previous-close}
  london-day: {zone: Europe/London, closes: "18:00", from: midnight, trading: ["08:30", "17:30"]}
  swap-close: {zone: Europe/London, closes: "17:00", from: midnight}
  us-day: {zone: America/New_York, closes: "16:00", from: midnight, curves_wait: false}
  us-close: {zone: America/New_York, closes: "16:00", from: previous-close, curves_wait: false}
  curve: {zone: Europe/London, closes: "16:30", from: midnight}
  us-curve: {zone: America/New_York, closes: "14:30", from: midnight, curves_wait: false}

groups: []
