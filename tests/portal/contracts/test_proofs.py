from portal.contracts.models import Statement
from tests.portal.contracts.worked import CARGO, TERMS, february
from tests.portal.readers import ARA, correct, subscriber, web
from tests.proofs.subscribers import facts


def test_a_statement_proves_the_revisions_that_it_read_and_only_to_its_holders(db):
    february()
    client = web()
    cargo = client.post(client.post("/contracts/new/", TERMS).url, CARGO).url
    correct(ARA, "115.00", "2024-02-01")
    page = client.get(cargo).text
    for statement, value in zip(
        Statement.objects.order_by("number"), ("114.75", "115.00"), strict=True
    ):
        address = f"/contracts/statements/{statement.pk}/proofs.json"
        proved = facts(client.get(address).content)
        assert address in page and len(proved) == len(statement.settlement.result.prices)
        assert [x["value"] for x in proved if (x["code"], x["date"]) == (ARA, "2024-02-01")] == [
            value
        ]
        assert web(subscriber(market=ARA)).get(address).status_code == 404
