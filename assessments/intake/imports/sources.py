"""The `sources` file: companies, with their type and group."""

from assessments.approvals.edits import Edit
from assessments.approvals.requests import barred
from assessments.core.names import folded
from assessments.intake import company_changes
from assessments.intake.imports.plans import Amendment
from assessments.intake.imports.resource import SAMPLE_ROWS, Column, SheetResource, Values
from assessments.intake.imports.widgets import Choice, Text, YesNo
from assessments.intake.models import Company, Upload

_TYPES = {
    "utility": "consumer",
    "generator": "consumer",
    "miner": "producer",
    "railroad": "carrier",
}


class SourceResource(SheetResource):
    file_kind, title = "sources", "Companies"

    company = Column(
        Text(200),
        "name,company name,source,firm",
        required=True,
        attribute="name",
        example="Utility A",
    )
    type = Column(
        Choice(Company.Type.values, _TYPES),
        "company type,category",
        required=True,
        example="consumer",
    )
    group = Column(Text(200), "parent,parent company,company group")
    may_be_named = Column(YesNo())

    def plan_rows(self, values: Values) -> None:
        plan, seen = self.context.plan, dict[str, tuple[int, dict[str, object]]]()
        plan.payload, blank = [], Company()
        for index in self.good_rows():
            name = " ".join(values["company"][index].split())
            given = {
                field: column[index] or getattr(blank, field)
                for field, column in values.items()
                if field != "company"
            }
            known = self.context.companies.get(folded(name))
            key = known.key if known else folded(name)
            if not key:
                self.reject(index, "company", "it is not a name")
            elif key in seen and seen[key][1] != given:
                self.reject(index, "company", f"row {seen[key][0]} gives it other values")
            elif key in seen:
                plan.known += 1
            else:
                seen[key] = (self.table.numbers[index], given)
                self._compare(index, known or Company(name=name), given)

    def _compare(self, index: int, company: Company, given: dict[str, object]) -> None:
        plan = self.context.plan
        changes = [
            f"{field}: {getattr(company, field) or 'blank'} → {value or 'blank'}"
            for field, value in given.items()
            if getattr(company, field) != value
        ]
        if company.pk and (not changes or self.context.repeat):
            plan.known += 1
            return
        if company.pk:
            plan.amendments.append(
                Amendment(self.table.numbers[index], company.name, "; ".join(changes))
            )
        else:
            plan.new += 1
        for field, value in given.items():
            setattr(company, field, value)
        plan.payload.append(company)
        if self.context.actor.user:
            self._check_rights(index, company)
        if len(plan.sample) < SAMPLE_ROWS:
            plan.sample.append(
                {"company": company.name, "type": company.type, "group": company.group}
            )

    def _check_rights(self, index: int, company: Company) -> None:
        edit = Edit.of(company)
        if cause := barred(self.context.actor, sorted(company_changes.markets_moved(edit))):
            self.reject(index, "company", cause)
        elif company_changes.needs_second(edit) or (not company.pk and company.may_be_named):
            self.context.plan.notes.append(
                f"The change to {company} waits for another editor, under Approvals."
            )

    def store(self, upload: Upload | None) -> None:
        for company in self.context.plan.payload:
            company_changes.save(actor=self.context.actor, company=company, now=self.context.now)
