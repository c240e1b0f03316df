"""The open document, undo, Qt item models, and the runner that puts work on threads."""
