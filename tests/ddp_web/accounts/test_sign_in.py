import pytest
from django.test import Client

from ddp_web.accounts import services
from ddp_web.accounts.models import Token, User
from tests.ddp_web.clients import Api, uses_database

pytestmark = uses_database

ACCOUNT = {"username": "ana", "password": "correct horse 9"}


@pytest.fixture
def browser():
    client = Client(enforce_csrf_checks=True)
    client.get("/api/v1/session/")
    return client


def post(browser, path, body):
    headers = {"X-CSRFToken": browser.cookies["ddp_csrf"].value}
    return browser.post(f"/api/v1/{path}", body, "application/json", headers=headers)


def test_the_set_up_link_works_once_and_signs_in(browser):
    token = services.setup_token()
    assert post(browser, "setup/", {**ACCOUNT, "token": "wrong"}).status_code == 403
    assert post(browser, "setup/", {**ACCOUNT, "token": token}).status_code == 201
    assert browser.get("/api/v1/session/").json()["user"]["username"] == "ana"
    assert post(browser, "setup/", {**ACCOUNT, "username": "ben", "token": token}).status_code == 403


def test_a_weak_password_is_refused_and_makes_no_account(browser):
    response = post(browser, "setup/", {**ACCOUNT, "password": "1234", "token": services.setup_token()})
    assert "too short" in response.json()["detail"]
    assert not User.objects.exists()


def test_signing_in_ignores_the_case_of_the_username_but_not_of_the_password(browser):
    services.create_account(**ACCOUNT)
    assert post(browser, "session/", {**ACCOUNT, "password": "Correct horse 9"}).status_code == 400
    assert post(browser, "session/", {**ACCOUNT, "username": "Ana "}).status_code == 200


def test_a_cookie_without_the_csrf_token_changes_nothing(browser):
    services.create_account(**ACCOUNT)
    assert browser.post("/api/v1/session/", ACCOUNT, "application/json").status_code == 403
    post(browser, "session/", ACCOUNT)
    assert browser.post("/api/v1/projects/", {"name": "A"}, "application/json").status_code == 403
    assert post(browser, "projects/", {"name": "A"}).status_code == 201


def test_a_token_is_stored_only_as_its_hash(owner):
    assert owner.token not in str(list(Token.objects.values()))
    assert "not known" in Api(token=Token.objects.get().digest).get("/projects/", status=401)["detail"]
