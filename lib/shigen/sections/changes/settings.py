"""The `changes` key: this assessment against the earlier ones."""

from pydantic import Field

from shigen.stock.settings.base import Model, Year


class ChangesSettings(Model):
    adopted: Year | None = Field(
        default=None, description="The assessment year in which the rule in force was adopted."
    )
    since: Year | None = Field(
        default=None, description="The earlier assessment to compare with; else the latest."
    )
