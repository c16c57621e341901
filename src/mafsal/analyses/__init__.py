"""One building under one loading."""
