from django.urls import path

from connections.customers import views

app_name = "customers"
urlpatterns = [
    path("customers/", views.CustomerList.as_view(), name="list"),
    path("customers/new/", views.CustomerEdit.as_view(), name="create"),
    path("customers/suggest/", views.suggest, name="suggest"),
    path("customers/<int:pk>/", views.CustomerPage.as_view(), name="detail"),
    path("customers/<int:pk>/edit/", views.CustomerEdit.as_view(), name="edit"),
    path("customers/<int:pk>/history/", views.CustomerHistory.as_view(), name="history"),
    path("customers/<int:pk>/note/", views.AddNote.as_view(), name="note"),
]
