from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError

from ddp_web.accounts import passwords, services
from ddp_web.api.errors import RefusedError
from riskcore.validation.errors import quoted


class Command(BaseCommand):
    help = "Prints a link with which someone chooses a new password. It works once, within 24 hours."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")

    def handle(self, *args: Any, **options: Any) -> None:
        user = services.find(options["username"])
        if user is None:
            raise CommandError(f"There is no account {quoted(options['username'])}.", returncode=2)
        try:
            link = passwords.reset_link(user)
        except RefusedError as error:
            raise CommandError(str(error), returncode=2) from None
        if not settings.PUBLIC_URL:
            self.stderr.write(
                "DDP_PUBLIC_URL is not set. Put in your server's host and port, if they differ."
            )
            link = f"http://127.0.0.1:8000{link}"
        self.stdout.write(link)
