# The groups for freight's series, and the few series that follow no pattern.
shared:
  - &weekly {kind: derived, unit: $/t, calendar: london, clock: london-close, frequency: weekly}

groups:
  - code: seaborne
    name: Seaborne steam coal
    region: International
    order: 10
    defaults: {<<: *weekly, heat_value: 6700, heat_basis: ADB, specification: Panamax.}
    series:
      - {code: cif-japan-6700, name: "cif Japan 6,700 ADB", method: sum, inputs: {price: fob-newc-6000, plus: ocean-australia-japan-pmx}}
      - code: cif-korea-6700
        name: cif South Korea 6,700 ADB
        method: lowest-landed
        inputs:
          origin-1: fob-newc-6000
          freight-1: ocean-australia-korea-pmx
          origin-2: fob-qhd-5800
          freight-2: ocean-china-korea-pmx
          origin-3: fob-indo-6500
          freight-3: ocean-indonesia-korea-pmx

  - code: landed
    name: Landed costs, Japan and South Korea
    region: International
    order: 110
    defaults: {<<: *weekly, method: sum}
    series:
      - {code: landed-australia-japan, name: "Newcastle 6,000 NAR, landed in Japan", inputs: {price: fob-newc-6000, plus: ocean-australia-japan-pmx}}
      - {code: landed-australia-korea, name: "Newcastle 6,000 NAR, landed in South Korea", inputs: {price: fob-newc-6000, plus: ocean-australia-korea-pmx}}
      - {code: landed-china-japan, name: "Qinhuangdao 5,800 NAR, landed in Japan", inputs: {price: fob-qhd-5800, plus: ocean-china-japan-pmx}}
      - {code: landed-china-korea, name: "Qinhuangdao 5,800 NAR, landed in South Korea", inputs: {price: fob-qhd-5800, plus: ocean-china-korea-pmx}}
      - {code: landed-indonesia-japan, name: "Indonesia 6,500 GAR, landed in Japan", inputs: {price: fob-indo-6500, plus: ocean-indonesia-japan-pmx}}
      - {code: landed-indonesia-korea, name: "Indonesia 6,500 GAR, landed in South Korea", inputs: {price: fob-indo-6500, plus: ocean-indonesia-korea-pmx}}

  - code: sulphur
    name: US Gulf sulphur discounts
    region: Americas
    order: 120
    defaults: {<<: *weekly, unit: $/lb SO2, may_be_negative: true, calendar: us, clock: us-close, specification: In dollars a tonne for each lb of SO2 per million Btu.}
    series:
      - code: usgc-mid-sulphur-discount
        name: US Gulf sulphur discount, 1% against 3%
        method: netback-sulphur-discount
        inputs: {destination: cif-ara-6000, ocean: ocean-usgc-ara-pmx, sour: fob-nola-3pc}
        settings: {low: "1", high: "3", btu: "11300"}
      - code: usgc-high-sulphur-discount
        name: US Gulf sulphur discount, 4.5% against 6.5%
        method: sulphur-discount
        inputs: {sweet: petcoke-usgc-45, sour: petcoke-usgc-65}
        settings: {low: "4.5", high: "6.5", btu: "14000"}

  - {code: ocean, name: Ocean freight, region: Freight, order: 200}
  - {code: barge, name: Barge rates, region: Freight, order: 210}
  - {code: rail, name: Rail rates, region: Freight, order: 220}
  - {code: surcharges, name: Rail fuel surcharges, region: Freight, order: 230}
  - {code: on-time, name: On-time index, region: Freight, order: 240}
  - {code: delivered, name: Delivered coal, region: US domestic, order: 300}
  - {code: emissions-otc, name: "OTC coal in southwest Ohio, with SO2 and NOx", region: US domestic, order: 310}
  - {code: emissions-fob, name: "Coal at source, with SO2 and NOx", region: US domestic, order: 320}
  - {code: us-spreads, name: US spark and dark spreads, region: US domestic, order: 330}
  - {code: european-spreads, name: UK and German spreads, region: International, order: 340}

  - code: power-gas
    name: Power and gas
    region: Outside
    order: 960
    defaults: {kind: outside, method: outside, unit: $/mmBtu, calendar: us, clock: us-close, frequency: daily, doubt_band: 400, may_be_negative: true}
    series:
      - {code: gas-columbia-appalachia-day-ahead, name: "Columbia Appalachia gas, day-ahead"}
      - {code: gas-texas-gas-zone-1-day-ahead, name: "Texas Gas zone 1, day-ahead"}
      - {code: gas-florida-gas-zone-3-day-ahead, name: "Florida Gas zone 3, day-ahead"}
      - {code: gas-nbp-month, name: "NBP gas, month-ahead", unit: p/therm, calendar: london, clock: london-close}
      - {code: gas-germany-month, name: "German gas, month-ahead", unit: €/MWh, calendar: london, clock: london-close}
