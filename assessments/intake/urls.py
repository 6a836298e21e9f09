from django.urls import path

from assessments.intake.views import capture, companies, uploads

app_name = "intake"
urlpatterns = [
    path("paste/", capture.paste, name="paste"),
    path("messages/<int:pk>/", capture.message, name="message"),
    path("company/", companies.company, name="company"),
    path("import/<slug:kind>/", uploads.start, name="import"),
    path("import/<slug:kind>/template.<slug:extension>", uploads.template, name="template"),
    path("uploads/<int:pk>/", uploads.preview, name="upload"),
    path("uploads/<int:pk>/original/", uploads.original, name="original"),
    path("uploads/<int:pk>/bad-rows/", uploads.problems, name="problems"),
    path("attachments/<int:pk>/", uploads.attachment, name="attachment"),
]
