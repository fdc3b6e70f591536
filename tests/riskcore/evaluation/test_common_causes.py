import shutil
import subprocess
from xml.etree import ElementTree

import pytest

import riskcore
from riskcore import Evaluator, ModelError

FACTORS = {"beta": [0.2], "mgl": [0.2, 0.3], "alpha": [0.8, 0.15, 0.05], "phi": [0.7, 0.2, 0.1]}
OPEN_PSA = {"beta": "beta-factor", "mgl": "MGL", "alpha": "alpha-factor", "phi": "phi-factor"}


def pumps(model="beta", needed=2, **more):
    return {
        "format": "ddp/1",
        "objectives": [{"id": "cool"}],
        "risks": [
            {"id": "top", "gate": "atleast", "min": needed, "inputs": list("abc")},
            *({"id": key, "likelihood": 0.1} for key in "abc"),
        ],
        "impacts": [{"risk": "top", "objective": "cool", "value": 1}],
        "common_causes": [{"id": "pumps", "model": model, "members": list("abc"), "factors": FACTORS[model]}],
        **more,
    }


@pytest.mark.parametrize("model", FACTORS)
def test_each_model_gives_what_scram_does(model, tmp_path):
    if not shutil.which("scram"):
        pytest.skip("Install SCRAM to run this test.")
    members = "".join(f'<basic-event name="{key}"/>' for key in "abc")
    levels = range(4 - len(FACTORS[model]), 4)
    factors = "".join(
        f'<factor level="{k}"><float value="{f}"/></factor>'
        for k, f in zip(levels, FACTORS[model], strict=True)
    )
    (tmp_path / "in.xml").write_text(
        f"""<opsa-mef><define-fault-tree name="t">
        <define-gate name="top"><atleast min="2">{members}</atleast></define-gate></define-fault-tree>
        <define-CCF-group name="g" model="{OPEN_PSA[model]}"><members>{members}</members>
        <distribution><float value="0.1"/></distribution><factors>{factors}</factors>
        </define-CCF-group></opsa-mef>"""
    )
    report = subprocess.check_output(
        ["scram", "--bdd", "--probability", "true", "--ccf", "true", tmp_path / "in.xml"]
    )
    expected = float(ElementTree.fromstring(report).find(".//sum-of-products").get("probability"))
    assert Evaluator(riskcore.from_dict(pumps(model))).evaluate()["loss"] == pytest.approx(expected, rel=1e-5)


def test_an_effect_acts_on_the_member_as_drawn_and_the_result_is_then_split():
    data = pumps(
        needed=3,
        mitigations=[{"id": "better"}],
        effects=[{"mitigation": "better", "risk": "a", "value": 0.5}],
    )
    result = Evaluator(riskcore.from_dict(data)).evaluate("all")
    together = 0.2 * 0.05
    assert result["loss"] == pytest.approx(together + (1 - together) * 0.04 * 0.09 * 0.09)
    assert [result["risks"][key]["likelihood"] for key in "abc"] == [0.05, 0.1, 0.1]


def test_a_mitigation_on_a_member_outside_a_tree_is_worth_what_it_does_to_that_tree():
    data = pumps(mitigations=[{"id": "m"}, {"id": "n"}])
    data["risks"][0]["inputs"] = ["a", "b"]
    data["effects"] = [{"mitigation": m, "risk": risk, "value": 0.9} for m, risk in ("mc", "na")]
    evaluator = Evaluator(riskcore.from_dict(data))
    for key, worth in evaluator.worth("none").items():
        assert worth["loss"] == pytest.approx(
            evaluator.evaluate([key])["loss"] - evaluator.evaluate("none")["loss"]
        )
        assert worth["loss"] < 0


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"members": ["a"]}, "at least two members"),
        ({"members": ["a", "top"]}, '"top" is a gate'),
        ({"model": "mgl"}, "has 1 factors, but mgl for 3 members takes 2"),
        ({"model": "phi", "factors": [0.5, 0.1, 0.1]}, "add up to 0.7"),
    ],
)
def test_a_bad_group_is_named(change, message):
    data = pumps()
    data["common_causes"][0] |= change
    with pytest.raises(ModelError, match=f'Common cause "pumps".*{message}'):
        riskcore.from_dict(data)
