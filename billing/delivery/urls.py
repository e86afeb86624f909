from django.urls import path

from billing.delivery import batch_views, views

app_name = "delivery"
urlpatterns = [
    path("delivery/", views.DeliveryList.as_view(), name="list"),
    path("delivery/failures/", views.FailureList.as_view(), name="failures"),
    path("delivery/try-now/", views.try_mail_now, name="try-now"),
    path("delivery/release/<int:pk>/", views.Release.as_view(), name="release"),
    path("delivery/<int:pk>/", views.DeliveryPage.as_view(), name="detail"),
    path("delivery/<int:pk>/pdf/", views.pdf, name="pdf"),
    path("delivery/<int:pk>/resend/", views.Resend.as_view(), name="resend"),
    path("delivery/batches/", batch_views.BatchList.as_view(), name="batches"),
    path("delivery/batches/new/", batch_views.make_batches, name="make-batches"),
    path("delivery/batches/<int:pk>/", batch_views.BatchPage.as_view(), name="batch"),
    path("delivery/batches/<int:pk>/file/", batch_views.file, name="batch-file"),
    path("delivery/batches/<int:pk>/sent/", batch_views.MarkSent.as_view(), name="batch-sent"),
    path("delivery/batches/<int:pk>/cancel/", batch_views.Dissolve.as_view(), name="batch-cancel"),
]
