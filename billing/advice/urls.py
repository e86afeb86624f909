from django.urls import path

from billing.advice import views

app_name = "advice"
urlpatterns = [
    path("installations/<int:pk>/advice/", views.AdvicePage.as_view(), name="installation"),
    path("installations/<int:pk>/advice/take/", views.TakeAdvice.as_view(), name="take"),
    path("tariff-moves/", views.MoveList.as_view(), name="moves"),
    path("tariff-moves/look/", views.LookForMoves.as_view(), name="look"),
    path("tariff-moves/<int:pk>/", views.MovePage.as_view(), name="move"),
    path("tariff-moves/<int:pk>/confirm/", views.ConfirmMove.as_view(), name="confirm"),
    path("tariff-moves/<int:pk>/dismiss/", views.DismissMove.as_view(), name="dismiss"),
]
