# Each series takes its group's defaults. `changes` lists later versions by what differs.
shared:
  - &panamax {min_size: 60000, max_size: 85000}
  - &mother-vessel {min_size: 40000, max_size: 85000}
  - &cargo {min_size: 50000, max_size: 150000}
  - &limits {moisture_max: 18, volatiles_min: 22, volatiles_max: 37, hgi_min: 44}
  - &limits-a
    <<: *limits
    cv_min: 5850
    moisture_max: 15
    ash_max: 15
    specification: Typically 12–15% moisture, 11–15% ash and Hardgrove 45–70, in lumps to 50 mm.
  - &daily
    frequency: daily
    clock: london-day
    window: fifteenth
    window_days: null
    accepts_fps: true
    concentration_limit: 50
  - &indonesia {heat_basis: GAR, bases: [fob]}

groups:
  - code: seaborne
    name: Seaborne steam coal
    region: International
    order: 10
    defaults:
      unit: $/t
      calendar: london
      frequency: weekly
      clock: london-close
      window: days
      window_days: 90
      bases: [fob]
      sulphur_max: 1
    series:
      - code: cif-ara-6000
        name: cif ARA 6,000 NAR
        aliases: [ARA, cif ARA, cif Amsterdam-Rotterdam-Antwerp]
        notes: Delivered to Amsterdam, Rotterdam or Antwerp.
        <<: [*daily, *cargo, *limits-a]
        heat_value: 6000
        bases: [cif, des]
        survey_by_type: false
      - code: fob-rb-6000
        name: fob Richards Bay 6,000 NAR
        aliases: [RB, Richards Bay, fob Richards Bay]
        <<: [*daily, *cargo, *limits-a]
        heat_value: 6000
      - {code: fob-rb-5500, name: "fob Richards Bay 5,500 NAR", <<: *cargo, heat_value: 5500, cv_min: 5200}
      - code: cif-marmara-6000
        name: cif Marmara 6,000 NAR
        notes: Published practice gives the cargo size both as 10,000–15,000 t and as "under 5,000 t". The first is applied.
        bases: [cif]
        heat_value: 6000
        cv_min: 5700
        min_size: 10000
        max_size: 15000
        window_days: 20
      - code: fob-baltic-6000
        name: fob Baltic ports 6,000 NAR
        aliases: [fob Baltic ports]
        specification: Any Russian Baltic port, or Ventspils.
        heat_value: 6000
        cv_min: 5700
        min_size: 45000
        max_size: 75000
      - {code: fob-vostochny-6000, name: "fob Vostochny 6,000 NAR", aliases: [fob Vostochny], <<: *panamax, heat_value: 6000, cv_min: 5700}
      - {code: fob-qhd-5800, name: "fob Qinhuangdao 5,800 NAR", <<: *panamax, heat_value: 5800, cv_min: 5500}
      - {code: fob-qhd-domestic-5500, name: "fob Qinhuangdao domestic 5,500 NAR", heat_value: 5500, cv_min: 5200, min_size: 20000, max_size: 50000}
      - code: cfr-schina-5500
        name: cfr south China 5,500 NAR
        specification: Guangzhou. Typically 12–15% moisture, 11–25% ash and Hardgrove 45–70, in lumps to 50 mm.
        <<: [*cargo, *limits]
        bases: [cfr]
        heat_value: 5500
        cv_min: 5300
        cv_max: 5700
        ash_max: 25
        volatiles_min: null
        volatiles_max: 40
      - {code: cfr-schina-6000, name: "cfr south China 6,000 NAR", <<: [*cargo, *limits-a], bases: [cfr], heat_value: 6000, window_days: 60}
      - {code: cfr-india-5500, name: "cfr India 5,500 NAR", aliases: [cfr India], <<: *cargo, bases: [cfr], heat_value: 5500, cv_min: 5200}
      - code: fob-newc-6000
        name: fob Newcastle 6,000 NAR
        specification: Typically 12–15% moisture, 11–17% ash and Hardgrove 45–70, in lumps to 50 mm.
        <<: [*panamax, *limits]
        heat_value: 6000
        cv_min: 5700
        ash_max: 18
        concentration_limit: 50
      - code: fob-newc-5500
        name: fob Newcastle 5,500 NAR
        specification: Typically 12–15% moisture and Hardgrove 45–70, in lumps to 50 mm.
        <<: [*cargo, *limits]
        heat_value: 5500
        cv_min: 5300
        moisture_max: 15
        ash_max: 24
      - {code: fob-indo-6500, name: "fob Indonesia 6,500 GAR", <<: [*indonesia, *panamax], heat_value: 6500, cv_min: 6200}
      - {code: fob-indo-5800, name: "fob Indonesia 5,800 GAR", <<: [*indonesia, *panamax], heat_value: 5800, cv_min: 5500, sulphur_max: 0.8}
      - {code: fob-indo-5000, name: "fob Indonesia 5,000 GAR", <<: [*indonesia, *panamax], heat_value: 5000, cv_min: 4700, sulphur_max: 0.6}
      - {code: fob-indo-4200, name: "fob Indonesia 4,200 GAR", <<: [*indonesia, *mother-vessel], heat_value: 4200, cv_min: 3900, sulphur_max: 0.4}
      - {code: fob-indo-3400, name: "fob Indonesia 3,400 GAR", <<: [*indonesia, *mother-vessel], heat_value: 3400, cv_min: 3100, sulphur_max: 0.2}
