"""Tables, projections, bases, dates and the values of payments to lives."""
