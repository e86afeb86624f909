from django.urls import path

from billing.explain import views

app_name = "explain"
urlpatterns = [path("invoices/<int:number>/explained/", views.ExplanationPage.as_view(), name="bill")]
