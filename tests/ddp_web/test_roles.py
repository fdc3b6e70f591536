"""Every route of a project against every role. The routes come from the URL table, so none can be missed."""

import re
from dataclasses import replace

import pytest
from django.urls import URLResolver, get_resolver

from ddp_web.projects.models import Membership
from tests.ddp_web.clients import MODEL, Api, update, uses_database

pytestmark = uses_database

ROLES = ["viewer", "editor", "owner"]
IN_PROJECT = "api/v1/projects/<uuid:project_id>/"
FOR_ANYONE = {"schema/", "model-schema/", "session/", "setup/"}

_KEYS = {
    "phases": "design",
    "resources": "mass",
    "objectives": "land",
    "risks": "bug",
    "mitigations": "soak",
}
_PARTS = {"risk": "reset", "objective": "land", "mitigation": "soak", "kind": "detection"}
# The least role and a valid body, where they differ from the rule: reads for all, writes for editors.
SPECIAL = {
    ("DELETE", ""): ("owner", None),
    ("POST", "undelete/"): ("owner", {}),
    ("POST", "duplicate/"): ("viewer", {}),
    ("POST", "changes/"): ("editor", {"edits": [update("risks", "bug", {"name": "New"})]}),
}


def routes(patterns=None, prefix=""):
    for entry in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(entry, URLResolver):
            yield from routes(entry.url_patterns, prefix + str(entry.pattern))
        elif view := getattr(entry.callback, "cls", None):
            for method in ("get", "post", "put", "patch", "delete"):
                if hasattr(view, method):
                    yield method.upper(), prefix + str(entry.pattern)


PROJECT_ROUTES = [(m, path.removeprefix(IN_PROJECT)) for m, path in routes() if path.startswith(IN_PROJECT)]
OTHER_ROUTES = [(m, p[7:]) for m, p in routes() if p.startswith("api/v1/") and not p.startswith(IN_PROJECT)]


def rule(method, route):
    if (method, route) in SPECIAL:
        return SPECIAL[method, route]
    if method == "GET" or route.startswith("what-if/"):
        return "viewer", None if method == "GET" else {}
    return "editor", {"value": 0.25} if route.startswith(("impacts", "effects")) else {"name": "New"}


def prepared(project, route):
    """The route's address, with everything that it names in place."""
    project.edit(update("mitigations", "filter", {"phase": "test"}))
    if route == "undelete/":
        project.delete("")
    parts = {**_PARTS, "item_id": _KEYS.get(route.removeprefix("what-if/").split("/")[0])}
    return re.sub(r"<\w+:(\w+)>", lambda found: str(parts[found[1]]), route)


def test_the_url_table_was_read():
    assert ("PUT", "impacts/<str:risk>/<str:objective>/") in PROJECT_ROUTES
    assert set(SPECIAL) <= set(PROJECT_ROUTES)


@pytest.mark.parametrize(("method", "route"), PROJECT_ROUTES)
def test_a_route_serves_its_least_role_and_those_above_and_nobody_else(owner, project, method, route):
    least, body = rule(method, route)
    members = {role: project.joined_by(f"some-{role}", role) for role in ROLES}
    outsider = project.joined_by("outsider", None)
    path = prepared(project, route)
    before = project.send("GET", "model/").content

    assert Api(id=project.id).send(method, path, body).status_code == 401
    assert outsider.send(method, path, body).status_code == 404
    for role in ROLES[: ROLES.index(least)]:
        assert members[role].send(method, path, body).status_code == 403
    assert project.send("GET", "model/").content == before

    for role in ROLES[ROLES.index(least) :]:
        # A project each, since a delete works only once.
        fresh = owner.create(MODEL)
        Membership.objects.create(project_id=fresh.id, user=members[role].user, role=role)
        response = replace(members[role], id=fresh.id).send(method, prepared(fresh, route), body)
        assert response.status_code < 300, response.content


@pytest.mark.parametrize(("method", "route"), [r for r in OTHER_ROUTES if r[1] not in FOR_ANYONE])
def test_any_other_route_needs_an_account(method, route):
    assert Api().send(method, f"/{route}", {}).status_code == 401


def test_the_list_holds_only_ones_own_projects(project):
    assert project.joined_by("outsider", None).get("/projects/") == []
    assert [row["role"] for row in project.joined_by("guest", "viewer").get("/projects/")] == ["viewer"]
