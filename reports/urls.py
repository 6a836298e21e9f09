from django.urls import path

from reports import amendment_views, layout_views, views

app_name = "reports"
urlpatterns = [
    path("editions/", views.of_day, name="today"),
    path("editions/<day:day>/", views.of_day, name="day"),
    path("editions/<slug:code>/<day:day>/", views.edit, name="edit"),
    path("editions/<slug:code>/<day:day>/preview.pdf", views.preview, name="preview"),
    path("editions/<slug:code>/<day:day>/live/", views.live, name="live"),
    path("editions/<slug:code>/<day:day>/change/", amendment_views.amend, name="amend"),
    path("layouts/<slug:code>/", layout_views.design, name="layout"),
    path("evidence/", views.packs, name="evidence"),
    path("evidence/<int:pk>.zip", views.pack_file, name="pack"),
]
