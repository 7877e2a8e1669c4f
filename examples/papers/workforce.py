"""Razmjoei and others (2022): the pay-off table of the paper's example, each bound of its grid, and the front."""

import sys

import running
import vcms_api
from vcms_api import Grid


def as_grid(title: str, rows: list[dict]) -> Grid:
    values = (tuple(str(own).lower() if isinstance(own, bool) else own for own in row.values()) for row in rows)
    return Grid(title, tuple(rows[0]) if rows else (), tuple(values))


def main(words: list[str]) -> None:
    parser = running.parser_of("workforce", __doc__, time_limit=600)
    parser.add_argument("--grid", type=float, default=200, help="the spacing of the bounds on lost sales")
    parser.add_argument("--size", help="dimensions of a generated shop, to take in place of the paper's example")
    flags = parser.parse_args(words)
    shop = vcms_api.generate("workforce", flags.size) if flags.size else vcms_api.load("example:workforce")
    result = vcms_api.solve(
        shop, solver="milp", method="epsilon", options={"grid": flags.grid}, time_limit=flags.time_limit, threads=1
    )
    if "bounds" not in result.method_figures:
        sys.exit("The run ended before it had a pay-off table. Raise --time-limit.")

    tables = {
        "payoff": as_grid("The pay-off table", result.method_figures["payoff"]),
        "table-6": as_grid("Each bound with its result", result.method_figures["bounds"]),
    }
    charts = vcms_api.Report(shop, result).sections()["plans"].charts
    running.publish(flags.out, tables, {"figure-4": [chart for chart in charts if chart.positions]}, result.warnings)


if __name__ == "__main__":
    running.run_script(main)
