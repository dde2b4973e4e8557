"""LibreOffice Calc, through a UNO add-in that calculates in xlmort's own environment."""
