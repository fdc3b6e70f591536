"""Every kind of source that a model may hold."""

from typing import Annotated

from pydantic import Field

from riskcore.estimates.derived import FailureRate, Formula, FromEvidence, FromNetwork
from riskcore.estimates.distributions import Beta, Lognormal, Pooled, Quantiles, Triangular, Uniform

AnySource = Annotated[
    Quantiles
    | Beta
    | Lognormal
    | Triangular
    | Uniform
    | Pooled
    | FailureRate
    | Formula
    | FromEvidence
    | FromNetwork,
    Field(discriminator="kind"),
]
DERIVED_KINDS = ("rate", "formula", "evidence", "network")
