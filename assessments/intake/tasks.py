from datetime import datetime

from assessments.jobs.queue import handler


@handler("import")
def import_upload(*, now: datetime, upload_id: int, turn: int) -> None:
    from assessments.intake.imports import previews

    previews.work(upload_id, turn, now)
