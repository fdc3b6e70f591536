import sqlite3
from typing import Any

from django.apps import AppConfig
from django.db.backends.signals import connection_created


class ModellingConfig(AppConfig):
    name = "ddp_web.modelling"

    def ready(self) -> None:
        connection_created.connect(_use_real_parameter_limit)


def _use_real_parameter_limit(connection: Any, **_: Any) -> None:
    """Django 5.2 assumes SQLite's old limit of 999, which splits an upload into hundreds of inserts."""
    if connection.vendor == "sqlite":
        limit = connection.connection.getlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER)
        connection.features.max_query_params = limit
