from shigen.stock.settings.base import Model


class CatchRuleSettings(Model):
    pass
