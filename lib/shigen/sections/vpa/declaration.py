"""What the core knows of `vpa`."""

from shigen.declaration import Declaration
from shigen.messages import joined, msg
from shigen.sections.vpa.settings import VpaSettings
from shigen.stock.roll_forward import RECENT_YEARS, STAYS, TO_THE_PRESENT
from shigen.stock.settings_text import inline
from shigen.stock.skeletons import BIOLOGY_TABLES, Outline, Starter


def _catch_at_age(outline: Outline) -> str:
    if outline.is_carried:
        return "\nvpa: {}\n"
    head = msg("""
vpa:
  terminal_f: mean  # untuned: the last year's F is the mean of the 3 before
""")
    names = outline.indices or ["survey"]
    tuning = [
        msg("To tune to indices, set `terminal_f: all` and say what each one tracks:"),
        msg("numbers, biomass or ssb, and of which ages."),
        *[msg("They go in a table of their own, named under `data.indices`.")]
        * (not outline.indices),
        "indices:",
        *(f"  {inline(name)}: {{of: …, ages: …}}" for name in names),
    ]
    return head + joined("", ("  # " + line + "\n" for line in tuning))


SECTION = Declaration(
    settings=VpaSettings,
    order=10,
    provides=("assessment", "numbers_at_age"),
    label="VPA",
    takes_indices=("vpa.indices",),
    moves={
        "vpa.reference_years": RECENT_YEARS,
        "vpa.mean_f.*": RECENT_YEARS,
        "vpa.indices.*.years": TO_THE_PRESENT,
        "vpa.indices.*.q_breaks": STAYS,
    },
    one_year=("vpa.extra_year.recruits", "vpa.given_recruits"),
    extra_year="vpa.extra_year",
    starters={
        "catch-at-age": Starter(
            _catch_at_age,
            {"catch_at_age": "caa.csv", **BIOLOGY_TABLES},
            msg("The cohort analysis is untuned until you say under `vpa` what each index tracks."),
        ),
        "estimates": Starter(
            msg("\nvpa: {{}}  # numbers and F at age are taken as they are\n"),
            {"numbers_at_age": "naa.csv", "f_at_age": "faa.csv", **BIOLOGY_TABLES},
        ),
    },
    from_r={
        ("naa", "faa", "input"): "frasyr.carrying.result",
        ("caa", "waa"): "frasyr.carrying.data",
    },
    quoted={
        "資源量": ("latest.biomass",),
        "親魚量": ("latest.ssb",),
        "漁獲量": ("latest.catch",),
        "加入量": ("latest.recruits",),
    },
    problems="rules.problems",
    assessment="assessment.assessment",
    api=("analysis.fit_vpa",),
    analyses={"vpa": "analysis.VpaFit"},
)
