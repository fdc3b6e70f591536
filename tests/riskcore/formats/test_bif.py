from random import Random

import pytest

from riskcore import ModelError, load
from riskcore.estimates.networks.findings import findings, observing
from riskcore.formats.bif import reading, writing
from tests.reference import reference_path
from tests.riskcore.estimates.networks.samples import factor, model_of, random_factors, strike

HEAD = """variable a { type discrete [ 2 ] { x, y }; }
variable b { type discrete [ 3 ] { p, q, r }; }
variable c { type discrete [ 2 ] { on, off }; }
probability ( a ) { table 0.1, 0.9; }
probability ( b ) { table 0.2, 0.3, 0.5; }
"""
ROWS = "(y, r) 0.6, 0.4; (x, p) 0.1, 0.9; (y, p) 0.4, 0.6; (x, r) 0.3, 0.7; (x, q) 0.4, 0.6; (y, q) 0.4, 0.6;"
PLAIN = HEAD + f"probability ( c | a, b ) {{ {ROWS} }}"


def read(text):
    return reading.read(text if isinstance(text, bytes) else text.encode(), "net")[0]


@pytest.mark.parametrize(
    "text",
    [
        HEAD + "probability (c | a, b) { table .1 .4 .3 .4 .4 .6  .9 .6 .7 .6 .6 4e-1; }",
        HEAD + 'probability ("c" "a" "b") { (x p) .1 .9; default .4 .6; ("x" "r") .3 .7; (y r) .6 .4; }',
        "// a note\n/* variable z {\n} */" + PLAIN.replace(";", "; // {\n"),
        "\n".join(reversed(PLAIN.splitlines())),
        PLAIN.replace("\n", "\r").encode("utf-8-sig"),
        PLAIN.replace("\n", "\r\n").encode("utf-16"),
    ],
)
def test_every_way_of_writing_a_table_gives_the_same_factors(text):
    assert set(read(text).factors) == set(read(PLAIN).factors)
    assert read(text).by_key("factors")["c"].table[2].model_dump() == {
        "given": ("x", "r"),
        "values": (0.3, 0.7),
    }


def test_quoted_names_and_other_programs_properties_are_kept():
    text = 'variable "Train strike" { property url = http://a/b "c;d"; type discrete[2] {"all day" <5}; }'
    model, remarks = reading.read(text.encode(), "net")
    (found,) = model.factors
    assert (found.id, found.name, found.states) == ("Train_strike", "Train strike", ("all day", "<5"))
    assert found.notes == 'url = http://a/b "c;d"'
    assert 'rows are missing for "Train strike"' in str(remarks[0])


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("(x, p) 0.1", "(x, p) 0.2", 'Line 6: the row "x, p" of "c" adds up to 1.1, and not to 1.'),
        ("(x, p)", "(p, x)", 'Line 6: "a" has no state "p". Its states are "x", "y".'),
        ("(x, p)", "(x, q)", 'Line 6: the row "x, q" of "c" is given twice.'),
        ("table 0.1, 0.9", "table 0,1, 0,9", "needs 2 numbers here, but has 4. Write decimals with a point."),
        ("table 0.1, 0.9", "table -0.1, 1.1", "holds -0.1"),
        ("[ 3 ]", "[ 4 ]", 'Line 2: "b" is said to have 4 states, but lists 3.'),
        ("| a, b", "| a, d", 'Line 6: there is no variable "d".'),
        ("( a ) { table", "( a | c ) { default", "cycle"),
        ("0.6; }", "0.6;", "Was it cut short?"),
        ("( a ) { table", "( a ) { property x\n table", 'a property has no ";"'),
    ],
)
def test_a_faulty_file_is_refused_with_its_line_and_cause(old, new, said):
    with pytest.raises(ModelError) as caught:
        read(PLAIN.replace(old, new))
    assert said in str(caught.value)


def odd_model():
    states = ['a, "b"', "a b", "a_b", "table", "5 % // é"]
    odd = factor(
        "1.é-x", {"": [0.2] * 5}, (), states, notes="one;\ntwo }", at=[-3, 0], observed="a b", folder="F"
    )
    child = factor("default", dict.fromkeys(states[1:], 1 / 3), ["1.é-x"], owner="QA")
    child["table"].insert(0, {"given": states[:1], "values": [1e-300, 1]})
    return model_of([*strike(), odd, child])


def test_writing_and_reading_again_keeps_names_notes_places_and_every_digit():
    for model in (odd_model(), model_of(random_factors(Random(3), 12))):
        again = read(writing.write(model)[0])
        for ours, theirs in zip(model.factors, again.factors, strict=True):
            assert set(ours.table) == set(theirs.table)
            assert ours.model_dump(exclude={"table"}) == theirs.model_dump(exclude={"table"})


# Its wrapper warns of its own types as it loads.
@pytest.mark.filterwarnings("ignore:builtin type:DeprecationWarning")
class TestAgainstPyAgrum:
    @pytest.mark.parametrize("name", ["asia", "cancer", "alarm"])
    def test_published_networks_have_the_same_posteriors(self, name):
        import pyagrum

        path, random = reference_path(f"bayes-nets/{name}.bif"), Random(0)
        ours, theirs = load(path).shared.networks, pyagrum.loadBN(str(path))
        for count in [0, *(random.randint(1, 5) for _ in range(15))]:
            keys = random.sample(list(ours.variables), count)
            seen = {key: random.choice(ours.variables[key].states) for key in keys}
            found, engine = findings(observing(ours, seen)), pyagrum.LazyPropagation(theirs)
            engine.setEvidence(seen)
            if found["faults"]:
                engine.makeInference()
                assert engine.evidenceProbability() == 0
                continue
            for key, each in found["factors"].items():
                # It reads a file's numbers in single precision.
                assert list(each["posterior"].values()) == pytest.approx(
                    engine.posterior(key).tolist(), rel=2e-6
                )

    def test_it_reads_what_we_write(self, tmp_path):
        import pyagrum

        (tmp_path / "odd.bif").write_bytes(writing.write(odd_model())[0])
        engine = pyagrum.LazyPropagation(pyagrum.loadBN(str(tmp_path / "odd.bif")))
        assert engine.posterior("norman")[0] == pytest.approx(0.17)
