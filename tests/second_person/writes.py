"""Every write that can alter a published or a draft figure. docs/audit.md gives the same list."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, date, datetime
from decimal import Decimal

from assessments.access.models import User
from assessments.access.roles import EDITORS, MANAGERS, REPORTERS
from assessments.approvals import requests
from assessments.approvals.models import Approval
from assessments.catalogue.models import Calendar, Holiday, Version
from assessments.core.explanation import Judgement
from assessments.desk import judgement, outside, publishing
from assessments.governance import consultations, corrections, filling, starts, undeclaring
from assessments.governance.models import Consultation, Correction
from assessments.intake.models import Company
from assessments.ledger.models import NotAssessed
from freight.models import RailWeek, Rating, Route
from portal.rulebooks import loading, sources
from reports import amendments, editions
from reports.models import Edition, Report, Withdrawal
from tests.forms import edit
from tests.portal.readers import ARA, DAILY, RB, issue, web
from tests.support import (
    FRIDAY,
    NOW,
    actor,
    history,
    load,
    load_worked_day,
    market,
    price,
    publish,
    rule,
    sign,
    submit,
    value,
)


@dataclass
class Trial:
    # One person tries the write.
    do: Callable
    # Whether it has taken effect.
    counts: Callable
    # What a second person must then do. With none, it counts at once.
    agree: Callable | None = None


@dataclass
class Write:
    name: str
    may: frozenset
    # An action in the log, a table of edits, or "table:field" for a row that names its author.
    recorded: str
    doors: str
    prepare: Callable[[], Trial]


WRITES = []
ALTER_NO_FIGURE = {
    "They only read": """
        command:export_prices command:periods command:verify command:backup
        service:evidence.ask page:reports.evidence page:governance.replay page:desk.verdict
        page:desk.formula command:read_message command:export_rulebook page:api.calculate
        service:consultations.back_test service:editions.ask_for_preview page:reports.live
        command:check_proof page:log.check
    """,
    "They are the operator's, who holds the database": """
        page:first-run.found page:first-run.steps service:founding.add_second_person
        command:demo command:serve command:setup command:restore
        command:signing_key command:declare_fork
    """,
    "They carry out a step that is on the list": """
        service:releases.release service:queue.retry action:job.retry service:edits.ask
        service:requests.ask service:requests.approve service:requests.decline
        service:releases.release_each
    """,
    "They keep a record beside the prices": """
        service:complaints.lodge service:complaints.assign service:complaints.answer
        service:complaints.appeal service:complaints.close page:governance.complaint
        page:portal.complaints page:portal.consultation service:consultations.answer
        service:entries.attach service:previews.save_mapping form:intake.savedmapping
        form:governance.attestation form:governance.escalation form:governance.gift
        form:governance.influence form:governance.notice form:governance.review
    """,
    "They set a name or a place on a page": """
        form:catalogue.agency form:catalogue.group form:reports.report
        page:reports.layout service:definitions.design
    """,
    "They concern a reader's own access or tools": """
        service:keys.create service:keys.revoke action:apikey.revoke service:people.invite
        form:portal.entitlement form:portal.membership form:portal.organisation
        page:portal.account page:portal.calculator page:portal.follow
        page:portal.forgotten page:portal.two-factor page:portal.change-password
        page:portal.set-password page:portal.unsubscribe page:portal.cargo page:portal.contract
        page:portal.contract-terms page:portal.new-contract service:sheets.read
        page:portal.delivery page:portal.destination page:portal.destination-settings
        page:portal.new-webhook page:portal.new-sftp service:destinations.save
        service:destinations.renew_secret service:destinations.send_test service:destinations.pause
        service:destinations.resume service:destinations.skip service:destinations.replay
        service:destinations.resend_files service:destinations.remove
    """,
}
BEFORE_CLOSE = datetime(2024, 3, 15, 12, tzinfo=UTC)
RATE, MONTH_END = "rail-capp-east-coast", "2024-03-28"


def write(name, *, may, recorded, doors):
    def register(prepare):
        WRITES.append(Write(name, may, recorded, doors, prepare))
        return prepare

    return register


def submitted_and_signed(do, code=RB):
    """A change to a draft counts only once someone other than its submitter has signed it."""
    return Trial(
        do=lambda who: (do(who), submit(code, by=str(who))),
        counts=lambda: (
            publishing.publish(actor=actor("editor"), day=FRIDAY, now=NOW).published != []
        ),
        agree=lambda who: sign(code, by=str(who)),
    )


def approved(do, counts):
    def agree(who):
        requests.approve(actor=who, approval=Approval.objects.get(state="proposed"), now=NOW)

    return Trial(do, counts, agree)


def declare(who, code=RB, now=NOW):
    publishing.declare_not_assessed(
        actor=who, market=market(code), day=FRIDAY, reason="No market", now=now
    )
    return NotAssessed.objects.get(series__code=code)


def daily(who):
    return {"actor": who, "report": Report.objects.get(code=DAILY), "day": FRIDAY, "now": NOW}


@write(
    "Record, amend or withdraw an input",
    may=REPORTERS,
    recorded="intake.input:recorded_by",
    doors="""
        service:entries.amend service:entries.withdraw form:intake.deal form:intake.quote
        form:intake.surveyanswer form:intake.contact file:deals file:quotes file:surveys
        page:desk.grid page:portal.submit page:api.submissions command:import_data
        page:intake.import page:intake.upload service:previews.start service:previews.recheck
        service:previews.confirm service:submissions.submit service:submissions.submit_file
        page:intake.paste service:archive.record
    """,
)
def _():
    load_worked_day()
    answer = f"market,given_at,source,price\n{RB},{FRIDAY} 17:55,Broker A,100.5"
    return submitted_and_signed(lambda who: load("surveys", answer, by=who))


@write(
    "Use judgement",
    may=REPORTERS,
    recorded="judged",
    doors="""
        service:judgement.judge service:judgement.carry_unchanged service:judgement.adjust
        service:choices.choose page:desk.worksheet
    """,
)
def _():
    load_worked_day()
    made = Judgement(value=Decimal(100), basis="other", rationale="Offers fell")
    which = {"market": market(RB), "day": FRIDAY, "period": "", "token": None, "now": NOW}
    return submitted_and_signed(lambda who: judgement.judge(actor=who, judgement=made, **which))


@write(
    "Rule on an input",
    may=EDITORS,
    recorded="excluded",
    doors="""
        service:rulings.rule service:rulings.join service:rulings.part service:rulings.set_aside
        command:rule
    """,
)
def _():
    load_worked_day()
    return submitted_and_signed(lambda who: rule("D11", False, by=str(who)), ARA)


@write(
    "Submit a price",
    may=REPORTERS,
    recorded="submitted",
    doors="service:signoff.submit service:signoff.submit_days command:assess page:desk.act",
)
def _():
    load_worked_day()
    return submitted_and_signed(lambda who: None)


@write(
    "Review, sign or send back",
    may=EDITORS,
    recorded="signed",
    doors="""
        service:signoff.sign service:signoff.review service:signoff.send_back command:sign_off
        service:signoff.sign_days page:desk.review
    """,
)
def _():
    load_worked_day(), submit(RB)
    return Trial(lambda who: sign(RB, by=str(who)), submitted_and_signed(None).counts)


@write(
    "Publish what is signed",
    may=EDITORS,
    recorded="published",
    doors="service:publishing.publish service:derived.publish_derived command:publish "
    "service:derived.publish_days service:publishing.publish_days",
)
def _():
    load_worked_day(), submit(RB), sign(RB)
    return Trial(
        lambda who: publishing.publish(actor=who, day=FRIDAY, now=NOW),
        lambda: value(RB) == "100.14",
    )


@write(
    "Declare a day not assessed",
    may=EDITORS,
    recorded="declared not assessed",
    doors="service:publishing.declare_not_assessed command:not_assessed page:desk.held",
)
def _():
    return Trial(declare, NotAssessed.objects.exists)


@write(
    "Lift a declaration before the close",
    may=EDITORS,
    recorded="lifted a declaration",
    doors="service:undeclaring.lift page:governance.declaration",
)
def _():
    step = {"declared": declare(actor("editor")), "reason": "A slip", "now": BEFORE_CLOSE}
    return Trial(
        lambda who: undeclaring.lift(actor=who, **step), lambda: not NotAssessed.objects.exists()
    )


@write(
    "Publish a signed price late",
    may=EDITORS,
    recorded="published late",
    doors="service:undeclaring.publish_signed",
)
def _():
    load_worked_day(), submit(RB), sign(RB)
    declared = declare(actor("editor"))
    return Trial(
        lambda who: undeclaring.publish_signed(actor=who, declared=declared, now=NOW),
        lambda: value(RB) == "100.14",
    )


@write(
    "Correct, withdraw or restore a price",
    may=REPORTERS,
    recorded="proposed",
    doors="""
        service:corrections.propose service:corrections.approve service:corrections.decline
        command:correct page:governance.correction
    """,
)
def _():
    history((ARA, FRIDAY, 112))
    fields = {"price": price(ARA), "way": "withdraw", "cause": "clerical", "note": "A slip"}
    return Trial(
        lambda who: corrections.propose(actor=who, correction=Correction(**fields), now=NOW),
        lambda: value(ARA) is None,
        lambda who: corrections.approve(actor=who, correction=Correction.objects.get(), now=NOW),
    )


@write("Load history", may=MANAGERS, recorded="imported prices", doors="file:prices")
def _():
    data = f"date,{ARA}\n{FRIDAY},112"
    return Trial(lambda who: load("prices", data, by=who), lambda: value(ARA) == "112.00")


@write("Load an outside value", may=REPORTERS, recorded="imported prices", doors="file:prices")
def _():
    history((ARA, FRIDAY, 112))
    return Trial(
        lambda who: (load("prices", f"date,marker-ara\n{FRIDAY},113", by=who), publish()),
        lambda: value("joint-ara") == "112.50",
    )


@write(
    "Load a doubtful outside value",
    may=REPORTERS,
    recorded="imported prices",
    doors="service:outside.confirm command:confirm",
)
def _():
    history((ARA, FRIDAY, 112), ("marker-ara", "2024-03-14", 112))
    return Trial(
        lambda who: (load("prices", f"date,marker-ara\n{FRIDAY},150", by=who), publish()),
        lambda: value("joint-ara") is not None,
        lambda who: outside.confirm(actor=who, market=market("marker-ara"), day=FRIDAY, now=NOW),
    )


@write("Carry an outside value", may=EDITORS, recorded="carried", doors="service:outside.carry")
def _():
    history((ARA, FRIDAY, 112), ("marker-ara", "2024-03-14", 113)), publish()
    return Trial(
        lambda who: outside.carry(actor=who, market=market("marker-ara"), day=FRIDAY, now=NOW),
        lambda: value("joint-ara") == "112.50",
    )


@write(
    "Change an outside value that a price has read",
    may=REPORTERS,
    recorded="imported prices",
    doors="file:prices",
)
def _():
    history((ARA, FRIDAY, 112), ("marker-ara", FRIDAY, 113)), publish()

    def do(who):
        load("prices", f"date,marker-ara\n{FRIDAY},114", by=who)
        fields = {"way": "value", "value": Decimal(114), "cause": "clerical", "note": "Revised"}
        made = Correction(price=price("marker-ara"), **fields)
        corrections.propose(actor=who, correction=made, now=NOW)

    return Trial(
        do,
        lambda: value("joint-ara") != "112.50",
        lambda who: corrections.approve(actor=who, correction=Correction.objects.get(), now=NOW),
    )


@write(
    "Add a company",
    may=REPORTERS,
    recorded="intake.companyhistory",
    doors="form:intake.company file:sources service:company_changes.save page:intake.company",
)
def _():
    return Trial(
        lambda who: edit(web(who.user), Company, name="Trader Z", type="trader"),
        Company.objects.exists,
    )


@write(
    "Change a company in use, or let one be named",
    may=REPORTERS,
    recorded="asked for a change",
    doors="form:intake.company file:sources",
)
def _():
    load_worked_day("sources", "deals")
    trader = Company.objects.filter(name="Trader A")
    return approved(
        lambda who: edit(web(who.user), trader.get(), group=""), trader.filter(group="").exists
    )


FREIGHT = """
    form:freight.carrier form:freight.carsize form:freight.programme form:freight.programmeterms
    form:freight.announcement form:freight.route form:freight.mileage form:freight.region
    form:freight.noxrate form:freight.mixshare form:freight.constant
"""


def priced_route():
    history((RATE, MONTH_END, "27.50"), ("surcharge-csx", MONTH_END, 53)), publish(MONTH_END)
    return Route.objects.get(rate__code=RATE)


@write(
    "Add freight data for days not yet priced",
    may=EDITORS,
    recorded="freight.mileagehistory",
    doors=FREIGHT,
)
def _():
    route = priced_route()
    row = {"TOTAL_FORMS": 2, "1__miles": 1, "1__valid_from": "2024-04-01"}
    sent = {f"mileages__{name}": each for name, each in row.items()}
    return Trial(
        lambda who: edit(web(who.user), route, **sent), route.mileages.filter(miles=1).exists
    )


@write(
    "Change freight data for priced days", may=EDITORS, recorded="asked for a change", doors=FREIGHT
)
def _():
    route = priced_route()
    return approved(
        lambda who: edit(web(who.user), route, mileages__0__miles=1),
        route.mileages.filter(miles=1).exists,
    )


@write(
    "Record on-time ratings",
    may=REPORTERS,
    recorded="imported ratings",
    doors="file:ratings form:freight.rating",
)
def _():
    load_worked_day("sources")
    data = f"railroad,source,date,rating\nBNSF,Utility A,{FRIDAY},4"
    return Trial(lambda who: load("ratings", data, by=who), Rating.objects.exists)


@write(
    "Load rail metrics", may=REPORTERS, recorded="imported rail-metrics", doors="file:rail-metrics"
)
def _():
    data = "railroad,week_ending,coal_carloads\nBNSF,2024-03-13,24500"
    return Trial(lambda who: load("rail-metrics", data, by=who), RailWeek.objects.exists)


@write(
    "Define a series, or edit one with no prices",
    may=EDITORS,
    recorded="catalogue.versionhistory",
    doors="form:catalogue.series form:catalogue.version action:series.cover action:series.uncover",
)
def _():
    version = Version.objects.filter(series__code=RB)
    return Trial(
        lambda who: edit(web(who.user), version.get(), deal_weight=75),
        version.filter(deal_weight=75).exists,
    )


@write(
    "Change the days or the formula of a series with only history",
    may=EDITORS,
    recorded="asked for a change",
    doors="form:catalogue.version",
)
def _():
    history((RB, FRIDAY, 100))
    version = Version.objects.filter(series__code=RB)
    return approved(
        lambda who: edit(web(who.user), version.get(), frequency="weekly"),
        version.filter(frequency="weekly").exists,
    )


@write(
    "Change or end a methodology in use",
    may=EDITORS,
    recorded="proposed",
    doors="""
        service:consultations.propose service:consultations.approve service:consultations.decide
        service:consultations.give_notice form:governance.consultation page:governance.proposal
        page:governance.consultation
    """,
)
def _():
    words = {"title": "End it", "proposal": "End it", "reasons": "No trade"}

    def agree(who):
        step = {"actor": who, "consultation": Consultation.objects.get(), "now": NOW}
        consultations.approve(**step)
        consultations.give_notice(**step, last_day=NOW.date(), shortened_because="Urgent")
        step["now"] = NOW.replace(day=3)
        consultations.decide(**step, adopt=True, decision="Ended", effective_date=date(2026, 7, 1))

    series = market(RB).series
    return Trial(
        lambda who: consultations.propose(actor=who, kind="end", series=series, now=NOW, **words),
        lambda: market(RB).ends_on is not None,
        agree,
    )


@write(
    "Load a rulebook",
    may=MANAGERS,
    recorded="loaded a rulebook",
    doors="""
        service:loading.load command:load_rulebook page:rulebooks.rulebook page:rulebooks.standard
        service:standard.propose
    """,
)
def _():
    before = Version.objects.count()
    return Trial(
        lambda who: loading.load(actor=who, book=sources.named("panel"), now=NOW),
        lambda: Version.objects.count() > before,
    )


@write(
    "Move a market's start",
    may=EDITORS,
    recorded="asked for a change",
    doors="service:starts.ask_to_move page:governance.start",
)
def _():
    step = {"market": market(RB), "day": FRIDAY, "reason": "A slip", "now": NOW}
    return approved(
        lambda who: starts.ask_to_move(actor=who, **step),
        lambda: market(RB).versions[0].valid_from == FRIDAY,
    )


@write(
    "Fill a derived series back before its start, once it has a price",
    may=EDITORS,
    recorded="asked for a change",
    doors="service:filling.ask page:governance.fill",
)
def _():
    landed, first = "cif-japan-6700", date(2011, 6, 1)
    history((landed, FRIDAY, 120))
    return approved(
        lambda who: filling.ask(actor=who, market=market(landed), first=first, now=NOW),
        lambda: market(landed).versions[0].valid_from == first,
    )


def add_holiday(who):
    london = Calendar.objects.get(code="london").pk
    edit(web(who.user), Holiday, calendar=london, date="2024-03-14", name="Added")


@write(
    "Change a calendar for days not yet priced",
    may=EDITORS,
    recorded="catalogue.holidayhistory",
    doors="form:catalogue.calendar form:catalogue.clock form:catalogue.holiday",
)
def _():
    return Trial(add_holiday, Holiday.objects.filter(name="Added").exists)


@write(
    "Change a calendar among priced days",
    may=EDITORS,
    recorded="asked for a change",
    doors="form:catalogue.holiday",
)
def _():
    history((ARA, FRIDAY, 112))
    return approved(add_holiday, Holiday.objects.filter(name="Added").exists)


@write(
    "Write and issue a report",
    may=EDITORS,
    recorded="issued",
    doors="""service:editions.write service:editions.issue service:editions.issue_together
        command:report page:reports.edit page:reports.day page:reports.today""",
)
def _():
    return Trial(lambda who: editions.issue(**daily(who)), Edition.objects.exists)


@write(
    "Reissue a report with late prices",
    may=EDITORS,
    recorded="reissued",
    doors="service:amendments.reissue page:reports.amend",
)
def _():
    issue()
    return Trial(
        lambda who: amendments.reissue(**daily(who), reason="Late prices"),
        Edition.objects.filter(version=2).exists,
    )


@write(
    "Mend or withdraw a report",
    may=EDITORS,
    recorded="asked for a change",
    doors="service:amendments.ask_to_mend service:amendments.ask_to_withdraw",
)
def _():
    issue()
    return approved(
        lambda who: amendments.ask_to_withdraw(**daily(who), reason="A slip"),
        Withdrawal.objects.exists,
    )


@write(
    "Change who may act",
    may=MANAGERS,
    recorded="changed a user's rights",
    doors="""
        form:access.user form:catalogue.authorisation form:catalogue.conflict command:add_user
        command:reset_login service:people.add_user service:people.change
        service:people.reset_password action:user.send_links
    """,
)
def _():
    user = actor("reporter").user
    return Trial(
        lambda who: edit(web(who.user), user, role="editor"),
        User.objects.filter(pk=user.pk, role="editor").exists,
    )
