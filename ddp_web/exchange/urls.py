from django.urls import path

from ddp_web.exchange import bif_views, duplicate_views, export_views, import_views, open_psa_views

urlpatterns = [
    path("projects/upload/", import_views.UploadView.as_view()),
    path("imports/", import_views.ImportsView.as_view()),
    path("imports/<uuid:import_id>/", import_views.ImportView.as_view()),
    path("imports/<uuid:import_id>/apply/", import_views.ApplyView.as_view()),
    path("workbook-template/", export_views.TemplateView.as_view()),
    path("projects/<uuid:project_id>/duplicate/", duplicate_views.DuplicateView.as_view()),
    path("projects/<uuid:project_id>/workbook/", export_views.WorkbookView.as_view()),
    path("projects/<uuid:project_id>/worksheet/", export_views.WorksheetView.as_view()),
    path("projects/<uuid:project_id>/open-psa/", open_psa_views.OpenPsaView.as_view()),
    path("projects/<uuid:project_id>/bif/", bif_views.BifView.as_view()),
    path("projects/<uuid:project_id>/report/", export_views.ReportView.as_view()),
]
