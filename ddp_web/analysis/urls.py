from django.urls import include, path

from ddp_web.analysis import evidence, failure_logs, fault_trees, networks, software, uncertainty, views

of_project = [
    path("result/", views.ResultView.as_view()),
    path("what-if/", views.WhatIfView.as_view()),
    path("what-if/worth/", views.WorthView.as_view()),
    path("what-if/dashboard/", views.DashboardView.as_view()),
    path("what-if/uncertainty/", uncertainty.UncertaintyView.as_view()),
    path("what-if/cut-sets/", fault_trees.CutSetsView.as_view()),
    path("what-if/importance/", fault_trees.ImportanceView.as_view()),
    path("what-if/evidence/", evidence.EvidenceView.as_view()),
    path("what-if/software/", software.SoftwareView.as_view()),
    path("what-if/failure-log/", failure_logs.FailureLogView.as_view()),
    path("what-if/networks/", networks.NetworksView.as_view()),
    path("what-if/source/", uncertainty.SourceView.as_view()),
    path("what-if/risks/<str:item_id>/", views.RiskExplanationView.as_view()),
    path("what-if/objectives/<str:item_id>/", views.ObjectiveExplanationView.as_view()),
]

urlpatterns = [path("projects/<uuid:project_id>/", include(of_project))]
