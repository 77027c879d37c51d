from shigen.stock.settings.base import Model


class ProductionSettings(Model):
    pass
