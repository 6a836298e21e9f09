shared:
  - &blend-from-2024 {valid_from: 2024-01-01, method: blend, strip: twenty-fifth, close_time: null}
  - &us-day {unit: $/st, calendar: us, frequency: daily, clock: us-day, close_time: "17:00", heat_unit: Btu/lb, heat_basis: GAR, survey_by_type: false}

groups:
  - code: swaps
    name: Swaps and implied freight
    region: International
    order: 40
    defaults: {unit: $/t, calendar: london, frequency: daily, clock: swap-close, method: range, strip: swap, survey_by_type: false, heat_value: 6000}
    series:
      - {code: swap-ara, name: cif ARA swap}
      - {code: swap-rb, name: fob Richards Bay swap}
      - {code: swap-implied-freight, name: Implied freight, kind: derived, method: strip-difference, may_be_negative: true, heat_value: null, inputs: {price: swap-ara, less: swap-rb}}

  - code: otc
    name: US over-the-counter
    region: US domestic
    order: 60
    defaults:
      <<: *us-day
      method: range
      strip: month-end
      concentration_limit: 50
      notes: A deal's volume is per month of delivery.
      changes: [*blend-from-2024]
    series:
      - code: otc-csx-12000
        name: OTC CSX rail 12,000
        specification: At least a unit train a month.
        heat_value: 12300
        cv_min: 12000
        so2: 1.63
        sulphur_max: 1
        min_size: 11000
        changes: [{<<: *blend-from-2024, heat_value: 12000, cv_min: 11700, so2: 1.67}]
      - {code: otc-csx-12500, name: "OTC CSX rail 12,500", heat_value: 12500, cv_min: 12200, so2: 1.6, sulphur_max: 1, min_size: 11000}
      - code: otc-ilb-11500
        name: OTC Illinois basin barge 11,500
        specification: At least five barges a month.
        <<: *blend-from-2024
        heat_value: 11500
        cv_min: 11200
        so2: 5.48
        sulphur_max: 3.15
        min_size: 8750
        changes: []
      - {code: otc-prb-8800, name: "OTC Powder River rail 8,800", heat_value: 8800, cv_min: 8500, so2: 0.8, sulphur_max: 0.44, min_size: 15000}
      - {code: otc-prb-8400, name: "OTC Powder River rail 8,400", heat_value: 8400, cv_min: 8100, so2: 0.8, sulphur_max: 0.42, min_size: 10000}
      - {code: otc-nymex-12000, name: "OTC Central Appalachia barge 12,000", heat_value: 12000, cv_min: 11700, so2: 1.67, sulphur_max: 1, min_size: 1500}

  - code: broker
    name: Broker indexes
    region: US domestic
    order: 70
    defaults:
      <<: *us-day
      method: broker
      strip: broker
      consensus_band: 2
      changes: [{valid_from: 2024-01-01, close_time: null}]
    series:
      - {code: broker-nymex-12000, name: "Broker index, Central Appalachia barge 12,000", heat_value: 12000}
      - {code: broker-csx-12500, name: "Broker index, CSX rail 12,500", heat_value: 12500}
      - {code: broker-prb-8800, name: "Broker index, Powder River 8,800", heat_value: 8800, consensus_band: 3}
      - {code: broker-prb-8400, name: "Broker index, Powder River 8,400", heat_value: 8400, consensus_band: 3}
