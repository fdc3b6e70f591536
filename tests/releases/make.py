"""`python -m tests.releases.make` records this release's files, which every later release must open."""

import json
import os
import tomllib
from pathlib import Path

import django
from django.core.management import call_command

FOLDER = Path(__file__).parent
_OF_PROJECT = ("model/", "changes/", "comments/", "baselines/", "members/", "panels/", "searches/")


def make():
    from ddp_web.backups import saving
    from tests.ddp_web.clients import Api
    from tests.ddp_web.every_table import fill
    from tests.releases.surface import surface

    release = tomllib.loads((FOLDER.parents[1] / "pyproject.toml").read_text())["project"]["version"]
    (folder := FOLDER / release).mkdir(exist_ok=True)
    call_command("migrate", verbosity=0)
    project, panel, _ = fill(Api.of_new_user("owner"))
    answers = {path: project.get(path) for path in (*_OF_PROJECT, panel.path)}
    del answers[panel.path]["token"], answers[panel.path]["link"]  # they depend on the secret key
    results = panel.results(1)
    answers[f"{panel.path}rounds/1/results/"] = {"questions": results["questions"]}
    loss = project.post("what-if/")["loss"]
    (folder / "model.ddp.json").write_bytes(project.send("GET", "model/").content)
    (folder / "workbook.xlsx").write_bytes(project.send("GET", "workbook/").content)
    recorded = {"project": project.id, "loss": loss, "answers": answers}
    (folder / "recorded.json").write_text(json.dumps(recorded, indent=1) + "\n")
    (folder / "surface.txt").write_text("\n".join(surface()) + "\n")
    print(f"{folder}: {saving.save(folder / 'everything.ddpbackup')}")


if __name__ == "__main__":
    # A given key stays out of the backup.
    os.environ.update(DJANGO_SETTINGS_MODULE="tests.settings", DDP_SECRET_KEY="for the fixtures only")
    os.environ.update(DDP_ALLOWED_HOSTS="testserver", DDP_TEST_DATABASE_URL="")
    django.setup()
    make()
