from vcms_api.testing import ModelTests


class TestConformance(ModelTests):
    model = "crossings"
