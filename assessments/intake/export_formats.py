"""The formats of the admin's exports."""

from typing import Any

from import_export.formats import base_formats

from assessments.intake.writing import csv_bytes, xlsx_bytes


class CSV(base_formats.CSV):
    def export_data(self, dataset: Any, **options: Any) -> bytes:
        return csv_bytes(dataset.headers, dataset)

    def is_binary(self) -> bool:
        return True


class XLSX(base_formats.XLSX):
    def export_data(self, dataset: Any, **options: Any) -> bytes:
        return xlsx_bytes(dataset.headers, dataset)
