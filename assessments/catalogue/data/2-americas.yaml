# Unless a market has its own limit, heat may be 300 kcal/kg (540 Btu/lb) under standard in a price per
# tonne and 300 Btu/lb in one per short ton, and sulphur a quarter over what its lb SO2/mmBtu implies.
shared:
  - &two-month {valid_from: 2024-01-01, window: two-month, window_days: null}
  - &in-kcal {heat_value: 6000, heat_unit: kcal/kg, heat_basis: NAR, cv_min: 5700}
  - &import {bases: [cif]}
  - &barge {min_size: 1500}

groups:
  - code: americas
    name: Americas export and import
    region: Americas
    order: 20
    defaults:
      unit: $/t
      calendar: us
      frequency: weekly
      clock: us-close
      window: days
      window_days: 90
      bases: [fob]
      min_size: 60000
      max_size: 85000
      sulphur_max: 1
      heat_unit: Btu/lb
      heat_basis: GAR
    series:
      - code: fob-bolivar
        name: fob Puerto Bolivar
        heat_value: 11300
        cv_min: 10760
        frequency: daily
        changes:
          - {<<: [*two-month, *in-kcal], frequency: weekly, cv_min: 5750, min_size: 50000, max_size: null}
      - code: fob-nola-3pc
        name: fob New Orleans, 3% sulphur
        heat_value: 11300
        cv_min: 10760
        sulphur_max: 3
        frequency: daily
        changes: [{<<: [*two-month, *in-kcal], frequency: weekly}]
      - {code: fob-nola-6000, name: "fob New Orleans 6,000 NAR", <<: *in-kcal, changes: [*two-month]}
      - {code: fob-hr-12000, name: "fob Hampton Roads 12,000 Btu", heat_value: 12000, cv_min: 11460, changes: [*two-month]}
      - code: fob-hr-6000
        name: fob Hampton Roads 6,000 NAR
        <<: *in-kcal
        changes:
          - <<: *two-month
            method: netback
            inputs:
              destination: cif-ara-6000
              ocean: ocean-usec-ara-cape
              coal: capp-csx-12000 quarter-1
              better: capp-csx-12500 quarter-1
              rail: rail-capp-east-coast.csx
      - {code: cif-baltimore-12800, name: "cif Baltimore 12,800 Btu", <<: *import, heat_value: 12800, cv_min: 12260}
      - {code: cif-baltimore-11700, name: "cif Baltimore 11,700 Btu", <<: *import, heat_value: 11700, cv_min: 11160}
      - {code: cif-charleston-11700, name: "cif Charleston 11,700 Btu", <<: *import, heat_value: 11700, cv_min: 11160}
      - {code: cif-charleston-11300, name: "cif Charleston 11,300 Btu", <<: *import, heat_value: 11300, cv_min: 10760}
      - {code: cif-mobile-11700, name: "cif Mobile 11,700 Btu", <<: *import, heat_value: 11700, cv_min: 11160}

  - code: us-physical
    name: US domestic physical
    region: US domestic
    order: 50
    defaults:
      unit: $/st
      calendar: us
      frequency: weekly
      clock: us-close
      strip: calendar
      min_size: 10000
      heat_unit: Btu/lb
      heat_basis: GAR
    series:
      - {code: capp-nymex-12000, name: "Central Appalachia barge 12,000, futures grade", specification: "Big Sandy barge, to the Nymex specification.", <<: *barge, heat_value: 12000, so2: 1.67, cv_min: 11700, sulphur_max: 1.2525}
      - {code: capp-kanawha-12000, name: "Kanawha River barge 12,000", <<: *barge, heat_value: 12000, so2: 1.67, cv_min: 11700, sulphur_max: 1.2525}
      - {code: capp-bigsandy-12000-12, name: "Big Sandy barge 12,000, 1.2 lb", <<: *barge, heat_value: 12000, so2: 1.2, cv_min: 11700, sulphur_max: 0.9}
      - code: capp-csx-12000
        name: CSX rail 12,000
        heat_value: 12300
        so2: 1.63
        cv_min: 12000
        sulphur_max: 1.2531
        changes: [{valid_from: 2024-01-01, heat_value: 12000, so2: 1.67, cv_min: 11700, sulphur_max: 1.2525, ash_max: 14}]
      - {code: capp-csx-12500, name: "CSX rail 12,500, 1.6 lb", heat_value: 12500, so2: 1.6, cv_min: 12200, sulphur_max: 1.25}
      - {code: capp-csx-12500-12, name: "CSX rail 12,500, 1.2 lb", heat_value: 12500, so2: 1.2, cv_min: 12200, sulphur_max: 0.9375}
      - {code: capp-csx-12500-20, name: "CSX rail 12,500, 2.0 lb", heat_value: 12500, so2: 2.0, cv_min: 12200, sulphur_max: 1.5625}
      - {code: prb-8800, name: "Powder River 8,800", specification: &prb "At the mine, on UP and BNSF, in Converse and Campbell counties.", heat_value: 8800, so2: 0.8, cv_min: 8500, sulphur_max: 0.44}
      - {code: prb-8400, name: "Powder River 8,400", specification: *prb, heat_value: 8400, so2: 0.8, cv_min: 8100, sulphur_max: 0.42}
      - {code: ilb-barge-11500, name: "Illinois basin barge 11,500", specification: &ohio "On barge, on the Ohio River in western Kentucky.", <<: *barge, heat_value: 11500, so2: 5.0, cv_min: 11200, sulphur_max: 3.5938}
      - code: ilb-barge-11800
        name: Illinois basin barge 11,800
        specification: On barge, on the Ohio River in western Kentucky. 2.5–3.0 lb SO2/mmBtu; emissions costs use the midpoint.
        <<: *barge
        heat_value: 11800
        so2: 2.75
        cv_min: 11500
        sulphur_max: 2.0281
        changes: [{valid_from: 2024-01-01, so2: 4.5, sulphur_max: 3.3188, specification: *ohio}]
      - {code: ilb-barge-11200, name: "Illinois basin barge 11,200", specification: *ohio, <<: *barge, heat_value: 11200, so2: 4.5, cv_min: 10900, sulphur_max: 3.15}
      - {code: ilb-barge-11000, name: "Illinois basin barge 11,000", specification: *ohio, <<: *barge, heat_value: 11000, so2: 6.0, cv_min: 10700, sulphur_max: 4.125}
      - {code: ilb-mine-11500, name: "Illinois basin mine 11,500", specification: &mine "At the mine, in Illinois and Indiana.", heat_value: 11500, so2: 5.0, cv_min: 11200, sulphur_max: 3.5938}
      - {code: ilb-mine-11500-low, name: "Illinois basin mine 11,500, low sulphur", specification: "At the mine, in Illinois and Indiana. 1.2–1.8 lb SO2/mmBtu; emissions costs use the midpoint.", heat_value: 11500, so2: 1.5, cv_min: 11200, sulphur_max: 1.0781}
      - {code: ilb-mine-11200, name: "Illinois basin mine 11,200", specification: *mine, heat_value: 11200, so2: 4.5, cv_min: 10900, sulphur_max: 3.15}
      - {code: ilb-mine-11000, name: "Illinois basin mine 11,000", specification: *mine, heat_value: 11000, so2: 6.0, cv_min: 10700, sulphur_max: 4.125}
      - {code: west-green-river-11300, name: "Green River mine 11,300", heat_value: 11300, so2: 0.9, cv_min: 11000, sulphur_max: 0.6356, changes: [&one-percent {valid_from: 2024-01-01, sulphur_max: 1}]}
      - {code: west-uinta-co-11700, name: "Uinta Colorado mine 11,700", heat_value: 11700, so2: 0.9, cv_min: 11400, sulphur_max: 0.6581}
      - {code: west-uinta-ut-11700, name: "Uinta Utah mine 11,700", heat_value: 11700, so2: 0.9, cv_min: 11400, sulphur_max: 0.6581, changes: [*one-percent]}
      - {code: napp-13000-low, name: "Pittsburgh Seam 13,000, low sulphur", heat_value: 13000, so2: 3.0, cv_min: 12700, sulphur_max: 2.4375, changes: [{valid_from: 2024-01-01, so2: 3.5, sulphur_max: 2.8438}]}
      - {code: napp-13000, name: "Pittsburgh Seam 13,000", heat_value: 13000, so2: 4.0, cv_min: 12700, sulphur_max: 3.25, changes: [{valid_from: 2024-01-01, so2: 4.5, sulphur_max: 3.6563}]}
      - {code: napp-12500, name: "Pittsburgh Seam 12,500", heat_value: 12500, so2: 6.0, cv_min: 12200, sulphur_max: 4.6875}
