"""`ddp report`."""

import json
from argparse import Namespace
from datetime import date
from hashlib import sha256
from pathlib import Path

from ddp_web.cli import reading
from ddp_web.cli.tables import printable
from riskcore import ModelError
from riskcore.formats import files, model_file
from riskcore.reports import review
from riskcore.validation.errors import Problem


def run(options: Namespace) -> None:
    if Path(options.output).suffix.lower() not in (".html", ".htm"):
        raise ModelError(Problem(options.output, "must end in .html. For a PDF, print that from a browser."))
    model = reading.model_in([options.model], options)
    # A file has no revision, so a digest of its model tells one state from another.
    revision = f"{Path(options.model).name}, revision {sha256(model_file.write(model)).hexdigest()[:8]}"
    try:
        page = review.html(model, folder=options.folder, revision=revision, day=date.today())
    except ModelError as error:
        raise files.in_file(error, options.model) from None
    reading.write(page, options.output, [options.model])
    print(json.dumps({"output": options.output}) if options.json else printable(f"Wrote {options.output}"))
