"""The trade's words. Markets' own names come from the catalogue; these are other ways to say them."""

from assessments.intake.imports.trade_names import INDEXES


def _table(text: str) -> dict[str, tuple[str, ...]]:
    """From lines of `terms: phrase, phrase`."""
    lines = (line.split(":") for line in text.strip().splitlines())
    return {
        phrase.strip(): tuple(terms.split())
        for terms, phrases in lines
        for phrase in phrases.split(",")
    }


PHRASES = _table("""
    ara: ara, amsterdam rotterdam antwerp, rotterdam, amsterdam, antwerp, rdam, rott
    rb: rb, richards bay, richard's bay, richard bay, rbct, rbay, r bay, richards
    rb 6000: rb1
    rb 5700: rb2
    rb 5500: rb3
    south-africa: south africa, south african
    newcastle benchmark: newc
    newcastle: newcastle, newy, ncle
    australia: australia, australian, aussie, aus, oz
    indonesia: indonesia, indonesian, indo, kalimantan
    bolivar: puerto bolivar, pto bolivar, bolivar, bolívar
    colombia: colombia, colombian
    russia: russia, russian
    vostochny: vostochny, vost, vosto, vostochniy
    baltic: baltic, ventspils, ust luga
    qinhuangdao: qinhuangdao, qhd
    china: china, chinese
    china south: schina, s china, guangzhou
    china north: nchina, n china
    india: india, indian, eci
    japan: japan, japanese
    korea: korea, south korea, korean, south korean
    turkey: turkey, turkish
    hampton-roads: hampton roads, hampton rds, hr, hroads
    new-orleans: new orleans, nola
    new-york: new york
    usec: usec, us east coast
    usgc: usgc, us gulf, us gulf coast, usg
    wcna: wcna, west coast north america
    east-coast: east coast
    dalrymple: dalrymple bay, dalrymple, dbct
    prb: prb, powder river, powder river basin
    ilb: ilb, illinois basin, ill basin, illinois
    capp: capp, central appalachia, central appalachian, central app
    napp: napp, northern appalachia, northern appalachian, pittsburgh seam, pitt seam, pitt 8
    nymex: nymex
    big-sandy: big sandy, bigsandy
    green-river: green river
    st-louis: st louis
    port-amherst: port amherst
    cora-docks: cora docks
    sw-ohio: southwest ohio, sw ohio
    colorado: colorado
    swap: swap, swaps, swp, paper, financial
    physical: physical, phys
    otc: otc
    curve: curve
    coking: coking, met coal, metallurgical, hcc, phcc
    coking low: plv
    thermal: thermal, steam
    coking low: low vol, low volatile, lowvol, lv
    low: low sulphur, low sulfur
    coking high: high vol, high volatile, highvol, hv, hva, hvb
    off-grade: pci, semi soft, semisoft, sscc, anthracite, lignite, high ash, ha, off spec, offspec
    off-grade: low cv, mid cv, mid vol, low rank, pmv
    capesize: capesize, cape, capes, capesizes
    panamax: panamax, pmx, pmax, panamaxes, kamsarmax
    handymax: handymax, handy
    supramax: supramax, supramaxes, supra, supras, smx, ultramax, ultramaxes
    freight: freight, frt, ocean, rate, rates, voyage
    barge: barge
    rail: rail
    mine: mine, minemouth
    domestic: domestic
    north: north
    south: south
    fob: fob, fobt
    cif: cif
    des: des, dap, delivered, dlvd
    cfr: cfr, cnf, c&f
    nar: nar, ncv
    gar: gar
    adb: adb, gad
""")
# An index with no swap here is left out: a trade in it would be taken for a cargo.
PHRASES |= {
    name.lower().replace(" ", gap): (code.removeprefix("swap-"), "paper")
    for name, codes in INDEXES.items()
    for code in codes
    if code.startswith("swap-")
    for gap in ("", " ", "#", " #")
}
# A place that is in a country answers to it too.
WITHIN = {
    "rb": "south-africa",
    "newcastle": "australia",
    "bolivar": "colombia",
    "vostochny": "russia",
    "baltic": "russia",
    "qinhuangdao": "china",
    "marmara": "turkey",
}
# The end of a freight route that a port or a coal stands for.
ROUTE_ENDS = {
    "hampton-roads": "usec",
    "baltimore": "usec",
    "new-orleans": "usgc",
    "newcastle": "australia",
    "qinhuangdao": "china",
    "colombia": "bolivar",
    "south-africa": "rb",
}
DELIVERED = frozenset({"cif", "des", "cfr"})
BASES = DELIVERED | {"fob"}
HEAT_BASES = frozenset({"nar", "gar", "adb"})
VESSELS = frozenset({"capesize", "panamax", "handymax", "supramax"})
# A market with one of these in its name is never meant unless the word is said.
MUST_BE_SAID = frozenset({"swap", "coking", "curve", "domestic"})
# These choose among the markets of a place, and name none alone.
QUALIFIERS = frozenset({"low", "high", "barge", "mine", "north", "south", "east-coast"})
HINTS = frozenset(
    {"physical", "otc", "thermal", "freight", "rail", "paper", "benchmark", "off-grade"}
)
NOT_PLACES = BASES | HEAT_BASES | VESSELS | MUST_BE_SAID | QUALIFIERS | HINTS

_FILLER = """a about again all already also am an another any anything are as at back basis be been best
    both btu by can cargo cargoes cargos coal contract currently cv day del delivery did each far few
    firm firmly for from fwiw fyi get gm good got grade guys had has have he hear heard hearing hello
    here hey hi i i'm i've in into is it it's its just kcal kg last later latest laycan lb level lifting
    load loading lot made market mate me metric mkt month more morning afternoon much my new next now
    of off ok okay on one or origin our out per period pls please pm port ports price priced prices px qty
    quantity quote quoted re reported reportedly said same says screen second see seeing seen she
    shipment ship show showing side size so some still sulphur thanks that that's the their them then
    there they this through thx time times to today ton tonne tonnes tons too up us vessel via vol
    volume was we we're we've went were what what's where where's which with yeah yep yes you your
    broker brokers bro buyer buyers seller sellers trader utility producer river basin coast east west
    forward futures index spot prompt product terms tonnage quality spec"""
# Words that change nothing. Any other that the grammar lacks may be a market that it does not know.
FILLER = frozenset(_FILLER.split())

DEAL = r"""(?:closed|struck|signed|inked|sealed)\ (?:a|the)\ deal|managed\ to\ (?:sell|buy|fix)
    |hit(?=\ an?\ \$?[\d.]+\ bid)|chang(?:ed|es)\ hands|fetched|snapped\ up
    |struck(?=\ (?:at|for|an?)\b)|given(?=\ (?:at|@|\$?\d))
    |(?:buys|sells)(?=\ \d)|crossed(?=\ (?:at|@))|filled(?=\ (?:at|@))
    |(?:went|gone|goes|put)\ (?:through|thru)|went(?=\ (?:at|for|@))
    |trade[ds]?|trd+s?|trded|tdd|done|dealt|deals?|sold|sld|bought|bot|bght|purchased|purchase(?=\ of)|sale|lifted|lifts
    |paid|fixed|fxd|fixture|concluded|booked|print(?:ed|s)?|transacted|transaction|executed|awarded
    |agreed|taken|took|picked\ up|(?<=bid\ )hit|(?<=was\ )hit|(?<=got\ )hit|(?<=\d\ )(?:hit|given)
    |hit(?=\ (?:at|@|the|my|our|your|a\ bid|on))"""
BID = r"""bids?|bidding|bidder|buying\ interest|(?:can|will|i|we)\ (?:pay|buy)|paying
    |(?:i|we)'ll\ (?:bid|pay)
    |(?:looking|looks|wants?|seeking|keen)\ to\ (?:buy|pay)"""
OFFER = r"""offer(?:s|ed|ing)?|ofrd?|offd|offr|ofd|ask(?:s|ing)?|selling\ interest
    |(?:i|we)'ll\ (?:offer|sell)|sell\ you
    |(?:can|will|i|we)\ sell|(?:looking|looks|wants?|seeking|keen)\ to\ sell"""

# What a whole sentence is, if it has one of these.
CANCELLED = r"""cancel\w*|cxl\w*|canx|ignore|disregard|scratch\w*|bust(?:ed)?|void(?:ed)?|withdr[ae]wn?
    |withdraws|withdrawing|pulled|pull(?:s|ing)?(?=\ (?:my|our|his|their|the|that))
    |retract\w*|unwound|fell\ (?:through|thru|over)|fallen\ through|called\ off|denie[ds]
    |(?:is|was|are|now|deal|bid|offer|trade|that's|it's|one's|deal's)\ off
    (?![-\ ]?(?:spec|screen|\d|\$))|off\ now
    |not\ (?:true|real|right|correct)|untrue|false|in\ error|by\ mistake|erroneous\w*|never\ happened
    |wrong\ (?:chat|window)|(?:did\ not|didn'?t)\ (?:happen|go\ (?:through|thru|ahead))|no\ longer
    |(?:was|is)\ (?:wrong|a\ mistake|an\ error)|mistaken|kill(?:ed)?|collapsed|dead|nixed|stood\ down
    |expired|lapsed|rescinded|annulled|reversed|failed|no\ deal(?!s)|strike\ that|forget\ (?:that|it|i|what|the)
    |scrap(?:ped|\ (?:that|it|the|my|last))|nvm|never\ ?mind|reneg\w+|walked\ away|(?:backed|dropped)\ out
    |(?:torn|tore|ripped)\ up|wash(?:ed)?[-\ ]?out|aborted|terminated|revoked|repudiated|nullified|abandoned
    |(?:was|been|got)\ rejected|(?:is|are|now|bid|offer)\ gone(?!\ (?:through|thru|up|down|to|at))
    |out\ of\ (?:my|our)|take\ (?:that|it)\ back|(?:only|just)\ (?:an\ )?indicati\w+
    |test\ (?:message|trade|deal|only)|(?:just|only)\ (?:a\ test|testing|kidding|joking)
    |cancl\w*|cnx\w*|cncl\w*|belay|delete[ds]?(?!\ (?:this|the)\ (?:e-?mail|message))|removed
    |postponed|on\ hold|internal\ transfer|intra-?(?:group|company)|~+[a-z][^~\n]*[\w]~+
    |(?:are|were)\ (?:the\ same|sister|affiliated|related)\ (?:compan(?:y|ies)|group|firms?|parties)
    |taken\ down|mis-?trade\w*|fat[-\ ]finger\w*|undone
    |fake|dummy|spoof\w*|bogus|phantom|stale|duplicate\w*|dupe|reversal
    |struck\ (?:from|off|out)|(?:tear|rip)\ (?:it|that)\ up|no\ good|not\ going\ to\ happen|unw[io]nd\w*
    |scrubbed|binned|remove|(?:do\ not|don'?t)\ (?:use|count|publish|include)|no\ trade(?=\W*$)(?<=,\ no\ trade)
    |never\ (?:went\ (?:through|thru|ahead)|completed)|leave\ (?:it|that(?:\ one)?)\ out
    |defaulted|timed\ out|backed\ away|rubbish|nonsense|is\ no\ more
    |broken?\ down|not\ (?:going\ (?:ahead|through|thru)|proceeding)"""
OPTION = r"""(?<!'s\ )(?<!ers\ )options?|straddles?|strangles?|collars?|strike|swaptions?|implied\ vol\w*
    |(?<!\ a\ )(?<!the\ )(?<!our\ )(?<!per\ )(?<!ll\ )(?<!phone\ )(?:calls?|puts?)
     (?!\ (?:me|you|u|us|him|her|them|back|later|if|when|through|thru|in|out|up|it|an?|the|with)\b)
    |strads?|opts?|vols?(?=\ (?:trade|bid|offer))|risk[-\ ]?rev\w*|atm|otm|condors?|seagulls?|fences?
    |x-?delta|delta[-\ ]hedg\w+
    |(?<=\d\ )(?:[cp]/?s|rr|caps?|floors?|[34][-\ ]way)
    |an?\ (?:call|put)(?=\ (?:on|at|traded|was))"""
STRIKE = r"(?<!up\ )(?<!down\ )(?<!by\ )\d{2,3}[cp](?=\ (?:trade|bid|offer|done|at|@|\$?\d))"
SPREAD = r"""(?<!offer\ )(?<!ask\ )spreads?|sprds?|spd|switch|arb|differential|diff|contango
    |backwardation|fly|butterfly|box
    |roll|implied\ freight|(?:index|idx)[-\ ](?:linked|flat|plus|minus|less|based|related)|floating
    |(?:at|to|against|vs|on)\ (?:the\ )?(?:index|idx)(?!\ (?:of|at)\ )|flat\ to|linked\ to|\w+-linked|parity
    |api\ ?\d+[-\ ](?:flat|plus|minus|less|linked)|(?:at|to)\ api\ ?\d+
    |(?:(?<=%\ )|(?<=pct\ )|(?<=percent\ ))of\ (?:the\ )?(?:api|index|idx|ici|newc|globalcoal)\w*"""
OTHER_GOODS = r"""brent|wti|crude|ttf|nbp|lng|gas|gasoil|diesel|iron\ ore|euas?|carbon|baseload|bunkers?
    |petcoke|coke|shares?|eurusd|wheat|grain|bauxite|tickets?|hire|timecharter|demurrage|storage
    |insurance|manganese|bitumen|pellets?|biomass|clinker|urea|fertili[sz]ers?"""

# What a clause is, if it has one of these.
OPINION = r"""assess\w*|index|idx|settle[ds]?|settlements?|clos(?:ed|es|ing)(?!\ (?:a|the)\ deal)|marks?(?=\ )
    |marked|marker|valued?|worth|forecasts?|expect\w*|predict\w*|think|thinks|reckons?|guess|estimat\w*
    |targets?|averag\w*|avg|indicat\w*|notional\w*|pegged|outlook|budget\w*|cost|costs|mid(?!-)|midpoint
    |trading\ (?:at|around|near|in|up|down|higher|lower|between)|unch(?:anged)?|published|survey
    |ranged?|example|e\.g|high\ of|low\ of|stocks?|inventor\w+|exports?\ (?:rose|fell|were)|call\ it
    |as\ (?:high|low)\ as|ceiling|(?:reserve|floor|limit)\ price|stop[-\ ]loss
    |(?:argus|platts|mccloskey|ihs|opis|fastmarkets)\ (?:print(?:ed|s)|has|had|puts?)
    |eod|cob|theo(?:retical)?|vwap|mtm|(?:daily|weekly|monthly|official|final)\ print|today's\ \w+\ print"""
MOVED = r"""rose|risen|fell|fallen|gained|eased|firmed|slipped|climbed|dropped|jumped|rallied|slid|softened
    |edged|ended|finished|opened|reached|touched|stood|held"""
UNREAL = r"""if|unless|would(?:n't)?|could|might|should|will|won'?t|hop(?:e|es|ing)|suppose|imagine|whether
    |\w+'d|\w+'ll|may(?=\ (?:be|have|not\ (?:be|have|trade)|well|trade|sell|buy|pay|go|get)\b)
    |(?<=we\ )may|(?<=they\ )may|(?<=it\ )may|going\ to|about\ to|likely|almost|nearly(?=\ [a-z]|\W*$)
    |assum(?:e|ing)|supposing|hypothetical\w*|^(?:let'?s\ )?say|aim(?:s|ing)?\ (?:to|for)|intends?
    |(?:close|near)\ to\ (?=being|done|trad|a\ deal|a\ trade|fix|sell|buy|conclu|agree|print)
    |provid(?:ed|ing)(?=\ (?!by|for))|waiting\ for|doubts?
    |(?:are|am|is|we're|i'm)\ after|as\ soon\ as|ought|pretend|chance\ of
    |all\ but|in\ the\ event|negotiat(?:e|ing)|in\ talks|under\ (?:negotiation|discussion)
    |tried|trying|plans?|planning|needs?|wish|yet\ to|to\ be\ (?:sold|done|traded|fixed|awarded)|tomorrow"""
LONG_AGO = r"""last\ (?:week|month|year|quarter|summer|winter|spring|autumn)(?!'s)
    |(?:years?|months?|weeks?|winters?|summers?|fortnight|ages|while|long)
    \ (?:ago|earlier|back)|back\ in|previous(?:ly)?|last\ (?:mon|tues|wednes|thurs|fri)day
    |in\ the\ (?:spring|summer|autumn|fall|winter)"""
NEGATION = (
    r"no|not|nothing|none|never|neither|nor|nobody|without|zero|\w+n't|didnt|hasnt|havent|cannot"
)
CORRECTION = r"""correction|corr|sorry|sry|oops|typo|i\ meant?|meant|(?:make|change)\ (?:that|it)|actually
    |should\ (?:be|read|say|have\ (?:been|said|read|typed|written))|amend(?:ed|ment)?|corrected
    |apolog(?:y|ies)|apols|my\ (?:bad|mistake|error)|or\ rather|whoops|(?:rather|instead|in\ fact)(?=\W*$)
    |(?<=,\ )that\ is(?=\W*$)|no,?\ wait|(?:hang|hold)\ on"""
HEARSAY = r"""rumou?r\w*|unconfirmed|not\ (?:yet\ )?confirmed|talk\ of|apparently|supposedly|allegedly|tbc
    |on\ subs|subject\ to|maybe|possibly|perhaps"""
EARLIER = r"""yesterday|yday|y'day|last\ night|overnight|earlier\ this\ week|days\ ago|the\ other\ day
    |yest|ystd|(?<=on\ )(?:mon|tues?|weds?|thu(?:rs?)?|fri)
    |last(?=\ (?:traded|done|dealt))
    |(?:mon|tues|wednes|thurs|fri|satur|sun)day"""
