from django.urls import path

from portal.api import prices, reference, status, submissions
from portal.contracts.api import Calculate
from portal.histories.api import SideBySide
from portal.transparency.readers import Proofs

app_name = "api"
urlpatterns = [
    path("series/", reference.SeriesList.as_view(), name="series"),
    path("series/<str:code>/", reference.OneSeries.as_view(), name="one-series"),
    path("prices/", prices.Prices.as_view(), name="prices"),
    path("latest/", prices.Latest.as_view(), name="latest"),
    path("changes/", prices.Changes.as_view(), name="changes"),
    path("status/", status.Statuses.as_view(), name="status"),
    path("explanations/", prices.Explanations.as_view(), name="explanations"),
    path("averages/", prices.Averages.as_view(), name="averages"),
    path("table/", SideBySide.as_view(), name="table"),
    path("curves/", prices.Curves.as_view(), name="curves"),
    path("deals/", prices.Deals.as_view(), name="deals"),
    path("reports/", reference.Reports.as_view(), name="reports"),
    path(
        "reports/<slug:code>/<day:day>/v<int:version>.<slug:extension>",
        reference.ReportFile.as_view(),
        name="report-file",
    ),
    path("notices/", reference.Notices.as_view(), name="notices"),
    path("calendar/", reference.Calendar.as_view(), name="calendar"),
    path("files/daily/<day:day>.csv", reference.DailyFile.as_view(), name="daily-file"),
    path("files/dictionary.csv", reference.Dictionary.as_view(), name="dictionary"),
    path("calculate/", Calculate.as_view(), name="calculate"),
    path("proofs/", Proofs.as_view(), name="proofs"),
    path("submissions/", submissions.Submissions.as_view(), name="submissions"),
]
