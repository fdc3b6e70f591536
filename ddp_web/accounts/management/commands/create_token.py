from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from ddp_web.accounts import services
from riskcore import ModelError


class Command(BaseCommand):
    help = "Prints a new API token, and makes the account if it is new."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")

    def handle(self, *args: Any, **options: Any) -> None:
        username = options["username"]
        try:
            user = services.find(username) or services.create_account(username=username, password=None)
        except ModelError as error:
            raise CommandError(str(error), returncode=2) from None
        self.stdout.write(services.create_token(user=user))
