"""python -m xlmort"""

from xlmort.cli.start import main

main()
