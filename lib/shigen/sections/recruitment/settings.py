"""The `recruitment` key: the stock-recruit models, and which of them is adopted."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from shigen.messages import msg
from shigen.stock.limits import VARIANTS
from shigen.stock.settings.base import Model, Name, NonNegative, Number, Positive, Replicates, Years

FormName = Literal["hockey_stick", "beverton_holt", "ricker", "constant"]
MethodName = Literal["least_squares", "least_absolute"]
AutocorrelationName = Literal["none", "two_step", "joint"]

WHOLE_PERIOD = "all"  # the one regime of a model without regimes
JAPANESE = {
    "hockey_stick": "ホッケー・スティック型",
    "beverton_holt": "ベバートン・ホルト型",
    "ricker": "リッカー型",
    "constant": "加入量一定",
    "least_squares": "最小二乗法",
    "least_absolute": "最小絶対値法",
    "none": "なし",
    "two_step": "二段階推定",
    "joint": "同時推定",
}


class GivenParameters(Model):
    a: Positive = Field(description="Recruits per tonne of spawners, at the origin.")
    b: Positive = Field(description="The hockey stick's break point in tonnes; else per tonne.")
    sd: NonNegative = Field(description="Of the log residuals, or with rho of their innovations.")
    rho: Annotated[Number, Field(gt=-1, lt=1)] = Field(
        default=0.0, description="The residuals' first-order autocorrelation."
    )
    last_residual: Number | None = Field(
        default=None, description="The residual before the first simulated recruitment."
    )


class RegimeSettings(Model):
    label: str | None = Field(default=None, min_length=1, description="Its name in documents.")
    years: Years = Field(description="Its years of recruitment.")


class RecruitmentModel(Model):
    label: str | None = Field(default=None, min_length=1, description="Its name in documents.")
    form: FormName = Field(description="The curve, or `constant` for rule 1B.")
    years: Years | None = Field(default=None, description="The years of recruitment to fit.")
    fit: MethodName | None = Field(default=None, description="Least squares, unless stated.")
    autocorrelation: AutocorrelationName | None = Field(
        default=None, description="How rho is estimated; not at all, unless stated."
    )
    given: GivenParameters | None = Field(default=None, description="Used in place of a fit.")
    regimes: dict[Name, RegimeSettings] = Field(
        default={}, max_length=VARIANTS, description="Periods that differ."
    )
    shared: list[Literal["a", "b", "sd"]] = Field(
        default=[], description="The parameters that are the same in every regime."
    )
    future_regime: str | None = Field(default=None, description="The regime of projections.")

    @property
    def constant(self) -> bool:
        """Whether recruitment is taken not to depend on the spawners."""
        return self.form == "constant"

    def years_by_regime(self, available: tuple[int, ...]) -> dict[str, tuple[int, ...]]:
        """Return each regime's years as stated. `available` is the default, and ends `last n`."""

        def resolve(years: Years) -> tuple[int, ...]:
            return () if years.last and not available else years.resolve(max(available, default=0))

        if not self.regimes:
            return {WHOLE_PERIOD: resolve(self.years) if self.years else available}
        kept = set(resolve(self.years)) if self.years else None
        return {
            name: tuple(year for year in resolve(regime.years) if kept is None or year in kept)
            for name, regime in self.regimes.items()
        }


class RecruitmentSettings(Model):
    adopted: str = Field(description="The model that the advice rests on.")
    models: dict[Name, RecruitmentModel] = Field(
        min_length=1, max_length=VARIANTS, description="The models, by name."
    )
    change_years: list[Years] | None = Field(
        default=None, description="For each change of regime, the first years to compare."
    )
    bootstrap: Literal["parametric", "residuals"] = Field(
        default="parametric", description="Draw normal errors, or resample the residuals."
    )
    replicates: Replicates = Field(default=1000, description="The number of bootstrap refits.")

    @model_validator(mode="after")
    def _names_differ(self) -> Self:
        # Figures are named after models, and some file systems ignore case.
        if len({name.casefold() for name in self.models}) < len(self.models):
            raise ValueError(msg("two models' names differ only in case. Rename one"))
        return self

    @property
    def term(self) -> str:
        """What documents call the models. Constant recruitment is no stock-recruit curve."""
        return "加入モデル" if any(m.constant for m in self.models.values()) else "再生産関係"

    def which(self, label: str) -> str:
        """Return what ends the title of a check on the model of this label: nothing if alone."""
        return f"（{label}）" if len(self.models) > 1 else ""

    @property
    def regime_model(self) -> str | None:
        """The model whose regimes are compared: the adopted one, else the first with regimes."""
        names = (self.adopted, *self.models)
        return next((n for n in names if n in self.models and self.models[n].regimes), None)
