"""What documents call the models and their quantities."""

from shigen.results.facts import Kind
from shigen.sections.spict.settings import SpictSettings

MODEL = "状態空間余剰生産モデル"
KINDS = {"stochastic": "確率論的", "deterministic": "決定論的"}
OUTCOMES = {
    "converged": "収束",
    "no_minimum": "最小点に達しない",
    "zero_variance": "誤差の大きさが0になる",
    "ran_away": "資源の規模や生産力が定まらない",
}
FAULTS = {  # what each test of the residuals finds
    "p_bias": "偏り",
    "p_acf": "自己相関",
    "p_box_pierce": "自己相関",
    "p_shapiro": "正規分布からの逸脱",
}
PARAMETERS = {
    "r": "r",
    "k_t": "K",
    "m_t": "m",
    "n": "n",
    "bkfrac": "bkfrac",
    "sigma_biomass": "σB",
    "sigma_f": "σF",
    "sigma_catch": "σC",
    "q": "q",
    "sigma_index": "σI",
    "alpha": "σI/σB",
    "beta": "σC/σF",
}
STATUS = {
    "msy_t": "MSY",
    "bmsy_t": "Bmsy",
    "fmsy": "Fmsy",
    "biomass_t": "資源量",
    "f": "F",
    "b_ratio": "B/Bmsy",
    "f_ratio": "F/Fmsy",
}


def kind_of(quantity: str) -> Kind:
    if quantity.endswith("_t"):
        return "mass"
    if quantity in ("f", "fmsy"):
        return "f"
    return "ratio" if quantity.endswith("_ratio") else "significant"


def model_label(settings: SpictSettings, model: str) -> str:
    return settings.models[model].label or model
