"""The classical model again, in plain Python: loops, bisection and a series for chi-squared."""

import math
from itertools import pairwise


def chi_squared_tail(x, freedom):
    tail = math.erfc(math.sqrt(x / 2)) if freedom % 2 else math.exp(-x / 2)
    for k in range(2 - freedom % 2, freedom, 2):
        tail += (x / 2) ** (k / 2) * math.exp(-x / 2) / math.gamma(k / 2 + 1)
    return tail


class ByHand:
    def __init__(self, study):
        self.levels = [0, *(p / 100 for p in study.percentiles), 1]
        self.shares = [b - a for a, b in pairwise(self.levels)]
        self.truths, self.ranges = {}, {}
        self.experts = [{} for _ in study.experts]
        for i, item in enumerate(study.items):
            scaled = math.log if item.scale == "log" else float
            seen = []
            if item.truth is not None:
                self.truths[i] = scaled(item.truth)
                seen.append(self.truths[i])
            for expert, answer in zip(self.experts, study.answers[:, i], strict=True):
                given = [scaled(value) for value in answer if not math.isnan(value)]
                seen += given
                if len(given) == len(answer):
                    expert[i] = given
            if seen:
                margin = (max(seen) - min(seen)) / 10
                self.ranges[i] = min(seen) - margin, max(seen) + margin
        self.sample = min(n for expert in self.experts if (n := len(expert.keys() & self.truths)))

    def bins(self, i, answer):
        return list(pairwise([self.ranges[i][0], *answer, self.ranges[i][1]]))

    def information(self, i, answer):
        span = self.ranges[i][1] - self.ranges[i][0]
        bins = zip(self.shares, self.bins(i, answer), strict=True)
        return sum(p * math.log(p * span / (b - a)) for p, (a, b) in bins)

    def score(self, answers):
        seeds = answers.keys() & self.truths
        if not seeds:
            return 0, 0
        landed = [sum(q < self.truths[i] for q in answers[i]) for i in seeds]
        seen = [landed.count(k) / len(seeds) for k in range(len(self.shares))]
        surprise = sum(s * math.log(s / p) for s, p in zip(seen, self.shares, strict=True) if s)
        calibration = chi_squared_tail(max(2 * self.sample * surprise, 0), len(self.shares) - 1)
        return calibration, sum(self.information(i, answers[i]) for i in seeds) / len(seeds)

    def quantile(self, i, weighted, level):
        low, high = self.ranges[i]
        for _ in range(45):
            x = (low + high) / 2
            below = sum(
                weight * p * min(max((x - a) / (b - a), 0), 1)
                for weight, answer in weighted
                for p, (a, b) in zip(self.shares, self.bins(i, answer), strict=True)
            )
            low, high = (x, high) if below < level * sum(weight for weight, _ in weighted) else (low, x)
        return high

    def pooled(self, kind, cutoff):
        answers, scores = {}, [self.score(expert) for expert in self.experts]
        for i in self.ranges:
            weighted = []
            for expert, (calibration, information) in zip(self.experts, scores, strict=True):
                if i in expert and kind == "equal":
                    weighted.append((1, expert[i]))
                elif i in expert and calibration and calibration >= cutoff * (1 - 1e-9):
                    factor = self.information(i, expert[i]) if kind == "item" else information
                    weighted.append((calibration * factor, expert[i]))
            if weighted:
                answers[i] = [self.quantile(i, weighted, level) for level in self.levels[1:-1]]
        return answers

    def best(self, kind):
        cutoffs = sorted({self.score(expert)[0] for expert in self.experts})
        return max((self.pooled(kind, cutoff) for cutoff in cutoffs), key=lambda p: math.prod(self.score(p)))
