"""Draw from the posterior with nutpie's NUTS."""

import ctypes
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from shigen.messages import msg
from shigen.numerics.arrays import Flags, Floats
from shigen.numerics.refits import FitError
from shigen.numerics.threads import cores
from shigen.sections.delay_difference.model.laplace import linearise, rough_fit
from shigen.sections.delay_difference.model.layout import STRUCTURAL, Layout, lay_out
from shigen.sections.delay_difference.model.model import Model
from shigen.sections.delay_difference.model.reparameterisation import reparameterise
from shigen.sections.delay_difference.model.transport import Transport, locate, log_density_at

Report = Callable[[str], None]

_REPORT_SECONDS = 5
# Below this many unknowns a gradient is so quick that threads only fight over the GIL.
_WORTH_THREADS = 300


@dataclass(frozen=True)
class Effort:
    chains: int
    warmup: int
    draws: int  # in each chain
    target_accept: float
    depth: int = 8


@dataclass(frozen=True)
class Draws:
    """Arrays are [chain, draw, ...]."""

    x: Floats
    sigma: Floats
    diverged: Flags
    gradients: int

    def followed_by(self, later: "Draws") -> "Draws":
        """Lengthen each chain with another run's, which sampled the same posterior."""
        return Draws(
            np.hstack([self.x, later.x]),
            np.hstack([self.sigma, later.sigma]),
            np.hstack([self.diverged, later.diverged]),
            self.gradients + later.gradients,
        )


_PILOTS = (Effort(1, 60, 40, 0.8, depth=5), Effort(2, 60, 90, 0.8, depth=5))


def arviz() -> Any:
    """Import ArviZ without its daily notice."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FutureWarning)
        import arviz
    return arviz


def sample(
    model: Model, effort: Effort, seed: list[int], report: Report, earlier: Draws | None = None
) -> Draws:
    """Return draws. The coordinates are centred on `earlier` draws, or else by pilot runs."""
    layout = lay_out(model)
    seeds = np.random.SeedSequence(seed).generate_state(len(_PILOTS) + 1)
    for pilot, own in zip(() if earlier else _PILOTS, seeds[1:], strict=False):
        transport = _coordinates(model, layout, earlier)
        earlier = _run(layout, transport, pilot, int(own), lambda _: report(msg("pilot run")))
    return _run(layout, _coordinates(model, layout, earlier), effort, int(seeds[0]), report)


def _coordinates(model: Model, layout: Layout, earlier: Draws | None) -> Transport:
    with _one_thread(), np.errstate(all="ignore"):
        if earlier is None:
            return reparameterise(layout, rough_fit(model, layout))
        # A fixed σ must keep its last digit, or joined runs would seem not to have mixed.
        low, high, _ = layout.sigma_bounds.T
        sigma = np.exp(np.clip(np.log(earlier.sigma).mean(axis=(0, 1)), low, high))
        x = earlier.x.mean(axis=(0, 1))
        x[:STRUCTURAL] = np.median(earlier.x[..., :STRUCTURAL], axis=(0, 1))  # on a bent ridge
        return reparameterise(layout, linearise(layout, x, sigma))


@contextmanager
def _one_thread() -> Iterator[None]:
    """Hold NumPy's OpenBLAS to one thread: the last digit of the basis changes every draw."""
    try:
        blas = ctypes.CDLL(np.linalg._umath_linalg.__file__)
        threads, limit = (
            blas.scipy_openblas_get_num_threads64_(),
            blas.scipy_openblas_set_num_threads64_,
        )
    except (OSError, AttributeError):  # another BLAS, which only the pipeline's variables hold
        threads, limit = 1, lambda _: None  # type: ignore[assignment]
    limit(1)
    try:
        yield
    finally:
        limit(threads)


def _run(layout: Layout, transport: Transport, effort: Effort, seed: int, report: Report) -> Draws:
    arviz()
    import nutpie

    size, calls = len(transport.centre) + len(transport.free), [0]
    sampler = nutpie.sample(
        _for_nutpie(layout, transport, size, calls),
        chains=effort.chains,
        tune=effort.warmup,
        draws=effort.draws,
        target_accept=effort.target_accept,
        maxdepth=effort.depth,
        seed=seed,
        cores=cores(effort.chains) if size >= _WORTH_THREADS else 1,
        progress_bar=False,
        blocking=False,
        save_warmup=False,
    )
    while True:
        report(
            msg(
                "{first} of {chains} iterations",
                first=calls[0],
                chains=effort.chains * (effort.warmup + effort.draws),
            )
        )
        try:
            trace = sampler.wait(timeout=_REPORT_SECONDS)
            break
        except TimeoutError:
            continue
        except RuntimeError as error:
            raise FitError(
                msg("the sampler stopped ({first})", first=str(error).splitlines()[0])
            ) from None
        except KeyboardInterrupt:
            sampler.cancel()
            raise
    stats, drawn = trace.sample_stats, trace.posterior
    steps = int(stats["n_steps"].sum())
    return Draws(
        drawn["x"].to_numpy(), drawn["sigma"].to_numpy(), stats["diverging"].to_numpy(), steps
    )


def _for_nutpie(layout: Layout, transport: Transport, size: int, iterations: list[int]) -> Any:
    from nutpie.compiled_pyfunc import from_pyfunc

    def expand(point: Floats) -> dict[str, Floats]:
        iterations[0] += 1
        place = locate(layout, transport, point)
        return {"x": place.x, "sigma": place.sigma}

    # Going straight to the compiled code skips numba's look at every argument's type.
    dispatcher: Any = log_density_at
    dispatcher(layout, transport, np.zeros(size))
    density = partial(dispatcher.get_overload(dispatcher.signatures[0]), layout, transport)
    return from_pyfunc(
        size,
        lambda: density,
        lambda *_: expand,
        [np.dtype("float64")] * 2,
        [transport.centre.shape, transport.log_sigma.shape],
        ["x", "sigma"],
        # nutpie's first scales are 1 over the slopes here, so no coordinate starts near 0.
        make_initial_point_fn=lambda seed: np.random.default_rng(seed).choice([-1.0, 1.0], size),
    )
