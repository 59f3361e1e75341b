"""Company data, and the readers for the files that hold it."""
