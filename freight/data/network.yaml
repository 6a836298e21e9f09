# Routes, carriers and hubs. freight/standard.py turns each into its series.
places:
  capp: Central Appalachia
  napp: Northern Appalachia
  ilb: Illinois basin
  prb: Powder River
  west: Colorado and Utah
  east-coast: east coast
  carolinas: the Carolinas
  sw-ohio: southwest Ohio
  southeast: the southeast
  gulf: the Gulf
  tva: TVA
  ercot: ERCOT
  st-louis: St Louis
  usec: US east coast
  usgc: US Gulf
  wcna: west coast North America
  ara: ARA
  rb: Richards Bay
  bolivar: Puerto Bolivar
  dalrymple: Dalrymple Bay
  korea: South Korea
  pjm: PJM
  mid-columbia: Mid-Columbia
  uk: UK
former_names: {sw-ohio: cinergy, southeast: southern, st-louis: cora-docks}

carriers:
  - {code: bnsf, name: BNSF, listed: true, aliases: [BNSF Railway], tons: 118}
  - {code: up, name: UP, listed: true, aliases: [Union Pacific], tons: 118}
  - {code: csx, name: CSX, listed: true, aliases: [CSXT], tons: 105}
  - {code: ns, name: NS, listed: true, aliases: [Norfolk Southern]}
  - {code: cn, name: CN, listed: true, aliases: [Canadian National]}
  - {code: cpkc, name: CPKC, listed: true, aliases: [CP, Canadian Pacific]}
  - {code: kcs, name: KCS, aliases: [Kansas City Southern]}
  - {code: other, name: Other railroads, aliases: [Others]}

# From the carriers' public notices; today's tariffs may differ. BNSF's terms are not known here.
programmes:
  - {code: csx-8661, name: CSX 8661, series: surcharge-csx, terms: {threshold: 1.999, step: 0.04, round_up: true}}
  - code: csx-8662
    name: CSX 8662
    series: surcharge-csx-8662
    terms: {threshold: 3.749, step: 0.04, round_up: true}
    # Published a month before it is charged, for 2015 to 2021.
    dates: {valid_from: 2014-12-01, valid_to: 2021-11-30}
  - {code: up-coal, name: UP coal, series: surcharge-up, terms: {threshold: 1.35, step: 0.06, base: 2}}
  - {code: bnsf, name: BNSF, series: surcharge-bnsf}

# Standard miles. Delivered prices use each origin's first carrier.
rail:
  capp: {carriers: [csx], to: {east-coast: 400, carolinas: 400, sw-ohio: 260, florida: 1100, new-york: 515, southeast: 800, tva: 825}}
  napp: {carriers: [csx], to: {florida: 1200, new-york: 480, east-coast: 300}}
  ilb: {carriers: [csx], to: {sw-ohio: 300, ilb: 90, southeast: 650, florida: 1100}}
  prb: {carriers: [up, bnsf], to: {ercot: 1200, st-louis: 1050, southeast: 1575, sw-ohio: 1290, tva: 1700, superior: 800}}
  west: {carriers: [up, bnsf], to: {tva: 1200, st-louis: 980}}

barge:
  Domestic: {big-sandy: [pittsburgh, st-louis], port-amherst: [cincinnati, pittsburgh]}
  Export: {big-sandy: [davant], louisville: [davant], port-amherst: [davant], st-louis: [davant], birmingham: [mobile]}
  Backhaul: {davant: [chicago, cincinnati, huntington, pittsburgh, st-louis]}

vessels:
  cape: {name: capesize, tonnes: 150000}
  pmx: {name: panamax, tonnes: 70000, from_2024: 75000}
  handy: {name: handymax, tonnes: 60000}
# Origin, destination, vessel, and the cargo if it is not the vessel's own.
ocean:
  - [usec, ara, pmx]
  - [usec, ara, cape]
  - [usec, japan, pmx]
  - [usec, india, cape, 120000]
  - [wcna, ara, pmx]
  - [wcna, japan, pmx]
  - [bolivar, ara, pmx]
  - [bolivar, usgc, pmx]
  - [bolivar, usec, handy]
  - [usgc, ara, pmx]
  - [gdansk, ara, pmx]
  - [dalrymple, ara, pmx]
  - [rb, ara, cape]
  - [rb, ara, pmx]
  - [australia, japan, pmx]
  - [australia, korea, pmx]
  - [china, japan, pmx]
  - [china, korea, pmx]
  - [indonesia, japan, pmx]
  - [indonesia, korea, pmx]

# `rail` names an origin, and takes all of its destinations unless `only` lists some.
delivered:
  - {markets: [capp-csx-12500, capp-csx-12500-12, capp-csx-12500-20], rail: capp}
  - {markets: [prb-8800, prb-8400], rail: prb}
  - markets: [capp-nymex-12000, capp-bigsandy-12000-12]
    barge: {pittsburgh: big-sandy-pittsburgh, st-louis: big-sandy-st-louis, sw-ohio: port-amherst-cincinnati, gulf: big-sandy-davant}
  - {markets: [napp-13000-low, napp-13000, napp-12500], rail: napp, only: [florida, new-york]}
  - markets: [ilb-barge-11500, ilb-barge-11800, ilb-barge-11200, ilb-barge-11000, ilb-mine-11500, ilb-mine-11500-low, ilb-mine-11200, ilb-mine-11000]
    rail: ilb
    barge: {gulf: louisville-davant}
  - {markets: [west-green-river-11300, west-uinta-co-11700, west-uinta-ut-11700], rail: west}

otc_to_sw_ohio:
  otc-csx-12000: rail-capp-sw-ohio.csx
  otc-csx-12500: rail-capp-sw-ohio.csx
  otc-ilb-11500: rail-ilb-sw-ohio.csx
  otc-prb-8800: rail-prb-sw-ohio.up
  otc-prb-8400: rail-prb-sw-ohio.up
  otc-nymex-12000: barge-port-amherst-cincinnati

# Every coal mix and NOx rate here is an example, for the agency to replace.
regions:
  indiana: {terms: [day-ahead, month, season], nox: 0.15, mix: {ilb-mine-11500-ilb: 70, prb-8800-st-louis: 30}}
  pjm: {terms: [day-ahead, month, season], nox: 0.12, mix: {capp-csx-12500-east-coast: 50, napp-13000-new-york: 50}}
  northern-illinois: {terms: [day-ahead, month, season], nox: 0.12, mix: {prb-8800-superior: 90, ilb-mine-11500-ilb: 10}}
  palo-verde: {terms: [day-ahead, month, quarter], nox: 0.25, mix: {prb-8800-ercot: 60, west-uinta-ut-11700-st-louis: 40}}
  mid-columbia: {terms: [day-ahead, month, quarter], mix: {prb-8400-superior: 100}}
  southern: {terms: [day-ahead], nox: 0.14, mix: {prb-8800-southeast: 50, ilb-mine-11500-southeast: 35, capp-csx-12500-southeast: 15}}
  sw-ohio: {nox: 0.15}
extra_heat_rates: [9000, 11000, 12000]

europe:
  uk: {power: £/MWh, rate: fx-gbpusd, gas: gas-nbp-month, oil: fuel-oil-cif}
  germany: {power: €/MWh, rate: fx-eurusd, gas: gas-germany-month, oil: fuel-oil-fob}

constants:
  coal-heat-rate: 10000
  gas-heat-rate: 8000
  coal-efficiency: 38
  gas-efficiency: 50
  oil-efficiency: 40
  coal-mwh-per-tonne: 6.978
  mwh-per-therm: 0.0293071
  oil-gj-per-tonne: 41.236
