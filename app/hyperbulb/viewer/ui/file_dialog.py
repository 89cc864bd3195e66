"""Choosing a file. The system's own dialog is not there on every Linux desktop; this one is."""

import os
from pathlib import Path

from imgui_bundle import imgui

from hyperbulb.files import reason
from hyperbulb.viewer.state.prompts import FileRequest
from hyperbulb.viewer.state.session import Session
from hyperbulb.viewer.ui import dialog, icons, theme, widgets
from hyperbulb.viewer.ui.theme import em


def typed_path(text: str, folder: Path) -> Path:
    """Takes ~, a name within `folder`, or a whole path, in the quotes that Windows copies too."""
    return Path(os.path.normpath(folder / os.path.expanduser(text.strip().strip('"'))))  # noqa: PTH111 (Path.expanduser raises on an unknown user)


class FileDialog:
    width = 38.0

    def __init__(self, request: FileRequest) -> None:
        self.title = request.title
        self._request = request
        self._focus = True
        self._name = request.start.name if request.saving else ""
        self._enter(request.start.parent if request.saving else request.start)

    def draw(self, session: Session) -> bool:
        if widgets.icon_button(icons.UP, "The folder above"):
            self._enter(self._folder.parent)
        widgets.beside()
        if widgets.icon_button(icons.HOME, "Your home folder"):
            self._enter(typed_path("~", self._folder))
        imgui.same_line()
        imgui.align_text_to_frame_padding()
        widgets.text(str(self._folder), theme.LABEL, wrap=True)
        chosen = self._listing()
        if self._focus:
            imgui.set_keyboard_focus_here()
            self._focus = False
        imgui.set_next_item_width(-imgui.FLT_MIN)
        hint = f"A name or a whole path ({' '.join(self._request.suffixes)})"
        flags = imgui.InputTextFlags_.auto_select_all
        _, self._name = imgui.input_text_with_hint("##name", hint, widgets.valid(self._name), flags)
        answer = dialog.buttons("Save" if self._request.saving else "Open", "Cancel")
        if answer == "Cancel":
            session.prompts.dialog = None
            return False
        if answer and chosen is None:
            chosen, self._focus = typed_path(self._name, self._folder), True
        if chosen is not None and os.path.isdir(chosen):  # noqa: PTH112 (never raises)
            self._name = self._request.start.name if self._request.saving else ""
            self._enter(chosen)
        elif chosen is not None:
            session.prompts.choose(chosen)
            return False
        return True

    def _listing(self) -> Path | None:
        chosen = None
        height = min(em(18), imgui.get_io().display_size.y - em(14))
        with widgets.colours(child_bg=theme.PANEL):
            imgui.begin_child("files", (0, height), imgui.ChildFlags_.always_use_window_padding)
        if not self._entries:
            widgets.text(self._trouble or "Nothing here that fits.", theme.FAINT)
        clipper = imgui.ListClipper()
        clipper.begin(len(self._entries))
        while clipper.step():
            for index in range(clipper.display_start, clipper.display_end):
                is_file, name = self._entries[index]
                label = f"{icons.FILE if is_file else icons.FOLDER}   {widgets.literal(name)}"
                flags = imgui.SelectableFlags_.allow_double_click
                if imgui.selectable(f"{label}##{index}", name == self._name, flags)[0]:
                    if imgui.is_mouse_double_clicked(0):
                        chosen = self._folder / name
                    else:
                        self._name = name
        imgui.end_child()
        return chosen

    def _enter(self, folder: Path) -> None:
        self._folder, self._trouble, self._focus = folder, "", True
        self._entries: list[tuple[bool, str]] = []
        try:
            with os.scandir(folder) as entries:
                found = [(not e.is_dir(), e.name) for e in entries if not e.name.startswith(".")]
        except OSError as error:
            self._trouble = f"This folder cannot be read: {reason(error)}."
            return
        suffixes = self._request.suffixes
        found = [entry for entry in found if not entry[0] or entry[1].lower().endswith(suffixes)]
        self._entries = sorted(found, key=lambda entry: (entry[0], entry[1].casefold()))
