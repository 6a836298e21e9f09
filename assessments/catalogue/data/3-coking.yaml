shared:
  - &china-india {bases: [cif], min_size: 20000, max_size: 80000}
  - &china-domestic {bases: [], min_size: 5000, max_size: null, size_applies_to_quotes: true}
  - &derived {kind: derived, window: "", window_days: null, unchanged_days: null}

groups:
  - code: coking
    name: Coking coal
    region: International
    order: 30
    defaults:
      unit: $/t
      calendar: london
      frequency: daily
      clock: london-close
      window: days
      window_days: 90
      unchanged_days: 2
      bases: [fob]
      min_size: 60000
      max_size: 85000
      swelling_min: 7
      swelling_max: 9
      reflectance_min: 1.1
      reflectance_max: 1.5
      csr_min: 67
      sulphur_max: 0.6
      ash_max: 10
      moisture_max: 10
      volatiles_max: 25
    series:
      - {code: coking-fob-australia, name: Coking fob Australia}
      - {code: coking-cif-nchina, name: Coking cif north China, <<: *china-india, specification: "Rizhao, Qinhuangdao, Jingtang, Qingdao or Caofeidian."}
      - {code: coking-china-domestic, name: Coking China domestic, unit: CNY/t, <<: *china-domestic}
      - code: coking-china-domestic-usd
        name: Coking China domestic, in dollars
        <<: [*derived, *china-domestic]
        method: in-dollars
        inputs: {price: coking-china-domestic, rate: fx-usdcny}
      - {code: coking-cif-india, name: Coking cif east coast India, <<: *china-india, specification: "Gangavaram, Visakhapatnam, Haldia, Paradip or Chennai."}
      - code: coking-cif-japan
        name: Coking cif Japan
        <<: *derived
        bases: [cif]
        method: sum
        inputs: {price: coking-fob-australia, plus: ocean-australia-japan-pmx}
      - {code: coking-fob-hr-lowvol, name: "Coking fob Hampton Roads, low volatile", csr_min: 70, sulphur_max: 1.25, moisture_max: 5.75, volatiles_max: 26}
      - code: coking-fob-hr-highvol
        name: Coking fob Hampton Roads, high volatile
        swelling_min: null
        swelling_max: 7
        reflectance_min: null
        reflectance_max: 1
        csr_min: null
        csr_max: 50
        sulphur_max: 1.3
        ash_max: 8
        moisture_max: 8
        volatiles_max: 31
