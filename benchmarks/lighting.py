"""What shafts and many lamps cost, and what a denoiser saves. Prints a Markdown table.

python -m benchmarks.lighting [--size 480x270] [--runs 3] [--truth 512] [shafts] [lamps] [denoise]
"""

import argparse
import time
from statistics import median

import numpy as np

import hyperbulb
from benchmarks.speed.report import HEADER, Row, Rows, ratio
from hyperbulb.gpu import Rect, open_device
from hyperbulb.post import PostProcessor, needs_aovs
from hyperbulb.render import Renderer

_WITH_SHAFTS = {
    "cathedral": {},
    "reef": {},
    "beacon": {},
    "lagoon": {},
    "harbour": {},
    "mandelbulb": {"fog.density": 0.3},
}
_NOISY = ("bulb-gold", "cathedral")
_NOISY_SIZE = (1280, 720)
_CROP = Rect(576, 320, 128, 96)  # a small picture would be all detail, which no denoiser keeps
_SAMPLES = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128)
_ERROR = 0.03  # RMS, of the finished picture from 0 to 1
_DENOISERS = {
    "no denoiser": {"render.denoise": False},
    "ours": {"render.denoiser": "builtin"},
    "Open Image Denoise": {"render.denoiser": "oidn"},
}


class Bench:
    def __init__(self, size: tuple[int, int], runs: int, truth: int) -> None:
        self.size, self.runs, self.truth = size, runs, truth
        self.device = open_device()
        self.renderer, self.post = Renderer(self.device), PostProcessor(self.device)

    def prepared(self, name, settings, size=None):
        width, height = size or self.size
        sized = {"image.width": width, "image.height": height, "image.dither": False}
        return self.renderer.prepare(hyperbulb.change(hyperbulb.load(name), sized | settings))

    def timed(self, work, *arguments):
        """Seconds, without compiling, and the result."""
        started = time.perf_counter() - self.device.compile_seconds
        result = work(*arguments)
        self.device.finish()
        return time.perf_counter() - self.device.compile_seconds - started, result

    def finished(self, accumulator, scene):
        return self.post.process(accumulator, scene).read()[..., :3] / 255

    def frame(self, prepared):
        accumulator = self.renderer.accumulator(prepared, aovs=needs_aovs(prepared.scene))
        accumulator.advance(np.inf)
        self.finished(accumulator, prepared.scene)
        accumulator.release()

    def medians(self, *scenes):
        rounds = [
            [self.timed(self.frame, each)[0] for each in scenes] for _ in range(self.runs + 1)
        ]
        return [median(times) for times in zip(*rounds[1:], strict=True)]

    def shafts(self) -> Rows:
        for name, settings in _WITH_SHAFTS.items():
            direct = settings | {"render.mode": "direct", "image.samples": 1}
            scenes = (self.prepared(name, direct | {"fog.scatter": share}) for share in (1, 0))
            yield ratio(f"`{name}` with shafts, over with haze", *self.medians(*scenes))

    def lamps(self) -> Rows:
        places = np.random.default_rng(0).normal(size=(64, 3))
        places *= 1.6 / np.linalg.norm(places, axis=1, keepdims=True)
        lamps = [{"position": place, "range": 0.3} for place in places]
        four, many = self.medians(
            *(self.prepared("mandelbulb", {"lights": lamps[:n]}) for n in (4, 64))
        )
        yield ratio("64 lamps, over 4", many, four)

    def denoise(self) -> Rows:
        for name in _NOISY:
            path = {"render.mode": "path", "image.samples": 1}
            prepared = self.prepared(name, path, _NOISY_SIZE)
            scenes = {key: hyperbulb.change(prepared.scene, x) for key, x in _DENOISERS.items()}
            accumulator = self.renderer.accumulator(prepared, _CROP, aovs=True)
            tried, tracing = {title: [] for title in scenes}, 0.0
            for samples in _SAMPLES:
                tracing += self.timed(accumulator.advance, np.inf, samples)[0]
                for title, scene in scenes.items():
                    seconds, pixels = self.timed(self.finished, accumulator, scene)
                    tried[title].append((samples, tracing + seconds, pixels))
            # The reference shares no samples with what is measured against it.
            early = accumulator.light.read()
            accumulator.advance(np.inf, _SAMPLES[-1] + self.truth)
            accumulator.restore(self.truth, accumulator.light.read() - early)
            truth = self.finished(accumulator, scenes["no denoiser"])
            accumulator.release()
            for title, results in tried.items():
                errors = [float(np.sqrt(np.mean((each[2] - truth) ** 2))) for each in results]
                first = next((n for n, error in enumerate(errors) if error <= _ERROR), -1)
                samples, seconds, _ = results[first]
                basis = f"{errors[first]:.3f} after {samples} samples"
                yield Row(f"`{name}` to an error of {_ERROR}, {title}", basis, seconds, " s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["shafts", "lamps", "denoise"])
    parser.add_argument("--size", default="480x270")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--truth", type=int, default=512, help="samples of the reference")
    options = parser.parse_args()
    width, height = map(int, options.size.split("x"))
    bench = Bench((width, height), options.runs, options.truth)
    print(f"{bench.device.name}\n\n{HEADER}")
    for part in options.parts:
        for row in getattr(bench, part)():
            print(row, flush=True)


if __name__ == "__main__":
    main()
