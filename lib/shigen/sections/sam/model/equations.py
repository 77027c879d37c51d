"""The state-space catch-at-age model (Nielsen and Berg 2014), as a sum of normal densities.

Each of the five parts returns a logarithm, what the model expects it to be, and ln of the standard
deviation between the two. `s` is the `Setup`; `p`, `u` and `d` are the parameters, the states and
the data, which `starts.py` lists. The states are u.log_n and u.log_f, ages down and years across.
Change an equation here, and the derivatives, errors and diagnostics follow.
"""

from typing import Any

from casadi import exp, fmin, horzcat, log, mmax, repmat, sqrt, sum1, vertcat

from shigen.numerics.laplace import normal, total
from shigen.sections.sam.model.setup import Setup, at_least

Normal = tuple[Any, Any, Any]
GIVEN_CORRELATIONS = {"independent": 1e-6, "full": 1 - 1e-6}  # as in frasam


def joint(s: Setup, p: Any, u: Any, d: Any) -> Any:
    """Return the joint negative log-likelihood. The first year's states have a flat prior."""
    return (
        total(sum1(normal(*f_steps(s, p, u, d))).T * d.step_used)
        + total(normal(*recruitment(s, p, u, d)))
        + total(normal(*survival(s, p, u, d)))
        + total(normal(*catches(s, p, u, d)) * d.catch_used)
        + total(normal(*indices(s, p, u, d)) * d.index_used)
    )


def f_steps(s: Setup, p: Any, u: Any, d: Any) -> Normal:
    """ln F is a random walk with correlated steps. Each age's is given those of the younger."""
    log_sd, steps = _yearly(s.sigma_f.logs(p.log_sigma_f), s.years - 1), _steps(u.log_f)
    z = steps / exp(log_sd)
    rho = GIVEN_CORRELATIONS.get(s.f_correlation) or 1 / (
        1 + exp(at_least(-p.logit_rho, log(1e-6)))
    )
    means, variances = [0 * z[0, :]], [1.0]
    for age in range(1, z.shape[0]):
        k = 1 if s.f_correlation == "by_distance" else age  # the younger ages that tell of it
        means.append(rho * sum1(z[age - k : age, :]) / (1 + (k - 1) * rho))
        variances.append((1 - rho) * (1 + k * rho) / (1 + (k - 1) * rho))
    left = _yearly(log(vertcat(*variances)) / 2, s.years - 1)
    return steps, vertcat(*means) * exp(log_sd), log_sd + left


def recruitment(s: Setup, p: Any, u: Any, d: Any) -> Normal:
    """Recruits follow the year before, or a curve of the SSB in their year of birth."""
    log_r = u.log_n[0, s.first_predicted :]
    if s.recruitment == "random_walk":
        expected = u.log_n[0, :-1]
    else:
        ssb = sum1(exp(u.log_n) * (s.weight * s.maturity))
        expected = log(curve(s, p, ssb[1 : s.years - s.first_age]))
    if s.autocorrelated:
        expected += autocorrelation(p) * horzcat(0, (log_r - expected)[:-1])
    return log_r, expected, s.sigma_numbers.logs(p.log_sigma_numbers)[0]


def curve(s: Setup, p: Any, ssb: Any) -> Any:
    """Return the median recruits of an SSB in tonnes."""
    a, b, half = exp(p.log_a), curve_b(s, p), s.smoothing / 2
    return {
        "beverton_holt": lambda: a * ssb / (1 + b * ssb),
        "ricker": lambda: a * ssb * exp(-b * ssb),
        "hockey_stick": lambda: a * fmin(ssb, b),
        "mesnil": lambda: a / 2 * (ssb + sqrt(b**2 + half**2) - sqrt((ssb - b) ** 2 + half**2)),
        "bent_hockey_stick": lambda: a * b * (x := fmin(ssb / b, 1)) ** (1 - x ** exp(p.log_k)),
        "constant": lambda: a + 0 * ssb,
        "proportional": lambda: a * ssb,
    }[s.recruitment]()


def survival(s: Setup, p: Any, u: Any, d: Any) -> Normal:
    """N[a + 1, y + 1] = N[a, y] exp(−Z[a, y]). A plus group keeps its own survivors too."""
    left = (u.log_n - fishing(s, u) - d.natural_mortality)[:, s.first_predicted - 1 : -1]
    expected = left[:-1, :]
    if s.plus_group:
        expected[-1, :] = log(exp(left[-2, :]) + exp(left[-1, :]))
    log_sd = s.sigma_numbers.logs(p.log_sigma_numbers)[1:]
    return u.log_n[1:, s.first_predicted :], expected, _yearly(log_sd, left.shape[1])


def catches(s: Setup, p: Any, u: Any, d: Any) -> Normal:
    """Baranov's equation: C = N (F / Z) (1 − exp(−Z))."""
    f = fishing(s, u)
    z = f + d.natural_mortality
    expected = u.log_n + log(f / z * (1 - exp(-z)))
    return d.log_catch, expected, _yearly(s.sigma_catch.logs(p.log_sigma_catch), s.years)


def indices(s: Setup, p: Any, u: Any, d: Any) -> Normal:
    """I = q X^b. The parameter is ln I at a usual X, which unlike q hardly depends on b."""
    b = _yearly(exp(s.exponent.logs(p.log_exponent)), s.years)
    relative = log(tracked(s, u)) - _yearly(d.log_usual, s.years)
    expected = _yearly(p.log_level, s.years) + b * relative
    return d.log_index, expected, _yearly(s.sigma_index.logs(p.log_sigma_index), s.years)


def tracked(s: Setup, u: Any) -> Any:
    """Return X of each index: its ages' numbers or weight on the first day, perhaps as selected."""
    numbers, rows = exp(u.log_n), []
    for index in s.indices:
        counted = numbers * index.per_fish
        if index.catch_share is None:
            rows.append(sum1(counted))
            continue
        f = fishing(s, u) * index.catch_share
        largest = horzcat(*(mmax(f[:, year]) for year in range(s.years)))
        scale = {"max": largest, "mean": sum1(f) / f.shape[0], "oldest": f[-1, :]}
        rows.append(sum1(counted * f) / scale[s.selectivity_scale])
    return vertcat(*rows)


def fishing(s: Setup, u: Any) -> Any:
    """Return F at every age. The oldest has a given multiple of the next."""
    f = exp(u.log_f)
    return vertcat(f, s.oldest_f_ratio * f[-1, :])


def curve_b(s: Setup, p: Any) -> Any:
    """Return b: exp(x), or low (high / low)^logistic(x) if a break point has that range."""
    if s.break_range is None:
        return exp(p.log_b)
    low, high = s.break_range
    return low * (high / low) ** (1 / (1 + exp(-p.log_b)))


def autocorrelation(p: Any) -> Any:
    """Return ψ = 2 logistic(x) − 1, the lag-1 correlation of recruitment's log deviations."""
    return 2 / (1 + exp(-p.logit_psi)) - 1


def _steps(by_year: Any) -> Any:
    return by_year[:, 1:] - by_year[:, :-1]


def _yearly(column: Any, years: int) -> Any:
    return repmat(column, 1, years)
