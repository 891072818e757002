from base_model import Block, Equations, Input, Parameter, Variable, growth
from base_model.units import INDEX, REAL
from blocks.euro_area.conventions import follows, gap


class Inventories(Block):
    """Stocks return to their customary ratio to GDP (WP 2802 files)."""

    inventory_stock = Variable("Stock of inventories", unit=REAL, annual="end")
    normal_inventory_ratio = Variable("Customary ratio of inventories to GDP", unit=INDEX)
    gdp = Input()

    correction = Parameter("Error correction")
    persistence = Parameter("Persistence of stock growth", bounds=(0, 1))
    ratio_persistence = Parameter("Persistence of the customary ratio", bounds=(0, 1))

    def equations(self) -> Equations:
        stock, normal = self.inventory_stock, self.normal_inventory_ratio
        yield growth(stock) == (
            self.persistence * growth(stock)[-1]
            + (1 - self.persistence) * growth(self.gdp)[-1]
            - self.correction * gap(stock, normal * self.gdp)
        )
        yield normal == follows(normal, stock / self.gdp, self.ratio_persistence)
