from vcms_api.testing import SolverTests


class TestConformance(SolverTests):
    solver = "anneal"
