from django.urls import path

from portal.push import views

urlpatterns = [
    path("", views.overview, name="delivery"),
    path("webhook/", views.edit, {"kind": "webhook"}, name="new-webhook"),
    path("sftp/", views.edit, {"kind": "sftp"}, name="new-sftp"),
    path("<int:pk>/", views.destination, name="destination"),
    path("<int:pk>/settings/", views.edit, name="destination-settings"),
]
