groups:
  - code: settlement
    name: Settlement indexes
    region: Indexes
    order: 80
    defaults: {kind: derived, unit: $/st, calendar: us, clock: us-day, frequency: monthly, method: settlement}
    series:
      - {code: otc-csx-12000.settle-month, name: "OTC CSX rail 12,000, prompt month settlement", inputs: {of: otc-csx-12000 month-1}}
      - {code: otc-csx-12000.settle-quarter, name: "OTC CSX rail 12,000, prompt quarter settlement", inputs: {of: otc-csx-12000 quarter-1}}
      - {code: otc-csx-12500.settle-month, name: "OTC CSX rail 12,500, prompt month settlement", inputs: {of: otc-csx-12500 month-1}}
      - {code: otc-csx-12500.settle-quarter, name: "OTC CSX rail 12,500, prompt quarter settlement", inputs: {of: otc-csx-12500 quarter-1}}
      - {code: otc-prb-8800.settle-month, name: "OTC Powder River rail 8,800, prompt month settlement", inputs: {of: otc-prb-8800 month-1}}
      - {code: otc-prb-8800.settle-quarter, name: "OTC Powder River rail 8,800, prompt quarter settlement", inputs: {of: otc-prb-8800 quarter-1}}
      - {code: broker-nymex-12000.settle-month, name: "Broker Central Appalachia barge 12,000, prompt month settlement", inputs: {of: broker-nymex-12000 month-1}}
      - {code: broker-nymex-12000.settle-quarter, name: "Broker Central Appalachia barge 12,000, prompt quarter settlement", inputs: {of: broker-nymex-12000 quarter-1}}
      - {code: broker-csx-12500.settle-month, name: "Broker CSX rail 12,500, prompt month settlement", inputs: {of: broker-csx-12500 month-1}}
      - {code: broker-csx-12500.settle-quarter, name: "Broker CSX rail 12,500, prompt quarter settlement", inputs: {of: broker-csx-12500 quarter-1}}
      - {code: broker-prb-8800.settle-month, name: "Broker Powder River 8,800, prompt month settlement", inputs: {of: broker-prb-8800 month-1}}
      - {code: broker-prb-8800.settle-quarter, name: "Broker Powder River 8,800, prompt quarter settlement", inputs: {of: broker-prb-8800 quarter-1}}
      - {code: broker-prb-8400.settle-month, name: "Broker Powder River 8,400, prompt month settlement", inputs: {of: broker-prb-8400 month-1}}
      - {code: broker-prb-8400.settle-quarter, name: "Broker Powder River 8,400, prompt quarter settlement", inputs: {of: broker-prb-8400 quarter-1}}

  - code: benchmarks
    name: Benchmark indexes
    region: Indexes
    order: 90
    defaults: {kind: derived, unit: $/st, calendar: us, clock: us-close, frequency: monthly, method: average}
    series:
      - {code: bench-capp-rail, name: Central Appalachia rail benchmark, inputs: {of: capp-csx-12500 quarter-1}, specification: "CSX Big Sandy and Kanawha, unit train."}
      - {code: bench-capp-barge, name: Central Appalachia barge benchmark, inputs: {of: capp-nymex-12000 quarter-1}, specification: "Greenup Pool, five barges."}
      - {code: bench-ilb-rail, name: Illinois basin rail benchmark, inputs: {of: ilb-mine-11500 quarter-1}, specification: "Illinois, Indiana or western Kentucky districts, unit train or mine."}
      - {code: bench-ilb-barge, name: Illinois basin barge benchmark, inputs: {of: ilb-barge-11500 quarter-1}, specification: "Ohio River mileposts 784 to 896, five barges."}
      - {code: bench-napp, name: Northern Appalachia benchmark, inputs: {of: napp-13000 quarter-1}, specification: "MGA district, unit train."}
      - {code: bench-colombia, name: Colombia benchmark, unit: $/t, inputs: {of: fob-bolivar}, specification: "Caribbean terminals, panamax."}
      - {code: bench-west, name: Western bituminous benchmark, inputs: {of: west-green-river-11300 quarter-1}, specification: "UP-served Colorado, Utah and Wyoming, unit train."}
      - {code: bench-prb, name: Powder River benchmark, inputs: {of: prb-8800 quarter-1}, specification: "Joint Line, unit train."}

  - code: joint
    name: Joint indexes
    region: Indexes
    order: 100
    defaults: {kind: derived, unit: $/t, calendar: london, clock: london-close, frequency: weekly, method: joint}
    series:
      - {code: joint-ara, name: "Joint index, ARA 6,000", frequency: daily, inputs: {ours: cif-ara-6000, partner: marker-ara}}
      - {code: joint-ara.avg-week, name: "Joint index, ARA 6,000, weekly average", method: average, inputs: {of: joint-ara}}
      - {code: joint-ara.avg-month, name: "Joint index, ARA 6,000, monthly average", method: average, frequency: monthly, inputs: {of: joint-ara.avg-week}}
      - {code: joint-rb, name: "Joint index, Richards Bay 6,000", frequency: daily, inputs: {ours: fob-rb-6000, partner: marker-rb}}
      - {code: joint-rb.avg-week, name: "Joint index, Richards Bay 6,000, weekly average", method: average, inputs: {of: joint-rb}}
      - {code: joint-rb.avg-month, name: "Joint index, Richards Bay 6,000, monthly average", method: average, frequency: monthly, inputs: {of: joint-rb.avg-week}}
      - {code: joint-newc-5500, name: "Joint index, Newcastle 5,500", inputs: {ours: fob-newc-5500, partner: marker-newc-5500}}
      - {code: joint-newc-5500.avg-month, name: "Joint index, Newcastle 5,500, monthly average", method: average, frequency: monthly, inputs: {of: joint-newc-5500}}
      - {code: joint-newc-6000, name: "Joint index, Newcastle 6,000", inputs: {ours: fob-newc-6000, partner: marker-newc-6000}}
      - {code: joint-newc-6000.avg-month, name: "Joint index, Newcastle 6,000, monthly average", method: average, frequency: monthly, inputs: {of: joint-newc-6000}}
      - {code: joint-schina-5500, name: "Joint index, south China 5,500", inputs: {ours: cfr-schina-5500, partner: marker-schina-5500}}
      - {code: joint-schina-5500.avg-month, name: "Joint index, south China 5,500, monthly average", method: average, frequency: monthly, inputs: {of: joint-schina-5500}}
