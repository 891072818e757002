from collections.abc import Iterable

from base_model import (
    Block,
    Constant,
    Equations,
    Expression,
    Input,
    Parameter,
    Variable,
    identity,
    log,
)
from base_model.units import INDEX, NOMINAL, REAL
from blocks.generated import block_factory


def total(terms: Iterable[Expression]) -> Expression:
    first, *others = terms
    return sum(others, first)


class Partners(Block):
    """Each importer spreads its purchases over the other members, and favours the cheaper.

    A member's exports are what its partners so buy, at their import prices. So trade within the
    area adds up, in volume and in value.
    """

    member = ""
    others: tuple[str, ...] = ()

    partner_price = Variable("GDP deflator of the partners, by their share in imports", unit=INDEX)
    intra_exports = Variable("Exports to the other members", unit=REAL)
    intra_export_receipts = Variable("Those exports at current prices", unit=NOMINAL)
    gdp, gdp_deflator, intra_imports = Input(), Input(), Input()
    substitution = Input("area.substitution")
    weight = Constant("Share in the area's GDP")

    def equations(self) -> Equations:
        e, me = self.substitution, self.member
        prices = (self._share(me, j) * self._of(j, "gdp_deflator") ** -e for j in self.others)
        yield identity(self.partner_price == total(prices) ** (-1 / e))
        flows = {
            i: self._share(i, me)
            * self._of(i, "intra_imports")
            * (self.gdp_deflator / self._of(i, "partner_price")) ** -e
            for i in self.others
        }
        yield identity(self.intra_exports == total(flows.values()))
        yield identity(
            self.intra_export_receipts
            == total(
                flow * self._of(i, "intra_import_price") * self._of(i, "gdp_deflator")
                for i, flow in flows.items()
            )
        )

    def growth_path(self) -> Equations:
        yield self.intra_imports == total(self._purchases(self.member).values()) * self.gdp
        sizes = [self._of(i, "size") for i in (self.member, *self.others)]
        # In logs, the search takes a small member to its size in one step.
        yield log(self.weight) == log(sizes[0] / total(sizes))

    def _of(self, member: str, name: str) -> Expression:
        return getattr(self, f"{member}_{name}")

    def _purchases(self, importer: str) -> dict[str, Expression]:
        """On the growth path, over the importer's GDP, by exporter."""
        whose = "" if importer == self.member else f"{importer}_"
        exporters = (j for j in (self.member, *self.others) if j != importer)
        return {j: getattr(self, f"{whose}imports_from_{j}") for j in exporters}

    def _share(self, importer: str, exporter: str) -> Expression:
        purchases = self._purchases(importer)
        share = purchases[exporter] / total(purchases.values())
        return share.named(f"{exporter}_share_in_{importer}")


@block_factory
def partners(members: tuple[str, ...]) -> type[Block]:
    """The block of the first of these members."""
    member, *others = members
    read = ("gdp_deflator", "partner_price", "intra_imports", "intra_import_price")
    declarations = {
        **{
            f"imports_from_{j}": Parameter(f"Imports from {j} over GDP", bounds=(0, None))
            for j in others
        },
        **{
            f"{i}_imports_from_{j}": Input(f"{i}_partners.imports_from_{j}")
            for i in others
            for j in members
            if j != i
        },
        **{f"{i}_{name}": Input() for i in others for name in read},
        **{f"{i}_size": Input(f"area.{i}_size") for i in members},
    }
    about = {"__doc__": Partners.__doc__, "member": member, "others": tuple(others)}
    return type("Partners", (Partners,), about | declarations)
