# Imported, never assessed. Power and gas prices are listed with the hubs, in the freight app.
groups:
  - code: outside
    name: Outside series
    region: Outside
    order: 950
    defaults: {kind: outside, method: outside, unit: $/t, calendar: london, frequency: daily}
    series:
      - {code: marker-ara, name: "Partner marker, ARA 6,000", doubt_band: 10}
      - {code: marker-rb, name: "Partner marker, Richards Bay 6,000", doubt_band: 10}
      - {code: marker-newc-5500, name: "Partner marker, Newcastle 5,500", frequency: weekly, doubt_band: 10}
      - {code: marker-newc-6000, name: "Partner marker, Newcastle 6,000", frequency: weekly, doubt_band: 10}
      - {code: marker-schina-5500, name: "Partner marker, south China 5,500", frequency: weekly, doubt_band: 10}
      - {code: fx-usdcny, name: Yuan per dollar, unit: CNY/$, places: 4, doubt_band: 5, aliases: [DEXCHUS, USDCNY]}
      - {code: fx-gbpusd, name: Dollars per pound, unit: $/£, places: 4, doubt_band: 5, aliases: [GBPUSD]}
      - {code: fx-eurusd, name: Dollars per euro, unit: $/€, places: 4, doubt_band: 5, aliases: [EURUSD]}
      - {code: diesel-us, name: US on-highway diesel, unit: $/gal, places: 3, frequency: weekly, aliases: [Weekly U.S. No 2 Diesel Retail Prices]}
      - {code: petcoke-usgc-45, name: "Petroleum coke, US Gulf, 4.5% sulphur", frequency: weekly}
      - {code: petcoke-usgc-65, name: "Petroleum coke, US Gulf, 6.5% sulphur", frequency: weekly}
      - {code: allowance-so2, name: SO2 allowance, unit: $/st}
      - {code: allowance-nox, name: NOx allowance, unit: $/st}
      - {code: fuel-oil-cif, name: "Low-sulphur fuel oil, cif Rotterdam"}
      - {code: fuel-oil-fob, name: "Low-sulphur fuel oil, fob ARA barges"}
