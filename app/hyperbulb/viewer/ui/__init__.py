"""The panels and dialogs, drawn with Dear ImGui."""
