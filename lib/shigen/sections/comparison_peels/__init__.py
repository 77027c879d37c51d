"""The comparison's refits of one delay-difference model, each set a stage of its own."""

from shigen.sections.comparison_peels.refits import Peels, peel, vpa_sigma_r

__all__ = ["Peels", "peel", "vpa_sigma_r"]
