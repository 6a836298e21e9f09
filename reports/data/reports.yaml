# The builders are in reports/tables. In a pivot's column, {} stands for what the row's codes share.
international-daily:
  name: International Daily
  calendars: [london]
  frequency: daily
  key_prices: [cif-ara-6000, fob-rb-6000, fob-newc-6000, coking-fob-australia]
  charts:
    - {title: "Steam coal, last three months", codes: [cif-ara-6000, fob-rb-6000, fob-newc-6000]}
    - {title: Forward curves, codes: [curve-ara, curve-rb], by_delivery: true}
  sections:
    - {table: prices, title: Seaborne steam coal, groups: [seaborne]}
    - {table: prices, title: Americas export and import, groups: [americas]}
    - {table: own-groups}
    - {table: month-to-date, title: Month-to-date averages, codes: [cif-ara-6000, fob-rb-6000, fob-newc-6000, fob-hr-6000, coking-fob-australia]}
    - {table: deals, title: Deals done, groups: [seaborne, americas, coking], options: {own_groups: true}}
    - {table: strips, title: Swaps and implied freight, groups: [swaps], note: Swaps are midpoints. Their lows and highs are in the data file.}
    - table: pivot
      title: Landed costs, Japan and South Korea
      groups: [landed]
      options: {trim: ", landed", columns: {Japan: "{}-japan", South Korea: "{}-korea"}}
    - {table: prices, title: Ocean freight, groups: [ocean]}
    - table: pivot
      title: UK and German spreads
      groups: [european-spreads]
      note: Month-ahead baseload power less the cost of fuel.
      options: {trim: ", spread", columns: {Coal: "{}-coal-month", Gas: "{}-gas-month", Fuel oil: "{}-oil-month"}}
    - {table: prices, title: Coking coal, groups: [coking]}

us-daily:
  name: US Daily
  calendars: [us]
  frequency: daily
  key_prices: [otc-csx-12500, otc-prb-8800, otc-ilb-11500, fob-hr-6000]
  charts:
    - {title: "OTC prompt month, last three months", codes: [otc-csx-12500, otc-nymex-12000, otc-ilb-11500]}
    - {title: Powder River forward curve, codes: [curve-prb], by_delivery: true}
  sections:
    - {table: strips, title: Over-the-counter markets, groups: [otc]}
    - {table: strips, title: Broker indexes, groups: [broker]}
    - {table: prices, title: Settlement indexes, groups: [settlement], options: {only_when_due: true}}
    - {table: prices, title: Benchmark indexes, groups: [benchmarks], options: {only_when_due: true}}
    - {table: strips, title: Weekly physical markets, groups: [us-physical]}
    - {table: prices, title: Export and import, groups: [americas]}
    - {table: month-to-date, title: "Month-to-date averages, prompt month", groups: [otc]}
    - {table: week-means, title: Weekly means, codes: [cif-ara-6000, fob-rb-6000, allowance-so2]}
    - {table: deals, title: Deals done, groups: [otc, us-physical, americas], note: An OTC volume is for each month of delivery.}
    - {table: prices, title: US Gulf sulphur discounts, groups: [sulphur]}
    - table: pivot
      title: US spark and dark spreads
      groups: [us-spreads]
      options:
        trim: &spread ", (off-)?peak"
        examples: true
        columns:
          Coal, peak: "{}-coal-{}"
          Coal, off-peak: "{}-coal-{}.offpeak"
          Gas, peak: "{}-gas-{}"
          Gas, off-peak: "{}-gas-{}.offpeak"
    - table: pivot
      title: Dark spreads at other heat rates
      groups: [us-spreads]
      when: thursday
      note: Heat rates are in Btu/kWh.
      options:
        trim: *spread
        examples: true
        columns:
          9,000 peak: "{}-coal-{}.hr9000"
          9,000 off-peak: "{}-coal-{}.hr9000.offpeak"
          11,000 peak: "{}-coal-{}.hr11000"
          11,000 off-peak: "{}-coal-{}.hr11000.offpeak"
          12,000 peak: "{}-coal-{}.hr12000"
          12,000 off-peak: "{}-coal-{}.hr12000.offpeak"
    - table: pivot
      title: OTC coal in southwest Ohio, with SO2 and NOx
      groups: [emissions-otc]
      options: {trim: ", with emissions", examples: true, columns: {Prompt quarter: "{}-sw-ohio"}}
    - table: prices
      title: Ocean freight
      when: week-first
      codes: [ocean-usec-india-cape, ocean-usgc-ara-pmx, ocean-bolivar-ara-pmx, ocean-wcna-japan-pmx]
    - table: origins
      title: Delivered coal
      groups: [delivered]
      when: week-last
      options: {measures: {$/st: "", $/mmBtu: mmbtu}}
    - table: competing-fuels
      title: Competing fuels
      when: week-last
      options:
        coals:
          prb-8400: [sw-ohio, tva, southeast]
          ilb-mine-11500: [sw-ohio, gulf]
          capp-csx-12500: [sw-ohio, east-coast, tva, southeast]
          capp-nymex-12000: [gulf]
          west-green-river-11300: [tva]
        gas:
          sw-ohio: gas-columbia-appalachia-day-ahead
          tva: gas-texas-gas-zone-1-day-ahead
          southeast: gas-florida-gas-zone-3-day-ahead

us-weekly:
  name: US Weekly
  calendars: [us]
  frequency: weekly
  key_prices: [capp-csx-12500, prb-8800, ilb-mine-11500, napp-13000]
  charts:
    - {title: "Prompt quarter, last year", codes: [capp-csx-12500, napp-13000, ilb-mine-11500], days: 365}
  sections:
    - {table: to-date, title: "US physical averages, prompt quarter", groups: [us-physical]}
    - {table: to-date, title: "OTC and broker averages, prompt month", groups: [otc, broker]}
    - {table: to-date, title: Export and import averages, groups: [americas]}
    - table: pivot
      title: Coal at source, with SO2 and NOx
      groups: [emissions-fob]
      options:
        trim: ", with emissions"
        examples: true
        columns:
          Indiana: "{}-indiana"
          PJM: "{}-pjm"
          Northern Illinois: "{}-northern-illinois"
          Palo Verde: "{}-palo-verde"
          Southern: "{}-southern"

transportation:
  name: Transportation
  calendars: [us]
  frequency: weekly
  key_prices: [rail-capp-east-coast.csx, rail-prb-st-louis.up, barge-big-sandy-davant, ocean-usec-ara-cape]
  charts:
    - {title: "Ocean freight to ARA, last three months", codes: [ocean-usec-ara-cape, ocean-usgc-ara-pmx, ocean-rb-ara-cape]}
  sections:
    - table: pivot
      title: Rail rates
      groups: [rail]
      note: The base rate is for the month assessed, and the surcharge for the month after. Norfolk Southern's tariffs include fuel.
      options: {trim: ", rail", columns: {Base: "{}", With CSX: "{}.csx", With UP: "{}.up", With BNSF: "{}.bnsf"}}
    - {table: prices, title: Rail fuel surcharges, groups: [surcharges]}
    - {table: prices, title: Barge rates, groups: [barge]}
    - {table: prices, title: Ocean freight, groups: [ocean]}
    - table: origins
      title: Delivered and SO2-adjusted coal
      groups: [delivered]
      options:
        measures: {$/st: "", $/mmBtu: mmbtu, "With SO2, $/st": so2, "With SO2, $/mmBtu": so2-mmbtu}
    - {table: rail-metric, title: Coal carloads, options: {metric: coal_carloads, unit: carloads}}
    - {table: rail-metric, title: Coal train speed, options: {metric: coal_speed, unit: mph, places: 1}}
    - {table: rail-metric, title: System train speed, options: {metric: system_speed, unit: mph, places: 1}}
    - {table: rail-metric, title: Open hoppers on line, options: {metric: hoppers, unit: cars}}
    - {table: rail-metric, title: Gondolas on line, options: {metric: gondolas, unit: cars}}
    - {table: prices, title: On-time index, groups: [on-time], note: "Shippers' ratings, from 1 (worst) to 5.", options: {heading: Rating}}

index-report:
  name: Index Report
  calendars: [london]
  frequency: weekly
  key_prices: [joint-ara.avg-week, joint-rb.avg-week, joint-newc-6000, joint-schina-5500]
  charts:
    - {title: "Joint indexes, last three months", codes: [joint-ara, joint-rb, joint-newc-6000]}
  sections:
    - {table: week-by-day, title: Daily indexes, codes: [joint-ara, joint-rb]}
    - {table: prices, title: Weekly indexes, groups: [joint], options: {frequency: weekly}}
    - {table: prices, title: Monthly indexes, groups: [joint], options: {frequency: monthly}}

forward-curves:
  name: Forward Curves
  calendars: [london, us]
  frequency: daily
  key_prices: [curve-ara, curve-rb, curve-indo-5800, curve-prb]
  charts:
    - {title: Atlantic curves, codes: [curve-ara, curve-rb, curve-baltic, curve-bolivar], by_delivery: true}
    - {title: Pacific curves, codes: [curve-indo-5800, curve-indo-5000, curve-vostochny, curve-china-domestic], by_delivery: true}
    - {title: Indian Ocean curves, codes: [curve-rb-5500, curve-india], by_delivery: true}
    - {title: US curves, codes: [curve-prb, curve-ilb], by_delivery: true}
  sections:
    - {table: curve-months, title: The next six months, groups: [curves]}
    - table: curves
      title: The next five quarters
      groups: [curves]
      note: Today's value of later delivery, not a forecast. All sixty months are in the data file.
    - {table: curve-years, title: Calendar years, groups: [curves]}
