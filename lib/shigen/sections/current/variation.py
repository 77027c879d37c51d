"""How recruitment and weight are simulated. `reference_points` and `projection` share these."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from shigen.messages import msg
from shigen.sections.current.settings import as_list
from shigen.stock.settings.base import Model, NonNegative, Share, Years

BLOCK_YEARS = 5


class ResidualSettings(Model):
    method: Literal["lognormal", "resample", "backward"] = Field(
        description="Normal log residuals, past ones, or past ones from the latest backwards."
    )
    years: Years | None = Field(default=None, description="The pool; else the fitted years.")
    block_years: int = Field(default=BLOCK_YEARS, ge=1, description="For `backward`.")

    @model_validator(mode="after")
    def _keys_suit_the_method(self) -> Self:
        if self.years and self.method == "lognormal":
            raise ValueError(msg("`lognormal` draws no past residuals. Remove `years`"))
        if "block_years" in self.model_fields_set and self.method != "backward":
            raise ValueError(msg("only `backward` has blocks. Remove `block_years`"))
        return self


class StockingSettings(Model):
    survivors: NonNegative | None = Field(default=None, description="Added to each recruitment.")
    released: NonNegative | None = Field(default=None, description="Fish released each year.")
    survival: Annotated[list[Share], BeforeValidator(as_list), Field(min_length=1)] | None = Field(
        default=None, description="Equally likely rates of survival to recruitment."
    )

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        given = {key for key, value in vars(self).items() if value is not None}
        if given not in ({"survivors"}, {"released", "survival"}):
            raise ValueError(
                msg("this is ambiguous. Give `survivors`, or `released` and `survival`")
            )
        return self

    @property
    def outcomes(self) -> list[float]:
        """The equally likely numbers of survivors."""
        if self.released is None or self.survival is None:
            return [self.survivors or 0.0]
        return [self.released * rate for rate in self.survival]


def _method(value: object) -> object:
    return {"method": value} if isinstance(value, str) else value


def _survivors(value: object) -> object:
    return {"survivors": value} if isinstance(value, int | float) else value


def _unweighted(value: object) -> object:
    return dict.fromkeys(map(str, value), None) if isinstance(value, list) else value


class Variation(Model):
    """What is written under `reference_points` holds for `projection` too, unless restated."""

    residuals: Annotated[ResidualSettings, BeforeValidator(_method)] = Field(
        default=ResidualSettings(method="lognormal"), description="Recruitment's deviations."
    )
    bias_correction: bool = Field(default=True, description="Put mean recruitment on the curve.")
    model_average: Annotated[dict[str, NonNegative | None], BeforeValidator(_unweighted)] = Field(
        default={},
        description="Models and weights that replace the adopted model; a list goes by AICc.",
    )
    density_dependent_weight: Literal["none", "stock", "catch", "both"] = Field(
        default="none", description="The weights that are regressed on numbers at age."
    )
    stocking: Annotated[StockingSettings, BeforeValidator(_survivors)] = Field(
        default=StockingSettings(survivors=0), description="Stocked fish in future years."
    )

    def over(self, inherited: "Variation") -> "Variation":
        """Return `inherited`, with the keys that are written here in place of its own."""
        return Variation.model_construct(
            **{
                key: getattr(self if key in self.model_fields_set else inherited, key)
                for key in Variation.model_fields
            }
        )
