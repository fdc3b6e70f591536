"""Gets Django and its database ready for a command."""

from collections.abc import Iterator
from contextlib import contextmanager

import django
from django.core.exceptions import ImproperlyConfigured
from django.core.management import call_command
from django.db import DatabaseError, connection
from django.db.migrations.executor import MigrationExecutor

from ddp_web import environment
from riskcore.validation.errors import ModelError, Problem


def set_up_django() -> None:
    environment.use_settings()
    try:
        django.setup()
    except OSError as error:
        cause = f"cannot use {error.filename}: {error.strerror}. Choose a folder that you can write to."
        raise ModelError(Problem("DDP_DATA_DIR", cause)) from None
    except ImproperlyConfigured as error:
        raise ModelError(Problem("The settings", str(error))) from None
    except ModelError:
        raise  # it names its own variable
    except ValueError as error:
        raise ModelError(Problem("DATABASE_URL", str(error))) from None


def migrate() -> None:
    try:
        with environment.start_up_lock(), _alone_in_the_database():
            executor = MigrationExecutor(connection)
            if executor.migration_plan(executor.loader.graph.leaf_nodes()):
                call_command("migrate", verbosity=0, interactive=False)
    except DatabaseError as error:
        raise ModelError(Problem("The database", f"cannot be opened: {error}")) from None


@contextmanager
def _alone_in_the_database() -> Iterator[None]:
    """Servers on several machines may start together."""
    if connection.vendor != "postgresql":
        yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(hashtext('ddp.migrate'))")
    try:
        yield
    finally:
        connection.close()  # which frees the lock
