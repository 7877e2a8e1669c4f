"""What reports call the cells. A title is laid over a cell's name, which plans, rules and programs go on using."""
