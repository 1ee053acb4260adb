"""The formats that have a header and then one gate a line."""
