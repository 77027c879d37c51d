"""The compiled loop over a year's days. Axes of parts follow `terms.PARTS`."""

import math

from shigen.numerics.arrays import Floats
from shigen.numerics.compiled import formula, kernel
from shigen.sections.effort.model import terms

# The covariates that depend on how the days before went, in the order of `slopes`.
RUNNING_TERMS = (
    terms.AFTER_CLOSURE,
    terms.AFTER_FISHING,
    terms.EXCESS,
    terms.OVERDUE,
    terms.LOG_FLEETS,
)
# What a replicate carries into the next year: pC, pF, D, ppC, and closed days still to serve.
MEMORY = 5
_UNDERFLOW = -600.0


@formula
def binomial_quantile(chance: float, trials: int, logit: float) -> int:
    """Invert the binomial distribution, so that both arms can share one random number."""
    count = 0
    log_mass = -trials * (max(logit, 0.0) + math.log1p(math.exp(-abs(logit))))
    while log_mass < _UNDERFLOW and count < trials:
        log_mass += logit + math.log((trials - count) / (count + 1))
        count += 1
    mass, odds = math.exp(log_mass), math.exp(min(logit, -_UNDERFLOW))
    while chance > mass and count < trials:
        chance -= mass
        mass *= odds * (trials - count) / (count + 1)
        count += 1
    return count


@kernel
def fish_days(
    base: Floats,
    slopes: Floats,
    noise: Floats,
    trigger: Floats,
    licensed: Floats,
    closure_length: int,
    room: Floats,
    memory: Floats,
    out: Floats,
) -> None:
    """Fill `out` [closed | fleets | catch, day, replicate], which starts at 0.

    `base` and `noise` are [part, day, replicate]: the linear predictors less the running terms,
    and logistic, logistic, uniform and mean-one gamma draws. `room` is the catch that each
    replicate may still take; fishing stops when it is used up.
    """
    for day in range(base.shape[1]):
        for r in range(base.shape[2]):
            was_closed, fished, excess = memory[r, 0], memory[r, 1], memory[r, 2]
            closing = base[0, day, r] + slopes[0, 0] * was_closed + slopes[0, 1] * fished
            closing += slopes[0, 2] * excess + slopes[0, 3] * memory[r, 3]
            if memory[r, 4] == 0 and closing > noise[0, day, r]:
                memory[r, 4] = closure_length
            closed, catch = memory[r, 4] > 0, 0.0
            going = base[1, day, r] + slopes[1, 0] * was_closed + slopes[1, 1] * fished
            if closed:
                memory[r, 4] -= 1
            elif going > noise[1, day, r] and room[r] > 0:
                logit = base[2, day, r] + slopes[2, 0] * was_closed + slopes[2, 1] * fished
                fleets = 1 + binomial_quantile(noise[2, day, r], int(licensed[day]) - 1, logit)
                log_mean = base[3, day, r] + slopes[3, 0] * was_closed + slopes[3, 1] * fished
                log_mean += slopes[3, 4] * math.log(fleets)
                catch = min(math.exp(log_mean) * noise[3, day, r], room[r])
                room[r] -= catch
                out[1, day, r] = fleets
            out[0, day, r], out[2, day, r] = closed, catch
            memory[r, 0], memory[r, 1] = closed, catch > 0
            memory[r, 2] = catch / trigger[day] - 1  # NaN without a trigger: no closure follows
            memory[r, 3] = excess > 0 and not closed
