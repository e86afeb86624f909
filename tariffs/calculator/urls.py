from django.urls import path

from tariffs.calculator import views

app_name = "calculator"
urlpatterns = [path("calculator/", views.Calculator.as_view(), name="page")]
