groups:
  - code: curves
    name: Forward curves
    region: Curves
    order: 800
    defaults: {kind: curve, method: curve, unit: $/t, calendar: london, frequency: daily, clock: curve}
    series:
      - {code: curve-ara, name: ARA forward curve, inputs: {spot: cif-ara-6000, anchor: swap-ara}}
      - {code: curve-rb, name: Richards Bay forward curve, inputs: {spot: fob-rb-6000, anchor: swap-rb}}
      - {code: curve-baltic, name: "Baltic forward curve", inputs: {spot: fob-baltic-6000, anchor: curve-ara, anchor-spot: cif-ara-6000}}
      - {code: curve-bolivar, name: "Puerto Bolivar forward curve", inputs: {spot: fob-bolivar, anchor: curve-ara, anchor-spot: cif-ara-6000}}
      - {code: curve-rb-5500, name: "Richards Bay 5,500 forward curve", inputs: {spot: fob-rb-5500, anchor: curve-rb, anchor-spot: fob-rb-6000}}
      - {code: curve-indo-5800, name: "Indonesia 5,800 forward curve", inputs: {spot: fob-indo-5800, anchor: curve-rb, anchor-spot: fob-rb-6000}}
      - {code: curve-indo-5000, name: "Indonesia 5,000 forward curve", inputs: {spot: fob-indo-5000, anchor: curve-rb, anchor-spot: fob-rb-6000}}
      - {code: curve-vostochny, name: "Vostochny forward curve", inputs: {spot: fob-vostochny-6000, anchor: curve-rb, anchor-spot: fob-rb-6000}}
      - {code: curve-india, name: "India forward curve", inputs: {spot: cfr-india-5500, anchor: curve-rb, anchor-spot: fob-rb-6000}}
      - {code: curve-china-domestic, name: "China domestic forward curve", inputs: {spot: fob-qhd-domestic-5500, anchor: curve-rb, anchor-spot: fob-rb-6000}}
      - code: curve-prb
        name: Powder River forward curve
        <<: &us {unit: $/st, calendar: us, clock: us-curve}
        inputs: {spot: prb-8800 quarter-1, anchor: otc-prb-8800, anchor-spot: otc-prb-8800 quarter-1}
      - {code: curve-ilb, name: Illinois basin forward curve, <<: *us, inputs: {spot: ilb-mine-11500 quarter-1, anchor: ilb-mine-11500}}
