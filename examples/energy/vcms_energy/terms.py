"""Makes the `shop` model pay for energy, and keep each cell within what its power supply allows."""

from collections.abc import Iterator, Sequence

from vcms_api import Amount, Column, Limit, Shop, Term

CELL_HOURS = Column("number", "most machine hours that the power supply allows in one cell", name="powered_hours")


def cost(shop: Shop, cells: Sequence[str]) -> Iterator[Amount]:
    """Charges each machine hour its kilowatt-hours, at the period's tariff."""
    for tariff in shop.tariffs:
        for name in shop.machine_names:
            kwh = shop.machine(name, tariff.period).kwh or 0
            yield Amount("machine_hours", kwh * tariff.price, period=tariff.period, machine=name)


def limits(shop: Shop, cells: Sequence[str]) -> Iterator[Limit]:
    """Caps the hours of each cell, in the periods that have powered_hours."""
    for row in (row for row in shop.periods if row.powered_hours is not None):
        for cell in cells:
            hours = Amount("machine_hours", period=row.period, cell=cell)
            yield Limit(f'the hours of cell "{cell}" in {row.period}', [hours], most=row.powered_hours)


ENERGY = Term(name="energy", help="It charges for kilowatt-hours, and keeps powered_hours.", cost=cost, limits=limits)
