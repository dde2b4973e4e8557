"""The CMI Library of Mortality Projections: its projections and its naming convention."""
