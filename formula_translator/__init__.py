"""Formula text to GLSL and NumPy. The names in `__all__` are the public interface."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from formula_translator.calculator.number import Quaternion
    from formula_translator.errors import FormulaError
else:

    def __getattr__(name):
        # On first use, so that a render does not import the calculator.
        if name == "Quaternion":
            from formula_translator.calculator.number import Quaternion

            return Quaternion
        if name == "FormulaError":
            from formula_translator.errors import FormulaError

            return FormulaError
        raise AttributeError(f"module 'formula_translator' has no attribute {name!r}")


__all__ = ["FormulaError", "Quaternion"]
