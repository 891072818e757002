from base_model import Expression, Input, Parameter, diff, growth
from blocks.euro_area.consumer_deflator import ConsumerDeflator
from blocks.euro_area.conventions import gap, mix


class EstimatedConsumerDeflator(ConsumerDeflator):
    """The consumption deflator has its own equation, and the HICP feeds nothing (WP 2802 files)."""

    gdp_deflator, import_deflator, net_tax_rate = Input(), Input(), Input()

    import_content = Parameter("Long-run weight of import prices", bounds=(0, 1))
    correction = Parameter("Error correction")
    domestic_delayed = Parameter("Pass-through of the GDP deflator after a quarter")
    import_impact = Parameter("Pass-through of import prices at once")
    tax_impact = Parameter("Further pass-through of net indirect taxes at once")
    tax_delayed = Parameter("Further pass-through of net indirect taxes after a quarter")

    def price_change(self) -> Expression:
        target = mix(self.gdp_deflator, self.import_deflator, self.import_content)
        return (
            (1 - self.domestic_delayed - self.import_impact) * growth(self.gdp_deflator)
            + self.domestic_delayed * growth(self.gdp_deflator)[-1]
            + self.import_impact * growth(self.import_deflator)
            + self.tax_impact * diff(self.net_tax_rate)
            + self.tax_delayed * diff(self.net_tax_rate)[-1]
            - self.correction * gap(self.consumption_deflator, target)
        )
