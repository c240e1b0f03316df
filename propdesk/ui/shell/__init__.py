"""The window's frame: its menus, tabs, panel, help and first screen."""
