"""What commands are made of: their definition, options, request and formats."""
