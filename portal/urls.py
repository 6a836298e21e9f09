from django.contrib import admin
from django.http import Http404
from django.urls import URLPattern, URLResolver, include, path
from django.views.defaults import page_not_found
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

from portal.accounts import two_factor, unsubscribing
from portal.accounts import views as accounts
from portal.histories import views as histories
from portal.operations import health
from portal.transparency import readers
from portal.views import calculator, contributors, prices, public, reports, series

admin.autodiscover()

pages: list[URLPattern | URLResolver] = [
    path("", accounts.start, name="start"),
    path("login/", accounts.login, name="login"),
    path("logout/", accounts.logout, name="logout"),
    path("two-factor/", two_factor.verify, name="two-factor"),
    path("password/", accounts.change_password, name="change-password"),
    path("password/forgotten/", accounts.forgotten, name="forgotten"),
    path("password/<uidb64>/<token>/", accounts.set_password, name="set-password"),
    path("account/", accounts.account, name="account"),
    path("unsubscribe/<str:token>/", unsubscribing.page, name="unsubscribe"),
    path("prices/", prices.board, name="board"),
    path("prices/<str:code>/", series.page, name="series"),
    path("prices/<str:code>/proof.json", readers.download, name="proof"),
    path("prices/<str:code>/follow/", series.follow, name="follow"),
    path("prices/<str:code>/history.<slug:extension>", series.history_file, name="history"),
    path("side-by-side/", histories.page, name="side-by-side"),
    path("side-by-side.<slug:extension>", histories.file, name="side-by-side-file"),
    path("curves/", prices.curves, name="curves"),
    path("deals/", prices.deals, name="deals"),
    path("notices/", prices.notices, name="notices"),
    path("reports/", reports.archive, name="reports"),
    path("reports/<slug:code>/<day:day>/", reports.web_version, name="edition"),
    path(
        "reports/<slug:code>/<day:day>/v<int:version>.<slug:extension>",
        reports.file,
        name="edition-file",
    ),
    path("files/daily/<day:day>.csv", reports.daily_file, name="daily-file"),
    path("files/dictionary.csv", reports.dictionary, name="dictionary"),
    path("contracts/", include("portal.contracts.urls")),
    path("delivery/", include("portal.push.urls")),
    path("calculator/", calculator.page, name="calculator"),
    path("calculator/<int:pk>/", calculator.saved, name="calculation"),
    path("calculator/<int:pk>.pdf", calculator.pdf, name="calculation-pdf"),
    path("complaints/", public.complain, name="complaints"),
    path("submit/", contributors.submit, name="submit"),
    path("submit/<slug:kind>.<slug:extension>", contributors.template, name="submit-template"),
    path("methodology/", public.methodologies, name="methodologies"),
    path("methodology/<str:code>/", public.methodology, name="methodology"),
    path("consultations/", public.consultation_list, name="consultations"),
    path("consultations/<int:pk>/", public.consultation, name="consultation"),
    path("calendar/", public.calendar, name="calendar"),
    path("calendar.ics", public.calendar_feed, name="calendar-feed"),
    path("logo.png", public.logo, name="logo"),
]

handler404 = "portal.api.base.not_found"
urlpatterns = [
    path("", include((pages, "portal"))),
    path("", include("portal.first_run.views")),
    path("log/", include("portal.transparency.urls")),
    path("health/", health.health, name="health"),
    path("ready/", health.ready, name="ready"),
    path("api/v1/", include("portal.api.urls")),
    path("api/schema/", SpectacularAPIView.as_view(), name="schema"),
    path(
        "api/docs/",
        SpectacularSwaggerSplitView.as_view(template_name="portal/api_docs.html"),
        name="api-docs",
    ),
    path("admin/", include("assessments.desk.urls")),
    path("admin/", include("assessments.intake.urls")),
    path("admin/", include("assessments.ledger.urls")),
    path("admin/", include("assessments.governance.urls")),
    path("admin/", include("reports.urls")),
    path("admin/", include("portal.rulebooks.views")),
    # The admin's "view on site" looks up any model for any staff user, and nothing here uses it.
    path("admin/r/<path:rest>", lambda request, rest: page_not_found(request, Http404())),
    path("admin/", admin.site.urls),
]
