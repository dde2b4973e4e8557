"""A scheme's run-off, with its trend, its level of mortality and its members' lifetimes all drawn."""
