"""What the core knows of `delay_difference`."""

from shigen.declaration import Declaration
from shigen.sections.delay_difference.settings import DelayDifferenceSettings
from shigen.stock.roll_forward import STAYS, TO_THE_PRESENT

SECTION = Declaration(
    settings=DelayDifferenceSettings,
    order=60,
    provides=("assessment",),
    takes_indices=("delay_difference.indices",),
    tables=("monthly_catch",),
    data_only={
        "delay_difference_fit": (),
        "comparison_peels": (),
        "comparison_sensitivity": ("recruitment/fits.csv",),
    },
    moves={
        "delay_difference.years": TO_THE_PRESENT,
        "delay_difference.indices.*.years": TO_THE_PRESENT,
        "delay_difference.indices.*.q_breaks": STAYS,
    },
    packages=("nutpie", "arviz"),
    unread="inputs.unread_tables",
    problems="rules.problems",
    assessment="assessment.assessment",
    models="rules.models",
    api=("analysis.fit_delay_difference", "fit.analysis.sample_delay_difference"),
    analyses={
        "delay_difference": "analysis.DelayDifferenceFit",
        "delay_difference_fit": "fit.analysis.Posterior",
        "comparison_peels": "fit.analysis.Retrospective",
        "comparison_sensitivity": "fit.analysis.FixedSigmaR",
    },
)
