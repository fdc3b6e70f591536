import json
import re

import pytest

import riskcore
from tests.ddp_web.clients import Api, uses_database
from tests.riskcore.samples import EXAMPLE, ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(), re.DOTALL)


def test_the_python_examples_run(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    exec("\n".join(blocks("python.md", "python")), {})
    assert 0 < float(capsys.readouterr().out.split()[0]) < 1


def test_the_model_files_example_evaluates():
    model = riskcore.from_dict(json.loads(blocks("model-file.md", "json")[0]))
    assert riskcore.Evaluator(model).evaluate("all")["loss"] == pytest.approx(0.28 * 0.4 * 0.8 * 5)


@uses_database
def test_the_apis_example_edits_apply_to_the_example():
    project = Api.of_new_user("ana").create(json.loads(EXAMPLE.read_bytes()))
    assert project.post("changes/", json.loads(blocks("api.md", "json")[0]))["revision"] == 2


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_to_a_file(page):
    links = re.findall(r"\]\(([^)#]+)", page.read_text())
    assert [link for link in links if not (page.parent / link).exists()] == []
