from base_model import Equations
from blocks.euro_area.conventions import mix
from blocks.euro_area.hicp import Hicp


class HicpWithFood(Hicp):
    """Food follows labour costs, and core, food and energy add up (WP 2965, appendix C).

    The food equation is unpublished, so it borrows the coefficients of all but energy.
    """

    def food_and_non_energy(self) -> Equations:
        food = self.hicp_food
        yield self.excess(food) == self.domestic_pressure(food, self.unit_labour_cost)
        yield self.hicp_excluding_energy == mix(self.hicp_core, food, self.food_share)
