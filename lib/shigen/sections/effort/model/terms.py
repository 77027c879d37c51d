"""The names of the daily models' parts and terms, as results print them."""

CLOSURE, FISHING, FLEETS, CATCH = PARTS = ("closure", "fishing", "fleets", "catch")
LATENT_PARTS = (FLEETS, CATCH)
GLM, GASSM = "glm", "gassm"

INTERCEPT = "intercept"
EXCESS = "D"
OVERDUE = "ppC"
LOG_FLEETS = "log L"
BIOMASS = "chiom"
OTHER_BIOMASS = "pbiom"
MONTH = "MON"
AFTER_CLOSURE = "pC"
AFTER_FISHING = "pF"
RHO1, RHO2, SIGMA = LATENT_TERMS = ("ρ1", "ρ2", "σ")
RHOS = (RHO1, RHO2)
SHAPE = "shape"

_SHARED = (BIOMASS, OTHER_BIOMASS, MONTH, AFTER_CLOSURE, AFTER_FISHING)
CANDIDATES = {
    CLOSURE: (EXCESS, OVERDUE, *_SHARED),
    FISHING: _SHARED,
    FLEETS: _SHARED,
    CATCH: (LOG_FLEETS, *_SHARED),
}


def month_term(month: int) -> str:
    return f"{MONTH}{month}"
