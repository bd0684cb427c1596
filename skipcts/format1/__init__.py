"""What only format 1 needs. Its headers become recipes here, for the same engines."""
