"""python -m xlmort"""

from xlmort.cli.main import main

main()
