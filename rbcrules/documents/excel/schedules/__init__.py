"""The sheets of schedules: rows that are typed, rows grouped from those, and sums of the large."""
