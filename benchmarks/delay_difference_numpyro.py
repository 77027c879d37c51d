"""One small yearly fit, beside an independent version in NumPyro: the same answer, and the speed.

Run `uv run --group benchmark python benchmarks/delay_difference_numpyro.py`. The NumPyro version
follows explicit ages with a plus group, samples each q, and is written as its users would write
it: recruitment deviations are standard normals, and each F is bounded. Compilation is not timed.
"""

import sys
import time

import jax
import jax.numpy as jnp
import numpy as np
import numpyro
from delay_difference_cases import (
    INDEX_YEARS,
    MATURITY,
    OMEGA,
    PRIORS,
    RHO,
    WEIGHT,
    YEARS,
    M,
    draw_stock,
)
from numpyro.distributions import LogNormal, Normal, Uniform
from numpyro.infer import MCMC, NUTS, init_to_value

from shigen.sections.delay_difference.model.fitting import fit
from shigen.sections.delay_difference.model.sampling import Effort, arviz

CHAINS, WARMUP, DRAWS = 2, 300, 1300
STOCK = 1  # stock 0 has collapsed, and NumPyro mixes too slowly on it to be a check
TARGET_RATIO = 5
LEAST_ESS = 100  # below this, neither the gaps nor the ratio can be trusted
LARGEST_GAP = 4  # Monte Carlo standard errors

numpyro.enable_x64()


def per_recruit(f):
    """Return the biomass at ages 0, 1, 2 and 3+, and the numbers at those ages."""
    s = jnp.exp(-M - f)
    numbers = jnp.stack([s**0, s, s**2, s**3 / (1 - s)], axis=-1)
    old = s**3 * (WEIGHT[3] + s * OMEGA / (1 - s)) / (1 - RHO * s)
    return (numbers * WEIGHT[:4]).at[..., 3].set(old), numbers


def spr(f):
    return per_recruit(f)[0] @ MATURITY[:4]


def harvest_rate(f):
    return f / (M + f) * (1 - jnp.exp(-M - f))


def beverton_holt(ssb0, h):
    return 4 * h * ssb0 / spr(0.0) / (5 * h - 1), ssb0 * (1 - h) / (5 * h - 1)


def independent(catch, indices):
    names = ("ssb0", "depletion", "shape", "sigma_r", "sigma_catch", "sigma_f")
    ssb0, depletion, h, sigma_r, sigma_catch, sigma_f = (
        numpyro.sample(name, Uniform(*getattr(PRIORS, name))) for name in names
    )
    sigma_index = numpyro.sample("sigma_index", Uniform(*PRIORS.sigma_index).expand([4]))
    log_q = numpyro.sample("log_q", Uniform(-20, -3).expand([4]))
    shocks = numpyro.sample("shocks", Normal().expand([YEARS - 1]))
    f = numpyro.sample("f", Uniform(*PRIORS.f).expand([YEARS]))
    numpyro.factor("walk", LogNormal(jnp.log(f[:-1]), sigma_f).log_prob(f[1:]).sum())
    alpha, beta = beverton_holt(ssb0, h)
    first_recruits = alpha * depletion * ssb0 / (beta + depletion * ssb0)

    def newton(x, _):
        value, slope = jax.jvp(lambda y: jnp.log(spr(y)), (x,), (1.0,))
        return x - (value - jnp.log(depletion * ssb0 / first_recruits)) / slope, None

    def year(stock, drivers):
        (biomass, numbers), (fishing, shock) = stock, drivers
        s = jnp.exp(-M - fishing)
        biomass, numbers = (
            s * jnp.array([0, v[0], v[1], v[2] + v[3]])
            for v in (OMEGA * numbers + RHO * biomass, numbers)
        )
        ssb = biomass @ MATURITY[:4]
        recruits = alpha * ssb / (beta + ssb) * jnp.exp(sigma_r * shock - sigma_r**2 / 2)
        biomass = biomass.at[0].set(WEIGHT[0] * recruits)
        return (biomass, numbers.at[0].set(recruits)), biomass

    start = tuple(first_recruits * v for v in per_recruit(jax.lax.scan(newton, 0.0, length=7)[0]))
    biomass = jnp.vstack([start[0], jax.lax.scan(year, start, (f[:-1], shocks))[1]])
    numpyro.sample(
        "catch",
        Normal(jnp.log(harvest_rate(f) * biomass.sum(axis=1)), sigma_catch),
        obs=np.log(catch),
    )
    numpyro.sample(
        "indices", Normal(log_q + jnp.log(biomass[-INDEX_YEARS:]), sigma_index), obs=np.log(indices)
    )
    numpyro.deterministic("last_biomass_t", biomass[-1].sum())


def msy(ssb0, h):
    grid = np.linspace(0, 2, 1001)
    alpha, beta = beverton_holt(ssb0[..., None], h[..., None])
    return ((alpha - beta / spr(grid)) * harvest_rate(grid) * per_recruit(grid)[0].sum(axis=1)).max(
        axis=-1
    )


def reported(posterior):
    return {
        **dict(zip(("ssb0", "depletion", "shape"), posterior.structure, strict=True)),
        **dict(zip(("sigma_r", "sigma_catch", "sigma_f"), posterior.sigma.T, strict=False)),
        "last_biomass_t": posterior.biomass[:, -1],
        "msy_t": posterior.msy.catch,
    }


def timed(work):
    start = time.process_time()
    return work(), time.process_time() - start


def numpyro_draws(model):
    indices = np.array([survey.values[-INDEX_YEARS:] for survey in model.surveys]).T
    start = {
        "f": np.full(YEARS, 0.4),
        "shape": 0.8,
        "shocks": np.zeros(YEARS - 1),
        "log_q": np.full(4, -11.5),
    }
    kernel = NUTS(independent, target_accept_prob=0.85, init_strategy=init_to_value(values=start))
    sampler = MCMC(kernel, num_warmup=WARMUP, num_samples=DRAWS, progress_bar=False)

    def chain(key):
        sampler.run(key, model.yearly_catch, indices)
        return sampler.get_samples()

    keys = jax.random.split(jax.random.key(1), CHAINS)
    compiled = jax.jit(chain).lower(keys[0]).compile()
    chains, seconds = timed(lambda: [jax.block_until_ready(compiled(key)) for key in keys])
    draws = {name: np.array([own[name] for own in chains]) for name in chains[0]}
    return draws | {"msy_t": np.array(msy(draws["ssb0"], draws["shape"]))}, seconds


def main():
    az, model = arviz(), draw_stock(STOCK)[0]
    fit(model, reported, Effort(2, 20, 20, 0.85), retries=0, seed=1)
    ours, our_seconds = timed(
        lambda: fit(model, reported, Effort(4, 100, 1000, 0.85), retries=0, seed=1)
    )
    theirs, their_seconds = numpyro_draws(model)
    gaps, sizes = [], []
    print(f"{'':16}{'shigen: 5%, 50%, 95%':>33}{'NumPyro':>33}  gap/se    ESS")
    for name, draws in ours.quantities.items():
        pair = draws.reshape(4, -1), theirs[name]
        ends = [np.quantile(own, [0.05, 0.5, 0.95]) for own in pair]
        errors = [
            [az.mcse(own, method="quantile", prob=p).item() for p in (0.05, 0.5, 0.95)]
            for own in pair
        ]
        gaps.append(np.abs((ends[0] - ends[1]) / np.hypot(*errors)).max())
        sizes.append([az.ess(own) for own in pair])
        values = "".join(f"{value:11.4g}" for value in np.concatenate(ends))
        print(f"{name:16}{values}{gaps[-1]:8.1f}{sizes[-1][0]:7.0f}{sizes[-1][1]:7.0f}")
    rates = np.min(sizes, axis=0) / [our_seconds, their_seconds]
    print(f"CPU seconds: shigen {our_seconds:.1f}, NumPyro {their_seconds:.1f}")
    print(f"Least ESS/s: {rates[0]:.1f} against {rates[1]:.1f}, {rates[0] / rates[1]:.1f} times")
    mixed = np.min(sizes) > LEAST_ESS
    return mixed and max(gaps) < LARGEST_GAP and rates[0] > TARGET_RATIO * rates[1]


if __name__ == "__main__":
    sys.exit(not main())
