"""Shares the machines' units out among the cells, on rough plans that are quick to price.

A *sketch* is such a plan. It has the machines' cells, and a cell for each step of each lot. It knows nothing of people,
and sees the periods only as a few *stretches*. A station may be overloaded, or even have no unit: the work that does
not fit is priced as trips to another cell and back. So a unit can move without a lot being planned again.
"""
