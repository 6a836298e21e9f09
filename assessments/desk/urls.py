from django.urls import path

from assessments.desk.views import curves, formula, grid, held, home, review, verdict, worksheet

app_name = "desk"
urlpatterns = [
    path("formula/", formula.preview, name="formula"),
    path("day/<day:day>/act/", home.act, name="act"),
    path("day/<day:day>/grid/", grid.grid, name="grid"),
    path("day/<day:day>/review/", review.review, name="review"),
    path("day/<day:day>/calls/", home.call_list, name="calls"),
    path("day/<day:day>/held/", held.page, name="held"),
    path("outside/<day:day>/<str:code>/chart.svg", held.chart, name="outside-chart"),
    path("worksheet/<day:day>/<str:code>/", worksheet.worksheet, name="worksheet"),
    path("worksheet/<day:day>/<str:code>/chart.svg", worksheet.chart, name="chart"),
    path("worksheet/of-input/<int:pk>/", worksheet.of_input, name="input"),
    path("verdict/<slug:kind>/", verdict.verdict, name="verdict"),
    path("curves/", curves.every_curve, name="curves"),
    path("curves/<str:code>/<day:day>/", curves.curve, name="curve"),
]
