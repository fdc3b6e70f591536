"""Where a number comes from: a distribution, or the judgement of experts."""
