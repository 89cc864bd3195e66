import pytest

from hyperbulb.film import Darkroom
from tests.film.exposures import exposure_of


@pytest.fixture(scope="module")
def darkroom(device):
    darkroom = Darkroom(device)
    yield darkroom
    darkroom.release()


@pytest.fixture
def develop(device, darkroom):
    def developed(light, scene, finish="8-bit", **options):
        return darkroom.develop(exposure_of(device, light, **options), scene, finish).read()

    return developed
