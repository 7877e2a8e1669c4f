"""What an export has and the routings do not, such as bought goods or a forklift."""

from collections import defaultdict
from collections.abc import Mapping

from vcms_api import folded, listing
from vcms_plugins.formats.importer.harvest import Harvest
from vcms_plugins.formats.importer.records import Records


def skip_unrouted(records: Records, harvest: Harvest) -> None:
    """If few parts are in both, something else is wrong, and the rows stay to be reported."""
    routed = {folded(name): name for name in {row["part"] for row in harvest.rows("routings")}}
    _restore_zeros(records, routed)
    parts, unpadded = {row["part"] for row in records.rows} - {""}, {part.lstrip("0") for part in routed}
    unknown = {part for part in parts if folded(part) not in routed}
    are_few = 2 * len(parts - unknown) < max(1, min(len(parts), len(routed)))
    if unknown and not are_few and unpadded.isdisjoint(folded(part).lstrip("0") for part in unknown):
        records.warn(f"these parts have no routing, so their rows are left out: {listing(sorted(unknown), 12)}.")
        records.skip("the part has no routing", lambda row: row["part"] in unknown)


def _restore_zeros(records: Records, routed: Mapping[str, str]) -> None:
    """One export has `000123` where another has `123`. They are one part, if no other could be meant."""
    alike = defaultdict(list)
    for key, name in routed.items():
        alike[key.lstrip("0")].append(name)
    unknown = sorted(part for part in {row["part"] for row in records.rows} if part.isdigit() and part not in routed)
    if new := {part: own[0] for part in unknown if len(own := alike[part.lstrip("0")]) == 1}:
        pairs = listing(f"{part} as {name}" for part, name in new.items())
        records.warn(f"parts that differ from the routings only in their leading zeros are read so: {pairs}.")
        for row in records.rows:
            row["part"] = new.get(row["part"], row["part"])


def drop_idle_skills(records: Records, harvest: Harvest) -> None:
    if machines := harvest.names("machine", "machines", "routings"):
        idle = dict.fromkeys(row["machine"] for row in records.rows if folded(row["machine"]) not in machines)
        if 0 < 2 * len(idle) < len({row["machine"] for row in records.rows}):
            records.warn(f"these are in no routing, so their skills are left out: {', '.join(idle)}.")
            records.rows = [row for row in records.rows if row["machine"] not in idle]
