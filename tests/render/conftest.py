import pytest

from hyperbulb.render import Renderer


@pytest.fixture(scope="package")
def renderer(device):
    made = Renderer(device)
    yield made
    made.release()
