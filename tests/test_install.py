import re
import subprocess
import sys
import venv

import httpx
import pytest

from benchmarks.servers import served
from tests.riskcore.samples import ROOT

pytestmark = pytest.mark.installs


@pytest.fixture(scope="module")
def pip(tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed")
    venv.create(folder, with_pip=True)
    return folder / "bin" / "pip"


def wheel(folder):
    # The install from git builds in isolation, and so tries the build's own requirements.
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder, ROOT]
    subprocess.run(build, check=True)
    return next(folder.glob("*.whl"))


@pytest.mark.parametrize("source", [wheel, lambda _: f"git+file://{ROOT}"], ids=["wheel", "git"])
def test_an_installed_package_serves_the_page_and_evaluates_the_example(pip, source, tmp_path):
    subprocess.run([pip, "uninstall", "--quiet", "--yes", "ddp-workbench"], check=True)
    subprocess.run([pip, "install", "--quiet", "--no-compile", source(tmp_path)], check=True, cwd=tmp_path)
    with served(ddp=pip.with_name("ddp")) as server, server.client(server.accounts("ana")["ana"]) as api:
        script = re.search(r'src="(/static/assets/.*?\.js)"', httpx.get(server.url, trust_env=False).text)[1]
        assert len(httpx.get(server.url + script, trust_env=False).content) > 100_000
        project = api.post("projects/", json={"example": "lander"}).json()["id"]
        assert 0 < api.get(f"projects/{project}/result/").json()["attainment_share"] < 1
