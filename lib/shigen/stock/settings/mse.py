from shigen.stock.settings.base import Model


class MseSettings(Model):
    pass
