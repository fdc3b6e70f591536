"""`ddp analyze`."""

import json
from argparse import Namespace
from collections.abc import Iterator
from typing import Any

from ddp_web.cli import evaluate, reading, sampling
from ddp_web.cli.tables import printable, table
from riskcore import Evaluator, Model, ModelError
from riskcore.formats.files import in_file
from riskcore.validation.digits import number
from riskcore.validation.errors import Problem, quoted, suggestion


def run(options: Namespace) -> None:
    asked = sampling.asked_in(options)
    model = reading.model_in(options.models, options)
    try:
        evaluator = Evaluator(model)
        result = evaluator.evaluate(evaluate.selection_in(options))
        tops = _tops(model, options.risk)
        found: dict[str, Any] = {
            "selection": result["selection"],
            "exact": True,
            "risks": {top: {"likelihood": result["risks"][top]["likelihood"]} for top in tops},
        }
        if asked:
            found["uncertainty"] = sampling.sampled(evaluator, result, options, tops)
    except ModelError as error:
        raise in_file(error, options.models[0]) from None
    evaluate.warn(model, result, options)
    print(
        json.dumps(found, indent=2)
        if options.json
        else printable("\n\n".join(_tables(model, found, options)))
    )


def _tops(model: Model, only: str | None) -> list[str]:
    if only is None:
        fed = {cause for risk in model.risks for cause in risk.inputs}
        return [risk.id for risk in model.risks if risk.id not in fed]
    if only not in model.risk_by_id:
        raise ModelError(
            Problem("--risk", f"there is no risk {quoted(only)}.{suggestion(only, model.risk_by_id)}")
        )
    return [only]


def _tables(model: Model, found: dict[str, Any], options: Namespace) -> Iterator[str]:
    spreads = found.get("uncertainty", {}).get("risks", {})
    rows = [
        [model.risk_by_id[key].name, f"{row['likelihood']:.6g}"]
        + [
            number(spreads[key]["likelihood"][at]) if key in spreads else ""
            for at in sampling.SPREAD
            if spreads
        ]
        for key, row in found["risks"].items()
    ]
    yield table([["Top event", "Likelihood", *(sampling.SPREAD.values() if spreads else ())], *rows])
    if "uncertainty" in found:
        yield from sampling.tables(model, found["uncertainty"], options)
