from shigen.stock.settings.base import Model


class ComparisonSettings(Model):
    pass
