from shigen.sections import vpa
from tests.vpa.stocks import TUNED, reference_stock


def test_an_index_known_by_a_number_alone_is_asked_for_a_label(tmp_path):
    numbered = {"age0_numbers": "1", "ssb_survey": "2"}
    indices = {numbered.get(name, name): own for name, own in TUNED["indices"].items()}
    indices["2"] = indices["2"] | {"label": "産卵量"}
    edit = {"index.csv": lambda table: table.rename(index=numbered)}
    stock = reference_stock(tmp_path, TUNED | {"indices": indices}, edit=edit)
    (check,) = (c for c in vpa.section_checks(vpa.estimate(stock), []) if c.name == "index_labels")
    assert not check.passed
    assert "by number: 1. Give each a `label`" in check.message
