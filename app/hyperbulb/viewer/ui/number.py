"""A number that is dragged or typed. ImGui's own sliders hold float32; a deep zoom needs more."""

import math
from dataclasses import dataclass

from imgui_bundle import ImVec2, imgui

from hyperbulb.viewer.ui import theme
from hyperbulb.viewer.ui.theme import em


@dataclass(frozen=True)
class Scale:
    """How a drag maps to values. An `endless` one goes on past its ends and shows no bar."""

    low: float
    high: float
    whole: bool = False
    endless: bool = False

    @property
    def logarithmic(self) -> bool:
        return not self.endless and self.low > 0 and self.high / self.low >= 30

    def share(self, value: float) -> float:
        if self.logarithmic:
            return math.log(max(value, 1e-300) / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)

    def moved(self, start: float, by: float) -> float:
        """The value after a drag of `by` whole ranges, rounded to the digits that it can set."""
        if self.logarithmic:
            value = max(start, 1e-300) * (self.high / self.low) ** min(by, 8.0)
        else:
            value = start + by * (self.high - self.low)
        span = value * 10 if self.logarithmic else self.high - self.low
        value = round(value, 0 if self.whole else 4 - math.floor(math.log10(span or 1e-300)))
        if not self.endless:  # a typed value may lie beyond the ends
            value = min(max(value, min(self.low, start)), max(self.high, start))
        return int(value) if self.whole else value + 0.0


@dataclass
class _Held:
    """The one field that is being dragged or typed in."""

    item: int = 0
    start: float = 0.0
    travel: float = 0.0
    pressed_at: float = 0.0
    dragged: bool = False
    text: str | None = None
    seen_in_frame: int = 0
    fresh: bool = False


_held = _Held()


def typing_number() -> bool:
    return _held.text is not None and _held.seen_in_frame >= imgui.get_frame_count() - 1


def number(
    name: str, value: float, scale: Scale, width: float, colour: int = theme.TEXT
) -> float | str | None:
    """Returns a dragged value, typed text for the scene to read, or None for no change."""
    item = imgui.get_id(name)
    if _held.item == item and typing_number():
        return _typed(name, value, width)
    corner = imgui.get_cursor_screen_pos()
    size = ImVec2(max(1.0, width), imgui.get_frame_height())
    imgui.invisible_button(name, size)
    result = _dragged(item, value, scale, width)
    if imgui.is_item_visible():
        _draw(value if result is None else result, scale, corner, size, colour)
    return result


def _dragged(item: int, value: float, scale: Scale, width: float) -> float | None:
    io = imgui.get_io()
    released = imgui.is_item_deactivated()
    if imgui.is_item_activated():
        _held.item, _held.start, _held.travel = item, value, 0.0
        _held.pressed_at, _held.dragged, _held.text = io.mouse_pos.x, False, None
    elif _held.item == item and (imgui.is_item_active() or released):
        _held.dragged |= abs(io.mouse_pos.x - _held.pressed_at) > 2
        if _held.dragged and io.mouse_delta.x:
            _held.travel += io.mouse_delta.x / max(width, em(10)) * (0.05 if io.key_shift else 1)
            if not scale.endless:  # so that turning back at an end answers at once
                start = scale.share(_held.start)
                _held.travel = min(max(_held.travel, min(0.0, -start)), max(0.0, 1 - start))
            return scale.moved(_held.start, _held.travel)
        if released and not _held.dragged:
            _held.text, _held.fresh = exact(value), True
            _held.seen_in_frame = imgui.get_frame_count()
    return None


def _typed(name: str, value: float, width: float) -> str | None:
    assert _held.text is not None
    _held.seen_in_frame = imgui.get_frame_count()
    if _held.fresh:
        imgui.set_keyboard_focus_here()
        _held.fresh = False
    imgui.set_next_item_width(width)
    flags = imgui.InputTextFlags_.auto_select_all
    _, _held.text = imgui.input_text(f"##typed{name}", _held.text, flags)
    if not imgui.is_item_deactivated():
        return None
    typed, _held.text = _held.text.strip(), None
    return typed if typed and typed != exact(value) else None


def exact(value: float) -> str:
    return repr(value).removesuffix(".0")


def _draw(value: float, scale: Scale, corner: ImVec2, size: ImVec2, colour: int) -> None:
    canvas = imgui.get_window_draw_list()
    end = corner + size
    rounding = imgui.get_style().frame_rounding
    lit = imgui.is_item_hovered() or imgui.is_item_active()
    if lit:
        imgui.set_mouse_cursor(imgui.MouseCursor_.resize_ew)
    canvas.add_rect_filled(corner, end, theme.FIELD_HOVERED if lit else theme.FIELD, rounding)
    if not scale.endless:
        origin = scale.share(0) if scale.low < 0 else 0.0
        left, right = sorted(min(1.0, max(0.0, at)) for at in (origin, scale.share(value)))
        if (right - left) * size.x >= 1:
            low, high = corner.x + left * size.x, corner.x + right * size.x
            canvas.add_rect_filled((low, corner.y), (high, end.y), theme.BAR, rounding)
    for digits in (4, 3, 2, 1):
        label = f"{value:,.0f}" if scale.whole or 1e3 <= abs(value) < 1e6 else f"{value:.{digits}g}"
        extent = imgui.calc_text_size(label)
        if extent.x < size.x - 2:
            break
    canvas.add_text(corner + (size - extent) * 0.5, colour, label)
