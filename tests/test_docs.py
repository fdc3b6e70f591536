import json
import re
import shlex
import shutil

import pytest
from openpyxl import Workbook

import riskcore
from ddp_web.cli.main import main
from tests.ddp_web.clients import Api, uses_database
from tests.reference import reference_path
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
def test_every_link_leads_to_a_file_and_its_heading(page):
    for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in headings]


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in PAGES[0].read_text()] == []


@pytest.mark.parametrize("page", PAGES[1:], ids=lambda page: page.name)
def test_every_model_in_the_docs_evaluates(page):
    for data in map(json.loads, blocks(page.name, "json")):
        if "format" in data:
            assert riskcore.Evaluator(riskcore.from_dict(data)).evaluate()["exact"]


def commands_in(page):
    lines = "".join(blocks(page, "sh")).replace("\\\n", "").splitlines()
    words = (shlex.split(line, comments=True) for line in lines if re.match(r"(\.venv/bin/)?ddp ", line))
    # These need a server's data, and their own tests run them.
    return [rest for _, *rest in words if rest[0] not in ("serve", "manage", "backup", "restore")]


@pytest.fixture
def readers_folder(tmp_path, monkeypatch):
    """A checkout's examples, and a stand-in for each file of the reader's own that the docs name."""
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    published = {
        "alarm.bif": "bayes-nets/alarm.bif",
        "tree.xml": "open-psa/baobab1.xml",
        "events.xml": "open-psa/baobab1-basic-events.xml",
        "CASE.dtt": "experts/atcep.dtt",
        "CASE.rls": "experts/atcep.rls",
    }
    for name, source in published.items():
        shutil.copy(reference_path(source), tmp_path / name)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "project.ddp.json").write_text(blocks("networks.md", "json")[0])
    (tmp_path / "failures.csv").write_text("Failure time\n" + "".join(f"{n**3}\n" for n in range(1, 30)))
    (tmp_path / "list.txt").write_text("".join(f"{n * n}\n" for n in range(1, 30)))
    book = Workbook()
    book.active.title = "Rig"
    for week, failures in enumerate((20, 12, 9, 5, 4, 2, 1, 1), 1):
        book.active.append([week, 40, failures])
    book.save("log.xlsx")


@pytest.mark.parametrize("page", [page for page in PAGES if commands_in(page)], ids=lambda page: page.name)
def test_every_command_in_the_docs_runs(page, readers_folder, capsys):
    for command in commands_in(page):
        assert main(command) == 0, (command, capsys.readouterr().err)
