"""The headings of a routing whose role follows from the habits of an ERP system."""

from itertools import pairwise

from vcms_api import plain_name
from vcms_plugins.formats.importer.language import vocabulary
from vcms_plugins.formats.importer.language.headings import is_one_of, likeliest
from vcms_plugins.formats.importer.language.units import UNIT_OF, measure_in
from vcms_plugins.formats.importer.language.words import phrase, words
from vcms_plugins.formats.importer.roles.fit import Fit
from vcms_plugins.formats.importer.roles.matching import known_columns


def adjust(fit: Fit) -> None:
    """Corrects the roles that the headings alone have given."""
    _sap_activities(fit)
    _sap_standard_values(fit)
    _business_central_number(fit)
    _work_centre_beside_machine(fit)
    _duration_beside_time_a_piece(fit)
    if fit.columns.keys().isdisjoint(("part", "job")) and all(
        role in fit for role in ("route", "operation", "machine")
    ):
        fit.give("part", fit.heading("route"))
    if plain_name(fit.heading("time")) == "time" and phrase(fit.heading("per")) == "batch size":
        fit.take("per")


def _sap_activities(fit: Fit) -> None:
    """Beside a work centre, SAP heads its times `Machine` and `Person`, each followed by its unit."""
    for column, after in pairwise(fit.profiles.values()):
        if is_one_of(column.heading, "machine, maschine"):
            role = "time"
        elif is_one_of(column.heading, "person"):
            role = "labour_time"
        else:
            continue
        has_unit = after.values and all(value.casefold() in UNIT_OF for value in after.counts)
        centre = likeliest((heading for heading in fit.profiles if heading != column.heading), vocabulary.MACHINE)
        if centre and has_unit and fit.is_open(role) and column.is_numeric:
            if fit.heading("machine") == column.heading:
                fit.give("machine", centre)
            fit.give(role, column.heading)


def _sap_standard_values(fit: Fit) -> None:
    """As SAP is usually set up, the first standard value is the setup and the second the run."""
    names = "vgw0{0}, standard value {0}, std value {0}, vorgabewert {0}"
    first, second = (likeliest(fit.profiles, names.format(number)) for number in (1, 2))
    for role, heading in (("time", second), ("setup", first)):
        if first and second and heading and fit.is_open(role):
            fit.give(role, heading)


def _business_central_number(fit: Fit) -> None:
    """There, a bare `No.` is a work centre or a machine, as the line's type says."""
    number = next((heading for heading in fit.free_headings if words(heading) in (("no",), ("nr",))), None)
    is_by_routing = any(
        phrase(heading) in ("routing no", "arbeitsplannr", "arbeitsplan nr") for heading in fit.profiles
    )
    has_type = "machine" not in fit and likeliest(fit.free_headings, "type, art")
    if number and "operation" in fit and (is_by_routing or has_type):
        fit.give("machine", number)


def _work_centre_beside_machine(fit: Fit) -> None:
    centres = known_columns(fit, vocabulary.MACHINE)
    if centres and "machine" in fit and len(fit["machine"].values) < len(centres[0].values):
        fit.give("stand_in", centres[0].heading)


def _duration_beside_time_a_piece(fit: Fit) -> None:
    """frePPLe has `Duration` for each lot, and `Duration per unit` on top of it."""
    bare = likeliest(fit.profiles, "duration, fixed duration, fixed time")
    a_piece = [
        heading
        for heading in fit.profiles
        if heading != bare and words(heading)[:2] == ("duration", "per") and measure_in(heading).pieces in (1, None)
    ]
    if bare and a_piece and fit.is_open("setup"):
        fit.give("time", a_piece[0])
        fit.give("setup", bare)
