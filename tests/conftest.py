import pytest

from hyperbulb import gpu


@pytest.fixture(scope="session")
def device():
    """The default device, on compute shaders where it has them."""
    opened = gpu.open_device()
    yield opened
    opened.release()


@pytest.fixture(scope="session")
def fragment_device():
    opened = gpu.open_device(backend="fragment")
    yield opened
    opened.release()


@pytest.fixture(params=["device", "fragment_device"], ids=["compute", "fragment"])
def each_device(request):
    """Runs a test once for each entry point."""
    return request.getfixturevalue(request.param)
