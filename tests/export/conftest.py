import pytest

from hyperbulb.export.studio import Studio


@pytest.fixture(scope="session")
def studio(device):
    studio = Studio(device)
    yield studio
    studio.release()
