"""pension-scheme.xlsx and longevity-hedges.xlsx, which share their inputs."""
