"""Making accounts and tokens."""

import hashlib
import secrets

from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.utils.crypto import constant_time_compare, salted_hmac

from ddp_web.accounts.models import Token, User
from ddp_web.api.errors import RefusedError
from riskcore.validation.errors import ModelError, Problem, quoted


def setup_token() -> str | None:
    """The secret of the link that makes the first account, for as long as nobody can sign in."""
    if User.objects.exclude(password__startswith=UNUSABLE_PASSWORD_PREFIX).exists():
        return None
    return salted_hmac("ddp.setup", "first account", algorithm="sha256").hexdigest()[:32]


@transaction.atomic
def create_first_account(*, token: str, username: str, name: str, password: str) -> User:
    expected = setup_token()
    if expected is None:
        raise RefusedError(403, "already_set_up", "This server already has its first account. Sign in.")
    if not constant_time_compare(token, expected):
        raise RefusedError(403, "wrong_link", "This is not the set-up link. Use the one the server printed.")
    # `create_token` may have made this account already, without a password.
    user = find(username) or User(username=username)
    user.name, user.is_superuser = name, True
    return store(_checked(user, password))


def create_account(*, username: str, name: str = "", password: str | None) -> User:
    return store(new_account(username=username, name=name, password=password))


def new_account(*, username: str, name: str = "", password: str | None) -> User:
    """Checked, but not yet stored."""
    if find(username.strip()):
        raise _taken(username)
    return _checked(User(username=username.strip(), name=name.strip()), password)


def find(username: str) -> User | None:
    """Phones capitalise the first letter unasked, so case does not matter."""
    return User.objects.filter(username__iexact=User.normalize_username(username)).first()


def create_token(*, user: User) -> str:
    token = f"ddp_{secrets.token_urlsafe(32)}"
    Token.objects.create(user=user, digest=digest_of(token))
    return token


def owner_of(token: str) -> User | None:
    return User.objects.filter(tokens__digest=digest_of(token), is_active=True).first()


def digest_of(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()


def _checked(user: User, password: str | None) -> User:
    user.username = User.normalize_username(user.username)
    try:
        user.clean_fields(exclude=["password"])
    except ValidationError as error:
        problems = [Problem(field.title(), " ".join(causes)) for field, causes in error.message_dict.items()]
        raise ModelError(*problems) from None
    try:
        if password is not None:
            validate_password(password, user)
    except ValidationError as error:
        raise ModelError(Problem("Password", " ".join(error.messages))) from None
    user.set_password(password)
    return user


def store(user: User) -> User:
    try:
        with transaction.atomic():
            user.save()
    except IntegrityError:
        raise _taken(user.username) from None
    return user


def _taken(username: str) -> ModelError:
    return ModelError(Problem("Username", f"{quoted(username)} is taken. Choose another, or sign in."))
