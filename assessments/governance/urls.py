from django.urls import path

from assessments.governance.views import consultations, corrections, filling, oversight, ways_back

app_name = "governance"
urlpatterns = [
    path("replay/<int:pk>/", corrections.replay, name="replay"),
    path("correct/<int:pk>/", corrections.propose, name="propose"),
    path("correct/<str:code>/<day:day>/", corrections.propose_late, name="late"),
    path("corrections/<int:pk>/", corrections.correction, name="correction"),
    path("not-assessed/<int:pk>/", ways_back.declaration, name="declaration"),
    path("starts/<str:code>/", ways_back.start, name="start"),
    path("fill/<str:code>/", filling.fill, name="fill"),
    path("consultations/new/", consultations.propose, name="proposal"),
    path("consultations/<int:pk>/", consultations.consultation, name="consultation"),
    path("complaints/<int:pk>/", oversight.complaint, name="complaint"),
    path("scorecards/", oversight.source_scorecards, name="scorecards"),
    path("oversight/", oversight.overview, name="oversight"),
]
