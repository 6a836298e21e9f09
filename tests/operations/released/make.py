"""Write this release's backup: `python tests/operations/released/make.py`.

Run it once for each release, and keep the older files as they are. Everything in it is invented.
"""

import sys
import tempfile
from importlib import metadata
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[2]
sys.path.insert(0, str(ROOT))

from tests.processes import Installation  # noqa: E402

WORKED_DAY = ROOT / "docs/examples/worked-day"
DAY = ("--date", "2024-03-15")


def swap_quotes(periods):
    yield "market,quoted_at,source,side,price,delivery"
    for number, period in enumerate(periods):
        yield f"swap-ara,2024-03-15 15:00,Utility A,bid,{110 + number}.00,{period}"
        yield f"swap-ara,2024-03-15 15:00,Producer B,offer,{110 + number}.50,{period}"


def history():
    yield "code,date,value"
    for day in range(11, 15):
        yield f"cif-ara-6000,2024-03-{day},{98 + day}.00"
        yield f"fob-rb-6000,2024-03-{day},{86 + day}.00"


def fill(agency):
    def load(kind, lines):
        (agency.home / "made.csv").write_text("\n".join(lines))
        agency.run("import_data", kind, "made.csv")

    agency.run("setup")
    for role in ("reporter", "editor"):
        agency.run("add_user", role, "--role", role, "--all-markets")
    for kind in ("sources", "deals", "quotes", "surveys"):
        agency.run("import_data", kind, WORKED_DAY / f"{kind}.csv")
    load("prices", history())
    load("quotes", swap_quotes(agency.run("periods", "--market", "swap-ara", *DAY).stdout.split()))
    agency.run("rule", "--reference", "D11", "--exclude", "--note", "Affiliates.", "--as", "editor")
    agency.run("assess", *DAY, "--submit-as", "reporter")
    agency.run("sign_off", *DAY, "--as", "editor")
    agency.run("publish", *DAY)
    agency.run("report", "international-daily", *DAY, "--as", "editor", "--out", "report.pdf")
    agency.run(
        *("correct", "--code", "cif-ara-6000", *DAY, "--value", "112.60", "--cause", "clerical"),
        *("--note", "A figure was mistyped.", "--as", "reporter", "--approved-by", "editor"),
    )
    every_method = "from tests.operations.released.every_method import add; add()"
    print(agency.run("shell", "-v0", "-c", every_method, PYTHONPATH=str(ROOT)).stdout, end="")
    print(agency.run("verify").stdout, end="")


def main():
    with tempfile.TemporaryDirectory(dir="/tmp") as folder:
        # Empty values keep it away from any real installation's services.
        apart = ("DATABASE_URL", "CELERY_BROKER_URL", "COALFACE_S3_BUCKET", "COALFACE_PRODUCTION")
        agency = Installation(Path(folder), dict.fromkeys(apart, ""))
        fill(agency)
        agency.run("backup", "backup.zip")
        target = HERE / f"{metadata.version('coalface')}.zip"
        target.write_bytes((agency.home / "backup.zip").read_bytes())
        print(f"{target}: {target.stat().st_size // 1024} kB")


if __name__ == "__main__":
    main()
