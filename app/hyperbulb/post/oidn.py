"""Intel Open Image Denoise, through pyoidn, whose wheels hold the library.

It runs on the processor, where every worker of a cluster gets the same result.
"""

import threading
from functools import cache
from typing import Any

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from hyperbulb.errors import HyperbulbError
from hyperbulb.extras import import_extra
from hyperbulb.post.hdr_image import Accumulated
from hyperbulb.scene.model import Scene

# The network sees 174 pixels across, and pools them in blocks. A tile gives the pixels of the whole
# picture if it has that much around it and its blocks lie where the picture's do.
_REACH, _BLOCK = 87, 16
OIDN_APRON = _REACH + _BLOCK - 1
_MEGABYTES = 768  # it splits larger pictures itself, with no seams
_LOCK = threading.Lock()


@cache
def _device() -> Any:
    oidn = import_extra("pyoidn", "denoise", 'render.denoiser = "oidn"')
    device = oidn.Device(oidn.OIDN_DEVICE_TYPE_CPU)
    device.set_bool("setAffinity", False)  # or workers would all take the same cores
    device.commit()
    _check(device)
    return device


def _check(device: Any) -> None:
    if error := device.get_error():
        raise HyperbulbError(f"Open Image Denoise failed: {error}")


@cache
def oidn_problem() -> str | None:
    """Why it cannot be used here."""
    try:
        _device()
    except (HyperbulbError, OSError, RuntimeError) as error:
        return str(error)
    return None


def uses_oidn(scene: Scene) -> bool:
    """A scene that names it is taken at its word, so that its tiles are the same everywhere."""
    render = scene.render
    if render.mode != "path" or not render.denoise:
        return False
    return render.denoiser == "oidn" or (render.denoiser == "auto" and not oidn_problem())


def with_denoiser(scene: Scene, flat: bool) -> tuple[Scene, list[str]]:
    """Names the denoiser that all of a picture's tiles will use. Warns if it is not as asked."""
    render = scene.render
    if render.mode != "path" or not render.denoise or render.denoiser == "builtin":
        return scene, []
    problem = oidn_problem()
    chosen = replace(render, denoiser="builtin" if problem or flat else "oidn")
    refused = problem and render.denoiser == "oidn"
    return replace(scene, render=chosen), [f"{problem}. Ours is used instead."] * bool(refused)


def require_oidn(scene: Scene) -> None:
    if uses_oidn(scene) and (problem := oidn_problem()):
        raise HyperbulbError(f'{problem}; or set render.denoiser = "builtin"')


def denoised(accumulator: Accumulated, exposure: float) -> NDArray[np.float32]:
    """Sums of red, green and blue, like those of `accumulator.light`."""
    assert accumulator.albedo is not None and accumulator.normal is not None
    samples, region = np.float32(accumulator.samples), accumulator.region
    sums = accumulator.light.read()[..., :3]
    part = np.s_[-region.y % _BLOCK :, -region.x % _BLOCK :, :3]
    images = {
        "color": np.maximum(sums[part] / samples, 0),
        "albedo": accumulator.albedo.read()[part] / samples,
        "normal": accumulator.normal.read()[part] / samples,
    }
    if images["color"].size:
        sums[part] = _filtered(images, 2.0**exposure) * samples
    return sums


def _filtered(images: dict[str, NDArray[np.float32]], gain: float) -> NDArray[np.float32]:
    device, oidn = _device(), import_extra("pyoidn", "denoise", "")
    # The network takes what lies beyond the picture for black, and would stain its edges.
    margins = ((_BLOCK, _BLOCK), (_BLOCK, _BLOCK), (0, 0))
    images = {name: np.pad(image, margins, "reflect") for name, image in images.items()}
    images["output"] = np.empty_like(images["color"])
    with _LOCK, oidn.Filter(device, oidn.OIDN_FILTER_TYPE_RT) as network:
        for name, image in images.items():
            network.set_image(name, image, oidn.OIDN_FORMAT_FLOAT3)
        network.set_bool("hdr", True)
        network.set_float("inputScale", gain)  # left to itself, it would meter each tile apart
        network.set_int("maxMemoryMB", _MEGABYTES)
        network.commit()
        network.execute()
        _check(device)
    return images["output"][_BLOCK:-_BLOCK, _BLOCK:-_BLOCK]
