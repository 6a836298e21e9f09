from django.urls import path

from portal.transparency import checking, public

app_name = "log"
urlpatterns = [
    path("", checking.page, name="check"),
    path("key", public.key, name="key"),
    path("checkpoint", public.checkpoint, name="checkpoint"),
    path("consistency", public.consistency, name="consistency"),
]
