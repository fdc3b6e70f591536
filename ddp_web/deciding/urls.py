from django.urls import include, path

from ddp_web.deciding import search_views, study_views, tracking_views

of_project = [
    path("searches/", search_views.SearchesView.as_view()),
    path("searches/<uuid:search_id>/", search_views.SearchView.as_view()),
    path("searches/<uuid:search_id>/stop/", search_views.StopView.as_view()),
    path("what-if/comparison/", study_views.ComparisonView.as_view()),
    path("what-if/tornado/", study_views.TornadoView.as_view()),
    path("tracking/", tracking_views.TrackingView.as_view()),
    path("baselines/", tracking_views.BaselinesView.as_view()),
    path("baselines/<int:baseline_id>/", tracking_views.BaselineView.as_view()),
]

urlpatterns = [
    path("portfolio/", tracking_views.PortfolioView.as_view()),
    path("projects/<uuid:project_id>/", include(of_project)),
]
