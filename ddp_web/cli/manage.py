"""`ddp manage`."""

from argparse import Namespace

from django.core.management import execute_from_command_line

from ddp_web.cli import start_up

# These make accounts, so they may well be the first command that a new installation sees.
_NEED_TABLES = ("create_token", "reset_link", "createsuperuser", "changepassword")


def run(options: Namespace) -> None:
    start_up.set_up_django()
    if options.rest and options.rest[0] in _NEED_TABLES:
        start_up.migrate()
    execute_from_command_line(["ddp manage", *options.rest])
