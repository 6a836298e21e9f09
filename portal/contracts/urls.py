from django.urls import path

from portal.contracts import cargo_views, views

urlpatterns = [
    path("", views.contracts, name="contracts"),
    path("new/", views.terms, name="new-contract"),
    path("<int:pk>/", views.contract, name="contract"),
    path("<int:pk>/terms/", views.terms, name="contract-terms"),
    path("<int:pk>/cargoes.<slug:extension>", views.cargo_sheet, name="cargo-sheet"),
    path("cargoes/<int:pk>/", cargo_views.cargo, name="cargo"),
    path("statements/<int:pk>.pdf", cargo_views.statement_pdf, name="statement-pdf"),
    path("statements/<int:pk>/proofs.json", cargo_views.statement_proofs, name="statement-proofs"),
]
