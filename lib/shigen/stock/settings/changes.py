from shigen.stock.settings.base import Model


class ChangesSettings(Model):
    pass
