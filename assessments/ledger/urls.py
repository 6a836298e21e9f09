from django.urls import path

from assessments.ledger import views

app_name = "ledger"
urlpatterns = [path("prices/<str:code>/<day:day>/", views.price, name="price")]
