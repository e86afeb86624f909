from django.urls import path

from utility.health import views

app_name = "health"
urlpatterns = [path("health/", views.check, name="check")]
