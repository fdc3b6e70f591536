from collections import Counter
from typing import get_args

import pytest

import riskcore
from riskcore.formats import model_file
from riskcore.validation.fields import EffectKind
from tests.riskcore.samples import EXAMPLE, evaluator_of

MODEL = riskcore.load(EXAMPLE)
EVALUATOR = riskcore.Evaluator(MODEL)


def test_the_example_is_finished_and_says_that_its_numbers_are_illustrative():
    assert (len(MODEL.objectives), len(MODEL.risks), len(MODEL.mitigations)) == (8, 30, 25)
    assert MODEL.warnings == ()
    assert "illustrative" in MODEL.header.notes
    assert model_file.write(MODEL).decode() == EXAMPLE.read_text("utf-8")


def test_the_plan_helps_and_leaves_room_to_do_better():
    assert 0.35 < EVALUATOR.unmitigated()["attainment_share"] < 0.45
    assert 0.75 < EVALUATOR.evaluate()["attainment_share"] < 0.80
    assert 0.88 < EVALUATOR.evaluate("all")["attainment_share"] < 0.92
    assert EVALUATOR.evaluate()["repair_cost"]["cost"] > 0


@pytest.mark.parametrize("kind", get_args(EffectKind))
def test_every_kind_of_effect_matters_to_the_plan(kind):
    data = riskcore.to_dict(MODEL)
    data["effects"] = [effect for effect in data["effects"] if effect["kind"] != kind]
    shares = [evaluator.evaluate()["attainment_share"] for evaluator in (EVALUATOR, evaluator_of(data))]
    assert abs(shares[0] - shares[1]) > 0.003


def test_every_switch_moves_attainment():
    assert min(abs(worth["attainment"]) for worth in EVALUATOR.worth().values()) > 0.05


def test_the_watchdog_eases_a_reset_and_brings_needless_ones():
    off, on = (EVALUATOR.evaluate(selection)["risks"] for selection in ("none", "watchdog"))
    assert on["cpu-reset"]["loss"] < off["cpu-reset"]["loss"]
    assert on["false-reset"]["loss"] > off["false-reset"]["loss"] == 0


def test_power_is_shared_and_the_reset_is_an_interior_gate_with_its_own_objective():
    parents = Counter(child for inputs in MODEL.gate_inputs.values() for child in inputs)
    assert parents["bus-transient"] == 3
    assert parents["cpu-reset"] == 1 and "cpu-reset" in MODEL.gate_inputs
    assert EVALUATOR.explain_risk("cpu-reset")["impacts"]


def test_repairs_cost_more_in_each_later_phase():
    ladders = [[r.repair[phase.id]["cost"] for phase in MODEL.phases] for r in MODEL.risks if r.repair]
    assert ladders and all(ladder == sorted(set(ladder)) for ladder in ladders)
