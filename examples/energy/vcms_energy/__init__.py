"""A plugin that adds columns, a table, an analysis and a term: the energy that a plan uses, and what it costs."""

from collections import defaultdict

from vcms_api import Analysis, AnalysisJob, Chart, Column, Grid, NewColumn, NewTable, Section, Series, Term, hookimpl
from vcms_energy.terms import CELL_HOURS, ENERGY

VCMS_API = 2

KWH = Column("number", "kilowatt-hours that a unit uses in an hour of work", name="kwh")
PERIOD = Column("text", "the period that the price is for", name="period", key=True, required=True, refers_to="period")
PRICE = Column("number", "price of a kilowatt-hour", name="price", required=True)


@hookimpl
def vcms_tables() -> list[NewColumn | NewTable]:
    """Gives the machines and the periods a column each, and the shop a table."""
    tariffs = NewTable("tariffs", "The price of energy in each period.", (PERIOD, PRICE))
    return [NewColumn("machines", KWH), NewColumn("periods", CELL_HOURS), tariffs]


@hookimpl
def vcms_terms() -> list[Term]:
    """Puts the cost and the limit into every plan."""
    return [ENERGY]


def energy(job: AnalysisJob) -> Section:
    """Multiplies the hours that the plan puts on each machine by that machine's kwh."""
    assert job.result is not None
    used: dict[str, float] = defaultdict(float)
    for load in job.result.plans[0].loads:
        if load.kind == "machine":
            machine = job.shop.machine(load.name, load.period)
            used[load.period] += load.hours * (getattr(machine, KWH.name) or 0)
    if not any(used.values()):
        return Section("Energy", sentences=("Fill in the machines' kwh to see the energy that this plan uses.",))

    periods = job.shop.period_names
    prices = {row.period: row.price for row in job.shop.tariffs}
    costs = {period: used[period] * price for period, price in prices.items()}
    sentences = [f"The plan uses {sum(used.values()):,.0f} kWh, which cost {sum(costs.values()):,.2f}."]
    if len(prices) < len(periods):
        sentences.append("That cost leaves out the periods that have no tariff.")
    chart = Chart("Energy by period", periods, (Series("Energy", tuple(used[own] for own in periods)),), unit="kWh")
    rows = tuple((period, used[period], prices.get(period), costs.get(period)) for period in periods)
    table = Grid("Energy and its cost", ("Period", "kWh", "Price", "Cost"), rows)
    return Section("Energy", sentences=tuple(sentences), charts=(chart,), tables=(table,))


@hookimpl
def vcms_analyses() -> list[Analysis]:
    """Offers the analysis to VCMS."""
    help_ = "Works out the energy that a plan uses in each period, and what it costs."
    return [Analysis(name="energy", title="Energy", help=help_, run=energy, result="needed")]
