from django.urls import path

from tariffs.drafts import connection_sizes, views

app_name = "drafts"
urlpatterns = [
    path("prices/upload/", views.UploadPage.as_view(), name="upload"),
    path("prices/<int:pk>/copy/", views.CopyPage.as_view(), name="copy"),
    path("prices/drafts/<int:pk>/", views.DraftPage.as_view(), name="detail"),
    path("prices/drafts/<int:pk>/preview/", views.Preview.as_view(), name="preview"),
    path("prices/drafts/<int:pk>/yaml/", views.draft_yaml, name="yaml"),
    path("prices/drafts/<int:pk>/prices/", views.PricesPage.as_view(), name="prices"),
    path("prices/drafts/<int:pk>/raise/", views.RaisePage.as_view(), name="raise"),
    path("prices/drafts/<int:pk>/points/", views.PointValuePage.as_view(), name="points"),
    path("prices/drafts/<int:pk>/add/", views.AddTariffPage.as_view(), name="add"),
    path("prices/drafts/<int:pk>/retire/", views.RetirePage.as_view(), name="retire"),
    path("prices/drafts/<int:pk>/sizes/add/", connection_sizes.AddSizePage.as_view(), name="add-size"),
    path("prices/drafts/<int:pk>/sizes/remove/", connection_sizes.RemoveSizePage.as_view(), name="drop-size"),
    path("prices/drafts/<int:pk>/details/", views.DetailsPage.as_view(), name="details"),
    path("prices/drafts/<int:pk>/upload/", views.ReplaceContentPage.as_view(), name="replace"),
    path("prices/drafts/<int:pk>/submit/", views.SubmitPage.as_view(), name="submit"),
    path("prices/drafts/<int:pk>/discard/", views.DiscardPage.as_view(), name="discard"),
]
