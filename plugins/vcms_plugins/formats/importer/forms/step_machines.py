"""The machines of steps that another sheet lists by name, as frePPLe and many databases keep them."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from vcms_plugins.formats.importer.language import vocabulary
from vcms_plugins.formats.importer.language.headings import likeliest
from vcms_plugins.formats.importer.language.lists import items_in_brackets
from vcms_plugins.formats.importer.profiles.known_names import NameKind
from vcms_plugins.formats.importer.roles.fit import Fit
from vcms_plugins.formats.importer.rows.findings import Findings, Step
from vcms_plugins.formats.importer.rows.form import Form
from vcms_plugins.formats.importer.rows.records import Records
from vcms_plugins.formats.importer.rows.run_times import RunTimes


class StepMachines(Form):
    """A row for each machine that can do a step, perhaps with its times there."""

    name, table = "step-machines", "routings"
    help = "The machines of steps that another sheet lists"
    roles = {  # noqa: RUF012
        "step_name": replace(vocabulary.OPERATION, help="the step's name in the sheet that lists the steps"),
        "machine": vocabulary.MACHINES,
        "setup": vocabulary.SETUP,
        "time": vocabulary.RUN_TIME,
    }
    needs = (("step_name",), ("machine",))
    options = ("time_unit", "setup_unit")
    completes_others = True

    def score(self, fit: Fit) -> float:
        has_owner = any(likeliest(fit.profiles, role) for role in (vocabulary.PART, vocabulary.JOB, vocabulary.WORKER))
        if has_owner or self.missing(fit) or fit["step_name"].share_among(fit.known["any"]) < 0.5:
            return 0
        return super().score(fit) + 3

    def names(self, fit: Fit) -> Mapping[NameKind, Iterable[str]]:
        return {"step": fit["step_name"].names, "machine": fit["machine"].names} if not self.missing(fit) else {}

    def read(self, records: Records) -> Findings:
        records.fill_down("step_name")
        records.skip("no machine", lambda row: not row["machine"])
        times = RunTimes(records)
        steps = []
        for row in records.rows:
            for machine in items_in_brackets(row["machine"]):
                steps.append(Step(row, "", "", machine, name=row["step_name"]))
                times.fill_in(steps[-1])
        return Findings(records, step_details=steps)
