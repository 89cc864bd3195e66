"""How the time to translate a formula grows with its length.

python -m benchmarks.translation
"""

import sys
import time

from formula_translator.translate import translate

LINES = (50, 200, 800)
ALLOWED_GROWTH = 2  # in the time for each line, from the shortest formula to the longest


def formula(lines: int, main: str, point: str) -> str:
    return "\n".join(
        f"a{n} = {main} * {1 + n / 100} + {point};\n"
        f"if (mag(a{n}) > {n}) {{ {main} = abs(a{n}) - {n / 7}; }}\n"
        f"b = sin(mag({main})) * {n};\n"
        f"{main} = {main}^2 + b * {point};"
        for n in range(0, lines, 4)
    )


def seconds_for(text: str) -> float:
    started = time.process_time()
    translate(text)
    return time.process_time() - started


def main() -> None:
    print("language    lines  seconds")
    for language, names in (("triplex", ("f", "tp")), ("quaternion", ("q", "qp"))):
        per_line = []
        for lines in LINES:
            seconds = min(seconds_for(formula(lines, *names)) for _ in range(3))
            per_line.append(seconds / lines)
            print(f"{language:<11} {lines:>5} {seconds:>8.3f}")
        if per_line[-1] > ALLOWED_GROWTH * per_line[0]:
            sys.exit("The time grows faster than the text.")


if __name__ == "__main__":
    main()
