"""Issued files, for the signed log."""

from collections.abc import Iterator

from django.db.models import Exists, OuterRef, QuerySet

from assessments.proofs.leaves import FILES, IssuedFile
from assessments.proofs.models import Leaf
from reports.models import EditionFile


def unlogged(files: QuerySet[EditionFile]) -> QuerySet[EditionFile]:
    return files.filter(~Exists(Leaf.objects.filter(file=OuterRef("pk"))))


def issued_files(only_new: bool) -> Iterator[IssuedFile]:
    files = EditionFile.objects.select_related("edition__report").order_by("id")
    if only_new:
        files = unlogged(files)
    for each in files.defer("edition__content", "edition__prices").iterator(1000):
        yield IssuedFile(each.pk, str(each), each.file_id, each.edition.issued_at)


FILES.append(issued_files)
