import pytest

from base_model import write_parameters
from base_model.errors import BaseModelWarning, ParameterError
from calibration import euro_area, named_model, new_keynesian, with_blocks, with_calibration

SMOOTHING = "monetary_policy.smoothing"


@pytest.mark.parametrize(
    ("block", "calibration"),
    [("taylor", "default"), ("first_difference", "wp2965"), ("hicp_with_food", "wp2802")],
)
def test_blocks_and_a_named_calibration_commute(block, calibration):
    blocks_first = with_calibration(with_blocks(euro_area(), block), calibration)
    assert blocks_first.parameters == named_model("euro_area", calibration, [block]).parameters


def test_a_file_calibrates_the_block_that_is_swapped_in(tmp_path):
    values = {SMOOTHING: 0.5, "monetary_policy.level_response": 0.1}
    file = write_parameters(tmp_path / "mine.toml", values)
    assert values.items() <= named_model("euro_area", file, ["price_level"]).parameters.items()


def test_a_file_for_the_displaced_rule_is_reported(tmp_path):
    values = {SMOOTHING: 0.5, "monetary_policy.growth_response": 0.3}
    file = write_parameters(tmp_path / "mine.toml", values)
    with pytest.warns(BaseModelWarning, match="go unused"):
        assert named_model("euro_area", file, ["taylor"]).parameters[SMOOTHING] == 0.85


def test_resetting_a_value_of_the_user_is_reported():
    with pytest.warns(BaseModelWarning, match=f"resets {SMOOTHING}"):
        with_calibration(euro_area().with_parameters({SMOOTHING: 0.5}), "default")


def test_a_named_calibration_refuses_another_model():
    with pytest.raises(ParameterError, match="calibrates the euro area"):
        with_calibration(new_keynesian(), "wp2965")
