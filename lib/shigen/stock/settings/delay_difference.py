from shigen.stock.settings.base import Model


class DelayDifferenceSettings(Model):
    pass
