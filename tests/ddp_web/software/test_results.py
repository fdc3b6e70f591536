import pytest

import riskcore
from tests.ddp_web.clients import create, update, uses_database

pytestmark = uses_database

ROUTE = "risks/bug/tests/"


def follow(project, **parts):
    stages = [{"trials": 9, "failures": 2, "weight": 0.5}, {"trials": 20}]
    modes = [{"id": "rare", "share": 1}, {"id": "usual", "share": 3}]
    data = {"kind": "demands", "prior": {"a": 1, "b": 2}, "stages": stages, "modes": modes}
    project.edit(
        create("evidence", id="old", data=data),
        *(
            update(
                "risks", risk, {"sources/likelihood": {"kind": "evidence", "evidence": "old", "part": part}}
            )
            for risk, part in parts.items()
        ),
    )


def likelihood(project, risk):
    return riskcore.from_dict(project.stored()).risk_by_id[risk].likelihood


def test_the_first_tests_make_evidence_and_later_ones_extend_it(project):
    first = project.post(ROUTE, {"trials": 100})
    second = project.post(ROUTE, {"trials": 250, "name": "Rig"})
    assert first["keys"] == second["keys"]
    assert likelihood(project, "bug") == pytest.approx(0.5 / 351)
    assert second["remarks"] == ["Its likelihood went from 0.00495 to 0.00142."]


def test_a_rise_after_a_few_passes_is_explained(project):
    project.patch("risks/bug/", {"likelihood": 0.05})
    assert "to 0.125. It rose because" in project.post(ROUTE, {"trials": 3})["remarks"][0]


def test_an_event_that_shares_the_evidence_takes_no_credit(project):
    follow(project, bug="", surge="")
    project.post(ROUTE, {"trials": 50})
    assert likelihood(project, "surge") == pytest.approx(2 / 27.5)
    assert likelihood(project, "bug") == pytest.approx(2 / 77.5)


def test_a_mode_keeps_its_belief_and_its_count_of_tests(project):
    follow(project, bug="rare")
    [key] = project.post(ROUTE, {"trials": 50, "failures": 1})["keys"]
    assert likelihood(project, "bug") == pytest.approx((2 / 4 + 1) / 77.5)
    stages = project.get(f"evidence/{key}/")["data"]["stages"]
    assert [sum(stage[field] for stage in stages) for field in ("trials", "failures")] == [79, 3]


def test_impossible_results_and_tests_of_a_gate_are_refused(project):
    def refusal(route, **body):
        return project.post(route, body, status=400)["detail"]

    assert "more failures (5) than trials (3)" in refusal(ROUTE, trials=3, failures=5)
    assert "at least one" in refusal(ROUTE, trials=0)
    assert "is a gate" in refusal("risks/reset/tests/", trials=3)
