from comder_gui.cli import main

main()
