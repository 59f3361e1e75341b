"""The JSON of the commands whose results have no `to_json` of their own."""
