"""What is served outside the API: the page itself, and the health check."""

from django.conf import settings
from django.db import DatabaseError, connection
from django.http import HttpRequest, HttpResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe


@require_safe
@never_cache
def page(request: HttpRequest, document: str = "index.html") -> HttpResponse:
    """Every screen has an address, and each is the same document. An expert's phone gets a lighter one."""
    index = settings.PAGE_DIR / document
    if not index.exists():
        return HttpResponse("The page is not built. Run `make setup`.\n", "text/plain", status=503)
    return HttpResponse(index.read_bytes())


@require_safe
@never_cache
def health(request: HttpRequest) -> HttpResponse:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1")
    except DatabaseError:
        return HttpResponse("The database does not answer.\n", "text/plain", status=503)
    return HttpResponse("ok\n", "text/plain")
