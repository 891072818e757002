"""What pins down the growth path of the members, and of the area."""

from base_model import Equations, Input, amend
from calibration.euro_area_model.growth_path import CommonGrowthPath, GrowthPath


class MemberGrowthPath(GrowthPath):
    """Long-run shares of GDP. The members' GDP adds up to 1 in the base quarter."""

    weight = Input("partners.weight")

    def growth_path(self) -> Equations:
        conditions = amend(super().growth_path(), self.gdp, times=self.weight)
        yield from amend(conditions, self.population, times=self.weight)


class AreaGrowthPath(CommonGrowthPath):
    """The rest of the world grows as the area does, and has its long rate without spreads."""

    sovereign_premium = Input()

    def growth_path(self) -> Equations:
        conditions = super().growth_path()
        yield from amend(conditions, self.foreign_long_rate, plus=-self.sovereign_premium)
