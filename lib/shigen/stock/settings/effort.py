from shigen.stock.settings.base import Model


class EffortSettings(Model):
    pass
