"""Saves change 1, 2, 3, ... into two tables of a project at once, and prints each number when it is saved."""

import itertools
import sys

from vcms_api import Project

project = Project(sys.argv[1])
for number in itertools.count(1):
    demand = [(f"P{at}", "1", None, number, None) for at in range(2000 + number % 7 * 500)]
    project.save({"demand": demand, "periods": [("1", number)]})
    print(number, flush=True)
