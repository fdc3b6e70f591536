import pytest
from django.utils import timezone

from ddp_web.accounts.models import User
from ddp_web.projects.models import Invitation
from tests.ddp_web.clients import Api, uses_database

pytestmark = uses_database

ACCOUNT = {"username": "ben", "name": "Ben", "password": "correct horse 9"}


@pytest.fixture
def invitation(project):
    return project.post("invitations/", {"role": "editor"}, status=201)


def test_a_link_makes_an_account_and_a_member(project, invitation):
    token = {"token": invitation["link"].split("/join#")[1]}
    assert Api().post("/join/offer/", token) == {"project": "Probe", "role": "editor", "invited_by": "Owner"}
    Api().post("/join/", token, status=401)
    assert Api().post("/join/", {**token, "account": ACCOUNT})["project_id"] == project.id
    assert (
        "is taken"
        in Api().post("/join/", {**token, "account": ACCOUNT | {"username": "BEN"}}, status=400)["detail"]
    )
    assert [(row["name"], row["role"]) for row in project.get("members/")] == [
        ("Owner", "owner"),
        ("Ben", "editor"),
    ]


def test_a_link_never_lowers_a_role(project, invitation):
    assert project.post("/join/", {"token": invitation["token"]})["member"]["role"] == "owner"


@pytest.mark.parametrize(
    ("ending", "status"), [("expired", 410), ("revoked", 410), ("forged", 404), ("deleted", 404)]
)
def test_a_link_that_has_ended_says_so_and_makes_no_account(project, invitation, ending, status):
    token = invitation["token"]
    if ending == "expired":
        Invitation.objects.update(expires_at=timezone.now())
    elif ending == "revoked":
        project.delete(f"invitations/{invitation['id']}/")
    elif ending == "deleted":
        project.delete("")
    else:
        token = token.split(".")[0] + ".x"
    refusal = Api().post("/join/", {"token": token, "account": ACCOUNT}, status=status)
    assert refusal["code"] == (ending if status == 410 else "not_found")
    assert User.objects.count() == 1


def test_the_last_owner_stays_and_a_former_owners_links_end(project, invitation):
    ben, me = project.joined_by("ben", "viewer"), f"members/{project.user.pk}/"
    assert project.delete(me, status=400)["code"] == "last_owner"
    project.patch(me, {"role": "editor"}, status=400)
    project.patch(f"members/{ben.user.pk}/", {"role": "owner"})
    ben.delete(me)
    project.post("/join/", {"token": invitation["token"]}, status=410)


def test_any_member_can_leave(project):
    ben = project.joined_by("ben", "viewer")
    ben.delete(f"members/{ben.user.pk}/")
    ben.get("", status=404)
