"""Answers for the example shops, found with separate plain integer programs."""

CUBIC_FRONT = [(6955, 208), (7455, 203), (7755, 202), (7855, 198), (8405, 196), (9005, 194), (9455, 192)]
"""Of cost and mismatch."""
WORKFORCE_FRONT = [
    (0, 5250), (1605, 4750), (1715, 4250), (2525, 3750), (3000, 3550), (3700, 3250), (4175, 3050), (4430, 2750),
    (5200, 2250), (5605, 1750), (6445, 1500), (7310, 1134), (7710, 800), (9540, 500), (10020, 200), (12790, 0),
]  # fmt: skip
"""Of cost and lost_sales, in steps of 200."""
OPTIMA = {
    "cubic": {"mismatch": 192, "cost": 9455},
    "routes": {"cost": 17_197, "imbalance": 468.667},
    "reliability": {"cost": 50_437.77, "labour_peak": 0.6294},
    "workforce": {"lost_sales": 0, "cost": 12_790},
    "production": {"cost": 124_888.03},
    "small": {"cost": 13_442.326},
}
"""Each objective at its best, given those before it."""
