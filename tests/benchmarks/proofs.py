"""The signed log: taking in a ledger, giving a proof, and what it adds to a Friday."""

import random
from statistics import median

from pymerkle import InmemoryTree

from assessments.core import proofs
from assessments.ledger.models import Price
from assessments.proofs import log, signing
from tests.benchmarks.agencies import NOW, SIZES, analyse, with_years
from tests.benchmarks.friday import one_friday
from tests.benchmarks.timing import in_own_process, seconds, shown
from tests.portal.readers import api


def _take_in(years):
    with_years(years)
    waiting = log.backlog()
    took, memory = in_own_process(lambda: seconds(lambda: log.extend(NOW)))
    analyse()
    return waiting, took, memory


def _peers_pace(count=50_000):
    tree = InmemoryTree(algorithm="sha256")
    return count / seconds(lambda: [tree.append_entry(b"%250d" % each) for each in range(count)])


def _requests(route, rows):
    client, keys, times = api(), signing.verifier_keys(), []
    client.defaults["SERVER_NAME"] = "localhost"
    for code, day, period in rows:
        span = {"date": day} if route == "proofs" else {"from": day, "to": day}
        asked, answers = {"code": code, "period": period, **span}, []
        times.append(seconds(lambda: answers.append(client.get(f"/api/v1/{route}/", asked))))  # noqa: B023
        assert answers[0].status_code == 200
        if route == "proofs":
            proofs.check(proofs.read(answers[0].content)[0], keys)
    return median(times), sorted(times)[len(times) * 95 // 100]


def measure():
    """It runs before any benchmark whose worker would take these ledgers in."""
    # Both are loaded first, so that the two runs inherit the same memory.
    for years in SIZES:
        with_years(years)
    (few, quick, least), (count, took, memory) = map(_take_in, sorted(SIZES))
    yield (
        f"Take in {count:,} prices",
        f"{shown(took)}, {memory} MB",
        f"{few:,} prices: {shown(quick)}, {least} MB. pymerkle, in memory: {_peers_pace():,.0f} a second",
        "Under 300 s, constant memory",
        took < 300 and memory < 1.1 * least + 20,
    )
    ids = random.Random(9162).sample(range(1, count), 200)
    rows = list(Price.objects.filter(id__in=ids).values_list("series__code", "date", "period"))
    (usual, slow), (plain, _) = _requests("proofs", rows), _requests("prices", rows)
    yield (
        "A proof of any one of them, by API",
        f"{shown(usual)}, p95 {shown(slow)}",
        f"{shown(plain)} for the price alone",
        "Under 50 ms",
        slow < 0.05,
    )
    runs = [one_friday(lambda: log.extend(NOW))[0] for _ in range(6)][1:]
    added = median(each["after"] for each in runs)
    rest = median(each["whole"] - each["after"] for each in runs)
    yield (
        "Log and sign a Friday's three releases",
        f"{shown(added)}: {added / rest:.1%} more",
        f"{shown(rest)} for the Friday alone",
        "At most 10% more",
        added <= rest / 10,
    )
