"""The window around the tabs: its frame, menus and wiring."""
