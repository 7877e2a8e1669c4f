"""The host, with analyses that are defined inside the tests, as they would be in a notebook."""

import json
import os
import sys
import threading
import time
from importlib import import_module

import numpy as np
import psutil
import pytest

import vcms_api
from shops import OPTIMUM, optimal_result
from vcms_api import Analysis, AnalysisResult, Chart, Grid, InputError, Options, Section, Series, Share
from vcms_api.host import watch


def analysis_of(run, **more):
    return Analysis(name="odd", title="Odd", help="", run=run, **more)


def options_with_a_factor():
    class Scaled(Options):
        factor: int = 1

    return Scaled


def test_an_analysis_runs_in_another_process_with_its_options_and_may_print(small, capfd):
    def run(job):
        print("noise")
        job.warn("Careful.")
        job.warn("Careful.")
        return Section(
            "Odd", sentences=(str(os.getpid()), f"{job.options.factor * job.seed} {job.shop.setting('cells')}")
        )

    analysis = analysis_of(run, options=options_with_a_factor())
    outcome = vcms_api.analyse(small, analysis, options={"factor": "3", "cells": 2}, seed=7)
    assert (outcome.warnings, outcome.stopped, outcome.options) == (("Careful.",), "finished", {"factor": 3})
    assert outcome.section.sentences[0] != str(os.getpid())
    assert outcome.section.sentences[1] == "21 2"
    assert capfd.readouterr().out == ""


@pytest.mark.parametrize(
    ("end", "says"), [("raise", "ZeroDivisionError"), ("exit", "SystemExit: 3"), ("die", "ended with status 7")]
)
def test_an_analysis_that_crashes_gives_a_warning(small, end, says):
    def run(job):
        {"raise": lambda: 1 / 0, "exit": lambda: sys.exit(3), "die": lambda: os._exit(7)}[end]()

    outcome = vcms_api.analyse(small, analysis_of(run))
    assert (outcome.stopped, outcome.section) == ("failed", Section("Odd"))
    assert says in outcome.warnings[0]


@pytest.mark.parametrize("stopped", ["time_limit", "cancelled"])
def test_an_analysis_that_hangs_is_ended(small, stopped, monkeypatch):
    monkeypatch.setattr(watch, "_GRACE", 0.5)
    cancel = threading.Event()

    def run(job):
        job.warn(str(os.getpid()))
        job.progress("Hanging")
        time.sleep(3600)

    def on_progress(progress):
        if stopped == "cancelled" and progress.activity == "Hanging":
            cancel.set()

    limit = 0.1 if stopped == "time_limit" else 200
    outcome = vcms_api.analyse(small, analysis_of(run), time_limit=limit, on_progress=on_progress, cancel=cancel)
    assert outcome.stopped == stopped
    assert not psutil.pid_exists(int(outcome.warnings[1]))


@pytest.mark.parametrize("stopped", ["time_limit", "cancelled"])
def test_an_analysis_that_is_asked_to_stop_hands_in_what_it_has(small, stopped, monkeypatch):
    monkeypatch.setattr(watch, "_GRACE", 60)
    cancel = threading.Event()

    def run(job):
        while not job.should_stop():
            job.progress("Counting", 0.25)
            time.sleep(0.01)
        return Section("Odd", sentences=("So far.",))

    def on_progress(progress):
        if stopped == "cancelled" and (progress.activity, progress.done) == ("Counting", 0.25):
            cancel.set()

    limit = 0.1 if stopped == "time_limit" else 200
    outcome = vcms_api.analyse(small, analysis_of(run), time_limit=limit, on_progress=on_progress, cancel=cancel)
    assert (outcome.stopped, outcome.section.sentences) == (stopped, ("So far.",))
    assert "may be incomplete" in outcome.warnings[0]


def test_an_analysis_gets_the_result_only_if_it_asks_for_one(small):
    def run(job):
        cost = job.result and job.problem.score(job.result.plans[0]).objectives["cost"]
        return Section("Odd", tables=(Grid("Cost", ("Cost",), ((cost,),)),))

    def cost_seen(wish, result):
        return vcms_api.analyse(small, analysis_of(run, result=wish), result=result).section.tables[0].rows[0][0]

    result = optimal_result(small)
    assert cost_seen("needed", result) == cost_seen("optional", result) == pytest.approx(OPTIMUM)
    assert cost_seen("unused", result) is cost_seen("optional", None) is None
    with pytest.raises(InputError, match="needs a plan"):
        cost_seen("needed", None)


def test_lists_and_numpy_values_become_a_section_that_json_keeps(small):
    def run(job):
        table = Grid("T", ["a", "b", "c"], [[np.int64(1), np.nan, Share(0.5)]])
        chart = Chart("C", np.array([1, 2]), [Series("S", np.array([1.5, np.inf], dtype="float32"))])
        return Section("Odd", tables=[table], charts=[chart], figures={"runs": np.arange(2), "mean": {"low": np.nan}})

    outcome = vcms_api.analyse(small, analysis_of(run), isolate=False)
    assert outcome.section.tables[0].rows == ((1, None, 0.5),)
    assert outcome.section.charts == (Chart("C", ("1", "2"), (Series("S", (1.5, None)),)),)
    assert outcome.section.figures == {"runs": [0, 1], "mean": {"low": None}}
    assert AnalysisResult.from_dict(json.loads(json.dumps(outcome.to_dict(), allow_nan=False))) == outcome


@pytest.mark.parametrize(
    ("section", "says"),
    [
        (None, "must give a Section"),
        (Section("Odd", sentences="No comma."), "with a comma"),
        (Section("Odd", figures={"when": time}), "not module"),
        (Section("Odd", tables=(Grid("T", ("a",), ((1, 2),)),)), "a row of 2 values"),
        (Section("Odd", tables=(Grid("T", ("a",), (([],),)),)), "not list"),
        (Section("Odd", charts=(Chart("C", ("a",), (Series("S", (1, 2)),)),)), "2 values for 1 categories"),
        (Section("Odd", charts=(Chart("C", ("a",), (Series("S", (1,), colours=("red",)),)),)), "#rrggbb"),
    ],
)
def test_a_section_that_cannot_be_drawn_is_a_failure_that_says_why(small, section, says):
    outcome = vcms_api.analyse(small, analysis_of(lambda job: section), isolate=False)
    assert outcome.stopped == "failed"
    assert says in outcome.warnings[0]


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        ({"analysis": "product-quantiti"}, 'Did you mean "product-quantity"'),
        ({"analysis": 5}, "vcms_api.Analysis"),
        ({"options": {"ashare": 1}}, 'Did you mean "a_share"'),
        ({"options": [1]}, "must be a mapping"),
        ({"result": "plan.json"}, "Expected a Result"),
        ({"time_limit": 0}, "above 0"),
    ],
)
def test_bad_arguments_are_refused(small, arguments, says):
    with pytest.raises(InputError, match=says):
        vcms_api.analyse(small, **{"analysis": "product-quantity", **arguments})


def test_a_warm_process_is_replaced_once_the_caller_can_import_more(small, tmp_path, monkeypatch):
    source = "from vcms_api import Section\ndef run(job): return Section('Late', sentences=('Found.',))"
    (tmp_path / "late_analysis.py").write_text(source)
    with vcms_api.keep_warm():
        vcms_api.analyse(small, "product-quantity")
        monkeypatch.syspath_prepend(tmp_path)
        late = vcms_api.Analysis(name="late", title="Late", help="Comes late.", run=import_module("late_analysis").run)
        assert vcms_api.analyse(small, late).section.sentences == ("Found.",)
