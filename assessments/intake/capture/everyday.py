"""Words that cannot unsay a deal, a bid or an offer. One that is missing costs a blank, no more.

Before adding a word, try it in "Apr ARA ... traded 112.50" and in "that one was ...".
"""

from assessments.intake.capture.vocabulary import FILLER


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# Before a person's name.
GREETINGS = _words("""
    hi hey hello hiya dear morning afternoon evening gm thanks thx tks thnx ty tx ta cheers regards rgds
    brgds br sincerely bye mr mrs ms
""")
COURTESIES = GREETINGS | _words("""
    thank kind kindly warm many wishes welcome np yw yea yup ya sure noted gotcha understood roger
    agree ack copy k kk okey alright right cool nice great lovely super perfect excellent brilliant
    awesome fine fab grand sweet wow whoa ooh oh ah aha hmm hm lol haha ha ouch blimey crikey gosh
    congrats congratulations appreciated appreciate helpful useful helps interesting brb ttyl bbl
    folks gents team everyone everybody chaps lads sir madam pal buddy bud boss man dude friend
    colleagues u ur plz anyway anyways well indeed finally meanwhile elsewhere separately
    additionally however otherwise ps nb
""")
# Those who trade. A word before one of these only describes them.
PEOPLE = _words("""
    buyer buyers seller sellers trader traders broker brokers utility utilities producer producers
    miner miners mill mills steelmaker steelmakers maker makers user users customer customers
    consumer consumers client clients supplier suppliers genco gencos generator generators house
    houses company companies counterparty counterparties cpty party parties participant participants
    source sources bank banks fund funds major majors merchant importer importers exporter exporters
    plant plants charterer charterers owner owners player players firm firms name names desk based
""")
# In a company's name.
FIRMS = _words("""
    trading energy power resources commodities fuels mining minerals shipping steel cement electric
    holdings group partners international global industries logistics supply ltd limited llc inc corp
    co plc bv nv ag sa gmbh pte pty united
""")
# They put a figure in relation to another, so it may not be the price.
COMPARING = _words("""
    above below over under higher lower cheaper dearer than around approx approximately circa ca near
    nearly roughly sub least most close shy beyond within inside outside area region handle ish
    less plus minus low high
""")
_GRAMMAR = _words("""
    being do does doing him his her its mine ours yours those these who whom whose when how both either
    other others else such very quite pretty fairly really only even ever yet once since until till
    during between among across along onto upon within ex i'm im ive he's she's they're they've you're
    you've there's here's who's let lets let's thats gets getting go goes going come comes came coming
    take takes taking give gives gave make makes making put keep saw shown showed shows look looks like
    know knew tell told say saying send sent sending find found want wants every several couple bit
    little lots plenty any something anyone someone somebody thing things stuff way
    two three four five six seven eight nine ten first third fourth half single
""")
_REPORTING = _words("""
    according confirm confirms confirmed confirming confirmation report reports reporting advise
    advised inform informed note notes update updates recap summary details detail info information
    news colour color heads flash alert breaking records reference ref following follows
    attached herewith hereby pleased happy glad able discussed requested promised usual believed
    learned learnt understand added noting emerged surfaced recorded registered posted listed
    submitted submission verified identified named disclosed known include includes included including
    respectively resp total totalling totaling versus courtesy regarding question questions queries
    help shout ping ring contact speak talk chat follow soon shortly asap interested interest free feel
""")
_WHEN = _words("""
    early earlier late recent recently moment moments ago minute minutes min mins hour hours noon midday
    lunchtime tonight today's week week's weekly daily monthly quarter year months session window open
    opening overnight start end immediately straight quickly quick fast promptly subsequently
    eventually thereafter afterwards current presently right already date dated valid validity
    london singapore asian european europe asia local
""")
_DEALING = _words("""
    outright flat live fresh firmer strong stronger solid decent big bigger large larger small smaller
    full whole standard std usual regular typical normal good better top highest lowest tight tighter
    wide wider keen aggressive aggressively competitive cheap steady improved improves improving
    improve raised raises upped increased lowered reduced cut moved moves bumped revised refreshed
    renewed repeated repeat reloaded remains remain remained stays stayed stands standing holding
    working works sitting resting available left behind further additional extra
    buy buys buying sell sells selling purchase purchases business activity order orders
    levels number numbers figure markets sides lots clip clips parcel parcels stem stems
    tranche strip block piece units unit tonnages sizes amount min max minimum maximum tolerance
    onscreen online platform exchange voice brokered bilateral bilaterally direct directly privately
    cleared clearing ice cme eex sgx scota globalcoal gc successfully officially definitely duly
    counter countered met attracted drew received secured
    usd dollar dollars mt mts t st pmt short net gross payment lc sight credit cash
    status type item commodity incoterm incoterms
""")
_CARGO = _words("""
    coals material grades specs specification specifications calorific heat content ash moisture
    sulfur sul s tm vm hgi csr so2 mmbtu lbs received basis bss nominal typ hard premium prime
    bituminous subbit multi multi-origin origins brand branded crushed
    loaded loads loader loadport laycans arrival arriving arrive arrives deliveries deliver dely dlvy
    shipments shipped ships sailing eta discharge discharging disport destination bound destined
    terminal anchorage berth vessels mv geared gearless mother sized bulk bulker carrier route
    trains train barges railcar railcars mines fio fiost shinc trimmed stowed northwest nw nwe
    northern southern eastern western central atlantic pacific american seaborne export import imported
    term coast ohio kentucky wyoming bnsf ns
""")
_REMARKS = _words("""
    punchy chunky hefty toppy rich steep pricey expensive juicy tasty healthy impressive surprising
    surprise surprised unusual notable lively choppy volatile crazy mad wild huge massive tiny modest
    fair reasonable sensible bargain quiet busy slow thin active calm softer soft weak weaker bullish
    bearish sharply slightly marginally touch tad honestly frankly basically obviously clearly
    certainly absolutely literally genuine real true correct accurate exactly precisely
    sense sounds btw imo imho tbh fyg fya pfa afaik atb
""")
_VENUES = _words("""
    brokerage venue otc electronic electronically trayport phone telephone sleeve sleeved
    auction today's day's morning's afternoon's session's trading window marketplace
    enduser industrial state owned private independent regional overseas foreign
    unnamed anonymous leading tier domestic coastal inland refiner smelter
    trainload trainloads shipload consignment shipments volumes quantities tonnes tpy annum
    procured secured sourced supplied supplies signed completed finalised finalized
    german dutch swiss italian spanish french polish british nordic moroccan egyptian israeli
    taiwanese vietnamese thai malaysian philippine pakistani bangladeshi brazilian chilean canadian
    midwest midwestern southeast southeastern northeast northeastern mediterranean
""")
_PROSE = _words("""
    thru taker takers find finds discuss share shared sharing mention mentioned mentions cited citing
    stated states explained hears observed spotted showed learn word
    came appeared arrived entered joined returned followed involved involving comprising comprised
    covering covers consisting containing carrying scheduled due pricing
    unloading nominated nomination declared chartered charter hauled haul transported
    lycn lcn ldg ldng dlv dly deliv delvy shpt shpmt shipt qnty qlty abt tdy wk mth mths
    cgo cgos vsl brkr ctpy cpy cust prod util
    likewise similarly similar identical alike separate different various multiple lone sole solitary
    main key newest subsequent consecutive successive
    overall altogether combined aggregate mostly mainly largely primarily
    thus therefore hence besides moreover furthermore nonetheless nevertheless
    gotta run dash action life rebid reoffered fact line front hand occasion occasions books book
    position positions requirement requirements programme program portfolio account behalf
    agreement procurement
    station facility kiln factory arm
    country hub river lake gulf bay harbour harbor dock docks jetty pier yard
    washed unwashed blend blended screened
    person people guy contact contacts colleague analyst manager head director officer
    dawn breakfast teatime o'clock midmorning daytime
    quietly actively firmly strongly widely heavily easily readily eagerly happily
""")
PLAIN = COURTESIES.union(
    PEOPLE, FIRMS, _GRAMMAR, _REPORTING, _WHEN, _DEALING, _CARGO, _REMARKS, _VENUES, _PROSE
)

# All that may stand beside a verb with no tense, such as "trades", for it to be news.
NEWS = COURTESIES.union(
    FILLER,
    PEOPLE,
    FIRMS,
    _REPORTING,
    _DEALING,
    _CARGO,
    _VENUES,
    COMPARING,
    _words("""
        his her its ours both other between ex gets two three four five first third single several
        early late london singapore asian european thru taker likewise similarly separate main
        only week monthly consecutive front tdy abt dlv cgo brkr
    """),
) - _words("next time or soon shortly asap interested happy glad able")
# They give such a verb its tense.
PAST = _words("""
    was were had did saw seen heard hearing reported confirmed confirm just earlier ago today's
    emerged surfaced recorded registered showed came took
""")

# A price with no verb shares the one before it only if it has no other words than these.
LINKING = _words("""
    a about again also an another at both cargo cargoes coal contract day delivery for in is it laycan
    later loading more of on one per price same second shipment the this today morning afternoon ton
    tonne via was were broker screen kcal kg btu basis time times occasion occasions origin quality
    quantity qty product grade spec size volume tonnage period terms port load now just too further
    finally subsequently afterwards
""")
# They leave a deal that comes after them in the future: "once it trades", "let's get it done".
AWAITING = _words("""
    once when whenever until till want wants let let's lets get getting being look looks like
    able ever keep
""")
# A short line that starts with one of these is only polite.
WISHES = _words(
    "happy good have enjoy see speak talk catch take safe best nice thanks thank cheers"
)

# A remark about one of these has a subject of its own, and is not about the deal beside it.
TOPICS = _words("""
    market markets mkt prices demand supply sentiment tone mood liquidity activity volumes interest
    stocks stockpiles inventories restocking weather rain raining rains snow wind cold winter summer
    monsoon holiday holidays ramadan easter weekend week day session gas oil power carbon curve
    quiet busy slow thin active sleepy bullish bearish rally rallying selloff strength weakness
    stronger weaker softer firmer support pressure sanctions outage congestion disruption disruptions
    lunch dinner coffee beer beers drinks pub golf football game match family kids conference meeting
    office flight travelling phone mobile tel email mail message attachment attachments
    recipient recipients sender disclaimer advice communication iphone
""")
