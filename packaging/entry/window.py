"""The packaged `comder-gui`."""

from comder_gui.ui.app import main

main(prog_name="comder-gui")
