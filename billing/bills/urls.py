from django.urls import path

from billing.bills import views

app_name = "bills"
urlpatterns = [
    path("installations/tenancies/<int:pk>/estimate/", views.EstimatePage.as_view(), name="estimate"),
    path("meters/<int:pk>/extra-reading/", views.ExtraReading.as_view(), name="extra-reading"),
]
