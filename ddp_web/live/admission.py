"""Who is at the other end of a socket, and whether they may be there."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any, NamedTuple

from django.conf import settings
from django.contrib import auth
from django.http import HttpRequest, parse_cookie

from ddp_web.accounts import services
from ddp_web.accounts.authentication import bearer_token
from ddp_web.accounts.models import User
from ddp_web.analysis.models import StoredResult
from ddp_web.projects.models import Project


class Admission(NamedTuple):
    user: User
    project: Project
    result_revision: int


def admit(scope: Mapping[str, Any]) -> Admission | None:
    """Reads the credentials afresh each time, so that signing out also ends an open socket."""
    user = _user({name.decode("latin-1"): value.decode("latin-1") for name, value in scope["headers"]})
    if user is None:
        return None
    project = Project.objects.of_member(user).filter(pk=scope["url_route"]["kwargs"]["project_id"]).first()
    if project is None:
        return None
    stored = StoredResult.objects.filter(project=project).values_list("revision", flat=True).first()
    return Admission(user, project, stored or 0)


def _user(headers: Mapping[str, str]) -> User | None:
    if token := bearer_token(headers.get("authorization", "")):
        return services.owner_of(token)
    key = parse_cookie(headers.get("cookie", "")).get(settings.SESSION_COOKIE_NAME)
    request = HttpRequest()
    request.session = import_module(settings.SESSION_ENGINE).SessionStore(key)
    user = auth.get_user(request)
    return user if isinstance(user, User) else None
