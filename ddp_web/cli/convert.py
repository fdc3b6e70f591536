"""`ddp convert`."""

import json
import sys
from argparse import Namespace
from pathlib import Path

from ddp_web.cli import evaluate, reading
from ddp_web.cli.tables import printable
from riskcore import Evaluator, Model, ModelError, from_dict
from riskcore.formats import model_file
from riskcore.formats.bif import writing as bif
from riskcore.formats.workbook import writing
from riskcore.model.parsing import FORMAT
from riskcore.reports import open_psa, worksheet
from riskcore.validation.errors import Problem


def run(options: Namespace) -> None:
    suffix = Path(options.output).suffix.lower()
    if suffix not in ((".xlsx", ".csv") if options.fmeca else (".json", ".xlsx", ".csv", ".xml", ".bif")):
        cause = (
            "must end in .ddp.json for a model file, .xlsx for a workbook, .csv for an FMECA worksheet, "
            ".xml for Open-PSA, or .bif for belief networks."
        )
        raise ModelError(Problem(options.output, "must end in .xlsx or .csv." if options.fmeca else cause))
    if options.select is not None and suffix != ".xml":
        raise ModelError(Problem("--select", "is only for writing Open-PSA, to a name that ends in .xml."))
    if bool(options.inputs) == options.blank:
        raise ModelError(Problem("The command", "needs either files to read, or --blank."))
    if options.blank and Path(options.output).exists():
        raise ModelError(
            Problem(options.output, "exists, and a blank one would wipe it. Choose another name.")
        )
    model = from_dict({"format": FORMAT}) if options.blank else reading.model_in(options.inputs, options)
    if suffix == ".xml":
        content, left_out = open_psa.as_xml(model, evaluate.selection_in(options))
    elif suffix == ".bif":
        content, left_out = bif.write(model)
    else:
        content, left_out = _content(model, suffix, fmeca=options.fmeca), []
    reading.write(content, options.output, options.inputs)
    for sentence in left_out:
        print(printable(f"warning: {options.output}: {sentence}"), file=sys.stderr)
    counts = {name: len(getattr(model, name)) for name in ("objectives", "risks", "mitigations")}
    if suffix == ".xml":
        counts |= {"objectives": 0, "mitigations": 0}
    elif suffix == ".bif":
        counts = {"factors": len(model.factors)}
    elif model.factors and suffix != ".csv" and not options.fmeca:
        counts["factors"] = len(model.factors)
    said = f"Wrote {options.output}: " + ", ".join(f"{count:,} {name}" for name, count in counts.items())
    print(json.dumps({"output": options.output, **counts}) if options.json else printable(said))


def _content(model: Model, suffix: str, *, fmeca: bool) -> bytes:
    if suffix == ".csv":
        return worksheet.as_csv(Evaluator(model))
    if suffix == ".xlsx":
        return worksheet.as_xlsx(Evaluator(model)) if fmeca else writing.write(model)
    content = model_file.write(model)
    model_file.check_size(len(content))
    return content
