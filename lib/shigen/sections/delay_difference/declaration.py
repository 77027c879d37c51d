"""What the core knows of `delay_difference`."""

from shigen.declaration import Declaration
from shigen.sections.delay_difference.settings import DelayDifferenceSettings

SECTION = Declaration(
    settings=DelayDifferenceSettings,
    order=60,
    provides=("assessment",),
    packages=("nutpie", "arviz"),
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
