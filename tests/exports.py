"""Small exports that tests write, and the figures of the shops that they give."""

from vcms_api import Preview

STEPS = """Item,Op,Work Center,Setup (min),Run (min)
Shaft,10,Saw,15,3
Shaft,20,Lathe,30,6
Plate,10,Mill,20,6
Plate,20,Drill,5,3
"""
ORDERS = """Order,Item,Due Date,Qty
5001,Shaft,2027-01-04,100
5002,Shaft,2027-02-25,150
5003,Plate,2027-03-22,400
"""


def written(folder, **texts):
    """Writes each text as a CSV file that is named by its keyword, and gives the paths."""
    for name, text in texts.items():
        (folder / f"{name}.csv").write_text(text, "utf-8")
    return [folder / f"{name}.csv" for name in texts]


def figures(shop):
    """Gives the totals of a shop, and those that a shop without demand is checked by."""
    totals = Preview(shop, shop.notes).totals
    return {
        **totals,
        "hours": totals.get("hours for this demand"),
        "run": sum(row.time or 0 for row in shop.routings),
        "rows": len(shop.routings),
    }


def some_figures(shop, names):
    """Gives those of a shop's figures that are named."""
    return {name: figures(shop).get(name) for name in names}
