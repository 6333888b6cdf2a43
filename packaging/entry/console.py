"""The packaged `comder`. With no Python beside it, it is also the process that reads workbooks."""

import sys

if sys.argv[1:] == ["--read-workbook"]:
    from comder_gui.readers.tables.workbook_process import main
else:
    from comder_gui.cli import main

main()
